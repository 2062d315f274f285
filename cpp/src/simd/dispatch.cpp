#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "geobci/runtime.hpp"
#include "simd/kernels.hpp"

#if defined(GEOBCI_X86) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace geobci::simd {

#define GEOBCI_TABLES(isa)                \
  namespace isa {                         \
  extern const KernelsOf<double> kTable;  \
  }                                       \
  namespace isa##_single {                \
    extern const KernelsOf<float> kTable; \
  }
GEOBCI_TABLES(baseline)
GEOBCI_TABLES(avx2)
GEOBCI_TABLES(avx512)
#undef GEOBCI_TABLES

namespace {

struct Tables {
  const KernelsOf<double>* doubles;
  const KernelsOf<float>* singles;

  const char* name() const { return doubles->name; }
  const KernelsOf<double>& of(double) const { return *doubles; }
  const KernelsOf<float>& of(float) const { return *singles; }
};

/// From the plainest to the best.
std::vector<Tables> usable_tables() {
  std::vector<Tables> tables{{&baseline::kTable, &baseline_single::kTable}};
#ifdef GEOBCI_X86
#ifdef _MSC_VER
  int basic[4], extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto saved_by_os = (basic[2] >> 27 & 1) ? _xgetbv(0) : 0;
  const unsigned f_dq_bw_vl = 0xC0030000u;
  const bool has_avx2 =
      (saved_by_os & 0x6) == 0x6 && (basic[2] >> 12 & 1) && (extended[1] >> 5 & 1);
  const bool has_avx512 =
      (saved_by_os & 0xE6) == 0xE6 && (unsigned(extended[1]) & f_dq_bw_vl) == f_dq_bw_vl;
#else
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl");
#endif
  if (has_avx2) tables.push_back({&avx2::kTable, &avx2_single::kTable});
  if (has_avx2 && has_avx512) tables.push_back({&avx512::kTable, &avx512_single::kTable});
#endif
  return tables;
}

Tables choose() {
  const auto tables = usable_tables();
  const char* forced = std::getenv("GEOBCI_SIMD");
  if (!forced || !*forced) return tables.back();
  const std::string wanted = forced;
  if (wanted == "baseline") return tables.front();
  std::string names;
  for (const Tables& table : tables) {
    if (wanted == table.name()) return table;
    names += (names.empty() ? "" : ", ") + std::string(table.name());
  }
  throw std::invalid_argument("GEOBCI_SIMD is '" + wanted +
                              "', which this processor and build do not offer. Unset it, or choose "
                              "one of: " +
                              names + ".");
}

}  // namespace

template <class Real>
const KernelsOf<Real>& kernels() {
  static const KernelsOf<Real>& chosen = choose().of(Real());
  return chosen;
}

template <class Real>
const KernelsOf<Real>& kernels_for([[maybe_unused]] int count) {
#ifdef GEOBCI_X86
  const KernelsOf<Real>& half = Tables{&avx2::kTable, &avx2_single::kTable}.of(Real());
  constexpr int kFewest = sizeof(Real) == sizeof(float) ? 4 : 3;  // that beat one at a time
  if (kernels<Real>().lanes > half.lanes && count >= kFewest && count <= half.lanes) return half;
#endif
  return kernels<Real>();
}

template const KernelsOf<double>& kernels();
template const KernelsOf<float>& kernels();
template const KernelsOf<double>& kernels_for(int);
template const KernelsOf<float>& kernels_for(int);

}  // namespace geobci::simd

namespace geobci {

std::string simd_in_use() { return simd::kernels().name; }

std::vector<std::string> simd_available() {
  std::vector<std::string> names;
  for (const simd::Tables& table : simd::usable_tables()) names.emplace_back(table.name());
  return names;
}

}  // namespace geobci
