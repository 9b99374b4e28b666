// Tries every way to lift words of a fold to undetected faults of its parent (encodings/reductions.md).
#include <nanobind/stl/vector.h>

#include "columns.h"
#include "crew.h"

namespace {

class Lifter {
 public:
  std::vector<int> chosen;

  // Column j of `places` holds the site of the fold that fault j merged into, if any.
  Lifter(const PackedColumns& parent, int detectors, const PackedColumns& places, Crew& crew)
      : faults_(parent),
        flipping_(faults_.transposed()),
        places_(places),
        preimages_(places_.transposed()),
        detectors_(detectors),
        is_open_(places_.height),
        crew_(crew) {
    if (places_.width() != faults_.width()) throw std::invalid_argument("each fault needs a place");
  }

  bool lifts(const std::vector<int>& word) {
    for (int site : word) is_open_.at(site) = true;
    bool found = complete(word, {});
    for (int site : word) is_open_[site] = false;
    return found;
  }

 private:
  bool is_open(int fault) const { return !places_[fault].empty() && is_open_[places_[fault][0]]; }

  // Chooses a preimage of each open site, such that together they flip exactly the odd detectors.
  bool complete(const std::vector<int>& word, const std::vector<int>& odd) {
    if (chosen.size() == word.size()) return odd.empty();
    if (++visits_ % 1024 == 0 ? crew_.stopped() : crew_.was_stopped()) return false;
    // One of them belongs to the first open site, and one flips each odd detector. Take the shortest of these lists.
    std::span<const int> choices = preimages_[*std::ranges::find_if(word, [&](int site) { return is_open_[site]; })];
    long fewest = choices.size();
    for (int detector : odd) {
      long count = std::ranges::count_if(flipping_[detector], [&](int fault) { return is_open(fault); });
      if (count == 0) return false;
      if (count < fewest) fewest = count, choices = flipping_[detector];
    }
    std::vector<int> next;
    for (int fault : choices) {
      if (!is_open(fault)) continue;
      next.clear();
      std::ranges::set_symmetric_difference(odd, faults_[fault], std::back_inserter(next));
      while (!next.empty() && next.back() >= detectors_) next.pop_back();
      is_open_[places_[fault][0]] = false, chosen.push_back(fault);
      if (complete(word, next)) return true;
      is_open_[places_[fault][0]] = true, chosen.pop_back();
    }
    return false;
  }

  Columns faults_, flipping_, places_, preimages_;
  int detectors_;
  std::vector<char> is_open_;
  size_t visits_ = 0;
  Crew& crew_;
};

// The faults of the first lift, or none; and whether the search finished within `seconds`. A word is a set of sites.
nb::tuple first_lift(const PackedColumns& parent, int detectors, const PackedColumns& places,
                     const std::vector<std::vector<int>>& words, double seconds) {
  Crew crew(seconds);
  Lifter lifter(parent, detectors, places, crew);
  crew.run(1, [&](int) { std::ranges::any_of(words, [&](const auto& word) { return lifter.lifts(word); }); });
  return nb::make_tuple(lifter.chosen, !lifter.chosen.empty() || !crew.was_stopped());
}

}  // namespace

void bind_lifts(nb::module_& m) { m.def("first_lift", first_lift); }
