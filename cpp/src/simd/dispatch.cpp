#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "geobci/runtime.hpp"
#include "simd/kernels.hpp"

#if defined(GEOBCI_X86) && defined(_MSC_VER)
#include <intrin.h>
#elif defined(GEOBCI_X86)
#include <cpuid.h>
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

#ifdef GEOBCI_X86
// The processor is asked directly. Under Zig, __builtin_cpu_supports says no to everything.
std::array<unsigned, 4> processor_facts(unsigned leaf) {
#ifdef _MSC_VER
  int highest[4], r[4] = {};
  __cpuid(highest, 0);
  if (leaf <= unsigned(highest[0])) __cpuidex(r, int(leaf), 0);
#else
  unsigned r[4] = {};
  __get_cpuid_count(leaf, 0, &r[0], &r[1], &r[2], &r[3]);
#endif
  return {unsigned(r[0]), unsigned(r[1]), unsigned(r[2]), unsigned(r[3])};
}

unsigned registers_saved_by_system() {
#ifdef _MSC_VER
  return unsigned(_xgetbv(0));
#else
  unsigned low = 0, high = 0;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}
#endif

/// From the plainest to the best.
std::vector<Tables> usable_tables() {
  std::vector<Tables> tables{{&baseline::kTable, &baseline_single::kTable}};
#ifdef GEOBCI_X86
  const unsigned basic = processor_facts(1)[2], extended = processor_facts(7)[1];
  const unsigned saved = (basic >> 27 & 1) ? registers_saved_by_system() : 0;
  const unsigned f_dq_bw_vl = 0xC0030000u;
  const bool has_avx2 = (saved & 0x6) == 0x6 && (basic >> 12 & 1) && (extended >> 5 & 1);
  const bool has_avx512 = (saved & 0xE6) == 0xE6 && (extended & f_dq_bw_vl) == f_dq_bw_vl;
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
