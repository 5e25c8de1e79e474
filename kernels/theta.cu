// The θ update of theta_step.go, operation for operation. gpu/theta.go launches it.
#include "cuda.cuh"
#include "theta_constants.cuh"

struct alignas(16) Pair {
  double theta, phi;
};

struct Rule {
  double drift_theta, drift_phi, force, gain;
};

// Member is a row of a launch's table; it is thetaRow in Go.
struct Member {
  Rule rule;
  u64 current, spare;  // the addresses of its two copies of the indices 0…centre
  i64 steps;
  i32 centre;
  i32 first_block;  // it has the blocks from here to the next row's first
};

DEVICE Member member_of(const Member *members, int count, int block) {
  int low = 0;
  for (int high = count; high - low > 1;) {
    int middle = (low + high) / 2;
    (members[middle].first_block <= block ? low : high) = middle;
  }
  return members[low];
}

DEVICE double sigma(double angle, double u) {
  return fma((angle - pi / 4) * u, fma(fma(fma(sine3, u, sine2), u, sine1), u, sine0), angle);
}

DEVICE double scaled_cosine(double u) {
  return fma(fma(fma(fma(cosine4, u, cosine3), u, cosine2), u, cosine1), u, cosine0);
}

// Site is what the update needs of a site's own angles.
struct Site {
  Pair here;
  double sigma_theta, sigma_phi, cosines, t;

  // A division ends in a branch, which no other work can overlap, so it stands apart.
  METHOD void divide() { t /= cosines; }
};

DEVICE Site undivided(Pair here) {
  double u_theta = here.theta * (pi / 2 - here.theta), u_phi = here.phi * (pi / 2 - here.phi);
  double sigma_theta = sigma(here.theta, u_theta), sigma_phi = sigma(here.phi, u_phi);
  return {here, sigma_theta, sigma_phi, scaled_cosine(u_theta) + scaled_cosine(u_phi), sigma_theta - sigma_phi};
}

// rates is θ̇/8 and φ̇/8 at a site, from its neighbours.
DEVICE Pair rates(const Rule &rule, Pair left, const Site &site, Pair right) {
  const auto [here, sigma_theta, sigma_phi, cosines, t] = site;
  double secant = fma(t, t, 1.0 / 64);
  double force = secant * rule.force, lever = secant * (cosines * unscale);

  double d = right.theta - left.theta;
  double theta = fma(d, fma(t, d, rule.drift_theta), left.theta - here.theta);
  d = right.phi - left.phi;
  double phi = fma(d, fma(-t, d, rule.drift_phi), left.phi - here.phi);
  return {fma(force * (sigma_theta * (pi / 2 - sigma_theta)), fma(lever, sigma_phi - pi / 4, t), theta),
          fma(force * (sigma_phi * (pi / 2 - sigma_phi)), fma(lever, sigma_theta - pi / 4, -t), phi)};
}

DEVICE Pair updated(const Rule &rule, Pair left, const Site &site, Pair right) {
  Pair rate = rates(rule, left, site, right);
  return {fma(rate.theta, rule.gain, site.here.theta), fma(rate.phi, rule.gain, site.here.phi)};
}

// mirrored is site 1, given site −1.
DEVICE Pair mirrored(Pair p) { return {pi / 2 - p.phi, pi / 2 - p.theta}; }

constexpr int max_threads = 768;  // which leaves each the registers for two pairs at once

// theta_advance makes up to `steps` of the updates that remain after `done`,
// from one copy of each member to the other; `swapped` says which is the source.
//
// A block keeps a tile in registers, two neighbouring indices a thread. Tiles
// are laid from the centre leftwards and overlap by two halos. What a tile
// lacks of its neighbours spoils one index a step at each end, so `steps` may
// exceed `halo` only if every member fits in one tile.
KERNEL(max_threads)
theta_advance(const Member *members, int count, int first_block, int halo, i64 done, int steps, bool swapped) {
  const int block = first_block + block_index(), width = 2 * block_size();
  const Member member = member_of(members, count, block);
  const Pair *source = global_array<Pair>(swapped ? member.spare : member.current);
  Pair *target = global_array<Pair>(swapped ? member.current : member.spare);

  const int end = member.centre + 1 - (block - member.first_block) * (width - 2 * halo), start = end - width;
  const int index = start + 2 * thread_index();
  const bool at_centre = index + 1 == member.centre;
  Pair a = source[max(index, 0)], b = source[max(index + 1, 0)];

  // Lanes pass their ends by shuffles, and warps through shared memory. Steps
  // use its two halves in turn, so one barrier a step is enough.
  SHARED Pair firsts[2][max_threads / warp_size], lasts[2][max_threads / warp_size];
  const int warp = warp_index(), last_warp = block_size() / warp_size - 1;
  const bool first_lane = lane_index() == 0, last_lane = lane_index() == warp_size - 1;

#pragma unroll 1
  for (int step = min<i64>(steps, member.steps - done); step > 0; step--) {
    if (first_lane) firsts[step & 1][warp] = a;
    if (last_lane) lasts[step & 1][warp] = b;
    Pair left = {from_lane_below(b.theta, 1), from_lane_below(b.phi, 1)};
    Pair right = {from_lane_above(a.theta, 1), from_lane_above(a.phi, 1)};
    sync_block();
    if (first_lane) left = lasts[step & 1][max(warp - 1, 0)];
    if (last_lane) right = at_centre ? mirrored(a) : firsts[step & 1][min(warp + 1, last_warp)];
    if (index < 0) continue;  // at or beyond the fixed end

    // The two pairs overlap before their divisions, and again after them.
    Site site_a = undivided(a), site_b = undivided(b);
    site_a.divide(), site_b.divide();
    const Pair new_a = updated(member.rule, left, site_a, b);
    b = updated(member.rule, a, site_b, right);
    a = {index > 0 ? new_a.theta : a.theta, index > 0 ? new_a.phi : a.phi};
  }

  const int own_start = start <= 0 ? 0 : start + halo, own_end = end > member.centre ? end : end - halo;
  if (own_start <= index && index < own_end) target[index] = a;
  if (own_start <= index + 1 && index + 1 < own_end) target[index + 1] = b;
}

// theta_rates adds |θ̇|/8 over one group of indices a block, as SumRates does,
// and leaves the sums at the start of the member's spare copy.
KERNEL(rate_group) theta_rates(const Member *members, int count) {
  const Member member = member_of(members, count, block_index());
  const Pair *fields = global_array<Pair>(member.current);
  const int group = block_index() - member.first_block, thread = thread_index(), index = group * rate_group + thread;

  double term = 0;
  if (index > 0 && index <= member.centre) {
    const bool at_centre = index == member.centre;
    Pair left = fields[index - 1];
    Site site = undivided(fields[index]);
    site.divide();
    Pair rate = rates(member.rule, left, site, at_centre ? mirrored(left) : fields[index + 1]);
    term = at_centre ? abs(rate.theta) : abs(rate.theta) + abs(rate.phi);
  }

  SHARED double terms[rate_group];
  for (int half = rate_group / 2; half >= warp_size; half /= 2) {
    if (thread >= half && thread < 2 * half) terms[thread] = term;
    sync_block();
    if (thread < half) term += terms[thread + half];
  }
  if (thread >= warp_size) return;
  for (int half = warp_size / 2; half > 0; half /= 2) term += from_lane_above(term, half);
  if (thread == 0) global_array<Pair>(member.spare)[group].theta = term;
}

// theta_total adds the groups' sums in order, one member a thread.
KERNEL(128) theta_total(const Member *members, int count, double *totals) {
  const i64 row = grid_index();
  if (row >= count) return;
  const Pair *sums = global_array<Pair>(members[row].spare);
  double total = 0;
  for (int group = 0, last = members[row].centre / rate_group; group <= last; group++) total += sums[group].theta;
  totals[row] = 8 * total;
}
