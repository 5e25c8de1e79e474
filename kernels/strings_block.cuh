// A block of strings in memory, as strings_rule.go lays it out. To keep the two kinds
// of block apart, a block of threads is called a team here.
#pragma once

#include "strings_random.cuh"

constexpr int lanes = 4, clock_at = 0, support_at = 4, coins_at = 8, counts_at = 8, header_words = 40;
constexpr int cell_sites = 128, odd_at = lanes, cell_coins_at = 2 * lanes, cell_words = 6 * lanes;

// Rule is the part of StringRule that the device needs; it is stringRule in Go.
struct Rule {
  u64 seed, k_bits, quartic;
  int brickwork, sites, origin, fair_from, fair_to, ones, depth, replicas, words, margin, thinning;
};

// Progress is how far a block has come when a launch runs out of fuel; it is
// stringProgress in Go. A launch with no epochs of its own goes on from there.
struct Progress {
  int epochs;  // that have not ended
  int step;    // within the first of them
  int events;  // that are still due before the next step
};

constexpr int not_begun = -1;

DEVICE Progress first_progress(int epochs, const Progress *kept) { return epochs > 0 ? Progress{epochs, not_begun, 0} : *kept; }

// Column is a word of each lane: for exact, one site of every replica.
struct alignas(16) Column {
  u64 lane[lanes];

  template <class Combine> METHOD Column with(Column other, Combine combine) const {
    for (int l = 0; l < lanes; l++) other.lane[l] = combine(lane[l], other.lane[l]);
    return other;
  }
  METHOD Column operator^(Column other) const { return with(other, [](u64 x, u64 y) { return x ^ y; }); }
  METHOD Column operator&(Column other) const { return with(other, [](u64 x, u64 y) { return x & y; }); }
  METHOD Column operator|(Column other) const { return with(other, [](u64 x, u64 y) { return x | y; }); }
  METHOD Column operator~() const { return {{~lane[0], ~lane[1], ~lane[2], ~lane[3]}}; }
  METHOD u64 any() const { return lane[0] | lane[1] | lane[2] | lane[3]; }
};

DEVICE int count_ones(Column x) { return count_ones(x.lane[0]) + count_ones(x.lane[1]) + count_ones(x.lane[2]) + count_ones(x.lane[3]); }
DEVICE Column &column_at(const u64 *words) { return *(Column *)words; }

DEVICE u64 low_bits(int n) { return n <= 0 ? 0 : n >= 64 ? ~u64(0) : (u64(1) << n) - 1; }
DEVICE int cells_for(int sites) { return (sites + cell_sites - 1) >> 7; }
DEVICE int brickwork_word(int site) { return (site >> 7) * cell_words + (site & 1) * odd_at; }
DEVICE int brickwork_shift(int site) { return site >> 1 & 63; }

// Range is the sites from…to−1.
struct Range {
  int from, to;

  METHOD int size() const { return to - from; }
  METHOD bool empty() const { return to <= from; }
  METHOD Range join(Range other) const { return {min(from, other.from), max(to, other.to)}; }
  METHOD Range widened(int margin, int sites) const { return {max(0, from - margin), min(sites, to + margin)}; }
};

// nowhere is the range that adds nothing to another.
DEVICE Range nowhere() { return {1 << 30, 0}; }

DEVICE void join_into(Range *shared, Range own) {
  if (!own.empty()) atomic_min(&shared->from, own.from), atomic_max(&shared->to, own.to);
}

// join_lanes joins the ranges of lanes whose numbers differ only in the bits from low up to high.
DEVICE Range join_lanes(Range own, int low, int high) {
  for (int mask = low; mask < high; mask *= 2) own = own.join(from_lane_xor(own, mask));
  return own;
}

DEVICE Range load_support(const u64 *block) {
  const Range support = {int(block[support_at]), int(block[support_at + 1])};
  return support.empty() ? nowhere() : support;
}

DEVICE void store_support(u64 *block, Range support) {
  block[support_at] = support.empty() ? 0 : support.from, block[support_at + 1] = support.to;
}

// cell_support spans the ones of the cell that starts at a site, given its even and odd sites.
DEVICE Range cell_support(int first, u64 even, u64 odd) {
  if ((even | odd) == 0) return nowhere();
  return {first + min(2 * trailing_zeros(even), 2 * trailing_zeros(odd) + 1),
          first + max(127 - 2 * leading_zeros(even), 128 - 2 * leading_zeros(odd))};
}

// find_support spans the ones in a range of sites. The whole team must call it, and it is a barrier.
DEVICE Range find_support(bool brickwork, const u64 *body, Range within) {
  SHARED Range found;
  sync_block();
  if (thread_index() == 0) found = nowhere();
  sync_block();
  Range own = nowhere();
  if (brickwork) {
#pragma nounroll
    for (int cell = (within.from >> 7) + thread_index(); cell < cells_for(within.to); cell += block_size()) {
      const u64 *words = body + cell * cell_words;
      own = own.join(cell_support(cell * cell_sites, column_at(words).any(), column_at(words + odd_at).any()));
    }
  } else {
#pragma unroll 4
    for (int site = within.from + thread_index(); site < within.to; site += block_size()) {
      if (column_at(body + lanes * site).any() != 0) own = own.join({site, site + 1});
    }
  }
  own = join_lanes(own, 1, warp_size);
  if (lane_index() == 0) join_into(&found, own);
  sync_block();
  return found;
}
