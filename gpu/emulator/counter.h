#pragma once

#include <array>
#include <unordered_set>

#include "costs.h"

// Counter follows a launch, and adds up what it would ask of a GPU.
class Counter {
 public:
  Counter(const Kernel &kernel, int fp64_lanes);

  void start_block(int warps);
  // touch notes one lane's part in the access that execute is told of next.
  void touch(Space space, u64 address, int bytes, int lane, Use use);
  void execute(int warp, int position);
  void pass_barrier();
  void end_block();

  // summary is pairs of a name and a number, as docs/gpu.md explains them.
  std::string summary() const;

 private:
  // Clock times a warp that has a scheduler to itself. Between two branches its
  // instructions may start in any order, as the assembler will have arranged.
  struct Clock {
    std::vector<u64> ready;  // by register
    u64 fence = 0, latest = 0;
    Cost issued;  // since the fence
  };
  struct Touch {
    u64 address;
    int lane;
  };

  void fence(Clock &clock, u64 delay) const;
  int shared_request();
  int global_request();

  const Kernel &kernel;
  const std::vector<Cost> costs;
  const int fp64_lanes;
  std::vector<Clock> clocks;

  std::vector<Touch> shared, global;
  int width = 0;
  Use use = Use::read;
  std::array<u64, 512> cache;  // a block's share of the first-level cache, by sector
  std::unordered_set<u64> touched;

  u64 instructions = 0, machine = 0, integer = 0, fp64 = 0;
  u64 sectors = 0, misses = 0, wavefronts = 0, conflicts = 0, cycles = 0, longest = 0;
};
