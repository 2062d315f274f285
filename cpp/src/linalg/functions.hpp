#pragma once

#include "linalg/group.hpp"

namespace geobci::detail {

/// Single precision gives way to double where rounding may grow by more than this.
constexpr double kSingleCondition = 2e4;

/// Fills the group with `function` of matrices first to first + count - 1, or refuses one of them.
bool load_function(Group& group, Function function, const Stack& stack, Index first, Index count);
/// False if one of them needs double precision.
[[nodiscard]] bool load_function(GroupOf<float>& group, Function function, const Stack& stack,
                                 Index first, Index count);

/// Refuses the first matrix that is not symmetric positive definite.
void require_all_definite(const Stack& stack);

/// `function` of a single matrix.
Padded function_of(Function function, const Stack& matrix);

/// Of any regular matrix, by Gauss-Jordan elimination with partial pivoting. It can also give
/// log |det(matrix)|.
Padded inverse(Padded matrix, double* log_determinant = nullptr);

}  // namespace geobci::detail
