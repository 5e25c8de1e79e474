// The sweep of saddle_step.go, operation for operation. gpu/saddle_share.go launches it.
#include "cuda.cuh"

constexpr double sweep_floor = 0x1p-72, mix_share = 0.6;
constexpr int max_threads = 1024;

// Rule is SweepRule in Go.
struct Rule {
  i64 from, to;
  double hop, gain, share;
};

// Tile is a block's share of a member; it is sweepTile in Go.
struct Tile {
  u64 schedule;  // the addresses of the member's arrays
  u64 fields;    // guess, plain and swept, one after another
  u64 rows;      // the row where the sweep stands, and a spare one
  i64 first_step, end_step;
  double momentum;
  u64 residual;  // its bits; zero until saddle_mix raises it
  i32 intervals, sites;
  i32 start;     // the site of thread 0
  i32 from, to;  // the sites that the block writes
  i32 ends_sweep, free_ends;

  METHOD i64 size() const { return i64(intervals + 1) * sites; }
};

// Neighbour is what a site shows to those beside it.
struct alignas(16) Neighbour {
  double u, attraction;
};

DEVICE int interval_at(const Rule *schedule, int intervals, i64 step) {
  int low = 0;
  for (int high = intervals; high - low > 1;) {
    int middle = (low + high) / 2;
    (schedule[middle].from <= step ? low : high) = middle;
  }
  return low;
}

// saddle_sweep makes up to `steps` of the steps that remain after `done`, from
// one row of each member to the other; `swapped` says which is the source.
//
// A thread keeps one site in registers, and touches the history only where an
// interval ends. What a tile lacks of its neighbours spoils one site a step at
// each end, so `steps` may exceed the halo only if every member is one tile.
KERNEL(max_threads) saddle_sweep(const Tile *tiles, i64 done, int steps, bool swapped) {
  const Tile tile = tiles[block_index()];
  const int thread = thread_index(), site = min(tile.start + thread, tile.sites - 1);
  const bool owned = tile.from <= tile.start + thread && tile.start + thread < tile.to;
  const bool moves = site > 0 && site < tile.sites - 1 && thread > 0 && thread < block_size() - 1;
  const int to_before = -!(tile.free_ends && site == 1), to_after = !(tile.free_ends && site == tile.sites - 2);
  const Rule *schedule = global_array<Rule>(tile.schedule);
  const float *guess = global_array<float>(tile.fields) + site;
  float *swept = global_array<float>(tile.fields) + 2 * tile.size() + site;
  double *rows = global_array<double>(tile.rows) + site;

  // Steps use the two halves in turn, so one barrier a step is enough.
  Neighbour *const halves = (Neighbour *)launch_shared + thread;
  double u = rows[swapped ? tile.sites : 0];
  i64 step = tile.first_step + done;
  const i64 end = min(step + steps, tile.end_step);

  for (i64 interval = interval_at(schedule, tile.intervals, step); step < end; interval++) {
    const Rule rule = schedule[interval];
    const double start = guess[interval * tile.sites], rise = guess[(interval + 1) * tile.sites] - start;
    double middle = double(step - rule.from) + 0.5;
#pragma unroll 1
    for (const i64 stop = min(end, rule.to); step < stop; step++, middle += 1) {
      double z = 1 - u, w = fma(middle * rule.share, rise, start), n = fma(w, z, 1.0), inverse = 1 / n;
      Neighbour *shown = halves + (step & 1) * block_size();
      *shown = {u, w * inverse};
      double of_z = fma(z, z, z) * (inverse * inverse), of_w = fma(fma(w, w, -3.0), n - 4, -8.0) * inverse;
      double local = fma(u, fma(rule.gain, of_z * of_w, 1.0), sweep_floor);
      sync_block();
      if (!moves) continue;
      const Neighbour before = shown[to_before], after = shown[to_after];
      double left = before.u - u, right = after.u - u;
      double flow = fma(right, fma(after.attraction, right, 1.0), left * fma(before.attraction, left, 1.0));
      u = fma(rule.hop, flow, local) - sweep_floor;
    }
    if (owned && step == rule.to) swept[(interval + 1) * tile.sites] = u;
  }
  if (owned) rows[swapped ? 0 : tile.sites] = u;
}

DEVICE float stored(double w) { return min(max(w, 0.0), 1.0) + sweep_floor - sweep_floor; }

// saddle_mix is History.Mix for the members whose sweep has ended, and sets their
// rows back to the start. `parts` blocks share the history of each tile's sites.
KERNEL(max_threads) saddle_mix(Tile *tiles, int parts) {
  const int index = block_index() / parts, part = block_index() % parts;
  const Tile &tile = tiles[index];
  if (!tile.ends_sweep) return;
  const i64 size = tile.size(), sites = tile.sites, site = tile.from + thread_index();
  float *guess = global_array<float>(tile.fields), *plains = guess + size;
  const float *swept = plains + size;
  const double momentum = tile.momentum;

  u64 residual = 0;
  if (site < tile.to) {
    if (part == 0) global_array<double>(tile.rows)[site] = swept[site];
#pragma unroll 1
    for (i64 i = part * sites + site; i < size; i += parts * sites) {
      double u = swept[size - 1 - i], w = guess[i], gap = u / (2 - u) - w, plain = fma(mix_share, gap, w);
      residual = max(residual, __builtin_bit_cast(u64, abs(gap)));
      guess[i] = stored(fma(momentum, plain - plains[i], plain));
      plains[i] = stored(plain);
    }
  }
  for (int half = warp_size / 2; half > 0; half /= 2) residual = max(residual, from_lane_xor(residual, half));
  if (lane_index() == 0) atomic_max(&tiles[index].residual, residual);
}
