// The hunt for light words: threads take turns at walks on several views of one problem. It proves nothing.
#include <nanobind/stl/vector.h>

#include "crew.h"
#include "light_portfolio.h"

namespace light {
namespace {

class LightWords {
 public:
  // One site adds `site_weight` ones to a word.
  LightWords(const Packed& echelon, const Packed& logicals, int site_weight, u64 seed)
      : site_weight_(site_weight),
        random_{seed},
        signatures_(signatures(BitMatrix(logicals), random_)),
        whole_(whole_view(same_width(echelon), signatures_)),
        portfolio_(site_weight) {
    portfolio_.add({kLearning});
    portfolio_.add({kBlind});
  }

  // Gives the checks as sparse as they are known, for views and for the scores to spread along.
  void connect(const Packed& checks) {
    checks_ = same_width(checks);
    whole_.graph = std::make_shared<Graph>(checks_);
    if (has_patches_ || whole_.graph->columns_of.size() < kLightChecks * whole_.basis.rank()) return;
    has_patches_ = true;
    for (int halvings = int(std::bit_width(checks_.width / kSmallestPatch)) - 1; halvings >= 0; halvings--)
      for (Method method : {kBall, kAround}) portfolio_.add({method, checks_.width >> halvings});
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
    portfolio_.add({kGiven, 0, std::move(parts)});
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
  static constexpr u64 kTurnWork = 300'000;      // a fraction of a millisecond
  static constexpr size_t kSmallestPatch = 100;  // columns
  static constexpr double kLightChecks = 0.875;  // patches need so many checks in the graph, as a share of the rank
  static constexpr size_t kRemembered = 16;      // words to search around
  static constexpr float kMostForgotten = 0.7;   // share of a word that a patch around it may leave to chance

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

  void remember(Word word) {
    std::sort(word.begin(), word.end());
    if (std::find(remembered_.begin(), remembered_.end(), word) != remembered_.end()) return;
    // Before the others of its weight, so that the old ones make room.
    auto place = std::find_if(remembered_.begin(), remembered_.end(), [&](auto& w) { return w.size() >= word.size(); });
    remembered_.insert(place, std::move(word));
    if (remembered_.size() > kRemembered) remembered_.pop_back();
  }

  // A remembered word, more likely a light one; or one random column.
  Word draw_centre(const Arm& arm, Random& random) const {
    if (arm.method != kAround) return {random.below(signatures_.size())};
    return remembered_[random.below(1 + random.below(remembered_.size()))];
  }

  std::unique_ptr<Walk> open_walk(const Arm& arm, Word centre, Random& random) {
    if (arm.method == kLearning || arm.method == kBlind) return std::make_unique<Walk>(whole_, random.next(), finds_);
    // Half of the patches leave out part of the word, so that the climb does not just find it again.
    const size_t weight = centre.size();
    for (int dropped = weight * kMostForgotten * (2 * random.unit() - 1); dropped > 0; dropped--)
      centre.erase(centre.begin() + random.below(centre.size()));
    Parts parts = arm.is_patch() ? patch(*whole_.graph, centre, arm.size, random) : arm.parts;
    auto walk = std::make_unique<Walk>(view_of(std::move(parts), checks_, signatures_), random.next(), finds_);
    if (arm.method == kAround) walk->to_beat = weight;
    return walk;
  }

  // Works on one arm for a while. False if there is nothing to work on. To collect many words it does not learn,
  // since that would keep it near one.
  template <class F>
  bool take_turn(bool collects, F goes_on) {
    std::unique_lock lock(mutex_);
    Arm* arm = collects ? portfolio_.next_of(kBlind) : portfolio_.next(!remembered_.empty());
    if (!arm) return false;
    portfolio_.charge(*arm, kTurnWork);  // in advance, so that other threads choose other arms
    Random random{random_.next()};
    std::unique_ptr<Walk> walk;
    if (!arm->resting.empty()) walk = std::move(arm->resting.back()), arm->resting.pop_back();
    Word centre = walk ? Word{} : draw_centre(*arm, random);
    const bool may_be_blind = arm->method == kGiven && portfolio_.blind_keeps_up();
    const bool is_blind = arm->method == kBlind || (may_be_blind && random.below(2));
    lock.unlock();

    const u64 before = walk ? walk->view.basis.work : 0;
    if (!walk) walk = open_walk(*arm, std::move(centre), random);
    if (arm->method == kLearning) walk->view.graph = whole_.graph;
    const bool has_words = advance(*walk, is_blind, before + kTurnWork, random, goes_on);

    lock.lock();
    const u64 work = walk->view.basis.work - before;
    portfolio_.charge(*arm, double(work) - kTurnWork);
    put_back(*arm, std::move(walk), has_words);
    return true;
  }

  // Goes on until the basis's work reaches `until`, or the climb ends. False if the view has no logical word.
  template <class F>
  bool advance(Walk& walk, bool is_blind, u64 until, Random& random, F goes_on) const {
    Basis& basis = walk.view.basis;
    if (!basis.is_ready()) basis.eliminate(until);
    if (!basis.is_ready()) return true;
    if (!walk.is_climbing()) {
      if (!walk.has_logical_word()) return false;
      walk.start_climb(is_blind ? Style::blind(basis) : Style::learning(basis, site_weight_, random));
    }
    do walk.step();
    while (walk.is_climbing() && basis.work < until && goes_on());
    return true;
  }

  // A patch serves for one climb, and any other view for good.
  void put_back(Arm& arm, std::unique_ptr<Walk> walk, bool has_words) {
    const bool has_ended = walk->view.basis.is_ready() && !walk->is_climbing();
    const Word& word = walk->lightest;
    const bool counts = !word.empty() && word.size() < walk->to_beat;
    portfolio_.note(arm, counts ? word.size() : kNoWeight, has_ended);
    if (counts && (has_ended || remembered_.empty() || word.size() < remembered_[0].size())) remember(word);
    if (!has_words && !arm.is_patch()) arm.is_barren = true;
    if (has_words && !(has_ended && arm.is_patch())) arm.resting.push_back(std::move(walk));
  }

  int site_weight_;
  Random random_;
  std::vector<u64> signatures_;
  View whole_;
  BitMatrix checks_;
  bool has_patches_ = false;
  Finds finds_;
  Portfolio portfolio_;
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
      .def("hunt", &LightWords::hunt);
}
