// Kernels that are wrong on purpose, one for each of the emulator's detectors.
// Each gets two blocks of 64 threads, an array of 128 zeros, and n = 128.
#include "cuda.cuh"

KERNEL(64) sound(u64 *data, int n) {
  SHARED u64 tile[64];
  tile[thread_index()] = grid_index();
  sync_block();
  data[grid_index()] = n + tile[63 - thread_index()];
}

KERNEL(64) past_the_end(u64 *data, int n) { data[grid_index() + (grid_index() == n - 1)] = 1; }

KERNEL(64) before_the_start(u64 *data, int) { data[grid_index() - 1] = 1; }

KERNEL(64) past_shared(u64 *data, int n) {
  SHARED u64 tile[64];
  tile[thread_index() + n / 128] = n;
  sync_block();
  data[grid_index()] = tile[thread_index()];
}

KERNEL(64) past_launch_shared(u64 *data, int n) { data[grid_index()] = ((u64 *)launch_shared)[thread_index()] = n; }

KERNEL(64) misaligned(u64 *data, int n) { *(u64 *)((u8 *)data + n / 32) = 1; }

KERNEL(64) unwritten_shared(u64 *data, int n) {
  SHARED u64 tile[64];
  if (block_index() == 1) tile[thread_index()] = n;
  sync_block();
  data[grid_index()] = tile[63 - thread_index()];
}

KERNEL(64) unwritten_local(u64 *data, int n) {
  u64 scratch[256];
  for (int i = 0; i < n; i++) scratch[i] = i * i;
  data[grid_index()] = scratch[n - 1 + thread_index()];
}

KERNEL(64) no_barrier_before_reading(u64 *data, int n) {
  SHARED u64 tile[64];
  tile[thread_index()] = n;
  data[grid_index()] = tile[thread_index() / 2];
}

KERNEL(64) no_barrier_before_writing(u64 *data, int n) {
  SHARED u64 tile[64];
  tile[thread_index()] = n;
  sync_block();
  data[grid_index()] = tile[thread_index() | 32];
  tile[thread_index()] = 0;
}

KERNEL(64) warp_barrier_across_warps(u64 *data, int n) {
  SHARED u64 tile[64];
  tile[thread_index()] = n;
  sync_warp();
  data[grid_index()] = tile[thread_index() % 32];
}

KERNEL(64) blocks_race(u64 *data, int) { data[thread_index()] += 1; }

KERNEL(64) barrier_after_return(u64 *data, int n) {
  if (thread_index() == n / 4) return;
  sync_block();
  data[grid_index()] = 1;
}

KERNEL(64) shuffle_in_a_branch(u64 *data, int n) {
  if (lane_index() < n / 8) data[grid_index()] = from_lane_above(thread_index(), 1);
  sync_block();
}

KERNEL(64) endless(u64 *data, int n) {
  while (atomic_add(data, 0ull) < u64(n)) continue;
}
