// One SIMD register of reals, over Eigen's portable packet layer. The same names exist for a plain
// Real, so that one template serves a single matrix and a matrix in each lane.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <limits>
#include <type_traits>

#include "simd/kernels.hpp"

#ifdef __GNUC__
#define GEOBCI_INLINE __attribute__((always_inline))  // for lambdas
#else
#define GEOBCI_INLINE
#endif

namespace geobci::simd::GEOBCI_ISA {

using Real = GEOBCI_REAL;
using Block = BlockOf<Real>;
using Rule = RuleOf<Real>;
using Rules = RulesOf<Real>;
using Cascade = CascadeOf<Real>;
constexpr int kMaxLanes = kMaxLanesOf<Real>;

/// A constant that depends on the precision.
template <class T>
constexpr T by_precision(T in_double, T in_single) {
  return std::is_same_v<Real, double> ? in_double : in_single;
}
constexpr Real real(double in_double, double in_single) {
  return Real(by_precision(in_double, in_single));
}

namespace packet = Eigen::internal;
using Register = packet::packet_traits<Real>::type;

constexpr int kLanes = packet::packet_traits<Real>::size;
constexpr Real kInfinity = std::numeric_limits<Real>::infinity();
constexpr Real kNaN = std::numeric_limits<Real>::quiet_NaN();
#if defined(EIGEN_VECTORIZE_AVX512) || EIGEN_ARCH_ARM64
constexpr int kRegisters = 32;
#else
constexpr int kRegisters = 16;
#endif

struct Pack {
  Register value;
  Pack() = default;
  Pack(Real x) : value(packet::pset1<Register>(x)) {}
  explicit Pack(Register x) : value(x) {}
};

struct Mask {
  Register bits;
};

inline Pack load(const Real* p) { return Pack(packet::pload<Register>(p)); }
inline Pack load_unaligned(const Real* p) { return Pack(packet::ploadu<Register>(p)); }
inline void store(Real* p, Pack x) { packet::pstore(p, x.value); }

inline Pack operator+(Pack a, Pack b) { return Pack(packet::padd(a.value, b.value)); }
inline Pack operator-(Pack a, Pack b) { return Pack(packet::psub(a.value, b.value)); }
inline Pack operator*(Pack a, Pack b) { return Pack(packet::pmul(a.value, b.value)); }
inline Pack operator/(Pack a, Pack b) { return Pack(packet::pdiv(a.value, b.value)); }
inline Pack operator-(Pack a) { return Pack(0.0) - a; }
inline Pack& operator+=(Pack& a, Pack b) { return a = a + b; }
inline Pack& operator-=(Pack& a, Pack b) { return a = a - b; }
inline Pack& operator*=(Pack& a, Pack b) { return a = a * b; }
inline Mask operator<(Pack a, Pack b) { return {packet::pcmp_lt(a.value, b.value)}; }
inline Mask operator==(Pack a, Pack b) { return {packet::pcmp_eq(a.value, b.value)}; }

inline Mask both(Mask a, Mask b) { return {packet::pand(a.bits, b.bits)}; }
inline Pack either_bits(Pack a, Pack b) { return Pack(packet::por(a.value, b.value)); }
inline Pack select(Mask m, Pack a, Pack b) {
  return Pack(packet::pselect(m.bits, a.value, b.value));
}
inline Pack madd(Pack a, Pack b, Pack c) { return Pack(packet::pmadd(a.value, b.value, c.value)); }
inline Pack abs(Pack a) { return Pack(packet::pabs(a.value)); }
inline Pack sqrt(Pack a) { return Pack(packet::psqrt(a.value)); }
inline Pack log(Pack a) { return Pack(packet::plog(a.value)); }
inline Pack max(Pack a, Pack b) { return Pack(packet::pmax(a.value, b.value)); }
inline Pack min(Pack a, Pack b) { return Pack(packet::pmin(a.value, b.value)); }
inline Real sum(Pack a) { return packet::predux(a.value); }
inline Real largest(Pack a) { return packet::predux_max(a.value); }

inline bool both(bool a, bool b) { return a && b; }
inline Real select(bool m, Real a, Real b) { return m ? a : b; }
inline Real abs(Real a) { return std::fabs(a); }
inline Real sqrt(Real a) { return std::sqrt(a); }
inline Real max(Real a, Real b) { return a < b ? b : a; }
inline Real min(Real a, Real b) { return b < a ? b : a; }
inline Index max(Index a, Index b) { return a < b ? b : a; }
inline Index min(Index a, Index b) { return b < a ? b : a; }

/// Keeps the compiler from loading x again for each use, when loads are what is scarce.
inline Pack in_register(Pack x) {
#if defined(__GNUC__) && defined(EIGEN_VECTORIZE_SSE2)
  asm("" : "+v"(x.value));
#endif
  return x;
}

/// Into the second level of cache, where the processor has a say in that.
inline void prefetch(const char* p) {
#ifdef EIGEN_VECTORIZE_SSE2
  _mm_prefetch(p, _MM_HINT_T1);
#else
  packet::prefetch(p);
#endif
}

template <class T>
constexpr int kLanesOf = std::is_same_v<T, Pack> ? kLanes : 1;

template <class T>
Real& lane(T& x, int i) {
  return reinterpret_cast<Real*>(&x)[i];
}

/// first, first + 1, ...
inline Pack indices(Index first) { return Pack(packet::plset<Register>(Real(first))); }

/// The power of two at or below x, kept where its reciprocal is finite. Dividing by it is exact.
inline Pack binade(Pack x) {
  constexpr Real kHighest = real(0x1p1000, 0x1p120);
  return min(max(Pack(packet::pand(x.value, Pack(kInfinity).value)), 1 / kHighest), kHighest);
}

inline Index packs(Index reals) { return (reals + kLanes - 1) / kLanes; }
inline Real* row(Block a, Index i) { return a.data + i * a.stride; }

/// A kLanes-by-kLanes square held in registers.
struct Tile {
  packet::PacketBlock<Register, kLanes> rows;

  Pack operator[](int i) const { return Pack(rows.packet[i]); }
  void set(int i, Pack x) { rows.packet[i] = x.value; }
  EIGEN_ALWAYS_INLINE void transpose() {
    if constexpr (kLanes > 1) packet::ptranspose(rows);
  }
};

/// Calls body(value) with a value from 1 to kMost as a compile-time constant, so that the body's
/// loops unroll into registers.
template <int kMost, class Body>
EIGEN_ALWAYS_INLINE void with_constant(Index value, Body body) {
  if (value == kMost) return body(std::integral_constant<int, kMost>{});
  if constexpr (kMost > 1) with_constant<kMost - 1>(value, body);
}

/// How many of the packs that are left to take at once. A last panel of one pack would be bound by
/// latency, so it shares with the one before it.
template <int kMost>
Index panel_width(Index left) {
  return left <= kMost ? left : left == kMost + 1 ? (left + 1) / 2 : kMost;
}

/// Calls body(width, first_column) over `count` packs, at most kMost at once.
template <int kMost, class Body>
EIGEN_ALWAYS_INLINE void for_each_panel(Index count, Body body) {
  for (Index done = 0; done < count; done += panel_width<kMost>(count - done))
    with_constant<kMost>(panel_width<kMost>(count - done),
                         [&](auto width) GEOBCI_INLINE { body(width, done * kLanes); });
}

/// Decaying products reach the subnormal range, where x86 is a hundred times slower.
class FlushSubnormals {
#ifdef EIGEN_VECTORIZE_SSE2
 public:
  FlushSubnormals() { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Hands out consecutive pieces of a workspace, each aligned like it.
class Arena {
 public:
  explicit Arena(Real* memory) : next_(memory) {}

  template <class T>
  T* take(Index count) {
    Real* piece = next_;
    next_ += (count * Index(sizeof(T) / sizeof(Real)) + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
    return reinterpret_cast<T*>(piece);
  }

 private:
  Real* next_;
};

}  // namespace geobci::simd::GEOBCI_ISA
