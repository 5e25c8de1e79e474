#pragma once

#include <vector>

#include "common.h"

// Injection makes the nth call of a name fail, on one device or, with −1, on any.
struct Injection {
  std::string call;
  long countdown = 0;
  int status = 0;
  int device = -1;
};

// Settings come from the variables MEMBRANE_EMULATOR_*, which docs/gpu.md lists.
struct Settings {
  std::vector<int> devices;  // those that CUDA_VISIBLE_DEVICES leaves
  u64 memory = 0;            // bytes a device
  int multiprocessors = 0, fp64_ratio = 0, compute_mode = 0;
  u64 watchdog = 0;    // warp instructions a launch
  bool count = false;  // log what each launch executed
  Injection injection;
  std::string log_file;

  static Settings from_environment();
  void log(const std::string &line) const;
};
