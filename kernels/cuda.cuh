// What our kernels need of CUDA, in clang's builtins, so that PTX can be made
// without NVIDIA's headers. Grids and blocks have one dimension.
#pragma once

using u8 = unsigned char;
using u16 = unsigned short;
using u32 = unsigned int;
using u64 = unsigned long long;
using i32 = int;
using i64 = long long;

// KERNEL(threads) opens an entry point that takes blocks of at most that size.
// KERNEL(threads, blocks) also caps registers so that so many blocks are resident.
// Parameters are pointers and numbers: a launch passes at most 8 bytes for each.
#define KERNEL(...) extern "C" __attribute__((global, launch_bounds(__VA_ARGS__))) void
#define DEVICE static inline __attribute__((device, always_inline))
#define METHOD inline __attribute__((device, always_inline))
#define SHARED __attribute__((shared))
#define CONSTANT __attribute__((constant))

constexpr int warp_size = 32;
constexpr u32 whole_warp = 0xffffffff;

DEVICE int thread_index() { return __nvvm_read_ptx_sreg_tid_x(); }
DEVICE int block_index() { return __nvvm_read_ptx_sreg_ctaid_x(); }
DEVICE int block_size() { return __nvvm_read_ptx_sreg_ntid_x(); }
DEVICE int lane_index() { return thread_index() % warp_size; }
DEVICE int warp_index() { return thread_index() / warp_size; }
DEVICE i64 grid_index() { return i64(block_index()) * block_size() + thread_index(); }

// launch_shared is the shared memory that the launch asks for, beside a kernel's own.
extern SHARED __attribute__((aligned(16))) u8 launch_shared[];

// global_array is the array at an address that the host put in a table. Saying
// that it is in global memory gives quicker loads than a plain pointer would.
template <class T> DEVICE T *global_array(u64 address) { return (T *)(__attribute__((address_space(1))) T *)address; }

// Every thread of the block, or of the warp, must reach the same barrier.
DEVICE void sync_block() { __syncthreads(); }
DEVICE void sync_warp() { __nvvm_bar_warp_sync(whole_warp); }

// Arithmetic. Floating-point + − × ÷ are rounded one by one, as in IEEE 754.

DEVICE double fma(double a, double b, double c) { return __builtin_fma(a, b, c); }
DEVICE double abs(double a) { return __builtin_fabs(a); }
template <class T> DEVICE T min(T a, T b) { return b < a ? b : a; }
template <class T> DEVICE T max(T a, T b) { return a < b ? b : a; }

DEVICE int count_ones(u32 x) { return __builtin_popcount(x); }
DEVICE int count_ones(u64 x) { return __builtin_popcountll(x); }
DEVICE int leading_zeros(u32 x) { return __builtin_clzg(x, 32); }
DEVICE int leading_zeros(u64 x) { return __builtin_clzg(x, 64); }
DEVICE int trailing_zeros(u32 x) { return __builtin_ctzg(x, 32); }
DEVICE int trailing_zeros(u64 x) { return __builtin_ctzg(x, 64); }
DEVICE u32 rotate_left(u32 x, int n) { return __builtin_rotateleft32(x, n); }
DEVICE u64 rotate_left(u64 x, int n) { return __builtin_rotateleft64(x, n); }
// These shift the 64 bits high:low by less than 32, and give the upper and the lower half.
DEVICE u32 funnel_left(u32 low, u32 high, u32 n) {
  asm("shf.l.wrap.b32 %0, %1, %2, %3;" : "=r"(high) : "r"(low), "r"(high), "r"(n));
  return high;
}
DEVICE u32 funnel_right(u32 low, u32 high, u32 n) {
  asm("shf.r.wrap.b32 %0, %1, %2, %3;" : "=r"(low) : "r"(low), "r"(high), "r"(n));
  return low;
}
DEVICE u64 joined(u32 low, u32 high) {
  u64 whole;
  asm("mov.b64 %0, {%1, %2};" : "=l"(whole) : "r"(low), "r"(high));
  return whole;
}
DEVICE u32 high_half(u64 whole) {
  u32 low, high;
  asm("mov.b64 {%0, %1}, %2;" : "=r"(low), "=r"(high) : "l"(whole));
  return high;
}
DEVICE u32 multiply_high(u32 a, u32 b) { return __nvvm_mulhi_ui(a, b); }
DEVICE u64 multiply_high(u64 a, u64 b) { return __nvvm_mulhi_ull(a, b); }

// Atomics on global or shared memory. They return the old value.

template <class T> DEVICE T atomic_add(T *to, T x) { return __atomic_fetch_add(to, x, __ATOMIC_RELAXED); }
template <class T> DEVICE T atomic_or(T *to, T x) { return __atomic_fetch_or(to, x, __ATOMIC_RELAXED); }
template <class T> DEVICE T atomic_min(T *to, T x) { return __atomic_fetch_min(to, x, __ATOMIC_RELAXED); }
template <class T> DEVICE T atomic_max(T *to, T x) { return __atomic_fetch_max(to, x, __ATOMIC_RELAXED); }

// Exchanges within a warp. All 32 lanes must take part.

DEVICE u32 ballot(bool vote) { return __nvvm_vote_ballot_sync(whole_warp, vote); }
DEVICE bool any_lane(bool vote) { return __nvvm_vote_any_sync(whole_warp, vote); }
DEVICE bool all_lanes(bool vote) { return __nvvm_vote_all_sync(whole_warp, vote); }

// by_words applies a 32-bit exchange to a value of any whole number of such words.
template <class T, class Exchange> DEVICE T by_words(T x, Exchange exchange) {
  if constexpr (sizeof(T) == 4) {
    return __builtin_bit_cast(T, exchange(__builtin_bit_cast(i32, x)));
  } else {
    struct Words {
      u64 at[sizeof(T) / 8];
    } words = __builtin_bit_cast(Words, x);
    for (u64 &word : words.at) word = joined(exchange(i32(word)), exchange(i32(high_half(word))));
    return __builtin_bit_cast(T, words);
  }
}

// Each returns another lane's x, or the caller's own where there is no such lane.
template <class T> DEVICE T from_lane(T x, int lane) {
  return by_words(x, [=](i32 word) { return __nvvm_shfl_sync_idx_i32(whole_warp, word, lane, 31); });
}
template <class T> DEVICE T from_lane_below(T x, int distance) {
  return by_words(x, [=](i32 word) { return __nvvm_shfl_sync_up_i32(whole_warp, word, distance, 0); });
}
template <class T> DEVICE T from_lane_above(T x, int distance) {
  return by_words(x, [=](i32 word) { return __nvvm_shfl_sync_down_i32(whole_warp, word, distance, 31); });
}
template <class T> DEVICE T from_lane_xor(T x, int mask) {
  return by_words(x, [=](i32 word) { return __nvvm_shfl_sync_bfly_i32(whole_warp, word, mask, 31); });
}
