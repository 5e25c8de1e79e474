// The twin of PopulationRule.Select, in three launches. gpu/population_part.go makes them.
//
// A device numbers its replicas through all its populations, and row w has word w of each.
#include "strings_block.cuh"

constexpr int level_unit = 1 << 12, wall_group = 8;
constexpr int team_size = 64 * lanes;  // the replicas of an exact block
constexpr u64 dice_step = 0x9E3779B97F4A7C15;

// Layout is the part of PopulationRule that the device needs; it is populationLayout in Go.
struct Layout {
  int brickwork, sites, block_words, blocks, replicas, strand_words;

  METHOD int strands() const { return 1 + brickwork; }
  METHOD u64 *block_of(u64 *all, int replica) const { return all + i64(replica >> (brickwork ? 2 : 8)) * block_words; }
  // word_of finds a replica's part of a row in its block, or for exact its part of the row's tile.
  METHOD int word_of(int replica, int strand, int w) const {
    return header_words + (brickwork ? w * cell_words + strand * odd_at + (replica & 3) : w * team_size + thread_index());
  }
  METHOD bool holds(int word) const { return word < block_words; }
};

// Wall is guideWall in Go.
struct alignas(16) Wall {
  i64 bias, move;
};

// Mark is a replica's level and place.
struct alignas(16) Mark {
  i64 level, place;
};

// Lottery is what the children of a population need to find their parents.
struct Lottery {
  u64 offset, stride, dice;
};

struct Tally {
  i64 rise;
  u64 sum, squares;
};

using Costs = u32 __attribute__((vector_size(16)));  // under half a group of walls

DEVICE u64 roll(u64 dice, int n) {
  u64 x = dice + dice_step * u64(n + 1);
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
  x = (x ^ x >> 27) * 0x94D049BB133111EB;
  return x ^ x >> 31;
}

// transposed turns a BitTile, of which each thread of the team has one word.
DEVICE u64 transposed(u64 word) {
  SHARED u64 tiles[2][team_size];
  u64 low = 0xffffffff;
#pragma unroll
  for (int half = 32, stage = 0; half > 0; half /= 2, low ^= low << half, stage ^= 1) {
    tiles[stage][thread_index()] = word;
    sync_block();
    const u64 other = tiles[stage][thread_index() ^ lanes * half];
    word = thread_index() & lanes * half ? (word & ~low) | (other >> half & low) : (word & low) | (other << half & ~low);
  }
  return word;
}

// population_choose unpacks each replica into rows, chooses its wall, and leaves the rise of its level.
KERNEL(team_size)
population_choose(int first_team, const Layout *layout, int count, u64 *blocks, const Mark *marks, u64 *rows, Mark *chosen, int *moves, i64 *rises,
                  const Costs *tables, const Wall *walls, int wall_count, i64 tilt, i64 stiffness, i64 centre) {
  const Layout p = *layout;
  const int replica = (first_team + block_index()) * team_size + thread_index(), row_count = p.strands() * p.strand_words;
  if (replica >= count) return;  // only for brickwork, which meets no barrier
  const u64 *block = p.block_of(blocks, replica);
  rows += replica;
  if (p.brickwork) {
#pragma unroll 4
    for (int w = 0; w < p.strand_words; w++) {
      const u64 even = block[p.word_of(replica, 0, w)], odd = block[p.word_of(replica, 1, w)];
      rows[i64(w) * count] = even, rows[i64(p.strand_words + w) * count] = odd;
    }
  } else {
#pragma nounroll
    for (int w = 0; w < p.strand_words; w++) {
      const int word = p.word_of(replica, 0, w);
      rows[i64(w) * count] = transposed(p.holds(word) ? block[word] : 0);
    }
  }

  const Mark old = marks[replica];
  Mark best = {i64(1) << 62, old.place};
#pragma nounroll
  for (int first = 0; first < wall_count; first += wall_group) {
    Costs low = {}, high = {};
#pragma nounroll
    for (int w = 0; w < row_count; w++, tables += 16 * 16 * 2) {
      const u64 word = rows[i64(w) * count];
      if (word == 0) continue;
#pragma unroll
      for (int nibble = 0; nibble < 16; nibble++) {
        const Costs *costs = tables + 2 * 16 * nibble + 2 * (u32(word >> 4 * nibble) & 15);
        low += costs[0], high += costs[1];
      }
    }
#pragma unroll
    for (int j = 0; j < wall_group; j++) {
      const Wall wall = walls[min(first + j, wall_count - 1)];
      const i64 y = old.place + wall.move;
      const i64 level = (j < 4 ? low[j % 4] : high[j % 4]) + wall.bias + tilt * y + (stiffness * (y - centre) * (y - centre) >> 16);
      if (first + j < wall_count && level < best.level) best = {level, y};
    }
  }
  chosen[replica] = best, moves[replica] = best.place - old.place, rises[replica] = best.level - old.level;
}

constexpr int most_threads = 1024;

// scan combines the values of the team's threads: those up to the caller's, and all.
template <class T> struct Scan {
  T so_far, all;
};

template <class T, class Combine> DEVICE Scan<T> scan(T own, Combine combine) {
  SHARED T of_warps[most_threads / warp_size];
  auto scan_warp = [&](T x) {
    for (int distance = 1; distance < warp_size; distance *= 2) {
      const T below = from_lane_below(x, distance);
      if (lane_index() >= distance) x = combine(below, x);
    }
    return x;
  };
  own = scan_warp(own);
  if (lane_index() == warp_size - 1) of_warps[warp_index()] = own;
  sync_block();
  const int last_warp = block_size() / warp_size - 1;
  const T warps = scan_warp(of_warps[min(lane_index(), last_warp)]), before = from_lane(warps, max(warp_index() - 1, 0));
  sync_block();
  return {warp_index() > 0 ? combine(before, own) : own, from_lane(warps, last_warp)};
}

// population_weigh turns the rises into running sums of weights, with a team for each
// population and a run of replicas for each thread, and rolls the population's dice.
KERNEL(most_threads)
population_weigh(int first_team, const Layout *layout, u64 *running, const u32 *weights, u64 *dice, Lottery *lotteries, Tally *tallies) {
  const Layout p = *layout;
  const int population = first_team + block_index(), each = (p.replicas + block_size() - 1) / u32(block_size());
  const int from = each * thread_index(), to = min(from + each, p.replicas);
  running += i64(population) * p.replicas;

  i64 least = ~u64(0) >> 1;
#pragma unroll 4
  for (int i = from; i < to; i++) least = min(least, i64(running[i]));
  least = scan(least, [](i64 x, i64 y) { return min(x, y); }).all;

  auto weight_of = [&](int i) {
    const u64 excess = running[i] - least;
    return u64(weights[excess % level_unit]) >> min<u64>(excess / level_unit, 32);
  };
  Tally own = {};
#pragma unroll 4
  for (int i = from; i < to; i++) own.sum += weight_of(i), own.squares += (weight_of(i) >> 16) * (weight_of(i) >> 16);
  const Scan<Tally> sums = scan(own, [](Tally x, Tally y) { return Tally{0, x.sum + y.sum, x.squares + y.squares}; });
  u64 sum = sums.so_far.sum - own.sum;
#pragma nounroll
  for (int i = from; i < to; i++) running[i] = sum += weight_of(i);

  if (thread_index() != 0) return;
  const u64 stride = sums.all.sum / p.replicas;
  tallies[population] = {least, sums.all.sum, sums.all.squares};
  lotteries[population] = {multiply_high(roll(dice[population], 0), stride), stride, dice[population]};
  dice[population] += dice_step * u64(1 + p.strands() * p.replicas);
}

// population_inherit gives each replica the moved window of its parent, packed into its block.
KERNEL(team_size)
population_inherit(int first_team, const Layout *layout, int count, u64 *blocks, Mark *marks, const u64 *rows, const Mark *chosen, const int *moves,
                   const u64 *running, const Lottery *lotteries) {
  const Layout p = *layout;
  const int replica = (first_team + block_index()) * team_size + thread_index();
  if (replica >= count) return;  // as in population_choose
  const int population = u32(replica) / p.replicas, first = population * p.replicas, block_shift = p.brickwork ? 2 : 8;
  const int seat = replica & ((1 << block_shift) - 1), child = seat * p.blocks + ((replica - first) >> block_shift);
  const Lottery lottery = lotteries[population];
  const u64 point = lottery.offset + child * lottery.stride;
  int parent = first;
  for (int n = p.replicas; n > 1; n -= n >> 1) {
    if (running[parent + (n >> 1) - 1] <= point) parent += n >> 1;
  }

  u64 *block = p.block_of(blocks, replica);
  marks[replica] = chosen[parent];
  if (seat == 0) store_support(block, {0, p.sites});
  const int shift = moves[parent] >> p.brickwork, lead = shift >= 0;
#pragma nounroll
  for (int strand = 0; strand < p.strands(); strand++) {
    const u64 *words = rows + i64(strand) * p.strand_words * count + parent;
    auto word_at = [&](int w) { return w < p.strand_words ? words[i64(w) * count] : 0; };
    u64 low = lead ? words[0] : roll(lottery.dice, 1 + strand * p.replicas + parent - first), high = word_at(lead);
#pragma nounroll
    for (int w = 0; w < p.strand_words; w++) {
      u64 moved = low >> (shift & 63) | high << 1 << (~shift & 63);
      low = high, high = word_at(w + 1 + lead);
      moved = p.brickwork ? moved & low_bits((p.sites + 1 - strand) / 2 - 64 * w) : transposed(moved);
      if (const int word = p.word_of(replica, strand, w); p.holds(word)) block[word] = moved;
    }
  }
}
