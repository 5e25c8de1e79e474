// A libcuda.so.1 for tests: it implements the driver calls that membrane makes,
// and interprets PTX more strictly than a GPU runs it. See docs/gpu.md.
//
//   driver.cpp    devices, contexts and the exported calls
//   settings.cpp  the environment variables and the log
//   parser.cpp    PTX text to decoded kernels
//   launch.cpp    blocks, warps, divergence and barriers
//   memory.cpp    bounds, unwritten memory and races
//   counter.cpp   what a launch would ask of a GPU, with the prices of costs.cpp
//   instructions.cpp gathers arithmetic.cpp, conversions.cpp, accesses.cpp and exchanges.cpp
#pragma once

#include <cuda.h>

#include <cstdint>
#include <sstream>
#include <string>

using u8 = uint8_t;
using u16 = uint16_t;
using u32 = uint32_t;
using u64 = uint64_t;
using s8 = int8_t;
using s16 = int16_t;
using s32 = int32_t;
using s64 = int64_t;
using f64 = double;

constexpr int warp_size = 32;
constexpr u32 whole_warp = 0xffffffff;

template <class... Parts>
std::string text(const Parts &...parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

// Fault is thrown by every detector. The driver call logs it and returns its status.
struct Fault {
  CUresult status;
  std::string message;
};
