// Three incomplete searches for a pairing of columns under which the rows of a matrix commute.
//
// A pair of columns (a, b) adds the alternating form a∧b to the matrix of commutators, which must end as zero. A
// pairing is a list in which places 2i and 2i + 1 hold the columns of qubit i. With `block`, only the odd places are
// ever exchanged, so the two halves stay apart. The caller checks whatever comes back.
#include <nanobind/stl/vector.h>

#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <unordered_set>
#include <utility>

#include "crew.h"
#include "packed.h"

namespace {

using Pairing = std::vector<uint32_t>;

Pairing random_pairing(size_t columns, bool block, std::mt19937_64& random) {
  Pairing pairing(columns);
  for (size_t j = 0; j < columns; j++) pairing[j] = uint32_t(j / 2 + j % 2 * (columns / 2));
  size_t stride = block ? 2 : 1;
  for (size_t j = stride; j < columns; j++) std::swap(pairing[j], pairing[j - random() % (j / stride + 1) * stride]);
  return pairing;
}

// Simulated annealing on the number of anticommuting pairs of rows. It suits sparse columns, where a move changes few.
class Annealer {
 public:
  Annealer(const BitMatrix& columns, bool block, u64 seed)
      : columns_(columns), block_(block), random_(seed), pairing_(random_pairing(columns.height, block, random_)),
        commutators_(columns.width, columns.width), u_(columns.words), v_(columns.words) {
    for (size_t j = 0; j < pairing_.size(); j += 2) {
      std::copy_n(column(j), columns.words, u_.begin());
      std::copy_n(column(j + 1), columns.words, v_.begin());
      cost_ += change<true>();
    }
  }

  bool cool(u64 moves, Crew& crew) {
    constexpr double hot = 0.6, cold = 0.25;
    size_t size = pairing_.size();
    for (u64 move = 0; move < moves && cost_; move++) {
      if (move % 1024 == 0) {
        if (crew.stopped()) break;
        set_temperature(hot + (cold - hot) * double(move) / double(moves));
      }
      u64 draw = random_();
      size_t p = ((draw & 0xffffffff) * size >> 32) | block_, q = ((draw >> 32) * size >> 32) | block_;
      if (p / 2 == q / 2) continue;
      // Exchanging b and c in a∧b + c∧d adds (a + d)∧(b + c).
      for (size_t w = 0; w < u_.size(); w++) {
        u_[w] = column(p ^ 1)[w] ^ column(q ^ 1)[w];
        v_[w] = column(p)[w] ^ column(q)[w];
      }
      long rise = change<false>();
      if (rise > 0 && (size_t(rise) >= accept_.size() || random_() >> 32 >= accept_[rise])) continue;
      cost_ += change<true>();
      std::swap(pairing_[p], pairing_[q]);
    }
    return cost_ == 0;
  }

  const Pairing& pairing() const { return pairing_; }

 private:
  const u64* column(size_t place) const { return columns_.row(pairing_[place]); }

  void set_temperature(double temperature) {
    double chance = 0x1p32, ratio = std::exp(-1 / temperature);
    for (u64& threshold : accept_) threshold = u64(chance), chance *= ratio;
  }

  // What adding u∧v does to the cost.
  template <bool apply>
  long change() {
    long rise = 0;
    for (size_t w = 0; w < u_.size(); w++)
      for (u64 rest = u_[w] | v_[w]; rest; rest &= rest - 1) {
        int bit = std::countr_zero(rest);
        u64 in_u = -(u_[w] >> bit & 1), in_v = -(v_[w] >> bit & 1), *row = commutators_.row(w * 64 + bit);
        for (size_t i = 0; i < u_.size(); i++) {
          u64 after = row[i] ^ (in_u & v_[i]) ^ (in_v & u_[i]);
          rise += std::popcount(after) - std::popcount(row[i]);
          if (apply) row[i] = after;
        }
      }
    return rise / 2;
  }

  const BitMatrix& columns_;
  bool block_;
  std::mt19937_64 random_;
  Pairing pairing_;
  BitMatrix commutators_;
  std::vector<u64> u_, v_;
  std::array<u64, 16> accept_{};
  long cost_ = 0;
};

// A beam search for sparse columns that settles one row at a time, the one with the fewest free columns.
//
// The row commutes with the others if the partners of its free columns sum to its commutators so far. Columns that
// pair with each other sum to the same whichever way they pair, so the search looks for a few columns of the row and
// as many outside it that mend the sum, and then samples ways to pair them. States with few commutators and many
// free columns are kept.
template <class Rows, size_t kColumns>
class Beam {
 public:
  Beam(const BitMatrix& columns, u64 seed) : random_(seed), holders_(columns.width) {
    for (size_t a = 0; a < columns.height; a++) {
      columns_.push_back(Rows(columns.row(a)[0]));
      keys_.push_back(random_());
      everyone_.push_back(uint8_t(a));
      heaviest_ = std::max(heaviest_, std::popcount(columns_[a]));
      columns.for_ones(a, [&](size_t i) { holders_[i].push_back(uint8_t(a)); });
    }
    for (auto& holders : holders_) std::shuffle(holders.begin(), holders.end(), random_);
  }

  std::vector<Pairing> search(size_t bytes, size_t most, Crew& crew) {
    width_ = std::max<size_t>(1, bytes / sizeof(State) / 3);
    std::vector<State> states(1);
    std::copy(everyone_.begin(), everyone_.end(), states[0].partner.begin());
    for (size_t i = 0; i < holders_.size(); i++) states[0].free[i] = uint16_t(holders_[i].size());
    std::vector<Pairing> found;
    while (!states.empty() && found.empty()) {
      worst_ = std::numeric_limits<float>::infinity();
      samples_ = 10 + width_ / states.size() / 4;
      for (const State& state : states) {
        if (found.size() == most || crew.stopped()) return found;
        allowance_ = long(std::min<size_t>(kEffort * width_ / states.size(), 1 << 22));
        if (!expand(state)) found.push_back(completed(state));
      }
      trim();
      states = std::exchange(next_, {});
    }
    return found;
  }

 private:
  static constexpr size_t kRows = 8 * sizeof(Rows), kEffort = 150;
  using Columns = std::vector<uint8_t>;

  struct State {
    std::array<Rows, kRows> commutators{};
    std::array<uint16_t, kRows> free{};       // how many columns of each row have no partner
    std::array<uint8_t, kColumns> partner{};  // a free column is its own
    u64 key = 0;                              // a hash of which columns are free
    float score = 0;
    int pairs = 0;
  };

  // False if every row is settled.
  bool expand(const State& state) {
    size_t row = kRows;
    for (size_t i = 0; i < holders_.size(); i++)
      if (state.free[i] && (row == kRows || state.free[i] < state.free[row])) row = i;
    if (row == kRows) return false;
    state_ = &state;
    for (uint8_t a : everyone_) taken_[a] = state.partner[a] != a;
    Rows wanted = state.commutators[row];
    inside_.clear();
    for (uint8_t a : holders_[row])
      if (!std::exchange(taken_[a], true)) inside_.push_back(a), wanted ^= columns_[a];
    std::shuffle(inside_.begin(), inside_.end(), random_);
    for (size_t count = inside_.size() % 2; count <= inside_.size() && allowance_ > 0; count += 2)
      choose_inside(0, 0, count, wanted);
    return true;
  }

  // Moves `count` of the row's columns to the front of inside_.
  void choose_inside(size_t chosen, size_t from, size_t count, Rows wanted) {
    if (chosen == count) return choose_outside(count, wanted);
    for (size_t j = from; j + count - chosen <= inside_.size() && allowance_ > 0; j++) {
      std::swap(inside_[chosen], inside_[j]);
      choose_inside(chosen + 1, j + 1, count, wanted ^ columns_[inside_[chosen]]);
      std::swap(inside_[chosen], inside_[j]);
    }
  }

  // Adds `count` free columns to outside_ that sum to `wanted`.
  void choose_outside(size_t count, Rows wanted) {
    if (--allowance_ < 0 || size_t(std::popcount(wanted)) > heaviest_ * count) return;
    if (!count) return sample();
    size_t tried = tried_.size();
    for (uint8_t b : wanted ? holders_[std::countr_zero(wanted)] : everyone_) {
      if ((count == 1 && columns_[b] != wanted) || std::exchange(taken_[b], true)) continue;
      tried_.push_back(b), outside_.push_back(b);
      choose_outside(count - 1, wanted ^ columns_[b]);
      outside_.pop_back();
    }
    for (; tried_.size() > tried; tried_.pop_back()) taken_[tried_.back()] = false;
  }

  void sample() {
    size_t count = outside_.size(), ways = 1;
    for (size_t i = 1; i <= count; i++) ways = std::min(ways * i, samples_);
    for (size_t i = 1; count + i < inside_.size(); i += 2) ways = std::min(ways * i, samples_);
    order_ = inside_, mates_ = outside_;
    for (; ways && allowance_ > 0; ways--) {
      State child = *state_;
      for (size_t i = 0; i < count; i++) pair(child, order_[i], draw(mates_, i));
      for (size_t i = count; i < order_.size(); i += 2) pair(child, order_[i], draw(order_, i + 1));
      allowance_ -= long(4 + order_.size());
      keep(child);
    }
  }

  uint8_t draw(Columns& columns, size_t place) {
    std::swap(columns[place], columns[place + ((random_() >> 32) * (columns.size() - place) >> 32)]);
    return columns[place];
  }

  void pair(State& state, uint8_t a, uint8_t b) const {
    for (auto [one, other] : {std::pair{a, b}, std::pair{b, a}}) {
      for (Rows rest = columns_[one]; rest; rest &= rest - 1)
        state.commutators[std::countr_zero(rest)] ^= columns_[other], state.free[std::countr_zero(rest)]--;
      state.partner[one] = other, state.key ^= keys_[one];
    }
    state.pairs++;
  }

  void keep(State& state) {
    int twice = 0;
    for (size_t i = 0; i < holders_.size(); i++) {
      int count = std::popcount(state.commutators[i]);
      if (count > state.free[i] * heaviest_) return;
      twice += count;
    }
    state.score = float(twice / 2 + 4 * state.pairs) + float(random_() >> 54) / 1024;
    if (state.score < worst_) next_.push_back(state);
    if (next_.size() >= 2 * width_) trim();
  }

  // Keeps the best states, and one of those that have the same future.
  void trim() {
    std::unordered_set<u64> seen(next_.size());
    std::erase_if(next_, [&](const State& state) {
      u64 key = state.key;
      for (size_t i = 0; i < holders_.size(); i++) key = (key ^ key >> 29) * 0x9e3779b97f4a7c15 + state.commutators[i];
      return !seen.insert(key).second;
    });
    if (next_.size() <= width_) return;
    std::vector<float> scores;
    for (const State& state : next_) scores.push_back(state.score);
    std::nth_element(scores.begin(), scores.begin() + width_, scores.end());
    worst_ = scores[width_];
    std::erase_if(next_, [&](const State& state) { return state.score >= worst_; });
  }

  // The columns that are still free are zero, so they pair in any way.
  Pairing completed(const State& state) const {
    Pairing pairing;
    for (uint8_t a : everyone_)
      if (a < state.partner[a]) pairing.push_back(a), pairing.push_back(state.partner[a]);
    for (uint8_t a : everyone_)
      if (a == state.partner[a]) pairing.push_back(a);
    return pairing;
  }

  std::mt19937_64 random_;
  std::vector<Columns> holders_;  // the columns of each row
  std::vector<Rows> columns_;
  std::vector<u64> keys_;
  std::vector<State> next_;
  Columns everyone_, inside_, outside_, tried_, order_, mates_;
  std::array<bool, kColumns> taken_{};
  const State* state_ = nullptr;
  size_t width_ = 0, samples_ = 0;
  long allowance_ = 0;
  int heaviest_ = 0;
  float worst_ = 0;
};

// Wagner's generalised birthday search. The qubits of a random pairing are dealt into two or four groups, each
// group is paired in every possible way, and lists of linear hashes of the commutators are joined until they cancel.
class Birthday {
 public:
  Birthday(const BitMatrix& columns, bool block, u64 seed)
      : columns_(columns), stride_(block ? 2 : 1), rows_(columns.width), entry_hashes_(rows_ * rows_) {
    std::mt19937_64 random(seed);
    pairing_ = random_pairing(columns.height, block, random);
    for (size_t i = 0; i < rows_; i++)
      for (size_t j = 0; j < i; j++) entry_hashes_[i * rows_ + j] = entry_hashes_[j * rows_ + i] = random();
  }

  std::vector<Pairing> search(size_t groups, size_t qubits, size_t most, Crew& crew) {
    size_ = 2 * qubits;
    if (size_ > kMaxSize) throw std::invalid_argument("groups too large");
    for (size_t place = 0; place < size_; place += 2) length_ *= choices(place);
    u64 rest = 0;
    for (size_t j = groups * size_; j < pairing_.size(); j += 2) rest ^= hash(pairing_[j], pairing_[j + 1]);
    std::vector<List> lists;
    for (size_t group = 0; group < groups; group++) lists.push_back(hashes(group, group ? 0 : rest));
    int bits = std::bit_width(length_);
    std::array<Links, 2> below;
    if (groups == 4)
      for (size_t half = 0; half < 2; half++) {
        below[half] = join(lists[2 * half], lists[2 * half + 1], bits, (u64(1) << bits) - 1, 2 * length_, crew);
        List sums;
        for (auto [i, j] : below[half]) sums.push_back(std::rotr(lists[2 * half][i] ^ lists[2 * half + 1][j], bits));
        lists[half] = std::move(sums);
      }
    std::vector<Pairing> found;
    for (auto top : join(lists[0], lists[1], bits, ~u64(0), most, crew)) {
      Pairing& pairing = found.emplace_back(pairing_);
      for (size_t group = 0; group < groups; group++)
        arrange(pairing, group, groups == 2 ? top[group] : below[group / 2][top[group / 2]][group % 2]);
    }
    return found;
  }

 private:
  using List = std::vector<u64>;
  using Links = std::vector<std::array<uint32_t, 2>>;
  static constexpr size_t kMaxSize = 18;

  size_t choices(size_t place) const { return (size_ - place - 2) / stride_ + 1; }

  u64 hash(size_t a, size_t b) const {
    u64 sum = 0;
    columns_.for_ones(a, [&](size_t i) {
      columns_.for_ones(b, [&](size_t j) { sum ^= entry_hashes_[i * rows_ + j]; });
    });
    return sum;
  }

  // The hash of every pairing of one group, in the order that `arrange` numbers them.
  List hashes(size_t group, u64 offset) const {
    u64 table[kMaxSize][kMaxSize];
    uint8_t order[kMaxSize];
    for (size_t a = 0; a < size_; a++) {
      order[a] = uint8_t(a);
      for (size_t b = 0; b < size_; b++) table[a][b] = hash(pairing_[group * size_ + a], pairing_[group * size_ + b]);
    }
    List list;
    list.reserve(length_);
    auto extend = [&](auto& self, size_t place, u64 sum) -> void {
      if (place + 2 == size_) return list.push_back(sum ^ table[order[place]][order[place + 1]]);
      for (size_t other = place + 1; other < size_; other += stride_) {
        std::swap(order[place + 1], order[other]);
        self(self, place + 2, sum ^ table[order[place]][order[place + 1]]);
        std::swap(order[place + 1], order[other]);
      }
    };
    extend(extend, 0, offset);
    return list;
  }

  void arrange(Pairing& pairing, size_t group, size_t index) const {
    uint32_t* order = pairing.data() + group * size_;
    for (size_t place = 0, length = length_; place < size_; place += 2) {
      length /= choices(place);
      std::swap(order[place + 1], order[place + 1 + index / length * stride_]);
      index %= length;
    }
  }

  // Up to `most` pairs of indices whose entries agree on the mask, which holds the lowest `bits` bits.
  static Links join(const List& left, const List& right, int bits, u64 mask, size_t most, Crew& crew) {
    constexpr uint32_t none = ~uint32_t(0);
    constexpr size_t ahead = 16;
    u64 low = (u64(1) << bits) - 1;
    std::vector<uint32_t> first(low + 1, none), next(left.size());
    for (size_t i = 0; i < left.size(); i++) next[i] = std::exchange(first[left[i] & low], uint32_t(i));
    Links links;
    for (size_t j = 0; j < right.size() && (j % 1024 || !crew.stopped()); j++) {
      if (j + 2 * ahead < right.size()) {
        __builtin_prefetch(&first[right[j + 2 * ahead] & low]);
        if (uint32_t i = first[right[j + ahead] & low]; i != none)
          __builtin_prefetch(&left[i]), __builtin_prefetch(&next[i]);
      }
      for (uint32_t i = first[right[j] & low]; i != none; i = next[i]) {
        if ((left[i] ^ right[j]) & mask) continue;
        links.push_back({i, uint32_t(j)});
        if (links.size() >= most) return links;
      }
    }
    return links;
  }

  const BitMatrix& columns_;
  size_t stride_, rows_, size_ = 0, length_ = 1;  // the columns in a group, and its pairings
  std::vector<u64> entry_hashes_;
  Pairing pairing_;
};

// Runs attempt(seed, crew) once on each thread, with consecutive seeds, and gathers the pairings in that order.
template <class F>
std::vector<Pairing> gather(u64 seed, int threads, double seconds, F attempt) {
  std::vector<std::vector<Pairing>> found(std::max(threads, 1));
  Crew crew(seconds);
  crew.run(threads, [&](int index) { found[index] = attempt(seed + index, crew); });
  std::vector<Pairing> all;
  for (auto& some : found) all.insert(all.end(), some.begin(), some.end());
  return all;
}

BitMatrix even_columns(const Packed& packed) {
  BitMatrix columns(packed);
  if (columns.height == 0 || columns.height % 2) throw std::invalid_argument("the columns cannot be paired");
  return columns;
}

}  // namespace

void bind_pairing(nb::module_& m) {
  m.def("anneal_pairing", [](const Packed& packed, bool block, u64 moves, u64 seed, int threads, double seconds) {
    BitMatrix columns = even_columns(packed);
    return gather(seed, threads, seconds, [&](u64 own, Crew& crew) {
      Annealer annealer(columns, block, own);
      return std::vector<Pairing>(annealer.cool(moves, crew) ? 1 : 0, annealer.pairing());
    });
  });
  m.def("beam_pairings", [](const Packed& packed, bool block, size_t bytes, size_t most, u64 seed, int threads,
                            double seconds) {
    BitMatrix columns = even_columns(packed);
    if (block || columns.height > 256 || columns.width > 64) throw std::invalid_argument("not for the beam search");
    return gather(seed, threads, seconds, [&](u64 own, Crew& crew) {
      return columns.height <= 64 && columns.width <= 32 ? Beam<uint32_t, 64>(columns, own).search(bytes, most, crew)
                                                         : Beam<u64, 256>(columns, own).search(bytes, most, crew);
    });
  });
  m.def("birthday_pairings", [](const Packed& packed, bool block, size_t groups, size_t qubits, size_t most, u64 seed,
                                int threads, double seconds) {
    BitMatrix columns = even_columns(packed);
    if ((groups != 2 && groups != 4) || qubits == 0 || 2 * groups * qubits > columns.height)
      throw std::invalid_argument("the groups do not fit");
    return gather(seed, threads, seconds,
                  [&](u64 own, Crew& crew) { return Birthday(columns, block, own).search(groups, qubits, most, crew); });
  });
}
