// Cuts "every word with t letters in a window" into joins of two lists, and estimates what each costs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

struct Shape {
  int sites, values, constraints;  // values: 1 or 3 letters a site; constraints: checks that lie inside the window
};

// The `size`-subsets of letters on the sites [from, to). They are listed as a stem, found by recursion, followed by
// `ready` letters from a table of precomputed sums.
struct Side {
  int size, from, to, ready = 0;
};

// Pairs each head with each tail that starts after it and has the same key. The low `pass_bits` of the key are fixed
// in each pass, so that the tails of one pass fit the cache; `bucket_bits` more index the table that holds them.
struct Job {
  bool mirrored;  // sites count from the end of the window
  Side head, tail;
  int pass_bits = 0, bucket_bits = 0;
  int64_t slices = 1;  // a unit of work is one slice of the heads of one pass
  double seconds = 0;

  int64_t units() const { return slices << pass_bits; }
};

inline double subsets(int sites, int values, int size) {
  double count = size <= sites;
  for (int i = 0; i < size && count > 0; i++) count *= double(sites - i) / (i + 1) * values;
  return std::min(count, 1e200);
}

// Fills in a job's table sizes and cost; `pairs` is how many head-tail pairs are in order.
inline Job tuned(const Shape& shape, Job job, double pairs) {
  constexpr double CACHED = 1 << 15, MOST_TAILS = 1 << 21, MOST_READY = 1 << 20;
  auto count = [&](const Side& side, int size) { return subsets(side.to - side.from, shape.values, size); };
  double heads = count(job.head, job.head.size), tails = count(job.tail, job.tail.size), listing = 0;
  // Each stem should meet a run of ready sums, not a mostly empty bucket.
  auto run = [&](const Side& s) {
    return count(s, s.size) / count(s, s.size - s.ready) / std::ldexp(1, job.pass_bits);
  };
  auto grow = [&](Side& s) {
    while (run(s) < 8 && s.ready < std::min(s.size, 3) && count(s, s.ready + 1) <= MOST_READY) s.ready++;
  };
  job.head.ready = std::min(job.head.size, 1), job.tail.ready = std::min(job.tail.size, 1);
  while (job.pass_bits < std::min(shape.constraints, 16) && tails > std::ldexp(CACHED, job.pass_bits)) {
    job.pass_bits++, grow(job.head), grow(job.tail);
    if (std::min(run(job.head), run(job.tail)) < 4 && tails <= std::ldexp(MOST_TAILS, job.pass_bits - 1)) {
      job.pass_bits--;
      break;
    }
  }
  double passes = std::ldexp(1, job.pass_bits), table = tails / passes;
  if (table > MOST_TAILS) return job.seconds = INFINITY, job;
  job.bucket_bits = std::min<int>(std::min(shape.constraints, 32) - job.pass_bits, std::ceil(std::log2(table + 1)) + 1);
  for (const Side& s : {job.head, job.tail})
    listing += 20 * count(s, s.ready) + 12 * passes * count(s, s.size - s.ready);
  double matches = std::ldexp(pairs, -job.pass_bits - job.bucket_bits), far = table > 8 * CACHED ? 2.5 : 1;
  double building = 9 * far * tails, probing = 1.5 * heads + 9 * far * std::min(heads, matches) + 0.45 * far * matches;
  job.seconds = 1.4e-9 * (1000 + listing + building + probing);
  double stems = count(job.head, std::min(job.head.size - job.head.ready, 3));
  job.slices = std::clamp(probing / std::max(5e6 * passes, 8 * building), 1.0, std::clamp(stems, 1.0, 1e6));
  return job;
}

inline double total_seconds(const std::vector<Job>& jobs) {
  double seconds = 0;
  for (const Job& job : jobs) seconds += job.seconds;
  return seconds;
}

// The cheapest way found to meet every set of exactly t letters once.
inline std::vector<Job> jobs_for(const Shape& shape, int t) {
  int s = shape.sites, left = s / 2, right = s - left, most = t / 2 + 1;
  double all = subsets(s, shape.values, t);
  std::vector<Job> best;
  auto consider = [&](std::vector<Job> jobs) {
    if (best.empty() || total_seconds(jobs) < total_seconds(best)) best = std::move(jobs);
  };
  for (int size = 0; size <= std::min(t / 2, 6); size++)
    consider({tuned(shape, {false, {t - size, 0, s - size}, {size, t - size, s}}, all)});
  if (t < 3 || left < t) return best;

  // Most heads of a plain join end too late to have a tail. So take cases: one half of the window holds `most` of
  // the letters, and these are listed inside that half alone; or each half holds exactly t / 2.
  double level = t % 2 ? 0 : subsets(left, shape.values, t / 2) * subsets(right, shape.values, t / 2);
  double pairs = std::max(all - level, 0.0) / 2;
  for (bool table_in_half : {false, true}) {
    std::vector<Job> jobs;
    for (bool second : {false, true}) {
      int half = second ? right : left;
      Job job = table_in_half ? Job{!second, {t - most, 0, s - most}, {most, s - half, s}}
                              : Job{second, {most, 0, half}, {t - most, most, s}};
      jobs.push_back(tuned(shape, job, pairs));
    }
    if (t % 2 == 0) jobs.push_back(tuned(shape, {false, {t / 2, 0, left}, {t / 2, left, s}}, level));
    consider(jobs);
  }
  return best;
}
