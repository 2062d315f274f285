// Reading the caller's matrices, and refusing bad ones by name.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

void require_channels(const Stack& stack);
void require_same_channels(const Stack& a, const Stack& b);

/// Calls visit(entries) with those of matrix i, in the stack's own precision.
template <class Visit>
auto with_entries(const Stack& stack, Index i, Visit visit) {
  const Index first = stack.count == 1 ? 0 : i * stack.size * stack.size;
  return stack.singles ? visit(stack.singles + first) : visit(stack.data + first);
}

template <class Real>
simd::Entries load_entries(PaddedOf<Real>& out, const Stack& stack, Index i) {
  return with_entries(stack, i, [&](const auto* entries) {
    if constexpr (std::is_same_v<decltype(entries), const Real*>) {
      return kernels<Real>().load_symmetric(out, entries);
    } else {
      for (Index r = 0; r < stack.size; ++r)
        convert(entries + r * stack.size, stack.size, out.row(r));
      return kernels<Real>().load_symmetric(out, nullptr);
    }
  });
}

/// Refuses a matrix that is not finite or not symmetric, and so is always true.
bool load(Padded& out, const Stack& stack, Index i);
/// False for such a matrix, or one that floats cannot hold. Double precision has to judge it.
[[nodiscard]] bool load(PaddedOf<float>& out, const Stack& stack, Index i);

/// False if a float cannot hold the result. One that was worked out in double is then refused.
template <class Real, class Out>
bool store(const PaddedOf<Real>& result, Out* out, const Stack& source, Index i);

/// Refuses a matrix that is indefinite or numerically singular. A bound on its condition number
/// settles the matter at no cost, except for the rare matrix near the limit.
void require_definite(const Stack& stack, Index i, double condition_bound);

/// The number of items that two stacks broadcast to.
Index broadcast_count(const Stack& a, const Stack& b);

[[noreturn]] void refuse_overflow(const std::string& label);
[[noreturn]] void refuse_single(const std::string& label);

/// Whether floats keep all their digits in a matrix whose largest entries are of this size.
inline bool fits_single(double size) { return size > 1e-33 && size < 1e37; }

}  // namespace geobci::detail
