// The start of a block, and the twin of strings_tally.go. gpu/strings_part.go launches them.
#include "strings_block.cuh"

// strings_start fills blocks that are zero, a lane to a thread. The sites in ones span from…to−1.
KERNEL(128) strings_start(const Rule *rule, u64 *blocks, int count, i64 first, i64 stride, const int *ones, int from, int to) {
  const Rule r = *rule;
  const int index = grid_index() >> 2, lane = thread_index() & 3;
  u64 *block = blocks + i64(index) * r.words, *body = block + header_words + lane;
  auto stream = [&](int cell, int lane) { return philox(first + stride * index, i64(cell), lane, r.replicas, r.seed, r.k_bits); };
  Range support = nowhere();
  if (index < count && r.brickwork) {
#pragma nounroll
    for (int site = 0; site < r.sites; site += cell_sites) {
      Stream coins = stream((site - r.origin) >> 7, lane);
      u64 *cell = body + brickwork_word(site);
      const int fair_from = r.fair_from - site, fair_to = r.fair_to - site;
      const u64 even = cell[0] = coins.next() & low_bits((fair_to + 1) >> 1) & ~low_bits((fair_from + 1) >> 1);
      const u64 odd = cell[odd_at] = coins.next() & low_bits(fair_to >> 1) & ~low_bits(fair_from >> 1);
      coins.store(cell + cell_coins_at, lanes);
      support = support.join(cell_support(site, even, odd));
    }
#pragma unroll 4
    for (int i = 0; i < r.ones; i++) atomic_or(body + brickwork_word(ones[i]), u64(1) << brickwork_shift(ones[i]));
  } else if (index < count) {
    Stream coins = stream(0, lane);
#pragma nounroll
    for (int site = r.fair_from; site < r.fair_to; site++) {
      if ((body[lanes * site] = coins.next()) != 0) support = support.join({site, site + 1});
    }
#pragma unroll 4
    for (int i = 0; i < r.ones; i++) body[lanes * ones[i]] = ~u64(0);
    coins.store(block + coins_at + lane, lanes);
  }
  support = join_lanes(r.ones > 0 ? support.join({from, to}) : support, 1, lanes);
  if (index < count && lane == 0) stream(0, lanes).store(block + clock_at, 1), store_support(block, support);
}

// A sampler has a Set of replicas, and gives the set that occupies a site.
struct Exact {
  using Set = Column;
  static constexpr int replicas = 64 * lanes;

  DEVICE Set at(const u64 *body, int site) { return column_at(body + lanes * site); }
  DEVICE bool is_whole(Set set) { return (~set).any() == 0; }
  template <class Visit> DEVICE void each_in(Set set, Visit visit) {
    for (int l = 0; l < lanes; l++) {
      for (u64 word = set.lane[l]; word != 0; word &= word - 1) visit(64 * l + trailing_zeros(word));
    }
  }
  // size is one thread's share of a block's ones, of so many threads.
  DEVICE u32 size(const u64 *body, Range support, int member, int members) {
    u32 ones = 0;
#pragma unroll 4
    for (int site = support.from + member; site < support.to; site += members) ones += count_ones(at(body, site));
    return ones;
  }
};

struct Brickwork {
  using Set = u32;
  static constexpr int replicas = lanes;

  DEVICE Set at(const u64 *body, int site) {
    const Column words = column_at(body + brickwork_word(site));
    Set set = 0;
    for (int l = 0; l < lanes; l++) set = funnel_right(set, words.lane[l] >> brickwork_shift(site), 1);
    return set >> (32 - lanes);
  }
  DEVICE bool is_whole(Set set) { return set == (1 << lanes) - 1; }
  template <class Visit> DEVICE void each_in(Set set, Visit visit) {
    for (; set != 0; set &= set - 1) visit(trailing_zeros(set));
  }
  DEVICE u32 size(const u64 *body, Range support, int member, int members) {
    u32 ones = 0;
#pragma nounroll
    for (int cell = (support.from >> 7) + member; cell < cells_for(support.to); cell += members) {
      ones += count_ones(column_at(body + cell * cell_words)) + count_ones(column_at(body + cell * cell_words + odd_at));
    }
    return ones;
  }
};

template <class Body> DEVICE void with_sampler(const Rule &r, Body body) { r.brickwork ? body(Brickwork{}) : body(Exact{}); }

constexpr int occupied_at = 0, unlike_at = 2, left_end_at = 4, right_end_at = 6, site_sums = 8, size_digit = 22;

DEVICE void add_pair(u64 *sums, u64 count, u64 square) {
  if (count != 0) atomic_add(sums, count), atomic_add(sums + 1, square);
}

// strings_tally_sites adds the occupations and the unlike bonds. A thread sums one site over every stride-th block.
KERNEL(256) strings_tally_sites(const Rule *rule, const u64 *blocks, int count, u64 *slot, int stride) {
  const Rule r = *rule;
  const int first = u32(grid_index()) / r.sites, site = grid_index() - first * r.sites;
  if (first >= stride) return;
  u64 occupied = 0, occupied_squares = 0, unlike = 0, unlike_squares = 0;
  with_sampler(r, [&](auto sampler) {
#pragma nounroll
    for (int index = first; index < count; index += stride) {
      const u64 *block = blocks + i64(index) * r.words;
      if (site + 1 < int(block[support_at]) || site >= int(block[support_at + 1])) continue;
      const auto here = sampler.at(block + header_words, site), next = sampler.at(block + header_words, min(site + 1, r.sites - 1));
      const u32 ones = count_ones(here), differences = count_ones(here ^ next);
      occupied += ones, occupied_squares += ones * ones, unlike += differences, unlike_squares += differences * differences;
    }
  });
  add_pair(slot + site_sums * site + occupied_at, occupied, occupied_squares);
  add_pair(slot + site_sums * site + unlike_at, unlike, unlike_squares);
}

// each_end walks in from one end of the supports, with so many neighbouring lanes for each block,
// until all replicas are seen. It visits each site with the replicas that end there, and those
// that ended before. The whole warp must call it, and its blocks visit the same sites together.
template <class Sampler, class Visit> DEVICE void each_end(Sampler sampler, const u64 *body, Range support, int members, int direction, Visit visit) {
  using Set = typename Sampler::Set;
  const Range all = join_lanes(support, members, warp_size);
  const int member = lane_index() & (members - 1);
  Set seen = {};
#pragma nounroll
  for (int passed = 0; passed < all.size() && any_lane(!support.empty() && !sampler.is_whole(seen)); passed += members) {
    const int site = (direction > 0 ? all.from : all.to - 1) + direction * (passed + member);
    Set so_far = support.from <= site && site < support.to ? seen | sampler.at(body, site) : seen, before = seen;
#pragma nounroll
    for (int distance = 1; distance < members; distance *= 2) {
      const Set below = from_lane_below(so_far, distance);
      if (member >= distance) so_far = so_far | below, before = before | below;
    }
    visit(site, so_far ^ before, before);
    seen = members == 1 ? so_far : from_lane(so_far, lane_index() | (members - 1));
  }
}

// sum_lanes adds the values of lanes whose numbers differ only in the bits from low up to high.
template <class T> DEVICE T sum_lanes(T own, int low, int high) {
#pragma nounroll
  for (int mask = low; mask < high; mask *= 2) own += from_lane_xor(own, mask);
  return own;
}

// strings_tally_ends adds the rest of TallyProfile, with `members` threads for a block, a power of two.
// Or it adds TallyClear as differences: its first pair, and what each later pair lacks of the one before.
KERNEL(128) strings_tally_ends(const Rule *rule, const u64 *blocks, int count, u64 *slot, int members, bool clear) {
  const Rule r = *rule;
  const int index = grid_index() >> trailing_zeros(u32(members)), member = lane_index() & (members - 1);
  const u64 *body = blocks + i64(index) * r.words + header_words;
  const Range support = index < count ? load_support(body - header_words) : nowhere();
  auto add = [&](u64 *sums, u32 number, u32 square) {
    if (!any_lane(number != 0)) return;
    const u64 both = sum_lanes(joined(number, square), members, warp_size);
    if (lane_index() < members) add_pair(sums, u32(both), high_half(both));
  };
  if (clear && grid_index() == 0) add_pair(slot, u64(count) * r.replicas, u64(count) * r.replicas * r.replicas);
  with_sampler(r, [&](auto sampler) {
#pragma nounroll
    for (int direction = 1; direction >= (clear ? 1 : -1); direction -= 2) {
      each_end(sampler, body, support, members, direction, [&](int site, auto ends, auto before) {
        const u32 ending = count_ones(ends);
        if (clear) add(slot + 2 * (site + 1), ending, ending * (2 * (sampler.replicas - count_ones(before)) - ending));
        else add(slot + site_sums * site + (direction > 0 ? left_end_at : right_end_at), ending, ending * ending);
      });
    }
    if (clear) return;
    const u64 size = sum_lanes(sampler.size(body, support, member, members), 1, members);
#pragma nounroll
    for (int digit = -1; digit < 3; digit++) {
      const u64 sum = sum_lanes(digit < 0 ? size : size * size >> size_digit * digit & low_bits(size_digit), members, warp_size);
      if (lane_index() == 0 && sum != 0) atomic_add(slot + site_sums * r.sites + 1 + digit, sum);
    }
  });
}

// shift_down replaces the items below end by values that come from them and from higher ones.
template <class Value, class Store> DEVICE void shift_down(int end, Value value, Store store) {
#pragma nounroll
  for (int first = 0; first < end; first += block_size()) {
    const int item = first + thread_index();
    const auto moved = item < end ? value(item) : decltype(value(0)){};
    sync_block();
    if (item < end) store(item, moved);
  }
  sync_block();
}

constexpr int distance_digits = 31;

// shift_exact moves the replicas one binary digit of their distances at a time.
DEVICE void shift_exact(u64 *body, int end, const int *distances) {
  SHARED Column moving[distance_digits];
  const int digits = 32 - leading_zeros(u32(end));
#pragma nounroll
  for (int replica = thread_index(); replica < Exact::replicas; replica += block_size()) {
#pragma nounroll
    for (int digit = 1; digit < digits; digit++) {
      const u32 moves = ballot(distances[replica] >> digit & 1);
      if (lane_index() == 0) ((u32 *)&moving[digit])[replica / warp_size] = moves;
    }
  }
  sync_block();
  Column *sites = (Column *)body;
#pragma nounroll
  for (int digit = 1; digit < digits; digit++) {
    const Column moves = moving[digit];
    const int gap = 1 << digit;
    if (moves.any() == 0) continue;
    shift_down(
        end, [&](int site) { return (sites[site] & ~moves) | (site + gap < end ? sites[site + gap] & moves : Column{}); },
        [&](int site, Column moved) { sites[site] = moved; });
  }
}

DEVICE void shift_brickwork(u64 *body, int end, const int *distances) {
  const int words = cells_for(end) * cell_words, distance = distances[thread_index() & 3];
  const int gap = brickwork_word(distance), shift = brickwork_shift(distance);
  auto word_of = [](int item) { return (item >> 3) * cell_words + (item & 7); };
  auto at = [=](int word) { return word < words ? body[word] : 0; };
  shift_down(
      2 * lanes * cells_for(end),
      [&](int item) { return at(word_of(item) + gap) >> shift | at(word_of(item) + gap + cell_words) << 1 << (63 - shift); },
      [&](int item, u64 moved) { body[word_of(item)] = moved; });
}

// strings_fronts follows the fronts, or adds TallyFronts, or both, with a team for each block.
// Following leaves a front's place on the chain as it is, so one search serves both.
KERNEL(256) strings_fronts(const Rule *rule, u64 *blocks, int, u64 *slot, bool follow, bool look) {
  SHARED int fronts[Exact::replicas], distances[Exact::replicas];
  const Rule r = *rule;
  u64 *block = blocks + i64(block_index()) * r.words, *body = block + header_words;
  const Range support = load_support(block);
#pragma nounroll
  for (int replica = thread_index(); replica < r.replicas; replica += block_size()) fronts[replica] = 0;
  sync_block();
  if (warp_index() == 0) {
    with_sampler(r, [&](auto sampler) {
      each_end(sampler, body, support, warp_size, -1, [&](int site, auto ends, auto) {
        sampler.each_in(ends, [&](int replica) { fronts[replica] = site; });
      });
    });
  }
  sync_block();

  u64 sums[3] = {};
#pragma nounroll
  for (int replica = thread_index(); replica < r.replicas; replica += block_size()) {
    u64 *dropped = block + r.words - 3 * r.replicas + replica, *last_place = dropped + r.replicas, *last_move = last_place + r.replicas;
    const u64 place = *dropped + fronts[replica], move = place - *last_place;
    if (look) sums[0] += move, sums[1] += move * move, sums[2] += move * *last_move, *last_place = place, *last_move = move;
    if (follow) *dropped += distances[replica] = max(0, fronts[replica] - r.depth) & ~1;
  }
  for (int i = 0; look && i < 3; i++) {
    const u64 sum = sum_lanes(sums[i], 1, warp_size);
    if (lane_index() == 0) atomic_add(slot + 3 * block_index() + i, sum);
  }
  if (!follow) return;
  sync_block();
  r.brickwork ? shift_brickwork(body, support.to, distances) : shift_exact(body, support.to, distances);
  const Range moved = find_support(r.brickwork, body, {0, support.to});
  if (thread_index() == 0) store_support(block, moved);
}
