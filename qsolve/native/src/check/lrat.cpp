// A streaming checker of LRAT refutations, in text or binary. It trusts the formula and nothing in the proof.
//
// A step adds a clause with hints, or deletes clauses. With the new clause's literals made false, each hinted clause
// in turn must have one literal left, which becomes true, until one has none. Every clause is then implied by the
// formula, so reaching the empty clause refutes it. RAT steps and new variables are refused: CaDiCaL, as we run it,
// uses neither. Memory follows the clauses that are live, never a number read from the proof.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <random>
#include <span>
#include <string>

#include "crew.h"

namespace nb = nanobind;

namespace {

struct Rejected {
  std::string why;
};
struct Stopped {};

// The numbers and step markers of a proof file.
class ProofReader {
 public:
  ProofReader(int descriptor, Crew& crew) : descriptor_(descriptor), crew_(crew), buffer_(1 << 16) {
    // A binary proof starts with 'a' or 'd'. A text proof starts with a number.
    int first = peek();
    binary_ = first == 'a' || first == 'd';
  }

  // Reads up to the literals of an addition (giving its id) or the ids of a deletion (giving 0).
  int64_t step() {
    if (binary_) {
      int kind = next();
      if (kind == 'd') return 0;
      if (kind != 'a') throw Rejected{"a step is neither an addition nor a deletion"};
    }
    int64_t id = number();
    if (!binary_ && skip_blanks() == 'd') return next(), 0;
    if (id <= 0) throw Rejected{"a clause number is not positive"};
    return id;
  }

  // Less than 2^62 in size.
  int64_t number() { return binary_ ? varint() : decimal(); }

 private:
  int64_t varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      int byte = next();
      value |= uint64_t(byte & 127) << shift;
      if (byte < 128) return value & 1 ? -int64_t(value >> 1) : int64_t(value >> 1);
    }
    throw Rejected{"a number is too large"};
  }

  int64_t decimal() {
    bool negative = skip_blanks() == '-';
    if (negative) next();
    int64_t value = 0;
    int digits = 0;
    for (; peek() >= '0' && peek() <= '9'; digits++) {
      if (digits == 18) throw Rejected{"a number is too large"};
      value = 10 * value + (next() - '0');
    }
    if (digits == 0) next();  // tells the end of the file from a stray character
    if (digits == 0 || !(peek() < 0 || blank(peek()))) throw Rejected{"a character is no part of a number"};
    return negative ? -value : value;
  }

  static bool blank(int c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

  int skip_blanks() {
    while (blank(peek())) at_++;
    return peek();
  }

  int peek() { return at_ < size_ || refill() ? buffer_[at_] : -1; }

  int next() {
    if (at_ == size_ && !refill()) throw Rejected{"the proof ends before the empty clause"};
    return buffer_[at_++];
  }

  bool refill() {
    ssize_t got;
    do {
      if (crew_.stopped()) throw Stopped{};
      got = pread(descriptor_, buffer_.data(), buffer_.size(), offset_);
    } while (got < 0 && errno == EINTR);
    if (got < 0) throw Rejected{std::string("the proof cannot be read: ") + std::strerror(errno)};
    offset_ += got, at_ = 0, size_ = got;
    return got > 0;
  }

  int descriptor_;
  Crew& crew_;
  std::vector<unsigned char> buffer_;
  size_t at_ = 0, size_ = 0;
  off_t offset_ = 0;
  bool binary_ = false;
};

// The live clauses by id: a hash table with linear probing. Its multiplier is random, so no proof can aim at it.
class Clauses {
 public:
  // A clause is its literals and then 0. Null if the id is not live.
  const int32_t* find(int64_t id) const { return slots_[place(id)].literals.get(); }

  void add(int64_t id, std::span<const int32_t> literals) {
    if (2 * ++live_ > slots_.size()) grow();
    Slot& slot = slots_[place(id)];
    if (slot.literals) throw Rejected{"its number is already in use"};
    slot = {id, std::make_unique<int32_t[]>(literals.size() + 1)};
    std::copy(literals.begin(), literals.end(), slot.literals.get());
  }

  // Forgetting a clause is always sound, so an id that is not live is passed over.
  void remove(int64_t id) {
    size_t hole = place(id), mask = slots_.size() - 1;
    if (!slots_[hole].literals) return;
    slots_[hole].literals.reset(), live_--;
    for (size_t i = (hole + 1) & mask; slots_[i].literals; i = (i + 1) & mask)
      if (((i - home(slots_[i].id)) & mask) >= ((i - hole) & mask)) slots_[hole] = std::move(slots_[i]), hole = i;
  }

 private:
  struct Slot {
    int64_t id = 0;
    std::unique_ptr<int32_t[]> literals;
  };

  size_t home(int64_t id) const {
    uint64_t mixed = uint64_t(id) * multiplier_;
    return (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15u >> shift_;
  }

  size_t place(int64_t id) const {
    size_t i = home(id);
    while (slots_[i].literals && slots_[i].id != id) i = (i + 1) & (slots_.size() - 1);
    return i;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_), shift_--;
    for (Slot& slot : old)
      if (slot.literals) slots_[place(slot.id)] = std::move(slot);
  }

  static uint64_t random_odd() {
    std::random_device device;
    return uint64_t(device()) << 32 | device() | 1;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  int shift_ = 60;
  size_t live_ = 0;
  uint64_t multiplier_ = random_odd();
};

class Checker {
 public:
  // The formula is its clauses in order, each closed by 0.
  Checker(std::span<const int32_t> formula, Crew& crew) : crew_(crew) {
    int64_t id = 0;
    for (size_t start = 0, i = 0; i < formula.size(); i++) {
      variables_ = std::max(variables_, std::abs(int64_t(formula[i])));
      if (formula[i] == 0) clauses_.add(++id, formula.subspan(start, i - start)), start = i + 1;
    }
    falsity_.resize(2 * variables_ + 1);
    is_false_ = falsity_.data() + variables_;
  }

  // Returns at the empty clause; what follows it is not read.
  void refute(ProofReader& proof) {
    for (;;) {
      int64_t id = proof.step();
      if (id == 0) {
        while (int64_t dead = proof.number()) clauses_.remove(dead);
        continue;
      }
      try {
        if (add(id, proof) == 0) return;
      } catch (Rejected& rejected) {
        throw Rejected{"clause " + std::to_string(id) + ": " + rejected.why};
      }
    }
  }

 private:
  // Checks and stores one clause, and gives its length.
  size_t add(int64_t id, ProofReader& proof) {
    while (int64_t literal = proof.number()) {
      if (std::abs(literal) > variables_) throw Rejected{"it has a variable that the formula lacks"};
      make_false(literal);
    }
    size_t length = trail_.size();
    bool conflict = false;
    while (int64_t hint = proof.number())
      if (!conflict) conflict = propagate(hint);
    if (!conflict) throw Rejected{"its hints lead to no conflict"};
    clauses_.add(id, std::span(trail_).first(length));
    for (int32_t literal : trail_) is_false_[literal] = 0;
    trail_.clear();
    return length;
  }

  // True if every literal of the hinted clause is false. Otherwise exactly one must not be, and it is made true.
  bool propagate(int64_t hint) {
    if (hint < 0) throw Rejected{"it is a RAT step, which this checker does not take"};
    const int32_t* literal = clauses_.find(hint);
    if (!literal) throw Rejected{"its hint " + std::to_string(hint) + " is no live clause"};
    int32_t open = 0;
    for (; *literal; literal++, work_++) {
      if (is_false_[*literal]) continue;
      if (open && open != *literal) throw Rejected{"its hint " + std::to_string(hint) + " is not a unit"};
      open = *literal;
    }
    if (work_ > 1 << 22 && (work_ = 0, crew_.stopped())) throw Stopped{};
    if (open) make_false(-open);
    return !open;
  }

  // Both a literal and its negative become false only if the new clause is a tautology, which is sound to add.
  void make_false(int32_t literal) {
    if (!is_false_[literal]) is_false_[literal] = 1, trail_.push_back(literal);
  }

  Crew& crew_;
  Clauses clauses_;
  int64_t variables_ = 0;
  std::vector<char> falsity_;
  char* is_false_ = nullptr;  // indexed by literal
  std::vector<int32_t> trail_;
  size_t work_ = 0;
};

using Failure = std::optional<std::pair<size_t, std::string>>;

// Checks (packed formula, proof's file descriptor) pairs on threads. Gives the index and cause of a failure, if any.
Failure check_lrat(const std::vector<std::pair<nb::bytes, int>>& jobs, int threads, double seconds) {
  std::vector<std::vector<int32_t>> formulas;
  for (const auto& [packed, descriptor] : jobs) {
    auto& formula = formulas.emplace_back(packed.size() / sizeof(int32_t));
    if (!formula.empty()) std::memcpy(formula.data(), packed.c_str(), formula.size() * sizeof(int32_t));
  }
  std::vector<std::string> causes(jobs.size());
  std::atomic<size_t> taken{0}, accepted{0};
  Crew crew(seconds);
  crew.run(std::min<size_t>(std::max(threads, 1), jobs.size()), [&](int) {
    for (size_t job; (job = taken++) < jobs.size();) {
      try {
        ProofReader proof(jobs[job].second, crew);
        Checker(formulas[job], crew).refute(proof);
        accepted++;
      } catch (Rejected& rejected) {
        causes[job] = rejected.why;
        crew.stop();
      } catch (Stopped&) {
        return;
      }
    }
  });
  for (size_t job = 0; job < jobs.size(); job++)
    if (!causes[job].empty()) return std::pair(job, causes[job]);
  if (accepted != jobs.size()) return std::pair(size_t(0), std::string("the check was cut off"));
  return std::nullopt;
}

}  // namespace

void bind_lrat(nb::module_& m) {
  m.def("check_lrat", &check_lrat, nb::arg("jobs"), nb::arg("threads"), nb::arg("seconds") = 1e300);
}
