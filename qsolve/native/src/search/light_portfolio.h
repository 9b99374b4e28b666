// Shares out work among the hunter's methods, by the weights that each has found on this problem.
#pragma once

#include <array>

#include "light_walk.h"

namespace light {

enum Method {
  kLearning,  // learning climbs on the whole problem
  kGiven,     // climbs on views that the caller gave: quotients by symmetries
  kBall,      // learning climbs on a patch around a random column
  kAround,    // learning climbs on a patch around a light word
  kBlind,     // random information sets with the sieve, on the whole problem: the best for dense codes
  kMethods
};

constexpr int kNoWeight = INT_MAX;

// How a method, or one of its arms, has done.
struct Record {
  double turn = 0;  // work so far, each piece divided by the share that it had
  int least = kNoWeight;
  int climbs = 0;   // that have ended
  int repeats = 0;  // of those, how many ended at `least`, or with nothing, since `least` was found

  void note(int weight, bool has_ended) {
    if (weight < least) least = weight, repeats = 0;
    climbs += has_ended;
    repeats += has_ended && (weight == least || weight == kNoWeight);
  }
};

// One method on one view, or on patches of one size.
struct Arm {
  Method method;
  size_t size = 0;         // of a patch
  Parts parts{};           // of a given view
  bool is_barren = false;  // its view has no logical word
  Record record{};
  std::vector<std::unique_ptr<Walk>> resting{};

  bool is_patch() const { return method == kBall || method == kAround; }
};

// Stride scheduling, first among the methods and then among one method's arms: the least `turn` goes next.
class Portfolio {
 public:
  explicit Portfolio(int site_weight) : site_weight_(site_weight) {}

  void add(Arm arm) {
    if (const Arm* next = next_of(arm.method)) arm.record.turn = next->record.turn;
    arms_[arm.method].push_back(std::move(arm));
  }

  Arm* next_of(Method method) {
    Arm* next = nullptr;
    for (Arm& arm : arms_[method])
      if (!arm.is_barren && (!next || arm.record.turn < next->record.turn)) next = &arm;
    return next;
  }

  Arm* next(bool knows_a_word) {
    Arm* next = nullptr;
    for (Method method : {kLearning, kGiven, kBall, kAround, kBlind}) {
      if (method == kAround && !knows_a_word) continue;
      if (next && records_[next->method].turn <= records_[method].turn) continue;
      if (Arm* arm = next_of(method)) next = arm;
    }
    // A method that had nothing to do saves nothing up.
    if (next)
      for (Record& record : records_) record.turn = std::max(record.turn, records_[next->method].turn);
    return next;
  }

  void charge(Arm& arm, double work) {
    Record& method = records_[arm.method];
    const double floor = arm.method == kBlind ? kLeastBlindMerit : kLeastMerit;
    const bool is_on_trial = arm.method != kBlind && method.climbs < kTrialClimbs;
    method.turn += work / (kShares[arm.method] * std::max(merit(method.least), is_on_trial ? kTrialMerit : floor));
    // An arm that keeps ending at the same weight has probably found the lightest word within its reach.
    const double own_merit = std::max(merit(arm.record.least), arm.record.climbs ? kLeastMerit : kTrialMerit);
    arm.record.turn += work * std::sqrt(1 + arm.record.repeats) / own_merit;
  }

  void note(Arm& arm, int weight, bool has_ended) {
    arm.record.note(weight, has_ended);
    records_[arm.method].note(weight, has_ended);
    least_ = std::min(least_, weight);
  }

  bool blind_keeps_up() const { return records_[kBlind].least <= records_[kLearning].least; }

 private:
  static constexpr double kShares[kMethods] = {4, 3, 2, 1.5, 3};  // of the work, among methods of equal merit
  static constexpr double kHalfMeritGap = 0.03;  // merit halves at one site plus this fraction above the least weight
  static constexpr double kLeastMerit = 0.12, kLeastBlindMerit = 0.04;  // so that a late starter can catch up
  static constexpr double kTrialMerit = 0.4;  // the least merit of an arm or method that is too young to judge
  static constexpr int kTrialClimbs = 4;      // a method is judged after so many

  // 1 for the least weight known, and less for heavier ones.
  double merit(int weight) const {
    const double gap = (double(weight) - least_) / (site_weight_ + kHalfMeritGap * least_);
    return 1 / (1 + gap * gap);
  }

  int site_weight_, least_ = kNoWeight;
  std::array<std::vector<Arm>, kMethods> arms_;
  std::array<Record, kMethods> records_;
};

}  // namespace light
