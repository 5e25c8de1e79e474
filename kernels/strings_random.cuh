// The twin of strings_random.go.
#pragma once

#include "cuda.cuh"

// xor_three is one instruction for each half, which the compiler would not always find.
DEVICE u64 xor_three(u64 x, u64 y, u64 z) {
  auto half = [](u32 x, u32 y, u32 z) {
    asm("lop3.b32 %0, %1, %2, %3, 0x96;" : "=r"(x) : "r"(x), "r"(y), "r"(z));
    return x;
  };
  return joined(half(x, y, z), half(high_half(x), high_half(y), high_half(z)));
}

// times_power is x << n on the multiplier, which has less to do than the other integer unit.
DEVICE u64 times_power(u64 x, int n) {
  u64 low;
  u32 high;
  asm("mul.wide.u32 %0, %1, %2;" : "=l"(low) : "r"(u32(x)), "r"(1u << n));
  asm("mad.lo.u32 %0, %1, %2, %3;" : "=r"(high) : "r"(high_half(x)), "r"(1u << n), "r"(high_half(low)));
  return joined(low, high);
}

// output_of is xoshiro256++'s result, from the first and last words of its state.
DEVICE u64 output_of(u64 a, u64 d) { return rotate_left(a + d, 23) + a; }

// Scaled is a draw times n/2^64: what stream.below returns.
struct Scaled {
  int index;
  u64 fraction;
};

DEVICE Scaled scaled(u64 random, u32 n) {
  u64 low = u64(u32(random)) * n, high = u64(high_half(random)) * n + high_half(low);
  return {int(high_half(high)), joined(low, high)};
}

// Stream is a state of xoshiro256++. In the place of the third word it keeps the
// next value of the second, which saves one operation of the six in a step.
struct alignas(16) Stream {
  u64 a, d, b, next_b;

  METHOD void step() {
    const u64 y = b ^ d, later_b = xor_three(a ^= y, b, times_power(b, 17));
    d = rotate_left(y, 45), b = next_b, next_b = later_b;
  }
  METHOD u64 next() {
    const u64 output = output_of(a, d);
    step();
    return output;
  }
  METHOD int below(int n) { return scaled(next(), n).index; }
  METHOD u64 c() const { return a ^ b ^ next_b; }
  // In memory the four words lie stride apart.
  METHOD void store(u64 *to, int stride) const { to[0] = a, to[stride] = b, to[2 * stride] = c(), to[3 * stride] = d; }
};

DEVICE Stream stream_of(u64 a, u64 b, u64 c, u64 d) { return {a, d, b, a ^ b ^ c}; }
DEVICE Stream load_stream(const u64 *from, int stride) { return stream_of(from[0], from[stride], from[2 * stride], from[3 * stride]); }

DEVICE Stream philox(u64 c0, u64 c1, u64 c2, u64 c3, u64 k0, u64 k1) {
  constexpr u64 m0 = 0xD2E7470EE14C6C93, m1 = 0xCA5A826395121157;
#pragma nounroll
  for (int round = 0; round < 10; round++) {
    const u64 high0 = multiply_high(m0, c0), low0 = m0 * c0;
    c0 = multiply_high(m1, c2) ^ c1 ^ k0, c1 = m1 * c2, c2 = high0 ^ c3 ^ k1, c3 = low0;
    k0 += 0x9E3779B97F4A7C15, k1 += 0xBB67AE8584CAA73B;
  }
  return stream_of(c0, c1, c2, c3);
}

constexpr int rate_bits = 56, poisson_laws = 45, largest_law = 15 * 256;

DEVICE int from_law(const u64 *table, int law, Stream &clock) {
  const u64 *entry = table + 3 * law, *bounds = table + entry[0];
  u64 u = clock.next();
  int passed = 0;
  for (int n = int(entry[1]) + 1; n > 1; n -= n >> 1) {
    if (u >= bounds[passed + (n >> 1) - 1]) passed += n >> 1;
  }
  return int(entry[2]) + passed;
}

DEVICE int draw_poisson(const u64 *table, int sites, u64 rate, Stream &clock) {
  u64 low = u64(sites) * rate, fraction = low << (64 - rate_bits);
  int whole = int(multiply_high(u64(sites), rate) << (64 - rate_bits) | low >> rate_bits), count = 0;
  for (; whole > largest_law; whole -= largest_law) count += from_law(table, poisson_laws - 1, clock);
  for (int law = -1; whole > 0; law += 15, whole >>= 4) {
    if (whole & 15) count += from_law(table, law + (whole & 15), clock);
  }
  if (fraction > 0) {
#pragma nounroll
    for (int left = from_law(table, 0, clock); left > 0; left--) count += clock.next() < fraction;
  }
  return count;
}
