// The twin of strings_brickwork.go. gpu/strings_advance.go launches it.
#include "strings_block.cuh"

// Cell is n lanes of a cell, in a thread's registers.
template <int n> struct Cell {
  struct alignas(n == 1 ? 8 : 16) Words {
    u64 lane[n];

    METHOD u64 any() const { return __builtin_bit_cast(Column, *this).any(); }
  };
  Words even, odd;
  Stream coins[n];
  u64 even_bonds, odd_bonds;  // those within the window
  u64 odd_coins[n];

  METHOD void load_sites(const u64 *from) { even = *(Words *)from, odd = *(Words *)(from + odd_at); }
  METHOD void store_sites(u64 *to) const { *(Words *)to = even, *(Words *)(to + odd_at) = odd; }

  // left is the number of the window's sites from this cell on.
  METHOD void load(const u64 *from, int left) {
    load_sites(from);
    Words words[4];
    for (int i = 0; i < 4; i++) words[i] = *(Words *)(from + cell_coins_at + lanes * i);
    for (int l = 0; l < n; l++) coins[l] = stream_of(words[0].lane[l], words[1].lane[l], words[2].lane[l], words[3].lane[l]);
    even_bonds = low_bits(left >> 1), odd_bonds = low_bits((left - 1) >> 1);
  }
  METHOD void store(u64 *to) const {
    store_sites(to);
    Words words[4];
    for (int l = 0; l < n; l++) {
      words[0].lane[l] = coins[l].a, words[1].lane[l] = coins[l].b, words[2].lane[l] = coins[l].c(), words[3].lane[l] = coins[l].d;
    }
    for (int i = 0; i < 4; i++) *(Words *)(to + cell_coins_at + lanes * i) = words[i];
  }

  // swap_even returns the cell's edge, which is all that its neighbours need for the odd
  // bonds: for lane l, bit l is its last coin, n + l its last site and 32 − n + l its first.
  METHOD u32 swap_even() {
    u32 firsts = 0, lasts = 0;
#pragma unroll
    for (int l = 0; l < n; l++) {
      const u64 e = even.lane[l], o = odd.lane[l], coin = coins[l].next() & even_bonds;
      even.lane[l] ^= (e ^ o) & coin, odd.lane[l] ^= (e ^ o) & coin;
      odd_coins[l] = coins[l].next() & odd_bonds;
      firsts = funnel_right(firsts, even.lane[l], 1);
    }
    for (int l = n - 1; l >= 0; l--) lasts = funnel_left(high_half(odd.lane[l]), lasts, 1);
    for (int l = n - 1; l >= 0; l--) lasts = funnel_left(high_half(odd_coins[l]), lasts, 1);
    return firsts | lasts;
  }

  // swap_odd takes the edges of three cells in a row. Both cells at a bond work out its flip.
  METHOD void swap_odd(u32 before, u32 own, u32 after) {
    const u32 carries = (before >> n ^ own >> (32 - n)) & before;
#pragma unroll
    for (int l = 0; l < n; l++) {
      const u32 low = even.lane[l], high = high_half(even.lane[l]);
      const u64 partners = joined(funnel_right(low, high, 1), funnel_right(high, after >> (32 - n + l), 1));
      const u64 flip = (odd.lane[l] ^ partners) & odd_coins[l];
      odd.lane[l] ^= flip;
      even.lane[l] ^= joined(funnel_left(carries << (31 - l), flip, 1), funnel_left(flip, high_half(flip), 1));
    }
  }
};

// invert_window finds the cells stride words apart. The window has two bits among the
// even sites and two among the odd, and seldom does a pair lie across two cells.
DEVICE void invert_window(u64 *cells, int stride, int site) {
  u64 *words[2];
  u32 shifts[2], parity[lanes] = {};
  Column sites[2];
  for (int odd = 0; odd < 2; odd++) {
    const u32 bit = u32(site + 1 - odd) / 2;
    words[odd] = cells + bit / 64 * stride + odd * odd_at, shifts[odd] = bit % 64, sites[odd] = column_at(words[odd]);
    for (int l = 0; l < lanes; l++) parity[l] ^= sites[odd].lane[l] >> shifts[odd];
  }
  auto each_overhang = [&](auto visit) {
    if (site % u32(cell_sites) < cell_sites - 3) return;
    for (int odd = 0; odd < 2; odd++) {
      for (int l = 0; l < lanes && shifts[odd] == 63; l++) visit(words[odd][stride + l], l);
    }
  };
  each_overhang([&](u64 &word, int l) { parity[l] ^= word << 1; });
  for (int l = 0; l < lanes; l++) parity[l] = (parity[l] ^ parity[l] >> 1) & 1;
  each_overhang([&](u64 &word, int l) { word ^= parity[l]; });
  for (int odd = 0; odd < 2; odd++) {
    const u64 pair = u64(3) << shifts[odd];
    for (int l = 0; l < lanes; l++) sites[odd].lane[l] ^= joined(u32(pair) * parity[l], high_half(pair) * parity[l]);
    column_at(words[odd]) = sites[odd];
  }
}

DEVICE Range window_of(const Rule &r, Range support) {
  const Range window = support.widened(r.margin, r.sites);
  return {window.from & -cell_sites, min(r.sites, cells_for(window.to) * cell_sites)};
}

constexpr int most_threads = 512, most_steps = 32;
constexpr int spill_words = 10;  // a cell's sites, and padding that keeps threads off each other's banks

// Berth is the shared memory for one block of a team.
struct Berth {
  Stream clock;
  Range window, support;  // the window is empty while the block waits
  u16 inversions[most_steps];

  // deal draws an epoch's inversions, and returns a bit for each step that has any.
  METHOD u32 deal(const u64 *poisson, u64 rate, int steps) {
    Stream held = clock;
    u32 inverting = 0;
    column_at((u64 *)inversions) = column_at((u64 *)inversions + lanes) = {};
#pragma nounroll
    for (int due = draw_poisson(poisson, max(0, window.size() - 3), rate, held); due > 0; due--) {
      const int step = held.below(steps);
      inversions[step]++, inverting |= 1u << step;
    }
    clock = held;
    return inverting;
  }
  METHOD void invert(u64 *spilled, int step) {
    const int places = window.size() - 3;
    if (places <= 0 || inversions[step] == 0) return;
    Stream held = clock;
#pragma nounroll
    for (int due = inversions[step]; due > 0; due--) invert_window(spilled, spill_words, held.below(places));
    clock = held;
  }
};

// brickwork_resident holds each cell of a window in a thread's registers for an epoch. A team
// has `together` blocks, with `span` threads each. A block whose window outgrows those waits
// for a wider launch. Thread b also keeps block b's clock, and makes its inversions, for which
// the sites pass through shared memory. Fuel counts epochs.
KERNEL(most_threads, 1)
brickwork_resident(const Rule *rule, u64 *blocks, int count, const u64 *poisson, u64 rate, int epochs, Progress *progress, int *unfinished,
                   int fuel, int steps, int together, int span) {
  SHARED u32 edges[2][most_threads];  // steps use the halves in turn, and epochs do so with the next two
  SHARED u32 inverting_steps[2], running[2];
  const Rule r = *rule;
  const int thread = thread_index(), first = block_index() * together, present = min(together, count - first);
  const int berth = u32(thread) / span, place = thread - berth * span;
  u64 *spill = (u64 *)launch_shared, *own_spill = spill + thread * spill_words;
  Berth *berths = (Berth *)(spill + block_size() * spill_words), &kept = berths[thread];
  blocks += i64(first) * r.words, progress += first;

  int left = 0;
  if (thread < present) {
    kept.clock = load_stream(blocks + i64(thread) * r.words + clock_at, 1), kept.support = load_support(blocks + i64(thread) * r.words);
    left = first_progress(epochs, progress + thread).epochs;
  }
  if (thread == 0) inverting_steps[fuel & 1] = running[fuel & 1] = 0;
  sync_block();

#pragma nounroll
  for (; fuel > 0; fuel--) {
    if (thread < present) {
      const Range window = window_of(r, kept.support);
      if (kept.support.empty()) left = 0;
      kept.window = {0, 0};
      if (left > 0 && cells_for(window.size()) <= span) {
        left--, kept.window = window, kept.support = nowhere();
        atomic_or(&inverting_steps[fuel & 1], kept.deal(poisson, rate, steps)), running[fuel & 1] = 1;
      }
    }
    sync_block();
    if (!running[fuel & 1]) break;
    const u32 inverting = inverting_steps[fuel & 1];
    if (thread == 0) inverting_steps[~fuel & 1] = running[~fuel & 1] = 0;

    const Range window = berth < present ? berths[berth].window : Range{0, 0};
    const int site = window.from + place * cell_sites;
    const bool active = site < window.to;
    u64 *words = blocks + i64(berth) * r.words + header_words + brickwork_word(site);
    Cell<lanes> cell = {};
    if (active) cell.load(words, window.to - site);
#pragma nounroll
    for (int step = 0; step < steps; step++) {
      u32 *edge = &edges[step & 1][thread];
      const u32 own = *edge = active ? cell.swap_even() : 0;
      sync_block();
      if (active) cell.swap_odd(place > 0 ? edge[-1] : 0, own, edge[place + 1 < span]);
      if (!(inverting >> step & 1)) continue;
      if (active) cell.store_sites(own_spill);
      sync_block();
      if (thread < present) kept.invert(spill + thread * span * spill_words, step);
      sync_block();
      if (active) cell.load_sites(own_spill);
    }
    if (active) {
      cell.store(words);
      join_into(&berths[berth].support, cell_support(site, cell.even.any(), cell.odd.any()));
    }
    sync_block();
  }

  if (thread >= present) return;
  kept.clock.store(blocks + i64(thread) * r.words + clock_at, 1), store_support(blocks + i64(thread) * r.words, kept.support);
  progress[thread] = {left, not_begun, 0};
  if (left > 0 && !kept.support.empty()) atomic_max(unfinished, cells_for(window_of(r, kept.support).size()));
}

constexpr int most_tile_threads = 512;

// swap_tiles makes one step's swaps in global memory, a lane of a cell to a thread, so that
// four threads fill a sector. A tile's last cell only shows its edge, and begins the next.
DEVICE void swap_tiles(u64 *cells, int sites) {
  SHARED u32 edges[2][most_tile_threads];
  const int thread = thread_index(), kept_threads = block_size() - lanes;
#pragma nounroll
  for (int first = 0, half = 0; first < lanes * cells_for(sites); first += kept_threads, half ^= 1) {
    const int index = first + thread, left = sites - (index >> 2) * cell_sites;
    u64 *words = cells + (index >> 2) * cell_words + (index & 3);
    Cell<1> cell = {};
    u32 own = 0, before = thread < lanes && first > 0 ? edges[half ^ 1][kept_threads - lanes + thread] : 0;
    if (left > 0) cell.load(words, left), own = cell.swap_even();
    edges[half][thread] = own;
    sync_block();
    if (left <= 0 || thread >= kept_threads) continue;
    cell.swap_odd(thread < lanes ? before : edges[half][thread - lanes], own, edges[half][thread + lanes]);
    cell.store(words);
  }
}

// brickwork_tiled is for windows too wide for registers, and for epochs too long for a launch.
// A team has one block, whose clock thread 0 keeps. It can stop after any inversion, and fuel
// counts those. Before step 0 the events are the inversions that are yet to be dealt to the steps.
KERNEL(most_tile_threads, 1)
brickwork_tiled(const Rule *rule, u64 *blocks, int, const u64 *poisson, u64 rate, int epochs, Progress *progress, int *unfinished, int fuel,
                int steps, int step_fuel) {
  SHARED int goes_on;
  const Rule r = *rule;
  const bool keeper = thread_index() == 0;
  u64 *block = blocks + i64(block_index()) * r.words, *inversions = block + counts_at;
  Stream clock = load_stream(block + clock_at, 1);
  Range support = load_support(block);
  Progress at = first_progress(epochs, progress + block_index());

#pragma nounroll
  while (at.epochs > 0 && !support.empty()) {
    const Range window = window_of(r, support);
    u64 *cells = block + header_words + brickwork_word(window.from);
    if (keeper) {
      if (at.step == not_begun) at.events = draw_poisson(poisson, max(0, window.size() - 3), rate, clock);
#pragma nounroll
      for (; at.events > 0 && fuel > 0; at.events--, fuel--) {
        if (at.step <= 0) atomic_add(inversions + clock.below(steps), u64(1));
        else invert_window(cells, cell_words, clock.below(window.size() - 3));
      }
      goes_on = fuel > 0, fuel -= step_fuel;
    }
    at.step = max(at.step, 0);
    sync_block();
    if (!goes_on) break;
    if (at.step == steps) {
      support = find_support(true, block + header_words, window), at = {at.epochs - 1, not_begun, 0};
    } else {
      if (keeper) at.events = inversions[at.step], inversions[at.step] = 0;
      swap_tiles(cells, window.size());
      at.step++;
      sync_block();
    }
  }

  sync_block();
  if (!keeper) return;
  clock.store(block + clock_at, 1), store_support(block, support);
  progress[block_index()] = at;
  if (at.epochs > 0 && !support.empty()) atomic_max(unfinished, cells_for(window_of(r, support).size()));
}
