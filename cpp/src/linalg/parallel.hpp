// Threads over batches. They live for one call only, so there is no pool to break at a fork and
// nothing spins beside the decoder.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <thread>

#include "geobci/arrays.hpp"
#include "linalg/interruption.hpp"
#include "simd/kernels.hpp"

namespace geobci::detail {

using Task = std::function<void(Index)>;

/// It computes as this thread does. On Windows a new one would not inherit the rounding.
std::thread start_thread(std::function<void()> work);

/// Runs tasks 0 to count - 1, each of about `flops` operations. Every thread calls `make_worker`
/// once, to own its buffers. If tasks throw, the lowest one's exception is rethrown. An
/// interruption of the calling thread stops the others too.
void parallel_for(Index count, double flops, const std::function<Task()>& make_worker);

/// From now on, batch kernels called from this thread use at most so many, or with 0 all that
/// num_threads allows. Returns the cap until now.
int cap_own_threads(int count);
inline void keep_to_this_thread() { cap_own_threads(1); }

/// About what a spectral function of one matrix costs.
inline double spectral_flops(Index size) { return double(size * size) * double(10 * size + 500); }

template <class Real = double>
Index group_capacity(Index count) {
  return std::clamp<Index>(count, 1, simd::kernels<Real>().lanes);
}

/// A worker in a precision. `make(Real())` gives one that returns whether it has done its work.
/// What the one in single precision leaves undone goes to one in double, which is made at first
/// need.
template <class Real, class Make>
auto in_precision(Make make) {
  if constexpr (std::is_same_v<Real, double>) {
    return make(0.0);
  } else {
    return [make, quick = std::optional<decltype(make(0.0F))>(),
            exact = std::optional<decltype(make(0.0))>()](const auto&... work) mutable {
      if (!quick) quick.emplace(make(0.0F));
      if ((*quick)(work...)) return true;
      if (!exact) exact.emplace(make(0.0));
      quick.reset();  // what overflowed may linger in its padding
      return (*exact)(work...);
    };
  }
}

/// Splits `count` matrices into groups that fill the SIMD lanes, whatever the number of threads.
/// `make_worker` is as for `in_precision`, and its workers take (first, count).
template <class Real, class MakeWorker>
void for_each_group(Index count, Index size, MakeWorker make_worker) {
  const Index lanes = group_capacity<Real>(count);
  parallel_for((count + lanes - 1) / lanes, double(lanes) * spectral_flops(size), [&]() -> Task {
    return [=, worker = in_precision<Real>(make_worker)](Index group) mutable {
      worker(group * lanes, std::min(lanes, count - group * lanes));
    };
  });
}

}  // namespace geobci::detail
