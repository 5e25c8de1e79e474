// The driver's calls. As on a GPU, a fault in a kernel shows at the next call
// that waits for it, and every later call in that context fails too.
#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <optional>

#include "launch.h"
#include "settings.h"

struct CUfunc_st : Kernel {};
struct CUmod_st {
  std::list<CUfunc_st> functions;
};

// Each device has one context, its primary one.
struct CUctx_st {
  int ordinal = 0;
  std::mutex lock;
  std::atomic<int> users = 0;
  std::optional<Heap> heap;
  std::list<CUmod_st> modules;
  u32 clock = 0;
  CUresult pending = CUDA_SUCCESS, sticky = CUDA_SUCCESS;
};

namespace {

std::mutex driver_lock;  // guards the injection, and all three of these while no context is in use
bool initialised = false;
Settings settings;
std::array<CUctx_st, 64> contexts;
thread_local CUctx_st *current = nullptr;

bool is_sticky(CUresult status) {
  return status == CUDA_ERROR_ECC_UNCORRECTABLE || status == CUDA_ERROR_UNKNOWN || status == CUDA_ERROR_MPS_CLIENT_TERMINATED ||
         (status >= CUDA_ERROR_ILLEGAL_ADDRESS && status <= CUDA_ERROR_LAUNCH_FAILED &&
          status != CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES);
}

void inject(const std::string &call, int device) {
  std::lock_guard hold(driver_lock);
  Injection &injection = settings.injection;
  if (injection.call == call && (injection.device < 0 || injection.device == device) && --injection.countdown == 0)
    throw Fault{CUresult(injection.status), ""};
}

template <class Body>
CUresult reported(Body body) {
  try {
    body();
    return CUDA_SUCCESS;
  } catch (const Fault &fault) {
    if (!fault.message.empty()) settings.log(fault.message);
    return fault.status;
  }
}

template <class Body>
CUresult on_device(const char *call, CUdevice device, Body body) {
  return reported([&] {
    if (!initialised) throw Fault{CUDA_ERROR_NOT_INITIALIZED, text(call, " before cuInit")};
    if (device < 0 || device >= int(settings.devices.size())) throw Fault{CUDA_ERROR_INVALID_DEVICE, ""};
    inject(call, device);
    body(contexts[device]);
  });
}

enum class Waits { no, yes };

template <class Body>
CUresult in_context(const char *call, Waits waits, Body body) {
  return reported([&] {
    if (!current || !current->users) throw Fault{CUDA_ERROR_INVALID_CONTEXT, text(call, " from a thread with no context")};
    CUctx_st &context = *current;
    std::lock_guard hold(context.lock);
    if (waits == Waits::yes && !context.sticky) context.sticky = context.pending;
    if (context.sticky) throw Fault{context.sticky, ""};
    try {
      inject(call, context.ordinal);
    } catch (const Fault &fault) {
      if (is_sticky(fault.status)) context.sticky = fault.status;
      throw;
    }
    body(context);
  });
}

// The emulated device has the proportions of an A100.
int attribute(CUdevice_attribute which) {
  switch (which) {
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return 8;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return 0;
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: return settings.multiprocessors;
    case CU_DEVICE_ATTRIBUTE_CLOCK_RATE: return 1410000;
    case CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO: return settings.fp64_ratio;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_MODE: return settings.compute_mode;
    case CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT: return 1;
    default: throw Fault{CUDA_ERROR_INVALID_VALUE, text("unknown device attribute ", which)};
  }
}

void write_error_log(const std::string &message, unsigned count, CUjit_option *options, void **values) {
  char *buffer = nullptr;
  size_t size = 0;
  for (unsigned i = 0; i < count; i++) {
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER) buffer = static_cast<char *>(values[i]);
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES) size = reinterpret_cast<size_t>(values[i]);
  }
  if (buffer) std::snprintf(buffer, size, "%s", message.c_str());
}

void check_loaded(CUctx_st &context, CUfunction function) {
  for (CUmod_st &module : context.modules)
    for (CUfunc_st &loaded : module.functions)
      if (&loaded == function) return;
  throw Fault{CUDA_ERROR_INVALID_HANDLE, "the function is not of this context"};
}

}  // namespace

// Settings are read again whenever no context is in use, so one test process can try many.
CUresult cuInit(unsigned) {
  return reported([] {
    if (std::lock_guard hold(driver_lock); std::ranges::none_of(contexts, [](auto &c) { return c.users > 0; })) {
      settings = Settings::from_environment();
      initialised = true;
    }
    inject("cuInit", -1);
    if (settings.devices.empty()) throw Fault{CUDA_ERROR_NO_DEVICE, ""};
  });
}

CUresult cuDriverGetVersion(int *version) {
  *version = 11000;
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int *count) {
  return on_device("cuDeviceGetCount", 0, [&](CUctx_st &) { *count = settings.devices.size(); });
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
  return on_device("cuDeviceGet", ordinal, [&](CUctx_st &) { *device = ordinal; });
}

CUresult cuDeviceGetName(char *name, int size, CUdevice device) {
  return on_device("cuDeviceGetName", device,
                   [&](CUctx_st &) { std::snprintf(name, size, "PTX emulator #%d", settings.devices[device]); });
}

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) {
  return on_device("cuDeviceTotalMem", device, [&](CUctx_st &) { *bytes = settings.memory; });
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute which, CUdevice device) {
  return on_device("cuDeviceGetAttribute", device, [&](CUctx_st &) { *value = attribute(which); });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *handle, CUdevice device) {
  return on_device("cuDevicePrimaryCtxRetain", device, [&](CUctx_st &context) {
    if (settings.compute_mode == CU_COMPUTEMODE_PROHIBITED) throw Fault{CUDA_ERROR_UNKNOWN, ""};
    std::lock_guard hold(context.lock);
    if (context.users++ == 0) {
      context.ordinal = device;
      context.heap.emplace(device, settings.memory);
      context.pending = context.sticky = CUDA_SUCCESS;
    }
    *handle = &context;
  });
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
  return on_device("cuDevicePrimaryCtxRelease", device, [](CUctx_st &context) {
    std::lock_guard hold(context.lock);
    if (context.users == 0) throw Fault{CUDA_ERROR_INVALID_CONTEXT, "a context is released twice"};
    if (--context.users > 0) return;
    size_t allocations = context.heap->allocations(), modules = context.modules.size();
    context.heap.reset();
    context.modules.clear();
    // Nothing can be freed in a context that has failed.
    if (allocations + modules > 0 && !context.sticky)
      throw Fault{CUDA_ERROR_ILLEGAL_STATE, text("leak of ", allocations, " allocations and ", modules, " modules")};
  });
}

CUresult cuCtxSetCurrent(CUcontext context) {
  return on_device("cuCtxSetCurrent", context ? context->ordinal : 0, [&](CUctx_st &) { current = context; });
}

CUresult cuCtxSynchronize() {
  return in_context("cuCtxSynchronize", Waits::yes, [](CUctx_st &) {});
}

CUresult cuMemGetInfo(size_t *available, size_t *total) {
  return in_context("cuMemGetInfo", Waits::no, [&](CUctx_st &context) {
    *available = context.heap->available();
    *total = settings.memory;
  });
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t bytes) {
  return in_context("cuMemAlloc", Waits::no, [&](CUctx_st &context) { *address = context.heap->allocate(bytes); });
}

CUresult cuMemFree(CUdeviceptr address) {
  return in_context("cuMemFree", Waits::yes, [&](CUctx_st &context) { context.heap->free(address); });
}

CUresult cuMemsetD8(CUdeviceptr to, unsigned char value, size_t bytes) {
  return in_context("cuMemsetD8", Waits::no, [&](CUctx_st &context) {
    Place target = context.heap->find(to);
    std::memset(target.region->bytes_to_write(target.offset, bytes), value, bytes);
  });
}

CUresult cuMemcpyHtoD(CUdeviceptr to, const void *from, size_t bytes) {
  return in_context("cuMemcpyHtoD", Waits::yes, [&](CUctx_st &context) {
    Place target = context.heap->find(to);
    std::memcpy(target.region->bytes_to_write(target.offset, bytes), from, bytes);
  });
}

CUresult cuMemcpyDtoH(void *to, CUdeviceptr from, size_t bytes) {
  return in_context("cuMemcpyDtoH", Waits::yes, [&](CUctx_st &context) {
    Place source = context.heap->find(from);
    std::memcpy(to, source.region->bytes_to_read(source.offset, bytes), bytes);
  });
}

CUresult cuMemcpyDtoD(CUdeviceptr to, CUdeviceptr from, size_t bytes) {
  return in_context("cuMemcpyDtoD", Waits::no, [&](CUctx_st &context) {
    Place target = context.heap->find(to), source = context.heap->find(from);
    target.region->copy(target.offset, *source.region, source.offset, bytes);
  });
}

CUresult cuModuleLoadDataEx(CUmodule *handle, const void *image, unsigned count, CUjit_option *options, void **values) {
  return in_context("cuModuleLoadDataEx", Waits::no, [&](CUctx_st &context) {
    try {
      std::list<Kernel> kernels = parse_module(static_cast<const char *>(image));
      *handle = &context.modules.emplace_back();
      for (Kernel &kernel : kernels) (*handle)->functions.push_back({std::move(kernel)});
    } catch (const Fault &fault) {
      write_error_log(fault.message, count, options, values);
      throw;
    }
  });
}

CUresult cuModuleUnload(CUmodule handle) {
  return in_context("cuModuleUnload", Waits::yes, [&](CUctx_st &context) {
    if (!context.modules.remove_if([&](CUmod_st &module) { return &module == handle; }))
      throw Fault{CUDA_ERROR_INVALID_HANDLE, "the module is not of this context"};
  });
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  return in_context("cuModuleGetFunction", Waits::no, [&](CUctx_st &) {
    auto found = std::ranges::find(module->functions, name, &Kernel::name);
    if (found == module->functions.end()) throw Fault{CUDA_ERROR_NOT_FOUND, text("no kernel ", name)};
    *function = &*found;
  });
}

CUresult cuLaunchKernel(CUfunction function, unsigned blocks, unsigned grid_y, unsigned grid_z, unsigned threads,
                        unsigned block_y, unsigned block_z, unsigned shared, CUstream stream, void **parameters,
                        void **extra) {
  return in_context("cuLaunchKernel", Waits::no, [&](CUctx_st &context) {
    check_loaded(context, function);
    if (grid_y != 1 || grid_z != 1 || block_y != 1 || block_z != 1 || stream || extra)
      throw Fault{CUDA_ERROR_NOT_SUPPORTED, "only plain launches in one dimension are emulated"};
    if (blocks == 0 || blocks > INT32_MAX || threads == 0 || threads > std::min<u64>(function->max_threads, 1024))
      throw Fault{CUDA_ERROR_INVALID_VALUE,
                  text("launch limit: ", blocks, " blocks of ", threads, " threads for ", function->name)};
    const u64 all_shared = function->shared_bytes + shared;
    if (all_shared > shared_limit)
      throw Fault{CUDA_ERROR_INVALID_VALUE, text("launch limit: ", all_shared, " bytes of shared memory for ", function->name)};
    if (context.pending) return;
    std::optional<Counter> counter;
    if (settings.count) counter.emplace(*function, std::max(1, 64 / std::max(1, settings.fp64_ratio)));
    Launch launch(*function, *context.heap, context.clock, settings.watchdog, counter ? &*counter : nullptr);
    context.pending = reported([&] { launch.run(blocks, threads, shared, parameters); });
    if (counter)
      settings.log(text("count ", function->name, " blocks ", blocks, " warps ", (threads + warp_size - 1) / warp_size, " shared ",
                        all_shared, " ", counter->summary()));
  });
}
