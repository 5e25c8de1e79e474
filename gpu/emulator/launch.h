#pragma once

#include <array>
#include <bit>

#include "counter.h"

struct Launch;

// Row is one register of a warp. A narrow value is in the low bits.
using Row = std::array<u64, warp_size>;

struct Warp {
  Launch *launch;
  int first_thread;
  std::vector<Row> registers;

  u32 alive = 0;
  u32 at_barrier = 0;     // lanes that wait for the block
  u32 at_collective = 0;  // lanes that wait for others of the warp
  std::array<int, warp_size> position = {};
  u32 barrier_time = 0;

  Row &operand(const Instruction &instruction, int i) { return registers[instruction.operand[i]]; }
};

template <class Body>
inline void for_lanes(u32 lanes, Body body) {
  if (lanes == whole_warp) {
#pragma GCC ivdep  // a lane touches only its own values
    for (int lane = 0; lane < warp_size; lane++) body(lane);
  } else {
    for (; lanes; lanes &= lanes - 1) body(std::countr_zero(lanes));
  }
}

// Launch runs a grid, one block after another and one warp after another.
struct Launch {
  Launch(const Kernel &kernel, Heap &heap, u32 &clock, u64 watchdog, Counter *counter);

  void run(u32 blocks, u32 threads, u32 shared, void **parameters);

  // locate checks an address that view.thread uses for an access of so many bytes.
  Place locate(u64 address, int bytes, Space space, Use use);
  u32 tick() { return view.now = ++clock; }

  Viewpoint view;

 private:
  void make_variables(u32 threads, u32 shared, void **parameters);
  void run_block(u32 index, u32 threads);
  bool pass_barrier();
  void run_warp(Warp &warp);
  void run_lanes(Warp &warp, u32 lanes, int position, int limit);

  const Kernel &kernel;
  Heap &heap;
  u32 &clock;
  u64 fuel;
  Counter *counter;  // may be null
  std::vector<Warp> warps;
  std::vector<std::vector<Region>> variables;  // a local variable has a region for each thread
  const Instruction *current = nullptr;
};
