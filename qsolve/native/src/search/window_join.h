// One thread's share of a window enumeration: joins heads with tails on their keys, and filters by popcount.
#pragma once

#include <numeric>

#include "crew.h"
#include "packed.h"
#include "window_jobs.h"

// Row site·values + value of each matrix tells what that letter of the window adds to the word.
struct Window {
  Shape shape;
  BitMatrix planes[2];    // the sites outside the window, a plane for each bit
  BitMatrix constraints;  // must sum to zero
  BitMatrix logicals;     // must not
  std::vector<u64> keys;  // the constraints, mixed so that any run of low bits is evenly spread
};

class Joiner {
 public:
  std::vector<std::vector<int>> words;

  Joiner(int weight, bool every, size_t most_tails) : weight_(weight), every_(every), most_tails_(most_tails) {}

  // Returns whether the unit was finished.
  bool run(const Window& window, const Job& job, int64_t unit, Crew& crew) {
    crew_ = &crew, halted_ = false;
    if (job_ != &job) prepare(window, job);
    // Sparse checks can crowd the tails into a few passes. Then the table holds one block of them after another.
    size_t first_stem = 0, blocks = 0;
    do {
      if (first_stem || pass_ != unit / job.slices) first_stem = build_table(unit / job.slices, first_stem);
      if (!halted_) window.shape.values == 1 ? probe<false>(unit % job.slices) : probe<true>(unit % job.slices);
      blocks++;
    } while (first_stem && !halted_);
    if (halted_ || blocks > 1) pass_ = -1;
    return !halted_;
  }

 private:
  // A sum of letters. The filter is up to 64 bits of the word outside the window, padded with spare key bits.
  struct Sum {
    u64 filter = 0;
    uint32_t key = 0;
    int16_t first = INT16_MAX, last = -1;
  };
  struct Ready {
    std::vector<Sum> sums;  // by the pass bits of the key, then by first site descending
    std::vector<uint32_t> starts;
    std::vector<int> letters;
  };
  struct Loose {
    u64 filter;
    uint32_t bucket, ready, stem;
    int first;
  };
  struct Tail {
    u64 filter, tag;  // tag: bucket, then first site descending, then the index among the loose tails
  };
  static u64 tag(u64 bucket, int first) { return bucket << 40 | u64(INT16_MAX - first) << 24; }

  void prepare(const Window& window, const Job& job) {
    window_ = &window, job_ = &job, pass_ = -1;
    auto [sites, values, constraints] = window.shape;
    size_t lanes = values == 1 ? 64 : 32, outside = window.planes[0].width;
    u64 lane_mask = ~u64(0) >> (64 - lanes);
    letters_.clear();
    for (int site = 0; site < sites; site++)
      for (int value = 0; value < values; value++) {
        int row = row_of(letters_.size());
        u64 key = window.keys[row], spare = key >> job.pass_bits >> job.bucket_bits;
        u64 filter = (window.planes[0].row(row)[0] | (outside < lanes ? spare << outside : 0)) & lane_mask;
        if (values == 3) filter |= window.planes[1].row(row)[0] << 32;
        key &= (u64(1) << std::min(32, job.pass_bits + job.bucket_bits)) - 1;
        letters_.push_back({filter, uint32_t(key), int16_t(site), int16_t(site)});
      }
    precompute(job.head, ready_heads_), precompute(job.tail, ready_tails_);
  }

  int row_of(int letter) const {
    auto [sites, values, constraints] = window_->shape;
    return job_->mirrored ? sites * values - 1 - letter : letter;
  }

  // Calls visit(sum) for each way to add `more` letters on sites up to `to`, first sites descending.
  template <class F>
  void extend(const Sum& sum, int from, int to, int more, const F& visit) {
    if (more == 0) return visit(sum);
    int values = window_->shape.values;
    for (int letter = (to - more + 1) * values - 1; letter >= from * values && !halted_; letter--) {
      const Sum& add = letters_[letter];
      stack_.push_back(letter);
      extend({sum.filter ^ add.filter, sum.key ^ add.key, std::min(sum.first, add.first), add.last}, add.last + 1, to,
             more - 1, visit);
      stack_.pop_back();
    }
  }

  void precompute(const Side& side, Ready& ready) {
    uint32_t mask = (1u << job_->pass_bits) - 1;
    int from = side.from + side.size - side.ready;
    ready.starts.assign(mask + 3, 0);
    extend({}, from, side.to, side.ready, [&](const Sum& sum) { ready.starts[(sum.key & mask) + 2]++; });
    for (size_t i = 1; i < ready.starts.size(); i++) ready.starts[i] += ready.starts[i - 1];
    ready.sums.resize(ready.starts.back()), ready.letters.resize(ready.sums.size() * side.ready);
    extend({}, from, side.to, side.ready, [&](const Sum& sum) {
      uint32_t at = ready.starts[(sum.key & mask) + 1]++;
      ready.sums[at] = sum;
      std::copy(stack_.begin(), stack_.end(), ready.letters.begin() + size_t(at) * side.ready);
    });
  }

  // The ready sums that put this stem into the current pass. Those that may follow it come first.
  std::pair<const Sum*, const Sum*> bucket_for(const Ready& ready, const Sum& stem) const {
    uint32_t bucket = (stem.key ^ pass_) & ((1u << job_->pass_bits) - 1);
    return {ready.sums.data() + ready.starts[bucket], ready.sums.data() + ready.starts[bucket + 1]};
  }

  void spend(size_t work) {
    if ((spent_ += work + 4) > 1 << 20) spent_ = 0, halted_ |= crew_->stopped();
  }

  // Starts at a stem, and returns the first one that did not fit, or zero.
  size_t build_table(int64_t pass, size_t first_stem) {
    pass_ = pass;
    const Side& side = job_->tail;
    const int shift = job_->pass_bits;
    size_t count = 0, next_stem = 0, left_out = 0;
    stems_.clear();
    starts_.assign((size_t(1) << job_->bucket_bits) + 2, 0), latest_.assign(starts_.size(), -1);
    extend({}, side.from, side.to - side.ready, side.size - side.ready, [&](const Sum& stem) {
      if (count >= most_tails_ && !left_out) left_out = next_stem;
      if (next_stem++ < first_stem || left_out) return spend(0);
      auto [begin, end] = bucket_for(ready_tails_, stem);
      uint32_t at = stems_.size();
      const Sum* s = begin;
      if (loose_.size() < count + (end - begin)) loose_.resize(2 * (count + (end - begin)));
      Loose* out = loose_.data() + count;
      uint32_t *sizes = starts_.data() + 2, index = begin - ready_tails_.sums.data();
      for (const Sum own = stem; s < end && s->first > own.last; s++) {
        uint32_t bucket = (own.key ^ s->key) >> shift;
        *out++ = {own.filter ^ s->filter, bucket, index++, at, std::min(own.first, s->first)};
        sizes[bucket]++;
      }
      count += s - begin;
      if (s > begin) stems_.insert(stems_.end(), stack_.begin(), stack_.end());
      spend(s - begin);
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    table_.resize(count + 5);
    for (size_t i = 0; i < count; i++) {
      const Loose& tail = loose_[i];
      table_[starts_[tail.bucket + 1]++] = {tail.filter, tag(tail.bucket, tail.first) | i};
      latest_[tail.bucket] = std::max<int16_t>(latest_[tail.bucket], tail.first);
    }
    std::fill(table_.end() - 5, table_.end(), Tail{0, ~u64(0)});
    return left_out;
  }

  template <bool TwoBits>
  static int weight_of(u64 filter) {
    return TwoBits ? std::popcount(uint32_t(filter | filter >> 32)) : std::popcount(filter);
  }

  template <bool TwoBits>
  void probe(int64_t slice) {
    const Side& side = job_->head;
    int stem_size = side.size - side.ready, outer = std::min(stem_size, 3);
    int64_t turn = 0;
    extend({}, side.from, side.to - (side.size - outer), outer, [&](const Sum& start) {
      spend(0);
      if (turn++ % job_->slices != slice) return;
      extend(start, outer ? start.last + 1 : side.from, side.to - side.ready, stem_size - outer,
             [&](const Sum& stem) { probe_stem<TwoBits>(stem); });
    });
  }

  template <bool TwoBits>
  void probe_stem(const Sum stem) {
    const int shift = job_->pass_bits, allowed = weight_ - job_->head.size - job_->tail.size;
    const int16_t* latest = latest_.data();
    const Tail* table = table_.data();
    const uint32_t* starts = starts_.data();
    auto [s, end] = bucket_for(ready_heads_, stem);
    spend(0);
    while (s < end && s->first > stem.last && !halted_) {
      // Most heads have no tail. Sort those out without a branch, so that the look-ups overlap.
      const Sum* hits[128];
      int count = 0;
      for (const Sum* stop = std::min(end, s + 128); s < stop && s->first > stem.last; s++)
        hits[count] = s, count += latest[(stem.key ^ s->key) >> shift] > s->last;
      size_t work = 128;
      for (int i = 0; i < count; i++) {
        uint32_t bucket = (stem.key ^ hits[i]->key) >> shift;
        u64 filter = stem.filter ^ hits[i]->filter, limit = tag(bucket, hits[i]->last);
        const Tail *first = table + starts[bucket], *t = first;
        auto weigh = [&](int at) { return weight_of<TwoBits>(filter ^ t[at].filter); };
        // Four at a time, past the bucket's end if need be: its length cannot be predicted, but a miss of the filter
        // can.
        do {
          if (std::min({weigh(0), weigh(1), weigh(2), weigh(3)}) <= allowed) [[unlikely]]
            for (int at = 0; at < 4; at++)
              if (t[at].tag < limit && weigh(at) <= allowed) examine(hits[i], t[at]);
          t += 4;
        } while (t->tag < limit);
        work += t - first;
      }
      spend(work);
    }
  }

  [[gnu::noinline]] void examine(const Sum* head, const Tail& tail) {
    if (halted_) return;
    spend(64);
    const Loose& loose = loose_[tail.tag & 0xffffff];
    rows_ = stack_;
    auto append = [&](const std::vector<int>& from, size_t at, int count) {
      rows_.insert(rows_.end(), from.begin() + at, from.begin() + at + count);
    };
    append(ready_heads_.letters, (head - ready_heads_.sums.data()) * job_->head.ready, job_->head.ready);
    append(stems_, loose.stem, job_->tail.size - job_->tail.ready);
    append(ready_tails_.letters, size_t(loose.ready) * job_->tail.ready, job_->tail.ready);
    for (int& letter : rows_) letter = row_of(letter);
    auto sum = [&](const BitMatrix& m, size_t w) {
      u64 value = 0;
      for (int row : rows_) value ^= m.row(row)[w];
      return value;
    };
    auto is_zero = [&](const BitMatrix& m) {
      for (size_t w = 0; w < m.words; w++)
        if (sum(m, w)) return false;
      return true;
    };
    if (is_zero(window_->logicals) || !is_zero(window_->constraints)) return;
    int weight = rows_.size();
    for (size_t w = 0; w < window_->planes[0].words; w++)
      weight += std::popcount(sum(window_->planes[0], w) | sum(window_->planes[1], w));
    if (weight > weight_) return;
    words.push_back(rows_);
    if (!every_) halted_ = true, crew_->stop();
  }

  int weight_;
  bool every_, halted_ = false;
  size_t most_tails_;  // with one stem's more, they must be fewer than 2^24
  Crew* crew_ = nullptr;
  const Window* window_ = nullptr;
  const Job* job_ = nullptr;
  int64_t pass_ = -1;
  size_t spent_ = 0;
  std::vector<Sum> letters_;
  std::vector<int> stack_, stems_, rows_;
  Ready ready_heads_, ready_tails_;
  std::vector<Loose> loose_;
  std::vector<Tail> table_;
  std::vector<uint32_t> starts_;
  std::vector<int16_t> latest_;  // by bucket: the latest site at which one of its tails starts
};
