// How the kernels run on this machine.
#pragma once

#include <string>
#include <vector>

namespace geobci {

/// "baseline", "avx2", "avx512" or "neon": the best on offer, unless GEOBCI_SIMD names another.
std::string simd_in_use();
std::vector<std::string> simd_available();

/// The most threads that batch kernels use, together. Results do not depend on it.
/// Starts at OMP_NUM_THREADS if that is set, else at the number of usable cores.
int num_threads();
void set_num_threads(int count);

}  // namespace geobci
