#include "settings.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace {

std::string variable(const char *name) {
  const char *value = std::getenv(text("MEMBRANE_EMULATOR_", name).c_str());
  return value ? value : "";
}

u64 number(const char *name, u64 otherwise) {
  std::string value = variable(name);
  if (value.empty()) return otherwise;
  char *end;
  double parsed = std::strtod(value.c_str(), &end);
  if (*end || !(parsed >= 0 && parsed < 1e18))
    throw Fault{CUDA_ERROR_INVALID_VALUE, text("MEMBRANE_EMULATOR_", name, " must be a count, not ", value)};
  return u64(parsed);
}

// As in NVIDIA's driver, the list ends at its first entry that names no device.
std::vector<int> visible_devices(int present) {
  std::vector<int> devices;
  const char *list = std::getenv("CUDA_VISIBLE_DEVICES");
  if (!list) {
    for (int i = 0; i < present; i++) devices.push_back(i);
    return devices;
  }
  std::istringstream entries(list);
  for (int i; entries >> i && i >= 0 && i < present; entries.ignore()) {
    if (std::ranges::count(devices, i)) throw Fault{CUDA_ERROR_INVALID_DEVICE, "CUDA_VISIBLE_DEVICES repeats a device"};
    devices.push_back(i);
  }
  return devices;
}

Injection parse_injection(std::string value) {
  Injection injection;
  if (value.empty()) return injection;
  std::ranges::replace(value, ':', ' ');
  std::istringstream fields(value);
  if (!(fields >> injection.call >> injection.countdown >> injection.status))
    throw Fault{CUDA_ERROR_INVALID_VALUE, "MEMBRANE_EMULATOR_FAIL must be CALL:NTH:STATUS or CALL:NTH:STATUS:DEVICE"};
  if (int device; fields >> device) injection.device = device;
  return injection;
}

}  // namespace

Settings Settings::from_environment() {
  return {
      .devices = visible_devices(std::min<u64>(number("DEVICES", 1), 64)),
      .memory = number("MEMORY", 1 << 29),
      .multiprocessors = int(std::clamp<u64>(number("MULTIPROCESSORS", 2), 1, 1024)),
      .fp64_ratio = int(number("FP64_RATIO", 2)),
      .compute_mode = int(number("COMPUTE_MODE", CU_COMPUTEMODE_DEFAULT)),
      .watchdog = number("WATCHDOG", 4e9),
      .count = number("COUNT", 0) != 0,
      .injection = parse_injection(variable("FAIL")),
      .log_file = variable("LOG"),
  };
}

void Settings::log(const std::string &line) const {
  FILE *file = log_file.empty() ? nullptr : std::fopen(log_file.c_str(), "a");
  std::fprintf(file ? file : stderr, "emulator: %s\n", line.c_str());
  if (file) std::fclose(file);
}
