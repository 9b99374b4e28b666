// The hunt for light words: threads share out their time among walks on several views of one problem. It proves
// nothing.
#include <nanobind/stl/vector.h>

#include <deque>
#include <optional>

#include "crew.h"
#include "light_walk.h"

namespace light {
namespace {

enum Method { kLearning, kBlind, kBall, kAround, kGiven, kMethods };

// One method on one kind of view.
struct Arm {
  Method method;
  size_t size = 0;  // of a patch
  Parts parts{};    // of a given view
  double turn = 0;
  int least = INT_MAX, repeats = 0;  // the lightest weight it found, and how many climbs ended there
  bool is_barren = false;            // its view has no logical word
  std::vector<std::unique_ptr<Walk>> resting{};
};

class LightWords {
 public:
  LightWords(const Packed& echelon, const Packed& logicals, int site_weight, u64 seed)
      : site_weight_(site_weight),
        random_{seed},
        signatures_(signatures(BitMatrix(logicals), random_)),
        whole_(whole_view(same_width(echelon), signatures_)) {
    arms_.push_back({kLearning});
    arms_.push_back({kBlind});
  }

  // Gives the checks as sparse as they are known, for patches and for the scores to spread along.
  void connect(const Packed& checks) {
    checks_ = same_width(checks);
    auto graph = std::make_shared<Graph>(checks_.width);
    for (size_t check = 0; check < checks_.height; check++) {
      std::vector<int> columns;
      checks_.for_ones(check, [&](size_t column) { columns.push_back(column); });
      graph->add(columns);
    }
    whole_.graph = graph;
    if (has_patches_ || 8 * graph->columns_of.size() < 7 * size_t(whole_.basis.rank())) return;
    has_patches_ = true;
    for (size_t size = checks_.width; size >= kSmallestPatch; size /= 2) {
      add_arm({kAround, size});
      add_arm({kBall, size});
    }
  }

  // Also search the words that are unions of these disjoint sets of columns.
  void add_view(Parts parts) {
    if (!whole_.graph) throw std::invalid_argument("a view needs the checks");
    std::vector<char> used(signatures_.size());
    for (const auto& part : parts) {
      check_columns(part);
      for (int column : part)
        if (used[column]++) throw std::invalid_argument("the parts of a view overlap");
    }
    add_arm({kGiven, 0, std::move(parts)});
  }

  // A logical word that is worth searching around.
  void learn(Word word) {
    check_columns(word);
    remember(std::move(word));
  }

  // The `most` lightest logical words of at most `weight` ones that have turned up after `seconds` more.
  // The hunt ends early when it has `most` of at most `enough` ones.
  std::vector<Word> hunt(int weight, int enough, size_t most, double seconds, int threads) {
    if (!most) return {};
    finds_.ask(weight, most);
    Crew crew(seconds);
    auto goes_on = [&] { return std::min(weight, finds_.limit()) >= enough && !crew.stopped(); };
    crew.run(threads, [&](int) {
      while (take_turn(most > 1, goes_on) && goes_on()) {
      }
    });
    return finds_.up_to(weight);
  }

 private:
  static constexpr size_t kSmallestPatch = 100;
  static constexpr size_t kRemembered = 16;    // words to search around
  static constexpr u64 kTurnWork = 1'000'000;  // about half a millisecond

  // L e itself if it fits in 64 bits, and otherwise 64 random sums of its bits.
  static std::vector<u64> signatures(const BitMatrix& logicals, Random& random) {
    std::vector<u64> found(logicals.width);
    for (size_t row = 0; row < logicals.height; row++) {
      const u64 key = logicals.height <= 64 ? u64(1) << row : random.next();
      logicals.for_ones(row, [&](size_t column) { found[column] ^= key; });
    }
    return found;
  }

  BitMatrix same_width(const Packed& packed) const {
    if (std::get<2>(packed) != signatures_.size()) throw std::invalid_argument("matrices of different widths");
    return BitMatrix(packed);
  }

  void check_columns(const Word& word) const {
    auto is_outside = [&](int column) { return size_t(column) >= signatures_.size(); };
    if (word.empty() || std::any_of(word.begin(), word.end(), is_outside)) throw std::invalid_argument("bad columns");
  }

  void add_arm(Arm arm) {
    if (const Arm* next = next_arm(arm.method)) arm.turn = next->turn;
    arms_.push_back(std::move(arm));
  }

  Arm* next_arm(Method method) {
    Arm* next = nullptr;
    for (Arm& arm : arms_)
      if (arm.method == method && !arm.is_barren && (!next || arm.turn < next->turn)) next = &arm;
    return next;
  }

  // Stride scheduling, first among the methods and then among one method's arms: the least `turn` goes next.
  Arm* choose(bool collects) {
    if (collects) return next_arm(kBlind);
    std::array<Method, kMethods> order{kLearning, kGiven, kBall, kAround, kBlind};
    std::stable_sort(order.begin(), order.end(), [&](Method a, Method b) { return turns_[a] < turns_[b]; });
    for (Method method : order) {
      Arm* arm = method == kAround && remembered_.empty() ? nullptr : next_arm(method);
      if (!arm) continue;
      for (double& turn : turns_) turn = std::max(turn, turns_[method]);  // a method that was idle saves nothing up
      return arm;
    }
    return nullptr;
  }

  // 1 for the lightest weight known, falling towards a floor for heavier ones.
  double merit(int weight) const {
    const double best = *std::min_element(least_.begin(), least_.end());
    const double gap = (weight - best) / (site_weight_ + 0.06 * best);
    return std::max(0.1, 1 / (1 + gap * gap));
  }

  void charge(Arm& arm, double work) {
    const double shares[kMethods] = {4, 1, 1, 2, 3};
    turns_[arm.method] += work / (shares[arm.method] * merit(least_[arm.method]));
    // An arm that keeps ending at the same weight has probably found the lightest word of its view.
    arm.turn += work * std::sqrt(1 + arm.repeats) / merit(arm.least);
  }

  void remember(Word word) {
    std::sort(word.begin(), word.end());
    if (std::find(remembered_.begin(), remembered_.end(), word) != remembered_.end()) return;
    // Before the others of its weight, so that the old ones make room.
    auto place = std::find_if(remembered_.begin(), remembered_.end(), [&](auto& w) { return w.size() >= word.size(); });
    remembered_.insert(place, std::move(word));
    if (remembered_.size() > kRemembered) remembered_.pop_back();
  }

  View open_view(const Arm& arm, const Word& centre, Random& random) const {
    if (arm.method == kLearning || arm.method == kBlind) return whole_;
    Parts parts = arm.method == kGiven ? arm.parts : patch(*whole_.graph, centre, arm.size, random);
    return view_of(std::move(parts), checks_, signatures_, random);
  }

  // Works on one arm for a while. False if there is nothing to work on.
  template <class F>
  bool take_turn(bool collects, F goes_on) {
    std::unique_lock lock(mutex_);
    Arm* arm = choose(collects);
    if (!arm) return false;
    charge(*arm, kTurnWork);  // in advance, so that other threads choose other arms
    Random random{random_.next()};
    std::unique_ptr<Walk> walk;
    Word centre{random.below(signatures_.size())};
    if (!arm->resting.empty()) walk = std::move(arm->resting.back()), arm->resting.pop_back();
    if (!walk && arm->method == kAround) centre = remembered_[random.below(1 + random.below(remembered_.size()))];
    lock.unlock();

    const u64 before = walk ? walk->view.basis.work : 0;
    if (!walk) walk = std::make_unique<Walk>(open_view(*arm, centre, random), random.next(), finds_);
    const bool has_words = advance(*walk, arm->method, before + kTurnWork, random, goes_on);

    lock.lock();
    const bool is_patch = arm->method == kBall || arm->method == kAround;
    const bool has_ended = walk->view.basis.is_ready() && !walk->is_climbing();
    const int weight = walk->lightest.empty() ? INT_MAX : walk->lightest.size();
    charge(*arm, double(walk->view.basis.work - before) - kTurnWork);
    if (weight < arm->least) arm->least = weight, arm->repeats = 0;
    if (has_ended && weight == arm->least) arm->repeats++;
    if (weight < INT_MAX && (has_ended || remembered_.empty() || weight < int(remembered_[0].size())))
      remember(walk->lightest);
    least_[arm->method] = std::min(least_[arm->method], weight);
    if (!has_words && !is_patch) arm->is_barren = true;
    if (has_words && !(is_patch && has_ended)) arm->resting.push_back(std::move(walk));
    return true;
  }

  // False if the walk's view has no logical word.
  template <class F>
  bool advance(Walk& walk, Method method, u64 until, Random& random, F goes_on) const {
    Basis& basis = walk.view.basis;
    if (!basis.is_ready()) basis.eliminate(until);
    if (!basis.is_ready()) return true;
    if (!walk.is_climbing()) {
      if (!walk.has_logical_word()) return false;
      walk.start_climb(method == kBlind ? Style::blind(basis) : Style::learning(basis, site_weight_, random));
    }
    if (method == kLearning) walk.view.graph = whole_.graph;
    do walk.step();
    while (walk.is_climbing() && basis.work < until && goes_on());
    return true;
  }

  int site_weight_;
  Random random_;
  std::vector<u64> signatures_;
  View whole_;
  BitMatrix checks_;
  bool has_patches_ = false;
  Finds finds_;
  std::deque<Arm> arms_;
  std::array<double, kMethods> turns_{};
  std::array<int, kMethods> least_{INT_MAX, INT_MAX, INT_MAX, INT_MAX, INT_MAX};
  std::vector<Word> remembered_;  // lightest first
  std::mutex mutex_;
};

}  // namespace
}  // namespace light

void bind_light_words(nb::module_& m) {
  using light::LightWords;
  nb::class_<LightWords>(m, "LightWords")
      .def(nb::init<const Packed&, const Packed&, int, u64>())
      .def("connect", &LightWords::connect)
      .def("add_view", &LightWords::add_view)
      .def("learn", &LightWords::learn)
      .def("hunt", &LightWords::hunt);
}
