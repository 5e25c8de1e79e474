// One result for each kind of instruction, which emulator_test.go also works out in Go.
#include "cuda.cuh"

CONSTANT u32 primes[8] = {2, 3, 5, 7, 11, 13, 17, 19};

constexpr int results = 26;

KERNEL(64) instructions(const u64 *inputs, u64 *outputs, u64 *totals) {
  const u64 a = inputs[grid_index()], b = inputs[grid_index() ^ 1] | 1;
  const double x = double(i64(a)), y = double(u32(b));
  u64 *out = outputs + results * grid_index();
  *out++ = multiply_high(a, b);
  *out++ = multiply_high(u32(a), u32(b));
  *out++ = i64(i32(a)) * i32(b);
  *out++ = a * b + (a >> 7);
  *out++ = a / b + a % u32(b);
  *out++ = i32(a) / i32(u16(b));
  *out++ = i64(a) >> (b & 63);
  *out++ = rotate_left(a, 23) ^ rotate_left(a, b & 63);
  *out++ = rotate_left(u32(a), b & 31);
  *out++ = count_ones(a) + 100 * count_ones(u32(a));
  *out++ = leading_zeros(a >> (b & 63)) + 100 * trailing_zeros(a << (b & 63));
  *out++ = __builtin_bitreverse64(a);
  *out++ = __builtin_bswap32(a);
  *out++ = u32(a) >> 5 & 0x3ff;
  *out++ = (signed char)(a >> 11);
  *out++ = min(i64(a), i64(b)) ^ max(u32(a), u32(b));
  *out++ = primes[a & 7];
  *out++ = __builtin_bit_cast(u64, fma(x, y, -x * y) + abs(x) / y);
  *out++ = i64(x / 3);
  *out++ = __builtin_bit_cast(u64, __builtin_fmax(x, y));
  *out++ = from_lane_below(a, 3);
  *out++ = from_lane_above(a, 5);
  *out++ = from_lane_xor(a, 9) + from_lane(a, b & 31);
  *out++ = ballot(a & 1);
  *out++ = any_lane(a == 0) + 2 * all_lanes(a != 1);
  u64 steps = 0;  // lanes part here, and must meet again for the barrier
  for (u64 n = a % 97 + 1; n != 1; n = n % 2 ? 3 * n + 1 : n / 2) steps++;
  *out++ = steps;

  SHARED u32 sum;
  if (thread_index() == 0) sum = 0;
  sync_block();
  atomic_add(&sum, u32(a & 0xffff));
  sync_block();
  if (thread_index() == 0) atomic_add(&totals[0], u64(sum));
  atomic_max(&totals[1], a);
  atomic_or(&totals[2], a & 0xf0f0);
}

// strided loads and stores once in each of global and shared memory.
KERNEL(32) strided(u32 *data, int stride) {
  u32 *shared = (u32 *)launch_shared;
  shared[stride * thread_index()] = data[stride * thread_index()];
  sync_block();
  data[stride * thread_index()] = shared[stride * (thread_index() ^ 1)];
}
