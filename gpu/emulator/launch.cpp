#include "launch.h"

#include <algorithm>
#include <climits>
#include <cstring>

namespace {

// Unset registers hold this, which is a NaN as a double and no address.
constexpr u64 junk = 0xfff5dead5bad5bad;

u32 guarded(const Warp &warp, const Instruction &instruction, u32 lanes) {
  if (instruction.guard == Instruction::unguarded) return lanes;
  const Row &guard = warp.registers[instruction.guard];
  u32 set = 0;
  for (int lane = 0; lane < warp_size; lane++) set |= u32(guard[lane] & 1) << lane;
  return lanes & (instruction.guard_value ? set : ~set);
}

void move(Warp &warp, u32 lanes, int position) {
  for_lanes(lanes, [&](int lane) { warp.position[lane] = position; });
}

// absentees are the living lanes that a collective names but that are not at it.
u32 absentees(Warp &warp, const Instruction &instruction, u32 lanes) {
  u32 named = 0;
  for_lanes(lanes, [&](int lane) { named |= warp.operand(instruction, instruction.operands - 1)[lane]; });
  if (lanes & ~named) throw Fault{CUDA_ERROR_ILLEGAL_INSTRUCTION, "a lane is not in its own mask"};
  return named & warp.alive & ~lanes;
}

}  // namespace

Launch::Launch(const Kernel &kernel, Heap &heap, u32 &clock, u64 watchdog, Counter *counter)
    : kernel(kernel), heap(heap), clock(clock), fuel(watchdog), counter(counter) {}

void Launch::run(u32 blocks, u32 threads, u32 shared, void **parameters) {
  make_variables(threads, shared, parameters);
  Row unset;
  unset.fill(junk);
  for (int first = 0; first < int(threads); first += warp_size) {
    Warp &warp = warps.emplace_back(Warp{this, first, std::vector<Row>(kernel.registers, unset)});
    for (auto [index, value] : kernel.constants) warp.registers[index].fill(value);
    warp.registers[block_size].fill(threads);
    warp.registers[block_count].fill(blocks);
    for (int lane = 0; lane < warp_size; lane++) {
      warp.registers[lane_index][lane] = lane;
      warp.registers[thread_index][lane] = first + lane;
    }
  }
  view.launch_start = tick();
  // A GPU promises no order of blocks, so we take the one that is least expected.
  for (u32 block = blocks; block-- > 0;) {
    try {
      run_block(block, threads);
    } catch (Fault &fault) {
      fault.message = text(fault.message, " (", kernel.name, ", block ", block, ", thread ", view.thread, ", line ",
                           current->line, ": ", current->opcode, ")");
      throw;
    }
  }
}

void Launch::make_variables(u32 threads, u32 shared, void **parameters) {
  for (const Variable &variable : kernel.variables) {
    std::vector<Region> &copies = variables.emplace_back();
    for (u32 i = 0; i < (variable.space == Space::local ? threads : 1); i++)
      copies.emplace_back(variable.name, variable.space, variable.size ? variable.size : shared);
    const void *initial = variable.space == Space::param ? *parameters++ : variable.initial.data();
    if (initial) std::memcpy(copies[0].bytes_to_write(0, variable.size), initial, variable.size);
  }
}

void Launch::run_block(u32 index, u32 threads) {
  view.block_start = tick();
  for (auto &copies : variables)
    for (Region &region : copies)
      if (region.space == Space::shared || region.space == Space::local) region.forget();
  for (Warp &warp : warps) {
    warp.registers[block_index].fill(index);
    warp.alive = whole_warp >> std::max(0, warp.first_thread + warp_size - int(threads));
    warp.position.fill(0);
  }
  if (counter) counter->start_block(warps.size());
  for (bool first = true; first || pass_barrier(); first = false)
    for (Warp &warp : warps) run_warp(warp);
  if (counter) counter->end_block();
}

// pass_barrier releases the block from a barrier, or returns false if all its threads have ended.
bool Launch::pass_barrier() {
  auto waiting = std::ranges::find_if(warps, &Warp::at_barrier);
  if (waiting == warps.end()) return false;
  int barrier = waiting->position[std::countr_zero(waiting->at_barrier)];
  current = &kernel.code[barrier];
  int threads = warps[0].registers[block_size][0];
  for (view.thread = 0; view.thread < threads; view.thread++)
    if (warps[view.thread / warp_size].position[view.thread % warp_size]++ != barrier)
      throw Fault{CUDA_ERROR_LAUNCH_FAILED, "divergent barrier: a thread has ended or waits at another"};
  for (Warp &warp : warps) warp.at_barrier = 0;
  view.block_barrier = tick();
  if (counter) counter->pass_barrier();
  return true;
}

// run_warp runs until each lane has ended or is at a barrier. The lanes that are
// furthest behind go first, which brings diverged lanes together again.
void Launch::run_warp(Warp &warp) {
  while (u32 ready = warp.alive & ~warp.at_barrier & ~warp.at_collective) {
    auto rank = [&](int lane) { return kernel.code[warp.position[lane]].rank; };
    int behind = INT_MAX, next = INT_MAX;
    for_lanes(ready, [&](int lane) { behind = std::min(behind, rank(lane)); });
    u32 lanes = 0;
    for_lanes(ready | warp.at_collective, [&](int lane) {
      if (rank(lane) == behind) lanes |= 1u << lane;
      else next = std::min(next, rank(lane));
    });
    warp.at_collective &= ~lanes;
    view.thread = warp.first_thread + std::countr_zero(lanes);
    run_lanes(warp, lanes, warp.position[std::countr_zero(lanes)], next);
  }
  if (warp.at_collective) throw Fault{CUDA_ERROR_LAUNCH_FAILED, "divergent warp: lanes wait for others that never come"};
}

// run_lanes runs lanes in step until they part, stop or reach the rank at which others wait.
void Launch::run_lanes(Warp &warp, u32 lanes, int position, int limit) {
  do {
    const Instruction &instruction = *(current = &kernel.code[position]);
    if (fuel-- == 0) throw Fault{CUDA_ERROR_LAUNCH_TIMEOUT, "launch limit: the watchdog stopped the kernel"};
    u32 active = guarded(warp, instruction, lanes);
    const bool ready = active && (instruction.flow == Flow::plain ||
                                  (instruction.flow == Flow::collective && !absentees(warp, instruction, active)));
    if (ready) instruction.execute(warp, instruction, active);
    if (counter) counter->execute(warp.first_thread / warp_size, position);
    if (!active || ready) {
      position++;
    } else if (instruction.flow == Flow::branch && active == lanes) {
      position = instruction.operand[0];
    } else {
      move(warp, lanes & ~active, position + 1);
      move(warp, active, instruction.flow == Flow::branch ? instruction.operand[0] : position);
      if (instruction.flow == Flow::barrier) warp.at_barrier |= active;
      if (instruction.flow == Flow::collective) warp.at_collective |= active;
      if (instruction.flow == Flow::exit) {
        warp.alive &= ~active;
        warp.at_collective = 0;  // those that waited for the ended lanes may go on
      }
      return;
    }
  } while (kernel.code[position].rank < limit);
  move(warp, lanes, position);
}

Place Launch::locate(u64 address, int bytes, Space space, Use use) {
  if (address % bytes) throw Fault{CUDA_ERROR_MISALIGNED_ADDRESS, text("misaligned access of ", bytes, " bytes")};
  Place place;
  if (u64 index = (address >> Variable::window_bits) - 1; index < variables.size()) {
    const Variable &variable = kernel.variables[index];
    if (use != Use::read && variable.space != Space::shared && variable.space != Space::local)
      throw Fault{CUDA_ERROR_ILLEGAL_ADDRESS, "write to the read-only " + variable.name};
    place = {&variables[index][variable.space == Space::local ? view.thread : 0], address - variable.address(index)};
  } else {
    place = heap.find(address);
  }
  if (space != Space::generic && space != place.region->space)
    throw Fault{CUDA_ERROR_INVALID_ADDRESS_SPACE, place.region->name + " is in another state space"};
  if (counter) counter->touch(place.region->space, address, bytes, view.thread % warp_size, use);
  return place;
}
