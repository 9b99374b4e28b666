// The information-set search on threads: every word with few letters in one of some windows.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <deque>
#include <random>

#include "window_join.h"

namespace {

using Range = std::pair<int64_t, int64_t>;

double window_seconds(int sites, int values, int constraints, int depth) {
  double seconds = 0;
  for (int t = std::max(1, std::min(depth, sites) - 2); t <= std::min(depth, sites); t++)
    seconds += total_seconds(jobs_for({sites, values, constraints}, t));
  // In a window that is enumerated past its middle, the middle sizes cost the most.
  return 2 * depth > sites + 6 ? seconds + window_seconds(sites, values, constraints, sites / 2 + 1) : seconds;
}

class Enumeration {
 public:
  Enumeration(int weight, bool every, size_t most_tails) : weight_(weight), every_(every), most_tails_(most_tails) {}

  void add_window(int values, int depth, const Packed& plane0, const Packed& plane1, const Packed& constraints,
                  const Packed& logicals) {
    Window& w = windows_.emplace_back();
    w.planes[0] = BitMatrix(plane0), w.planes[1] = BitMatrix(plane1);
    w.constraints = BitMatrix(constraints), w.logicals = BitMatrix(logicals);
    w.shape = {int(w.logicals.height / values), values, int(w.constraints.width)};
    if (w.shape.sites >= INT16_MAX) throw std::length_error("a window is too large");
    // Triangular, so that the low bits lose nothing while the constraints are few.
    std::mt19937_64 random;
    std::vector<u64> mix(w.constraints.width);
    for (size_t i = 0; i < mix.size(); i++) mix[i] = i < 64 ? (random() | u64(1) << 63) >> (63 - i) : random();
    w.keys.resize(w.logicals.height);
    for (size_t row = 0; row < w.keys.size(); row++)
      w.constraints.for_ones(row, [&](size_t i) { w.keys[row] ^= mix[i]; });

    // Shallow jobs of all windows come first: they are the likeliest to give a word for their cost.
    for (int t = 1; t <= std::min({depth, w.shape.sites, weight_}); t++)
      for (const Job& job : jobs_for(w.shape, t)) tasks_.push_back({int(windows_.size()) - 1, job, 0});
    std::stable_sort(tasks_.begin(), tasks_.end(), [](const Task& a, const Task& b) {
      return a.job.head.size + a.job.tail.size < b.job.head.size + b.job.tail.size;
    });
    units_ = 0, joiners_.clear();
    for (Task& task : tasks_) task.end = units_ += task.job.units();
  }

  int64_t units() const { return units_; }

  // Unit numbers mean the same on two machines only if this is equal: the choice of jobs rests on floating point.
  uint32_t layout() const {
    uint32_t hash = 0;
    for (const auto& [window, job, end] : tasks_)
      for (int64_t field : {window, int(job.mirrored), job.head.size, job.head.to, job.head.ready, job.tail.size,
                            job.tail.from, job.pass_bits, int(job.slices)})
        hash = (hash ^ field) * 16777619u;
    return hash;
  }

  // Starts units for `seconds`, and abandons those unfinished at `limit`.
  // Returns (remaining ranges, words as (window, rows)).
  nb::tuple advance(const std::vector<Range>& ranges, int threads, double seconds, double limit) {
    std::deque<Range> queue;
    for (const Range& range : ranges) {
      if (range.first < 0 || range.second > units_) throw std::invalid_argument("no such unit");
      if (range.first < range.second) queue.push_back(range);
    }
    std::vector<std::pair<int, std::vector<int>>> words;
    while (int(joiners_.size()) < threads) joiners_.emplace_back(weight_, every_, most_tails_);
    std::mutex mutex;
    Crew crew(limit);
    crew.run(threads, [&](int index) {
      Joiner& joiner = joiners_[index];
      do {
        std::unique_lock lock(mutex);
        if (queue.empty() || words.size() > 1 << 14) return;
        int64_t unit = queue.front().first++;
        if (queue.front().first == queue.front().second) queue.pop_front();
        lock.unlock();
        const Task& task =
            *std::partition_point(tasks_.begin(), tasks_.end(), [&](const Task& t) { return t.end <= unit; });
        joiner.words.clear();
        bool finished = joiner.run(windows_[task.window], task.job, unit - (task.end - task.job.units()), crew);
        lock.lock();
        if (!finished) queue.push_front({unit, unit + 1});
        if (finished || !every_)
          for (auto& word : joiner.words) words.emplace_back(task.window, std::move(word));
      } while (!crew.stopped() && crew.elapsed() < seconds);
    });
    return nb::make_tuple(std::vector<Range>(queue.begin(), queue.end()), words);
  }

 private:
  struct Task {
    int window;
    Job job;
    int64_t end;  // units are numbered through all tasks
  };

  int weight_;
  bool every_;
  size_t most_tails_;
  int64_t units_ = 0;
  std::deque<Window> windows_;
  std::vector<Task> tasks_;
  std::vector<Joiner> joiners_;
};

}  // namespace

void bind_infoset(nb::module_& m) {
  m.def("window_seconds", window_seconds);
  nb::class_<Enumeration>(m, "Enumeration")
      .def(nb::init<int, bool, size_t>())
      .def("add_window", &Enumeration::add_window)
      .def("units", &Enumeration::units)
      .def("layout", &Enumeration::layout)
      .def("advance", &Enumeration::advance);
}
