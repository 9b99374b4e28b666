// Runs a kernel on threads without the GIL, and stops it on Ctrl-C, at a deadline, or on an exception.
#pragma once

#include <nanobind/nanobind.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

class Crew {
 public:
  explicit Crew(double limit_seconds = 1e300) : limit_(limit_seconds) {}

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  bool was_stopped() const { return stopped_.load(); }

  // Workers ask this at least every few milliseconds. It reads the clock, so not at every step.
  bool stopped() {
    double now = elapsed();
    if (now >= limit_) stop();
    if (std::this_thread::get_id() == owner_ && now >= next_signal_check_ && !interrupted_) {
      next_signal_check_ = now + 0.05;
      nanobind::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) interrupted_ = true, stop();
    }
    return stopped_.load(std::memory_order_relaxed);
  }

  // Calls work(0) .. work(threads - 1) at once, work(0) on this thread. The caller holds the GIL. What a signal
  // handler or a worker threw is thrown again once all have returned.
  template <class F>
  void run(int threads, F work) {
    {
      nanobind::gil_scoped_release released;
      std::vector<std::thread> others;
      size_t finished = 0;
      guarded([&] {
        for (int index = 1; index < threads; index++)
          others.emplace_back([&, index] {
            guarded([&] { work(index); });
            std::lock_guard lock(mutex_);
            finished++;
            done_.notify_one();
          });
        work(0);
      });
      for (;; stopped()) {
        std::unique_lock lock(mutex_);
        if (done_.wait_for(lock, std::chrono::milliseconds(20), [&] { return finished == others.size(); })) break;
      }
      for (auto& thread : others) thread.join();
    }
    if (interrupted_) throw nanobind::python_error();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  template <class F>
  void guarded(F body) {
    try {
      body();
    } catch (...) {
      std::lock_guard lock(mutex_);
      if (!error_) error_ = std::current_exception();
      stop();
    }
  }

  Clock::time_point start_ = Clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  double limit_, next_signal_check_ = 0.05;
  bool interrupted_ = false;
  std::atomic<bool> stopped_{false};
  std::exception_ptr error_;
  std::mutex mutex_;
  std::condition_variable done_;
};
