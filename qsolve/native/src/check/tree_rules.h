// The rules of a tree proof, as encodings/tree.md states them. Nothing here searches: it follows a record's symbols.
#pragma once

#include <set>
#include <string>

#include "packed.h"
#include "tree_loads.h"

namespace tree {

using Path = std::vector<int>;

struct Rejected : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require_few(const Lists& words, size_t most) {
  if (words.size() <= most) return;
  throw Rejected(most ? "the tree reaches too many logical words"
                      : "the tree reaches a logical word that is lighter than the claim");
}

template <class NextByte>
int read_number(NextByte next_byte) {
  u64 value = 0;
  for (int shift = 0; shift < 35; shift += 7) {
    int byte = next_byte();
    value |= u64(byte & 127) << shift;
    if (byte < 128 && value < 1u << 31) return value;
  }
  throw Rejected("a number is too large");
}

// A set of letters is a row of blocks; each set notes which of its blocks can be non-zero.
typedef u64 Lanes __attribute__((vector_size(32), may_alias));
struct alignas(32) Block {
  Lanes bits{};
};
inline bool any(const Block& block) {
#if defined(__AVX__)
  typedef long long Signed __attribute__((vector_size(32)));
  return !__builtin_ia32_ptestz256(Signed(block.bits), Signed(block.bits));
#else
  return block.bits[0] | block.bits[1] | block.bits[2] | block.bits[3];
#endif
}
inline bool contains(const Block* set, int letter) {
  return set[letter / 256u].bits[letter / 64u % 4] >> letter % 64u & 1;
}
inline void insert(Block* set, int letter) { set[letter / 256u].bits[letter / 64u % 4] |= u64(1) << letter % 64u; }
inline void remove(Block* set, int letter) { set[letter / 256u].bits[letter / 64u % 4] &= ~(u64(1) << letter % 64u); }

struct Facts {
  static constexpr size_t MOST_IMAGES = 1 << 22;
  struct Ban {
    int lemma, with, letter;  // after this lemma, `letter` is barred once `with` and the list's owner are chosen
  };

  int weight, relief;  // no relief is negative
  int sites, letters, blocks;
  Lists checks, checks_at, trivial, trivial_at, lemmas;
  BitMatrix logicals;  // a row for each letter
  std::vector<Block> masks;
  std::vector<size_t> mask_start;
  std::vector<int> first_block, last_block;
  std::vector<std::pair<int, int>> barred_after;  // (lemma, letter), by lemma
  std::vector<std::vector<Ban>> bans;
  std::vector<u64> fingerprints;    // linear in the syndrome
  std::vector<bool> fingerprinted;  // by low bits: could this be zero or a letter's fingerprint?

  Facts(int weight, int relief, int sites, const Lists& checks, const Packed& logicals, const Lists& trivial,
        const Lists& symmetries, const Lists& lemmas)
      : weight(weight),
        relief(relief),
        sites(sites),
        letters(std::get<1>(logicals)),
        blocks((letters + 255) / 256),
        checks(checks),
        checks_at(letters),
        trivial(trivial),
        trivial_at(letters),
        lemmas(lemmas),
        logicals(logicals),
        bans(letters),
        fingerprints(letters),
        fingerprinted(std::bit_ceil(128u * letters)) {
    u64 state = 1;
    for (size_t c = 0; c < checks.size(); c++) {
      const auto& row = checks[c];
      bool whole = blocks <= 3;
      first_block.push_back(whole || row.empty() ? 0 : row.front() / 256);
      last_block.push_back(whole ? blocks - 1 : row.empty() ? 0 : row.back() / 256);
      mask_start.push_back(masks.size());
      masks.resize(masks.size() + last_block[c] - first_block[c] + 1);
      state = state * 6364136223846793005u + 1442695040888963407u;
      for (int letter : row) {
        checks_at.at(letter).push_back(c), fingerprints[letter] ^= state ^ state >> 32;
        insert(&masks[mask_start[c]], letter - 256 * first_block[c]);
      }
    }
    fingerprinted[0] = true;
    for (u64 print : fingerprints) fingerprinted[print & (fingerprinted.size() - 1)] = true;
    for (size_t t = 0; t < trivial.size(); t++)
      for (int letter : trivial[t]) trivial_at.at(letter).push_back(t);
    size_t images = 0;
    for (size_t lemma = 0; lemma < lemmas.size(); lemma++) add_images(lemma, symmetries, images);
  }

  // What the lemmas must amount to: every letter that touches a logical row is barred.
  bool bars_every_logical() const {
    std::vector<bool> barred(letters);
    for (auto [lemma, letter] : barred_after) barred[letter] = true;
    for (int letter = 0; letter < letters; letter++)
      for (size_t w = 0; w < logicals.words; w++)
        if (logicals.row(letter)[w] && !barred[letter]) return false;
    return true;
  }

 private:
  void add_images(int lemma, const Lists& symmetries, size_t& images) {
    std::set<int> pattern(lemmas[lemma].begin(), lemmas[lemma].end());
    if (pattern.size() != lemmas[lemma].size() || pattern.empty() || pattern.size() > 3 || *pattern.begin() < 0 ||
        *pattern.rbegin() >= letters)
      throw Rejected("a lemma is not a set of one to three letters");
    Lists waiting{{pattern.begin(), pattern.end()}};
    std::set<std::vector<int>> met{waiting[0]};
    while (!waiting.empty()) {
      if (++images > MOST_IMAGES) throw Rejected("the lemmas have too many images");
      std::vector<int> set = std::move(waiting.back());
      waiting.pop_back();
      if (set.size() == 1) barred_after.push_back({lemma, set[0]});
      for (int owner : set)
        for (int letter : set)
          if (letter != owner)
            bans[owner].push_back({lemma, set.size() == 2 ? owner : set[0] + set[1] + set[2] - owner - letter, letter});
      for (const auto& symmetry : symmetries) {
        std::vector<int> image;
        for (int letter : set) image.push_back(symmetry.at(letter));
        std::sort(image.begin(), image.end());
        if (met.insert(image).second) waiting.push_back(image);
      }
    }
  }
};

// Checks one record after another. B is the number of blocks if that is at most 3, and otherwise 0.
template <int B>
class Follower {
 public:
  std::vector<Path> deferred;
  Lists reached;  // logical words

  // `alive` is asked now and then, and may throw.
  Follower(const Facts& facts, size_t most_words, std::function<void()> alive)
      : f(facts),
        most_words_(most_words),
        alive_(alive),
        nodes_(facts.weight + 5),
        allowed_(facts.blocks),
        scratch_(facts.blocks),
        loads_free_(facts.blocks),
        odd_(facts.checks.size()),
        chosen_(facts.letters),
        overlap_(facts.trivial.size()),
        meets_pattern_(facts.trivial.size()) {
    for (int letter = 0; letter < f.letters; letter++) insert(allowed_.data(), letter);
    if (f.relief >= 0) loads_ = make_loads(f.checks, f.checks_at, f.relief, odd_.data()), loads_->alive = alive;
  }

  void check(const Path& path, const std::string& symbols) {
    if (path.size() % 2 == 0 || path.size() / 2 > size_t(f.weight) || size_t(path[0]) >= f.lemmas.size())
      throw Rejected("a record has a malformed path");
    path_ = path, root_ = path.size(), lemma_ = path[0], deferred.clear(), reached.clear();
    next_ = symbols.data(), end_ = next_ + symbols.size();
    for (; applied_ > 0 && f.barred_after[applied_ - 1].first >= lemma_; applied_--)
      if (--times_barred_[f.barred_after[applied_ - 1].second] == 0)
        insert(allowed_.data(), f.barred_after[applied_ - 1].second);
    for (; applied_ < f.barred_after.size() && f.barred_after[applied_].first < lemma_; applied_++)
      times_barred_[f.barred_after[applied_].second]++, remove(allowed_.data(), f.barred_after[applied_].second);
    nodes_[0].free = allowed_;

    mark_pattern(1);
    for (int letter : f.lemmas[lemma_]) choose(letter);
    for (size_t i = 1; i < path.size(); i += 2) {
      if (size_t(path[i]) >= f.checks.size() || path[i + 1] >= f.letters)
        throw Rejected("a record has a malformed path");
      for (int letter : f.checks[path[i]])
        if (letter < path[i + 1]) remove(nodes_[word_.size()].free.data(), letter);
      choose(path[i + 1]);
    }
    follow();
    if (next_ != end_) throw Rejected("a record has symbols left over");
    while (!word_.empty()) unchoose();
    mark_pattern(0);
  }

 private:
  struct Node {
    std::vector<Block> free, taken;
    std::vector<int> odd;
    std::vector<int> in_packing;
    std::vector<char> skipped;  // by position in the branching check
    int count = 0;              // of odd checks
    u64 fingerprint = 0;
  };

  template <class F>
  void over(int check, F use) const {
    const Block* mask = B ? &f.masks[check * B] : &f.masks[f.mask_start[check]];
    for (int b = B ? 0 : f.first_block[check], last = B ? B - 1 : f.last_block[check]; b <= last; b++)
      use(b, mask++->bits);
  }

  void mark_pattern(int value) {
    for (int letter : f.lemmas[lemma_])
      for (int t : f.trivial_at[letter]) meets_pattern_[t] = value;
  }

  void choose(int letter) {
    const Node& above = nodes_[word_.size()];
    word_.push_back(letter), chosen_[letter]++;
    Node& node = nodes_[word_.size()];
    if (node.free.empty())
      node.free = node.taken = allowed_, node.odd.resize(f.checks.size() + 1), node.in_packing.resize(f.checks.size());
    Block* free = node.free.data();
    for (int b = 0; b < (B ? B : f.blocks); b++) free[b].bits = above.free[b].bits;
    node.fingerprint = above.fingerprint ^ f.fingerprints[letter];

    if (f.letters == f.sites)
      remove(free, letter);
    else
      for (int same = letter % f.sites; same < f.letters; same += f.sites) remove(free, same);
    for (const auto& ban : f.bans[letter]) {
      if (ban.lemma >= lemma_) break;
      if (chosen_[ban.with]) remove(free, ban.letter);
    }
    for (int t : f.trivial_at[letter]) {
      const auto& row = f.trivial[t];
      size_t with_another = 2 * (++overlap_[t] + 1);
      if (with_another < row.size()) continue;
      if (with_another > row.size())
        remove(free, row[0]);
      else if (meets_pattern_[t] || chosen_[row[0]])
        continue;
      for (size_t i = 1; i < row.size(); i++) remove(free, row[i]);
    }

    int count = 0, *list = node.odd.data(), *odd = odd_.data();
    for (int check : f.checks_at[letter]) odd[check] ^= 1;
    for (int i = 0, end = above.count; i < end; i++) list[count] = above.odd[i], count += odd[list[count]];
    for (int check : f.checks_at[letter]) list[count] = check, count += odd[check];
    node.count = count;
  }

  void unchoose() {
    int letter = word_.back();
    word_.pop_back(), chosen_[letter]--;
    for (int t : f.trivial_at[letter]) overlap_[t]--;
    for (int check : f.checks_at[letter]) odd_[check] ^= 1;
  }

  // Adds the check to a packing if `eligible` and none of its free letters is taken.
  bool try_to_pack(int check, bool eligible, const Block* free, Block* taken) const {
    Block shared;
    over(check, [&](int b, const Lanes& mask) { shared.bits |= mask & free[b].bits & taken[b].bits; });
    u64 packs = eligible & !any(shared);
    over(check, [&](int b, const Lanes& mask) { taken[b].bits |= mask & free[b].bits & -packs; });
    return packs;
  }

  int pack(Node& node) const {
    Block few[B ? B : 1], *taken = B ? few : node.taken.data();
    if (!B) std::fill_n(taken, f.blocks, Block{});
    const Block* free = node.free.data();
    int size = 0;
    for (int i = 0, end = node.count; i < end; i++) {
      int check = node.odd[i];
      size += node.in_packing[check] = try_to_pack(check, true, free, taken);
    }
    for (int b = 0; b < B; b++) node.taken[b].bits = few[b].bits;
    return size;
  }

  int inherit(const Node& node, int size, int letter) {
    Block few[B ? B : 1], *taken = B ? few : scratch_.data();
    for (int b = 0; b < (B ? B : f.blocks); b++) taken[b].bits = node.taken[b].bits;
    for (int check : f.checks_at[letter]) {
      u64 leaves = odd_[check] & node.in_packing[check];
      over(check, [&](int b, const Lanes& mask) { taken[b].bits &= ~(mask & -leaves); });
      size -= leaves;
    }
    for (int check : f.checks_at[letter]) size += try_to_pack(check, !odd_[check], node.free.data(), taken);
    return size;
  }

  void follow() {
    Node& node = nodes_[word_.size()];
    int left = f.weight - int(word_.size());
    if (left < 0) return;
    if (node.count == 0) return note_if_logical();
    if (left == 0) return;
    if (left == 1) {
      for (int letter : f.checks[node.odd[0]])
        if (f.fingerprints[letter] == node.fingerprint) choose(letter), follow(), unchoose();
      return;
    }
    if (++visits_ % 64 == 0) alive_();
    if (left == 2 && loads_)
      return branch(node, node.odd[0], [&](int, int letter) { return cannot_end(node, letter); });

    int symbol =
        read_number([&] { return next_ < end_ ? uint8_t(*next_++) : throw Rejected("a record ends too early"); });
    if (symbol == 1) {
      if (path_.size() == root_) throw Rejected("a record defers its own root");
      return deferred.push_back(path_);
    }
    if (symbol - 2 >= node.count) throw Rejected("a branching names a check that is not odd");
    int slack = loads_ ? load(node, left) : left - pack(node);
    if (symbol == 0) {
      if (slack >= 0)
        throw Rejected(loads_ ? "a leaf is not closed by its loads" : "a leaf is not closed by its packing");
      return;
    }
    int check = node.odd[symbol - 2];
    if (!loads_)
      return branch(node, check, [&](int, int letter) {
        return left == 2 ? cannot_end(node, letter) : inherit(node, left - slack, letter) >= left;
      });
    // The children will overwrite the loads, so all are judged first.
    node.skipped.clear();
    for (int letter : f.checks[check])
      node.skipped.push_back(!contains(node.free.data(), letter) || loads_->skips(letter, slack));
    branch(node, check, [&](int position, int) { return node.skipped[position]; });
  }

  template <class Skips>
  void branch(Node& node, int check, Skips skips) {
    const auto& row = f.checks[check];
    for (size_t position = 0; position < row.size(); position++) {
      int letter = row[position];
      if (!contains(node.free.data(), letter)) continue;
      remove(node.free.data(), letter);
      if (skips(position, letter)) continue;
      path_.push_back(check), path_.push_back(letter), choose(letter);
      follow();
      unchoose(), path_.pop_back(), path_.pop_back();
    }
  }

  // After this letter, the syndrome is surely neither zero nor a letter's.
  bool cannot_end(const Node& node, int letter) const {
    return !f.fingerprinted[(node.fingerprint ^ f.fingerprints[letter]) & (f.fingerprinted.size() - 1)];
  }

  // Tells the loads which letters were barred or freed since their last node, and returns this node's slack.
  int load(const Node& node, int left) {
    for (int b = 0; b < f.blocks; b++) {
      Block changed{node.free[b].bits ^ loads_free_[b].bits};
      if (!any(changed)) continue;
      loads_free_[b].bits = node.free[b].bits;
      for (int lane = 0; lane < 4; lane++)
        for (u64 rest = changed.bits[lane]; rest; rest &= rest - 1) {
          int letter = 256 * b + 64 * lane + std::countr_zero(rest);
          loads_->set_free(letter, contains(node.free.data(), letter));
        }
    }
    return loads_->start({node.odd.data(), size_t(node.count)}, left);
  }

  void note_if_logical() {
    for (size_t w = 0; w < f.logicals.words; w++) {
      u64 sum = 0;
      for (int letter : word_) sum ^= f.logicals.row(letter)[w];
      if (!sum) continue;
      reached.push_back(word_);
      return require_few(reached, most_words_);
    }
  }

  const Facts& f;
  size_t most_words_;
  std::function<void()> alive_;
  std::vector<Node> nodes_;
  std::vector<Block> allowed_, scratch_, loads_free_;
  std::unique_ptr<Loads> loads_;
  std::vector<int> odd_, chosen_, overlap_, meets_pattern_, word_, times_barred_ = std::vector<int>(f.letters);
  Path path_;
  size_t root_ = 0, applied_ = 0, visits_ = 0;
  int lemma_ = 0;
  const char *next_ = nullptr, *end_ = nullptr;
};

}  // namespace tree
