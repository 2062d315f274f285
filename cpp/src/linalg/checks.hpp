// Reading the caller's matrices, and refusing bad ones by name.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

void require_channels(const Stack& stack);
void require_same_channels(const Stack& a, const Stack& b);

/// Refuses a matrix that is not finite or not symmetric.
void load(Padded& out, const Stack& stack, Index i);

/// Refuses a matrix that is indefinite or numerically singular. A bound on its condition number
/// settles the matter at no cost, except for the rare matrix near the limit.
void require_definite(const Stack& stack, Index i, double condition_bound);

/// The number of items that two stacks broadcast to.
Index broadcast_count(const Stack& a, const Stack& b);

[[noreturn]] void refuse_overflow(const std::string& label);

}  // namespace geobci::detail
