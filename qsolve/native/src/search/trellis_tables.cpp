// The lightest word of a coset, by dynamic programming over the generators that cross each cut (encodings/trellis.md).
#include <memory>
#include <optional>

#include "minimal_span.h"

namespace {

using u8 = uint8_t;

constexpr size_t kBlock = 128;  // entries that the loops below treat at once, so that they compile to vector code
constexpr u8 kHeavy = 254;      // a weight stands for itself below this, and for "at least this" from here on
constexpr int kMostBits = 30;
constexpr size_t kWorthThreads = 1 << 14;  // entries of a table

// For each choice of coefficients of the open generators, the least weight on the sites passed. Bit i of an index is
// the coefficient of open[i]. They are kept in ascending order, so that tables from both sides of a cut match.
class Table {
 public:
  std::vector<int> open;

  // Pages are touched only as the table grows. Entries beyond size() are scratch.
  explicit Table(int most_bits) : data_(new u8[std::max(2 * kBlock, size_t(1) << most_bits)]) {
    std::fill_n(data_.get(), 2 * kBlock, 0);
  }

  size_t size() const { return size_t(1) << open.size(); }
  const u8* data() const { return data_.get(); }

  void add(int generator) {
    auto place = std::lower_bound(open.begin(), open.end(), generator);
    with_run(place - open.begin(), [&]<size_t Run>(size_t run) { spread<Run>(run); });
    open.insert(place, generator);
  }

  void remove(int generator) {
    auto place = std::lower_bound(open.begin(), open.end(), generator);
    with_run(place - open.begin(), [&]<size_t Run>(size_t run) { halve<Run>(run); });
    open.erase(place);
  }

  // Bit b of a site is the parity of the index under masks[b], plus bit b of `offset`. Adds 1 where it is not zero.
  void charge(const size_t (&masks)[2], int offset) {
    auto value = [&](size_t index) {
      return std::popcount(index & masks[0]) % 2 + std::popcount(index & masks[1]) % 2 * 2;
    };
    u8 costs[4][kBlock];
    for (size_t i = 0; i < kBlock; i++)
      for (int high = 0, low = value(i) ^ offset; high < 4; high++) costs[high][i] = low != high;
    for (u8 *begin = data_.get(), *block = begin, *end = begin + size(); block < end; block += kBlock) {
      const u8* cost = costs[value(block - begin)];
      for (size_t i = 0; i < kBlock; i++) block[i] = std::min(block[i], kHeavy) + cost[i];
    }
  }

 private:
  // Indices that differ in one bit are a `run` apart. Run is that, or kBlock if it is more.
  template <size_t Run = 1, class F>
  static void with_run(size_t bit, F call) {
    if constexpr (Run < kBlock)
      if (size_t(1) << bit > Run) return with_run<2 * Run>(bit, call);
    call.template operator()<Run>(size_t(1) << bit);
  }

  template <size_t Run>
  void spread(size_t run) {
    u8* data = data_.get();
    for (size_t at = std::max(size(), kBlock); at > 0;) {
      at -= kBlock;
      u8 in[kBlock], *out = data + 2 * at - (at & (run - 1));
      std::memcpy(in, data + at, kBlock);
      for (size_t i = 0; i < kBlock / Run; i++)
        for (size_t half : {size_t(0), Run < kBlock ? Run : run})
          std::memcpy(out + 2 * i * Run + half, in + i * Run, Run);
    }
  }

  template <size_t Run>
  void halve(size_t run) {
    u8* data = data_.get();
    for (size_t at = 0, end = size() / 2; at < end; at += kBlock) {
      u8 out[kBlock], *in = data + 2 * at - (at & (run - 1));
      for (size_t i = 0; i < kBlock / Run; i++)
        for (size_t j = 0; j < Run; j++)
          out[i * Run + j] = std::min(in[2 * i * Run + j], in[2 * i * Run + j + (Run < kBlock ? Run : run)]);
      std::memcpy(data + at, out, kBlock);
    }
  }

  std::unique_ptr<u8[]> data_;
};

// Tables from both ends meet at a cut, which gives the least weight and the coefficients of the generators there.
// With those fixed the two sides are smaller problems of the same kind, so no table is kept for a way back.
class CosetSearch {
 public:
  BitMatrix word;  // the coset's offset, plus the generators chosen so far

  CosetSearch(BitMatrix generators, BitMatrix offset, int bits, Crew& crew)
      : word(std::move(offset)), span_(std::move(generators), crew), bits_(bits), crew_(crew), end_(span_.rows.width) {
    std::vector<int> start(span_.rows.height);
    start_.resize(span_.rows.width);
    for (size_t at = 0; at < span_.rows.width; at++) {
      if (span_.starting[at] != kNone) start[span_.starting[at]] = at;
      if (span_.ending[at] != kNone) end_[start_[at] = start[span_.ending[at]]] = at;
    }
  }

  // The sites from `first` to before `last`, with the generators that lie within them.
  struct Range {
    int first, middle, last, most_bits = 0;
  };

  // The middle is where the work on both sides is equal.
  Range range(int first, int last) const {
    Range range{first, first + 1, last};
    std::vector<double> work{0};
    for (int site = first, open = 0; site < last; site++) {
      each_tip(range, site, true, [&](int) { open++; });
      range.most_bits = std::max(range.most_bits, open);
      work.push_back(work.back() + kBlock + double(u64(1) << std::min(open, 63)));
      each_tip(range, site, false, [&](int) { open--; });
    }
    if (range.most_bits > kMostBits) throw std::invalid_argument("the trellis is too wide");
    while (range.middle + 1 < last && 2 * work[range.middle - first] < work.back()) range.middle++;
    return range;
  }

  Table sweep(const Range& range, bool forward) const {
    Table table(range.most_bits);
    int count = forward ? range.middle - range.first : range.last - range.middle;
    for (int passed = 0; passed < count && !crew_.stopped(); passed++) {
      int site = forward ? range.first + passed : range.last - 1 - passed, offset = 0;
      each_tip(range, site, forward, [&](int generator) { table.add(generator); });
      size_t masks[2] = {};
      for (int bit = 0; bit < bits_; bit++) {
        offset |= word.get(0, site * bits_ + bit) << bit;
        for (size_t i = 0; i < table.open.size(); i++)
          masks[bit] |= size_t(span_.rows.get(span_.starting[table.open[i]], site * bits_ + bit)) << i;
      }
      table.charge(masks, offset);
      each_tip(range, site, !forward, [&](int generator) { table.remove(generator); });
    }
    return table;
  }

  // Returns the least weight, and adds to the word the generators that it takes at the cut.
  int join(const Table& left, const Table& right) {
    const u8 *a = left.data(), *b = right.data();
    int least = 2 * 255;
    for (size_t i = 0, end = left.size(); i < end; i++) least = std::min(least, a[i] + b[i]);
    size_t best = 0;
    while (a[best] + b[best] != least) best++;
    for (size_t i = 0; i < left.open.size(); i++)
      if (best >> i & 1) word.add(0, span_.rows.row(span_.starting[left.open[i]]));
    return least;
  }

  // Makes the word lightest on these sites.
  void settle(int first, int last) {
    if (last - first == 1) return settle_site(first);
    if (last == first) return;
    Range part = range(first, last);
    {
      Table left = sweep(part, true), right = sweep(part, false);
      if (crew_.stopped()) return;
      join(left, right);
    }
    settle(first, part.middle), settle(part.middle, last);
  }

 private:
  static constexpr int kNone = MinimalSpan::kNone;

  // The generators within the range that start, or else end, in a site. Each goes by the position of its start.
  template <class F>
  void each_tip(const Range& range, int site, bool starts, F visit) const {
    for (int at = site * bits_; at < (site + 1) * bits_; at++) {
      if (starts && span_.starting[at] != kNone && end_[at] < range.last * bits_) visit(at);
      if (!starts && span_.ending[at] != kNone && start_[at] >= range.first * bits_) visit(start_[at]);
    }
  }

  // The generators within one site are in echelon form, so this clears the site if they can.
  void settle_site(int site) {
    each_tip({site, site, site + 1}, site, true, [&](int at) {
      if (word.get(0, at)) word.add(0, span_.rows.row(span_.starting[at]));
    });
  }

  MinimalSpan span_;
  int bits_;
  Crew& crew_;
  std::vector<int> end_, start_;  // of the generator that starts, or ends, at a position
};

// The columns go site by site. Returns None if time ran out, and otherwise the least weight in the coset, which is
// "at least" from kHeavy on, and the packed lightest word if its weight is known and at most `weight`.
nb::object lightest_in_coset(const Packed& generators, const Packed& offset, int bits, int weight, int threads,
                             double seconds) {
  BitMatrix rows(generators), word(offset);
  if (word.height != 1 || word.width != rows.width) throw std::invalid_argument("the offset must be one word");
  int sites = word.width / bits, least = 0;
  std::optional<CosetSearch> search;
  std::optional<Table> sides[2];
  Crew crew(seconds);
  crew.run(1, [&](int) { search.emplace(std::move(rows), std::move(word), bits, crew); });
  if (crew.was_stopped()) return nb::none();
  auto whole = search->range(0, sites);
  threads = threads > 1 && size_t(1) << whole.most_bits >= kWorthThreads ? 2 : 1;
  crew.run(threads, [&](int index) {
    for (int side = index; side < 2; side += threads) sides[side] = search->sweep(whole, side == 0);
  });
  if (crew.was_stopped()) return nb::none();
  crew.run(1, [&](int) {
    least = std::min<int>(search->join(*sides[0], *sides[1]), kHeavy);
    sides[0].reset(), sides[1].reset();
    if (least <= weight && least < kHeavy) search->settle(0, whole.middle), search->settle(whole.middle, sites);
  });
  if (crew.was_stopped()) return nb::none();
  return nb::make_tuple(least, least <= weight && least < kHeavy ? nb::object(search->word.bytes()) : nb::none());
}

}  // namespace

void bind_trellis_tables(nb::module_& m) { m.def("lightest_in_coset", lightest_in_coset); }
