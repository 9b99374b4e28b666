// A detector error model, as stim prints it, as sparse columns. Its size is known before its loops are written out.
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "columns.h"

namespace {

constexpr u64 BEYOND = u64(1) << 62;  // every count stops here, where stim's own would wrap round
constexpr int OBSERVABLE = 1 << 30;   // added to an observable's number until the detectors are counted

u64 plus(u64 a, u64 b) { return std::min(a + b, BEYOND); }
u64 times(u64 a, u64 b) { return a && b > BEYOND / a ? BEYOND : a * b; }

// One pass of a repeat block, or the whole model.
struct Block {
  // Errors [first, end) of the text, or else `passes` of an inner block, `offset` detectors into this pass.
  struct Step {
    u64 offset, first, end, passes;
    std::vector<Block> inner;
  };
  std::vector<Step> steps;
  u64 shift = 0, detectors = 0, faults = 0, ones = 0, impossible = 0;
};

class ErrorModel {
 public:
  ErrorModel(std::string_view text, int max_depth) : rest_(text) { whole = block(max_depth); }

  Block whole;
  u64 observables = 0;
  std::vector<u64> periods;
  std::string outline;  // the lines that are no errors

  PackedColumns columns() const {
    if (std::max({whole.detectors, observables, whole.faults, whole.ones}) >= OBSERVABLE)
      throw std::invalid_argument("the error model is too large");
    nb::bytes starts(nullptr, 4 * (whole.faults + 1)), entries(nullptr, 4 * whole.ones);
    Output out{reinterpret_cast<int*>(PyBytes_AS_STRING(starts.ptr())),
               reinterpret_cast<int*>(PyBytes_AS_STRING(entries.ptr()))};
    *out.starts++ = 0;
    write(whole, 0, out);
    return {starts, entries, whole.detectors + observables};
  }

 private:
  struct Output {
    int *starts, *entries, ones = 0;
  };

  void write(const Block& block, u64 base, Output& out) const {
    for (const auto& step : block.steps) {
      u64 offset = plus(base, step.offset);
      for (u64 pass = 0; pass < step.passes; pass++)
        write(step.inner[0], plus(offset, times(pass, step.inner[0].shift)), out);
      for (u64 j = step.first; j < step.end; j++) {
        for (int row : errors_[j])
          out.entries[out.ones++] = row < OBSERVABLE ? offset + row : whole.detectors + (row - OBSERVABLE);
        *out.starts++ = out.ones;
      }
    }
  }

  // Reads up to the brace that closes this block.
  Block block(int depth_left) {
    if (depth_left < 0) throw std::overflow_error("repeat blocks nest too deep");
    Block here;
    while (!rest_.empty()) {
      std::string_view line = until(rest_, '\n');
      line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
      std::string_view name = line.substr(0, line.find_first_of(" [("));
      if (name != "error") outline.append(line).push_back('\n');
      line.remove_prefix(name.size());
      if (line.starts_with('[')) until(line, ']');
      std::string_view arguments = line.starts_with('(') ? until(line, ')').substr(1) : "";
      if (name == "}") break;
      if (name == "error")
        error(here, line, arguments != "0" && arguments != "-0");
      else if (name == "detector" || name == "logical_observable")
        targets(here, line);
      else if (name == "shift_detectors")
        here.shift = plus(here.shift, number(line));
      else if (name == "repeat")
        repeat(here, number(line), block(depth_left - 1));
      else if (!name.empty())
        throw std::invalid_argument("an unknown instruction in an error model");
    }
    return here;
  }

  void error(Block& here, std::string_view line, bool possible) {
    targets(here, line);
    if (!possible) rows_.clear(), here.impossible = plus(here.impossible, 1);
    cancel_pairs(rows_);
    u64 j = errors_.width();
    errors_.append(rows_);
    auto& steps = here.steps;
    if (steps.empty() || steps.back().end != j || steps.back().offset != here.shift || steps.back().passes)
      steps.push_back({here.shift, j, j, 0, {}});
    steps.back().end++;
    here.faults = plus(here.faults, 1), here.ones = plus(here.ones, rows_.size());
  }

  void repeat(Block& here, u64 passes, Block inner) {
    if (!passes) return;
    periods.push_back(inner.shift);
    u64 offset = here.shift, last = plus(offset, times(passes - 1, inner.shift));
    if (inner.detectors) here.detectors = std::max(here.detectors, plus(last, inner.detectors));
    here.shift = plus(last, inner.shift);
    here.faults = plus(here.faults, times(passes, inner.faults));
    here.ones = plus(here.ones, times(passes, inner.ones));
    here.impossible = plus(here.impossible, times(passes, inner.impossible));
    if (!inner.faults) return;
    here.steps.push_back({offset, 0, 0, passes, {}});
    here.steps.back().inner.push_back(std::move(inner));
  }

  // Counts the detectors and observables of a line, and lists them in rows_.
  void targets(Block& here, std::string_view line) {
    rows_.clear();
    while (!line.empty()) {
      std::string_view word = until(line, ' ');
      if (word.empty() || word == "^") continue;
      bool detector = word[0] == 'D';
      u64 index = number(word.substr(1)), &count = detector ? here.detectors : observables;
      count = std::max(count, plus(detector ? here.shift : 0, plus(index, 1)));
      rows_.push_back(std::min<u64>(index, OBSERVABLE - 1) + (detector ? 0 : OBSERVABLE));
    }
  }

  // Takes the text up to a mark, and the mark, off the front.
  static std::string_view until(std::string_view& text, char mark) {
    std::string_view head = text.substr(0, text.find(mark));
    text.remove_prefix(std::min(head.size() + 1, text.size()));
    return head;
  }

  static u64 number(std::string_view text) {
    u64 value = 0;
    for (char digit : text)
      if (digit >= '0' && digit <= '9') value = plus(times(10, value), digit - '0');
    return value;
  }

  std::string_view rest_;  // the text still to read, during construction
  Columns errors_{0};      // each error line once
  std::vector<int> rows_;
};

}  // namespace

void bind_error_model(nb::module_& m) {
  nb::class_<ErrorModel>(m, "ErrorModel")
      .def(nb::init<std::string_view, int>())
      .def_prop_ro("detectors", [](const ErrorModel& model) { return model.whole.detectors; })
      .def_prop_ro("faults", [](const ErrorModel& model) { return model.whole.faults; })
      .def_prop_ro("ones", [](const ErrorModel& model) { return model.whole.ones; })
      .def_prop_ro("impossible", [](const ErrorModel& model) { return model.whole.impossible; })
      .def_ro("observables", &ErrorModel::observables)
      .def_ro("periods", &ErrorModel::periods)
      .def_ro("outline", &ErrorModel::outline)
      .def("columns", &ErrorModel::columns);
}
