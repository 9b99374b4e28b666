// The loop of every long operation in this module.
#pragma once

#include "crew.h"

struct TimeIsUp : std::runtime_error {
  TimeIsUp() : std::runtime_error("time is up") {}
};

// In seconds on the steady clock. Linear algebra is called from everywhere, so its deadline is not an argument.
inline thread_local double deadline = 1e300;

inline double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Calls step(0) .. step(count - 1) without the GIL, heeding Ctrl-C and the deadline. Short work always finishes.
template <class F>
void for_each_step(size_t count, F step) {
  constexpr double SHORT_WORK = 0.25;
  Crew crew(std::max(SHORT_WORK, deadline - steady_seconds()));
  size_t i = 0;
  crew.run(1, [&](int) {
    for (; i < count && !(i % 64 == 63 && crew.stopped()); i++) step(i);
  });
  if (i < count) throw TimeIsUp();
}
