// A quick look at matrices for a caller who has another way to handle them. A kernel's refusal
// would tell as much, but an exception takes longer than a small matrix does.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci::detail {

enum class Flaw { kNone, kNotFinite, kAsymmetric, kNotDefinite };

/// The first flaw. Only the first `definite` matrices are tried for being clearly definite.
Flaw screen(const Stack& matrices, Index definite);

}  // namespace geobci::detail
