// The twin of strings_exact.go. gpu/strings_advance.go launches it.
#include "strings_block.cuh"

// exact_packed is for many short chains. A warp keeps eight blocks in shared memory,
// a lane to a thread, and takes their events in series. Fuel counts epochs.
KERNEL(warp_size)
exact_packed(const Rule *rule, u64 *blocks, int count, const u64 *poisson, u64 rate, int epochs, Progress *progress, int *unfinished,
             int fuel) {
  const Rule r = *rule;
  const int index = grid_index() >> 2, lane = thread_index() & 3;
  const bool present = index < count;
  u64 *block = blocks + i64(index) * r.words, *body = block + header_words + lane;
  u64 *sites = (u64 *)launch_shared + thread_index();
  Stream clock = {}, coins = {};
  Range support = nowhere();
  int left = 0;
  if (present) {
    clock = load_stream(block + clock_at, 1), coins = load_stream(block + coins_at + lane, lanes);
    support = load_support(block), left = first_progress(epochs, progress + index).epochs;
#pragma unroll 4
    for (int site = 0; site < r.sites; site++) sites[warp_size * site] = body[lanes * site];
  }

  for (; fuel > 0 && any_lane(left > 0); fuel--) {
    if (support.empty()) left = 0;
    if (left > 0) {
      left--;
      support = support.widened(r.margin, r.sites);
      const int bonds = support.size() - 1;
      u64 *window = sites + warp_size * support.from;
#pragma nounroll
      for (int events = draw_poisson(poisson, bonds, rate, clock); events > 0; events--) {
        const Scaled tick = scaled(clock.next(), bonds);
        u64 *w = window + warp_size * tick.index;
        u64 flip = w[0] ^ w[warp_size];
        if (tick.fraction >= r.quartic) {
          flip &= coins.next();
        } else if (tick.index + 2 < bonds) {
          flip ^= w[2 * warp_size] ^ w[3 * warp_size];
#pragma nounroll
          for (int coin = 0; coin < r.thinning; coin++) flip &= coins.next();
          w[2 * warp_size] ^= flip, w[3 * warp_size] ^= flip;
        } else {
          flip = 0;
        }
        w[0] ^= flip, w[warp_size] ^= flip;
      }
      while (!support.empty() && sites[warp_size * support.from] == 0) support.from++;
      while (!support.empty() && sites[warp_size * (support.to - 1)] == 0) support.to--;
      if (support.empty()) support = nowhere();
    }
    support = join_lanes(support, 1, lanes);
  }

  sync_warp();
  if (!present) return;
#pragma unroll 4
  for (int site = 0; site < r.sites; site++) body[lanes * site] = sites[warp_size * site];
  coins.store(block + coins_at + lane, lanes);
  if (lane != 0) return;
  clock.store(block + clock_at, 1), store_support(block, support);
  progress[index] = {left, not_begun, 0};
  if (left > 0) atomic_max(unfinished, 1);
}

// A team of two warps takes one block's events up to 32 at a time, an event to a thread.
// Only the generators' steps are serial. The warps take turns: while one draws a
// batch, the other applies the batch before.
constexpr int team_size = 2 * warp_size, clock_stream = lanes, stream_count = lanes + 1;
constexpr int mark_count = 1024;

// Half is two words, such as two lanes of a site.
using Half = u64 __attribute__((vector_size(16)));

// Tape is a stream's first word at each step, from the one before on. The other words
// follow from those: two in a row give an output, and four the whole state.
struct alignas(16) Tape {
  static constexpr int length = warp_size + 4;
  u64 a[length + 2];  // the padding keeps the streams off each other's banks

  METHOD void record(Stream s) {
    *(Half *)a = Half{s.a ^ rotate_left(s.d, 64 - 45), s.a};
#pragma unroll
    for (int i = 2; i < length; i += 2) {
      s.step();
      const u64 first = s.a;
      s.step();
      *(Half *)(a + i) = Half{first, s.a};
    }
  }
  METHOD u64 d(int n) const { return rotate_left(a[n] ^ a[n + 1], 45); }
  METHOD u64 b(int n) const { return a[n + 1] ^ a[n + 2] ^ d(n); }
  METHOD u64 output(int n) const { return output_of(a[n + 1], d(n)); }
  METHOD Stream state(int n) const { return {a[n + 1], d(n), b(n), b(n + 1)}; }
};

// Batch is what one warp has drawn.
struct Batch {
  Tape tapes[stream_count];
  int ticks, coins;  // the outputs used
};

// Event is a thread's part of a batch.
struct Event {
  int site, width;  // 2 for a swap, 4 for an inversion, 0 for none
  int first_coin;
};

// draw_batch takes as many of the undrawn events as 32 ticks and 32 coins suffice for.
DEVICE Event draw_batch(const Rule &r, Batch &batch, Stream stream, int bonds, int undrawn) {
  const int lane = lane_index();
  if (lane < stream_count) batch.tapes[lane].record(stream);
  sync_warp();
  const Scaled tick = scaled(batch.tapes[clock_stream].output(lane), bonds);
  const bool swaps = tick.fraction >= r.quartic, inverts = !swaps && tick.index + 2 < bonds;
  const u32 earlier = (1u << lane) - 1;
  const int first_coin = count_ones(ballot(swaps) & earlier) + r.thinning * count_ones(ballot(inverts) & earlier);
  const int end_coin = first_coin + (swaps ? 1 : inverts ? r.thinning : 0);
  const bool taken = lane < undrawn && end_coin <= warp_size;
  if (ballot(taken) >> lane == 1) batch.ticks = lane + 1, batch.coins = end_coin;
  return {tick.index, !taken ? 0 : swaps ? 2 : 4 * inverts, first_coin};
}

// rivals_of names the caller and the earlier lanes whose events may share a site with its own.
// A mark, zero between calls, has a bit for each lane that touches a site, modulo mark_count.
DEVICE u32 rivals_of(const Event &event, u32 *marks) {
  const u32 me = 1u << lane_index();
  u32 rivals = me;
  auto each_mark = [&](auto visit) {
    auto mark = [&](u32 i) { return marks + (event.site + i) % mark_count; };
    if (event.width > 0) visit(mark(0)), visit(mark(1));
    if (event.width > 2) visit(mark(2)), visit(mark(3));
  };
  each_mark([&](u32 *mark) { atomic_or(mark, me); });
  sync_warp();
  each_mark([&](u32 *mark) { rivals |= *mark; });
  sync_warp();
  each_mark([&](u32 *mark) { *mark = 0; });
  return rivals & (2 * me - 1);
}

DEVICE Half chosen(Half unset, Half set, Half mask) { return unset ^ ((unset ^ set) & mask); }

// apply_batch goes in rounds. An event waits until its rivals are done, which keeps the order where it matters.
DEVICE void apply_batch(const Rule &r, const Batch &batch, u32 *marks, u64 *window, const Event &event) {
  const bool inverts = event.width == 4;
  Column coin;
  for (int l = 0; l < lanes; l++) coin.lane[l] = batch.tapes[l].output(lane_index());
  Column accepted = from_lane(coin, event.first_coin);
  if (any_lane(inverts)) {
#pragma nounroll
    for (int i = 1; i < r.thinning; i++) accepted = accepted & from_lane(coin, event.first_coin + i * inverts);
  }
  // Odd threads take the upper half of a site first, which spreads a warp over all banks.
  const int odd = lane_index() & 1;
  const Half low = {accepted.lane[0], accepted.lane[1]}, high = {accepted.lane[2], accepted.lane[3]};
  const Half accept_x = odd ? high : low, accept_y = odd ? low : high;
  Half *x = (Half *)window + 2 * event.site + odd, *y = x + 1 - 2 * odd;

  const u32 rivals = rivals_of(event, marks);
  for (u32 waiting = ballot(event.width > 0); waiting != 0;) {
    const bool ready = (waiting & rivals) == 1u << lane_index();
    if (ready) {
      const Half x0 = x[0], x1 = x[2], y0 = y[0], y1 = y[2];
      if (inverts) {
        const Half x2 = x[4], x3 = x[6], y2 = y[4], y3 = y[6];
        const Half flip_x = (x0 ^ x1 ^ x2 ^ x3) & accept_x, flip_y = (y0 ^ y1 ^ y2 ^ y3) & accept_y;
        x[0] = x0 ^ flip_x, x[2] = x1 ^ flip_x, x[4] = x2 ^ flip_x, x[6] = x3 ^ flip_x;
        y[0] = y0 ^ flip_y, y[2] = y1 ^ flip_y, y[4] = y2 ^ flip_y, y[6] = y3 ^ flip_y;
      } else {
        x[0] = chosen(x0, x1, accept_x), x[2] = chosen(x1, x0, accept_x);
        y[0] = chosen(y0, y1, accept_y), y[2] = chosen(y1, y0, accept_y);
      }
    }
    sync_warp();
    waiting &= ~ballot(ready);
  }
}

// run_events takes and leaves the streams in the first threads of the team.
DEVICE void run_events(const Rule &r, u32 *marks, Stream &stream, u64 *window, int bonds, int undrawn) {
  SHARED Batch batches[2];
  Event event = {};
  bool holding = false;  // a batch that is yet to be applied
#pragma nounroll
  for (int drawing = 0, more = undrawn > 0; more; drawing ^= 1) {
    more = undrawn > 0;
    if (holding) apply_batch(r, batches[warp_index()], marks, window, event);
    if ((holding = more && warp_index() == drawing)) event = draw_batch(r, batches[drawing], stream, bonds, undrawn);
    sync_block();
    if (!more) break;
    const Batch &drawn = batches[drawing];
    undrawn -= drawn.ticks;
    if (lane_index() < stream_count && (!holding || undrawn == 0)) {
      stream = drawn.tapes[lane_index()].state(lane_index() == clock_stream ? drawn.ticks : drawn.coins);
    }
  }
}

DEVICE void copy_sites(u64 *to, const u64 *from, int sites) {
#pragma unroll 8
  for (int i = thread_index(); i < 2 * sites; i += team_size) ((Half *)to)[i] = ((const Half *)from)[i];
  sync_block();
}

// exact_team keeps a window of up to `room` sites in shared memory, from epoch to epoch,
// and works on a wider one in place. Fuel counts events.
KERNEL(team_size, 8)
exact_team(const Rule *rule, u64 *blocks, int, const u64 *poisson, u64 rate, int epochs, Progress *progress, int *unfinished, int fuel,
           int room) {
  constexpr int slack = 32, epoch_fuel = 256;
  SHARED u32 marks[mark_count];
  SHARED int due;
  const Rule r = *rule;
  const int thread = thread_index();
  u64 *block = blocks + i64(block_index()) * r.words, *body = block + header_words, *stage = (u64 *)launch_shared;
  u64 *own_stream = block + (thread == clock_stream ? clock_at : coins_at + thread);
  const int own_stride = thread == clock_stream ? 1 : lanes;
  Stream stream = thread < stream_count ? load_stream(own_stream, own_stride) : Stream{};
  for (int i = thread; i < mark_count; i += team_size) marks[i] = 0;
  Progress at = first_progress(epochs, progress + block_index());
  Range support = load_support(block), staged = {0, 0};

#pragma nounroll
  while (at.epochs > 0 && !support.empty() && fuel > 0) {
    const Range window = support.widened(r.margin, r.sites);
    if (thread == clock_stream) due = at.step == not_begun ? draw_poisson(poisson, window.size() - 1, rate, stream) : at.events;
    if (window.from < staged.from || window.to > staged.to) {
      copy_sites(body + lanes * staged.from, stage, staged.size());
      staged = window.size() > room ? Range{0, 0} : window.widened(min(slack, (room - window.size()) / 2), r.sites);
      copy_sites(stage, body + lanes * staged.from, staged.size());
    }
    sync_block();
    at = {at.epochs, 0, due};

    // No pointer may leave shared memory, even for a while: its addresses have only 32 bits.
    u64 *sites = staged.empty() ? body + lanes * window.from : stage + lanes * (window.from - staged.from);
    const int events = min(at.events, fuel);
    run_events(r, marks, stream, sites, window.size() - 1, events);
    at.events -= events, fuel -= events + epoch_fuel + window.size() / 4;
    if (at.events > 0) break;
    const Range found = find_support(false, sites, {0, window.size()});
    support = found.empty() ? found : Range{window.from + found.from, window.from + found.to}, at = {at.epochs - 1, not_begun, 0};
  }

  copy_sites(body + lanes * staged.from, stage, staged.size());
  if (thread < stream_count) stream.store(own_stream, own_stride);
  if (thread != 0) return;
  store_support(block, support);
  progress[block_index()] = at;
  if (at.epochs > 0 && !support.empty()) atomic_max(unfinished, 1);
}
