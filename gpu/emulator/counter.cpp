#include "counter.h"

#include <algorithm>

namespace {

constexpr int sector_bytes = 32, line_bytes = 128, banks = 32;
// Latencies in cycles. A miss is between one served by the second cache and one by memory.
constexpr int branch_latency = 10, barrier_latency = 30, near_latency = 30, miss_latency = 400;

void keep_distinct(std::vector<u64> &values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

Counter::Counter(const Kernel &kernel, int fp64_lanes) : kernel(kernel), costs(costs_of(kernel)), fp64_lanes(fp64_lanes) {}

void Counter::start_block(int warps) {
  clocks.assign(warps, {std::vector<u64>(kernel.registers), 0, 0, {}});
  cache.fill(0);
}

void Counter::touch(Space space, u64 address, int bytes, int lane, Use how) {
  width = bytes, use = how;
  if (space == Space::shared) shared.push_back({address, lane});
  if (space == Space::global) global.push_back({address, lane});
}

// Shared memory serves 128 bytes' worth of lanes at a time, and one word of each bank in a pass.
int Counter::shared_request() {
  int passes = 0;
  for (size_t next = 0; next < shared.size();) {
    auto group_of = [&](size_t i) { return shared[i].lane * width / line_bytes; };
    std::vector<u64> words;
    for (int group = group_of(next); next < shared.size() && group_of(next) == group; next++)
      for (int byte = 0; byte < width; byte += 4) words.push_back((shared[next].address + byte) / 4);
    if (use != Use::atomic) keep_distinct(words);
    std::array<int, banks> load = {};
    for (u64 word : words) load[word % banks]++;
    passes += std::ranges::max(load), conflicts += std::ranges::max(load) - 1;
  }
  shared.clear();
  wavefronts += passes;
  return near_latency + passes;
}

// Global memory serves a line in a pass. Writes and atomics always go past the first cache.
int Counter::global_request() {
  std::vector<u64> wanted;
  for (Touch touch : global) wanted.push_back(touch.address / sector_bytes);
  global.clear();
  keep_distinct(wanted);
  const u64 misses_before = misses;
  for (u64 &sector : wanted) {
    u64 &cached = cache[(sector ^ sector >> 19) % cache.size()];
    misses += use != Use::read || cached != sector;
    touched.insert(cached = sector);
    sector /= line_bytes / sector_bytes;
  }
  sectors += wanted.size();
  keep_distinct(wanted);
  wavefronts += wanted.size();
  return (misses > misses_before ? miss_latency : near_latency) + wanted.size();
}

// Each of a multiprocessor's four schedulers has 16 integer lanes, and a quarter of the FP64 lanes unless those are few.
void Counter::fence(Clock &clock, u64 delay) const {
  const int own_fp64_lanes = fp64_lanes > 4 ? fp64_lanes / 4 : fp64_lanes;
  u64 issuing = std::max({clock.issued.all(), 2 * clock.issued.integer, clock.issued.fp64 * warp_size / own_fp64_lanes});
  clock.latest = clock.fence = std::max(clock.latest, clock.fence + issuing) + delay;
  clock.issued = {};
}

void Counter::execute(int warp, int position) {
  const Instruction &instruction = kernel.code[position];
  const Cost &cost = costs[position];
  instructions++, machine += cost.all(), integer += cost.integer, fp64 += cost.fp64;
  int latency = cost.latency;
  if (!shared.empty()) latency = shared_request();
  if (!global.empty()) latency = global_request();

  Clock &clock = clocks[warp];
  u64 start = clock.fence;
  for (int i = cost.results; i < instruction.operands; i++) start = std::max(start, clock.ready[instruction.operand[i]]);
  if (instruction.guard != Instruction::unguarded) start = std::max(start, clock.ready[instruction.guard]);
  for (int i = 0; i < cost.results; i++) clock.ready[instruction.operand[i]] = start + latency;
  if (cost.all() > 0) clock.latest = std::max(clock.latest, start);
  clock.issued.integer += cost.integer, clock.issued.fp64 += cost.fp64, clock.issued.other += cost.other;
  // A division branches to its slow path, so nothing after it can start before its end.
  if (cost.fp64 > 1) clock.latest = std::max(clock.latest, start + latency);
  if (instruction.flow == Flow::branch || cost.fp64 > 1) fence(clock, branch_latency);
  if (instruction.opcode == "bar.warp.sync") fence(clock, 0);
}

void Counter::pass_barrier() {
  u64 last = 0;
  for (Clock &clock : clocks) fence(clock, barrier_latency), last = std::max(last, clock.fence);
  for (Clock &clock : clocks) clock.latest = clock.fence = last;
}

void Counter::end_block() {
  pass_barrier();
  cycles += clocks[0].fence, longest = std::max(longest, clocks[0].fence);
}

std::string Counter::summary() const {
  return text("instructions ", instructions, " machine ", machine, " integer ", integer, " fp64 ", fp64, " sectors ", sectors,
              " misses ", misses, " footprint ", touched.size(), " wavefronts ", wavefronts, " conflicts ", conflicts,
              " cycles ", cycles, " longest ", longest);
}
