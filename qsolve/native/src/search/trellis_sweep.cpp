// The sweep: grows each light partial word from its first fault, always at the earliest odd check, and drops it once
// two or three of its faults could be exchanged for fewer or later ones. encodings/trellis.md says why that is sound.
#include <nanobind/stl/vector.h>

#include <memory>
#include <utility>

#include "crew.h"
#include "sweep_faults.h"

namespace {

using Path = std::vector<int>;

// These affect speed alone.
constexpr int kTriplesLeft = 4;  // with fewer faults to come, a subtree costs less than testing its triples
constexpr size_t kMostVerdicts = 1 << 19, kVerdictsPerFault = 64;  // on triples, that one thread remembers
constexpr double kSumSeconds = 70e-9;                              // to add a fault to a syndrome and bound the sum
constexpr double kProbeSeconds = 3e-9;                             // to see that a syndrome is no single fault

constexpr double kEndless = 1e12;  // seconds; an estimate goes no further

// For each fault, those that it excludes. A list is made when a thread first needs it.
struct Rivals {
  explicit Rivals(size_t faults) : lists(faults), made(faults) {}
  Rivals(const Rivals&) = delete;
  std::vector<std::vector<int>> lists;
  std::vector<std::once_flag> made;
};

class Walker {
 public:
  Path word;  // the faults of a logical word, once one is found

  Walker(const Faults& faults, Rivals& rivals, int weight)
      : faults_(faults), rivals_(rivals), weight_(weight), barred_(faults.columns.size()), frames_(weight + 1) {
    size_t room = std::min(faults.at.size(), size_t(weight + 6) * faults.most_checks) + 1;
    for (auto* some : {&frames_, &scratch_})
      for (Syndrome& syndrome : *some) syndrome.checks.resize(room, Syndrome::kEnd);
  }

  // The work so far, by count, so that estimates do not depend on the machine's load.
  double seconds() const { return kSumSeconds * sums_ + kProbeSeconds * probes_; }

  // Searches below a path. With `children`, it lists the next level there, and goes no deeper.
  void walk(const Path& path, Crew& crew, std::vector<Path>* children = nullptr) {
    crew_ = &crew, children_ = children;
    for (int fault : path) next_frame(fault), push(fault);
    visit();
    while (!path_.empty()) pop();
  }

  const std::vector<int>& rivals(int fault) {
    std::call_once(rivals_.made[fault], [&] {
      Path& list = rivals_.lists[fault] = {fault};
      tested_with_[fault] = fault;
      for (const int* check = faults_.columns[fault].checks.data(); *check != Syndrome::kEnd; check++)
        for (auto* entry = faults_.at[*check].data(); entry->fault >= 0; entry++)
          if (std::exchange(tested_with_[entry->fault], fault) != fault && is_beaten<2>({fault, entry->fault}))
            list.push_back(entry->fault);
    });
    return rivals_.lists[fault];
  }

 private:
  int left() const { return weight_ - int(path_.size()); }

  int next_frame(int fault) {
    return frames_[path_.size() + 1].assign_sum(frames_[path_.size()], faults_.columns[fault]);
  }

  void push(int fault) {
    path_.push_back(fault);
    if (left() > 2)
      for (int rival : rivals(fault)) barred_[rival]++;
  }

  void pop() {
    if (left() > 2)
      for (int rival : rivals_.lists[path_.back()]) barred_[rival]--;
    path_.pop_back();
  }

  void visit() {
    const Syndrome& syndrome = frames_[path_.size()];
    if (syndrome.is_even()) {
      if (syndrome.logicals) word = path_;
      return;
    }
    if (left() <= 2) return finish(syndrome);
    if (++visits_ % 64 == 0) crew_->stopped();

    // A fault that has had its turn stays barred for the later branches.
    auto *first = faults_.at[syndrome.checks[0]].data(), *entry = first;
    for (; entry->fault > path_[0] && word.empty() && !crew_->was_stopped(); entry++) {
      int fault = entry->fault;
      if (barred_[fault]++) continue;
      sums_++;
      int odd_checks = next_frame(fault);
      if (faults_.need_more(frames_[path_.size() + 1], odd_checks, left() - 1)) continue;
      if (left() > kTriplesLeft && ends_beaten_triple(fault)) continue;
      if (children_) {
        children_->push_back(path_), children_->back().push_back(fault);
      } else {
        push(fault), visit(), pop();
      }
    }
    while (entry != first) barred_[(--entry)->fault]--;
  }

  void finish(const Syndrome& syndrome) {
    any_way(syndrome, left(), path_[0] + 1, [&](int a, int b) {
      const Syndrome& rest = sum_with(syndrome, a, b);
      if (!rest.is_even() || !rest.logicals) return false;
      word = path_, word.push_back(a);
      if (b >= 0) word.push_back(b);
      return true;
    });
  }

  // Whether accept(a, b) for some one or two faults, from `least` on, whose hashes cancel the syndrome. b may be -1.
  template <class F>
  bool any_way(const Syndrome& syndrome, int count, int least, F accept) {
    if (count > 0 && faults_.any_with(syndrome.hash, [&](int a) { return a >= least && accept(a, -1); })) return true;
    if (count < 2) return false;
    auto *first = faults_.at[syndrome.checks[0]].data(), *entry = first;
    for (Hash hash = syndrome.hash; entry->fault >= least; entry++) {
      if (!faults_.may_be_one(hash ^ entry->hash)) [[likely]]
        continue;
      int a = entry->fault;
      if (faults_.any_with(syndrome.hash ^ faults_.columns[a].hash, [&](int b) { return b >= least && accept(a, b); }))
        return true;
    }
    probes_ += entry - first;
    return false;
  }

  const Syndrome& sum_with(const Syndrome& syndrome, int a, int b) {
    scratch_[0].assign_sum(syndrome, faults_.columns[a]);
    if (b >= 0) scratch_[1].assign_sum(scratch_[0], faults_.columns[b]);
    return scratch_[b >= 0];
  }

  // Only triples that hang together are tested, since few others are beaten.
  bool ends_beaten_triple(int fault) {
    if (memo_.empty()) memo_.resize(std::min(kMostVerdicts, std::bit_ceil(kVerdictsPerFault * barred_.size())));
    for (size_t i = path_.size(); i-- > 1;) {
      for (size_t j = i; j-- > 0;) {
        std::array<int, 3> triple{path_[i], path_[j], fault};
        auto [a, b, c] = triple;
        if (faults_.may_touch(a, b) + faults_.may_touch(a, c) + faults_.may_touch(b, c) < 2) continue;
        u64 least = std::min({a, b, c}), most = std::max({a, b, c}), middle = a + b + c - least - most;
        u64 key = least << 42 | middle << 21 | most;
        u64& known = memo_[key * 0x9e3779b97f4a7c15 >> 45 & (memo_.size() - 1)];
        if (known / 2 != key) known = 2 * key + is_beaten<3>(triple);
        if (known % 2) return true;
      }
    }
    return false;
  }

  // Whether fewer faults have the same sum as these, or as many that come later.
  template <size_t N>
  bool is_beaten(std::array<int, N> own) {
    std::sort(own.begin(), own.end());
    Syndrome &sum = scratch_[2], &rest = scratch_[3];
    sums_++;
    rest.assign_sum(faults_.columns[own[0]], faults_.columns[own[1]]);
    sum.assign_sum(rest, N == 3 ? faults_.columns[own[N - 1]] : frames_[0]);
    if (sum.is_even()) return !sum.logicals;
    auto cancel = [&](const Syndrome& syndrome, int a, int b) {
      const Syndrome& total = sum_with(syndrome, a, b);
      return total.is_even() && !total.logicals;
    };
    auto later = [&](std::array<int, N> other) { return std::sort(other.begin(), other.end()), other > own; };
    if (any_way(sum, N - 1, 0, [&](int a, int b) { return cancel(sum, a, b); })) return true;
    if constexpr (N == 2) {
      return any_way(sum, 2, own[0], [&](int a, int b) { return later({a, b}) && cancel(sum, a, b); });
    } else {
      for (auto* entry = faults_.at[sum.checks[0]].data(); entry->fault >= own[0]; entry++) {
        sums_++;
        int c = entry->fault, odd_checks = rest.assign_sum(sum, faults_.columns[c]);
        if (!odd_checks || faults_.need_more(rest, odd_checks, 2)) continue;
        if (any_way(rest, 2, own[0], [&](int a, int b) { return later({a, b, c}) && cancel(rest, a, b); })) return true;
      }
      return false;
    }
  }

  const Faults& faults_;
  Rivals& rivals_;
  int weight_;
  Crew* crew_ = nullptr;
  std::vector<Path>* children_ = nullptr;
  u64 visits_ = 0, sums_ = 0, probes_ = 0;
  Path path_;
  std::vector<int> barred_;       // by fault: the number of reasons against it
  std::vector<Syndrome> frames_;  // the sums of the first 0, 1, 2 … faults of the path
  std::vector<Syndrome> scratch_ = std::vector<Syndrome>(4);
  std::vector<int> tested_with_ = std::vector<int>(barred_.size(), -1);
  std::vector<u64> memo_;
};

class Sweep {
 public:
  // The faults are in their order, each with its checks ascending and its value on up to 64 logical rows.
  Sweep(int checks, const std::vector<std::vector<int>>& supports, const std::vector<u64>& logicals)
      : faults_(checks, supports, logicals), rivals_(supports.size()) {
    if (supports.size() >> 21) throw std::invalid_argument("too many faults");
  }

  // Works through first faults until `seconds` have passed, and breaks one off only at `limit` or for a word.
  // Returns those that are not finished, and the faults of a logical word if one was found.
  nb::tuple advance(int weight, const Path& firsts, int threads, double seconds, double limit) {
    for (int first : firsts) faults_.columns.at(first);
    hire(weight, threads);
    std::vector<char> finished(firsts.size());
    std::atomic<size_t> next{0};
    Crew crew(limit);
    crew.run(threads, [&](int index) {
      Walker& walker = *walkers_[index];
      for (size_t i; !crew.stopped() && (i = next++) < firsts.size();) {
        walker.walk({firsts[i]}, crew);
        if (!walker.word.empty()) crew.stop();
        finished[i] = !crew.was_stopped();
        if (crew.elapsed() >= seconds) break;
      }
    });
    Path remaining, word;
    for (size_t i = 0; i < firsts.size(); i++)
      if (!finished[i]) remaining.push_back(firsts[i]);
    for (auto& walker : walkers_)
      if (!walker->word.empty()) word = walker->word;
    return nb::make_tuple(remaining, word);
  }

  // Seconds on one thread, from a sample of each level of the search.
  double estimate(int weight, size_t sample) {
    hire(weight, 1);
    Walker& walker = *walkers_[0];
    std::vector<Path> level, below;
    size_t count = faults_.columns.size(), taken = std::min(count, 4 * sample);
    double nodes = count, seconds = 0;
    std::mt19937_64 random;
    for (size_t i = 0; i < taken; i++) level.push_back({int((i * count + random() % count) / taken)});
    Crew crew;
    crew.run(1, [&](int) {
      while (!level.empty() && seconds < kEndless && !crew.stopped()) {
        for (const Path& path : level)
          if (weight - int(path.size()) > 2) walker.rivals(path.back());
        double before = walker.seconds();
        for (const Path& path : level) walker.word.clear(), walker.walk(path, crew, &below);
        seconds += (walker.seconds() - before) * nodes / level.size();
        nodes *= double(below.size()) / level.size();
        level.clear(), taken = std::min(below.size(), sample);
        for (size_t i = 0; i < taken; i++) level.push_back(below[(i * below.size() + random() % below.size()) / taken]);
        below.clear();
      }
    });
    return seconds;
  }

  // The mean number of others that a fault excludes, and the seconds to list them all, from a sample.
  nb::tuple survey(size_t sample) const {
    Rivals rivals(faults_.columns.size());
    Walker walker(faults_, rivals, 1);
    size_t count = faults_.columns.size(), total = 0;
    sample = std::min(sample, count);
    for (size_t i = 0; i < sample; i++) total += walker.rivals(i * count / sample).size() - 1;
    return nb::make_tuple(double(total) / sample, walker.seconds() * count / sample);
  }

 private:
  // Walkers are kept between calls for what they remember.
  void hire(int weight, size_t threads) {
    if (weight != weight_) walkers_.clear(), weight_ = weight;
    while (walkers_.size() < threads) walkers_.push_back(std::make_shared<Walker>(faults_, rivals_, weight));
    for (auto& walker : walkers_) walker->word.clear();
  }

  Faults faults_;
  Rivals rivals_;
  int weight_ = 0;
  std::vector<std::shared_ptr<Walker>> walkers_;
};

}  // namespace

void bind_trellis_sweep(nb::module_& m) {
  nb::class_<Sweep>(m, "Sweep")
      .def(nb::init<int, const std::vector<std::vector<int>>&, const std::vector<u64>&>())
      .def("advance", &Sweep::advance)
      .def("estimate", &Sweep::estimate)
      .def("survey", &Sweep::survey);
}
