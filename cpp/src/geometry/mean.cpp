// The Karcher mean by L-BFGS. The whitener is only ever multiplied by exp(-step / 2), which carries
// its frame along by parallel transport, so earlier steps and gradients stay valid as they are.
#include <cmath>
#include <deque>
#include <limits>

#include "geobci/geometry.hpp"
#include "geometry/descent.hpp"
#include "linalg/checks.hpp"
#include "linalg/errors.hpp"
#include "linalg/exponential.hpp"
#include "linalg/functions.hpp"
#include "linalg/interruption.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "logarithms/relative_logs.hpp"

namespace geobci {

using namespace detail;

namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kWellConditioned = 1e9;
constexpr double kSingleTolerance = 5e-5;
constexpr std::size_t kMemory = 6;
/// Sums are taken over at most this many fixed shares, so they do not depend on the threads.
constexpr Index kMostShares = 64;
/// Between two looks for Ctrl-C.
constexpr Index kEntriesAtOnce = 1 << 24;

/// Refuses settings that do not fit, and scales the weights to a sum of one.
std::vector<double> checked_weights(const Stack& stack, const MeanSettings& settings) {
  require_channels(stack);
  if (stack.count == 0) refuse(stack.name, " is empty: a mean needs at least one matrix.");
  if (!(settings.tolerance >= 0) || settings.max_iterations < 0)
    refuse("The tolerance and the number of iterations must not be negative.");
  std::vector<double> weights = settings.weights;
  if (weights.empty()) weights.assign(stack.count, 1);
  if (static_cast<Index>(weights.size()) != stack.count)
    refuse("There are ", weights.size(), " weights for ", stack.count,
           " matrices. Pass one for each.");
  Eigen::Map<Eigen::ArrayXd> w(weights.data(), stack.count);
  for (Index i = 0; i < stack.count; ++i)
    if (!std::isfinite(w[i]) || w[i] < 0)
      refuse("weights[", i, "] is ", w[i], ", but weights must be finite and not negative.");
  if (w.maxCoeff() == 0)
    refuse("All weights are zero. Give at least one matrix a positive weight.");
  w /= w.maxCoeff();
  w /= w.sum();
  return weights;
}

/// The weighted mean of the logarithms seen from a frame, which is the direction of steepest
/// descent, and the cost that it descends.
struct Slope {
  Padded direction;
  double cost = 0, sensitivity = 0;

  double residual() const { return std::sqrt(inner(direction, direction)); }
};

template <class Real>
Slope slope_in(Frame frame, const Stack& stack, const std::vector<double>& weights,
               const FactorsOf<Real>& factors) {
  const Index lanes = group_capacity<Real>(stack.count), groups = (stack.count + lanes - 1) / lanes;
  const Index share = (groups + kMostShares - 1) / kMostShares * lanes;
  Slope total{Padded(stack.size)};
  std::vector<Slope> shares((stack.count + share - 1) / share, total);
  const auto make_adder = [&](auto real) {
    return [&, logs = RelativeLogs<decltype(real)>(stack, lanes),
            part = PaddedOf<decltype(real)>(stack.size),
            wide = Padded(stack.size)](Index s, Index first, Index count) mutable {
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, frame, factors);
      if (!logs.compute(Function::kLog, count)) return false;
      Slope& sum = shares[s];
      constexpr bool kByParts = kIsSingle<decltype(real)>;
      if constexpr (kByParts) part.set_zero();
      for (Index k = 0; k < count; ++k) {
        const double weight = weights[first + k];
        if constexpr (kByParts) {
          combine(part, {1, weight}, {part, logs.log(k)});
        } else {
          combine(sum.direction, {1, weight}, {sum.direction, logs.log(k)});
        }
        sum.cost += weight * logs.squared_distance(k);
        sum.sensitivity += weight * logs.sensitivity(k);
      }
      if constexpr (kByParts)
        wide.take(part), combine(sum.direction, {1, 1}, {sum.direction, wide});
      return true;
    };
  };
  parallel_for(static_cast<Index>(shares.size()), double(share) * spectral_flops(stack.size),
               [&]() -> Task {
                 return [&, add = in_precision<Real>(make_adder)](Index s) mutable {
                   const Index end = std::min(stack.count, (s + 1) * share);
                   for (Index first = s * share; first < end; first += lanes)
                     add(s, first, std::min(lanes, end - first));
                 };
               });
  for (const Slope& sum : shares) {
    combine(total.direction, {1, 1}, {total.direction, sum.direction});
    total.cost += sum.cost;
    total.sensitivity += sum.sensitivity;
  }
  return total;
}

/// The curvature learned from the last few steps.
class Curvature {
 public:
  void learn(const Padded& step, const Slope& before, const Slope& after) {
    Pair pair{step, before.direction, 0, 0};
    combine(pair.change, {1, -1}, {before.direction, after.direction});
    pair.overlap = inner(pair.step, pair.change);
    if (!(pair.overlap > 0)) return;
    if (pairs_.size() == kMemory) pairs_.pop_front();
    pairs_.push_back(std::move(pair));
  }

  Padded step_for(Padded direction) {
    if (pairs_.empty()) return direction;
    for (auto pair = pairs_.rbegin(); pair != pairs_.rend(); ++pair) {
      pair->share = inner(pair->step, direction) / pair->overlap;
      combine(direction, {1, -pair->share}, {direction, pair->change});
    }
    const Pair& last = pairs_.back();
    combine(direction, {last.overlap / inner(last.change, last.change)}, {direction});
    for (const Pair& pair : pairs_) {
      const double correction = pair.share - inner(pair.change, direction) / pair.overlap;
      combine(direction, {1, correction}, {direction, pair.step});
    }
    return direction;
  }

 private:
  struct Pair {
    Padded step, change;
    double overlap, share;
  };
  std::deque<Pair> pairs_;
};

/// A point with both of its factors: it is root' * root, and its inverse whitener * whitener'.
struct Point {
  Padded whitener, root;
  double condition;

  Frame frame() const { return {&whitener, condition}; }

  Matrix matrix() const {
    Padded product(root.rows());
    symmetric_product(product, root, root);
    return product.view();
  }

  Point moved_by(const Padded& step) const {
    const Index n = step.rows();
    Exponential exponential(n);
    Padded back(n), forth(n);
    if (!exponential(back, step, -0.5) || !exponential(forth, step, 0.5))
      refuse_overflow("the mean");
    Point next{Padded(n), Padded(n), 0};
    kernels().multiply(next.whitener, Padded(whitener.view().transpose()), back, {});
    kernels().multiply(next.root, forth, root, {});
    next.condition = inner(next.whitener, next.whitener) * inner(next.root, next.root);
    return next;
  }
};

/// A triangular frame is quicker to see each matrix from, and the sum is turned back only once.
template <class Real>
Slope slope_at(const Point& point, const Stack& stack, const std::vector<double>& weights,
               const FactorsOf<Real>& factors = {}) {
  if (!(point.condition < kWellConditioned))
    return slope_in<Real>(point.frame(), stack, weights, {});
  Padded scratch(stack.size), turn(stack.size);
  CholeskyFrame triangular(stack.size);
  symmetric_product(scratch, point.root, point.root);
  triangular.factor(scratch);
  Slope slope = slope_in(triangular.frame(), stack, weights, factors);
  scratch.view() = triangular.root().view().transpose();
  kernels().multiply(turn, scratch, point.whitener, {});
  congruence(slope.direction, slope.direction, turn, scratch);
  return slope;
}

/// Along the identity the manifold is flat, so that part of the way needs no search. Returns the
/// first step across it, shortened for the curvature that matrices of this spread will meet.
Padded rescale(Point& point, Slope& slope) {
  const double n = double(point.root.rows()), shift = slope.direction.view().trace() / n;
  combine(point.root, {std::exp(shift / 2)}, {point.root});
  combine(point.whitener, {std::exp(-shift / 2)}, {point.whitener});
  slope.direction.view().diagonal().array() -= shift;
  slope.cost -= n * shift * shift;
  const double spread = std::sqrt(std::max(slope.cost / n / 2, 1e-12));
  Padded step = slope.direction;
  combine(step, {std::tanh(spread) / spread}, {step});
  return step;
}

Point starting_point(const Stack& stack, const std::vector<double>& weights, Matrix start) {
  const bool given = start.size() > 0;
  if (!given) {
    start.setZero(stack.size, stack.size);
    with_entries(stack, 0, [&](const auto* entries) {
      using Real = std::decay_t<decltype(*entries)>;
      const Index block = std::max<Index>(1, kEntriesAtOnce / start.size());
      for (Index first = 0; first < stack.count; first += block) {
        interruption_point();
        const Index count = std::min(block, stack.count - first);
        const Eigen::RowVectorX<Real> shares =
            Eigen::Map<const Eigen::RowVectorXd>(&weights[first], count).cast<Real>();
        const Eigen::RowVectorX<Real> sum =
            shares *
            Eigen::Map<const MatrixOf<Real>>(entries + first * start.size(), count, start.size());
        Eigen::Map<Eigen::RowVectorXd>(start.data(), start.size()) += sum.template cast<double>();
      }
    });
    // A sum of floats may lose the smallest eigenvalues.
    if (stack.singles) start.diagonal().array() *= 1 + 1e-6;
  }
  const Stack named(start, given ? "the starting point" : "the arithmetic mean");
  require_same_channels(stack, named);
  Group group(stack.size, 1);
  try {
    load_function(group, Function::kInverseSqrt, named, 0, 1);
  } catch (const std::invalid_argument&) {
    require_all_definite(stack);  // name the matrix that is to blame, if there is one
    throw;
  }
  return {group[0], function_of(Function::kSqrt, named), group.condition(0)};
}

template <class Real>
double tolerance_of(const MeanSettings& settings) {
  return kIsSingle<Real> ? std::max(settings.tolerance, kSingleTolerance) : settings.tolerance;
}

template <class Real>
Mean search(const Stack& matrices, const MeanSettings& settings) {
  const double tolerance = tolerance_of<Real>(settings);
  const std::vector<double> weights = checked_weights(matrices, settings);
  Point point = starting_point(matrices, weights, settings.start);
  Slope slope = slope_at<Real>(point, matrices, weights);
  Curvature curvature;
  const bool searches = settings.max_iterations > 0 && slope.residual() > tolerance;
  Padded step = searches ? rescale(point, slope) : slope.direction;
  int iterations = 0;
  bool at_rounding = false;
  while (slope.residual() > tolerance && !at_rounding && iterations < settings.max_iterations) {
    ++iterations;
    Point trial = point.moved_by(step);
    Slope reached = slope_at<Real>(trial, matrices, weights);
    const double rounding = kEpsilon * slope.sensitivity;
    at_rounding = slope.residual() < rounding && reached.residual() > 0.9 * slope.residual();
    // Near the minimum the cost changes by less than its rounding, and only the residual tells.
    const bool cost_tells =
        std::abs(reached.cost - slope.cost) > (rounding + 1e-13) * (1 + slope.cost);
    curvature.learn(step, slope, reached);
    if (cost_tells ? reached.cost < slope.cost : reached.residual() < slope.residual()) {
      point = std::move(trial);
      slope = std::move(reached);
      step = curvature.step_for(slope.direction);
    } else if (kIsSingle<Real>) {
      break;
    } else {
      const double longest2 = inner(step, step) / 4;
      step = curvature.step_for(slope.direction);
      combine(step, {std::min(1.0, std::sqrt(longest2 / inner(step, step)))}, {step});
    }
  }
  if (kIsSingle<Real> && slope.residual() > tolerance && iterations < settings.max_iterations) {
    // Rounding may be what has stopped it, and would mislead the search from here on.
    Mean found = search<double>(
        matrices, {weights, tolerance, settings.max_iterations - iterations, point.matrix()});
    found.iterations += iterations;
    return found;
  }
  return {point.matrix(), slope.residual(), iterations,
          slope.residual() <= tolerance || at_rounding};
}

template <class Real>
Mean descend(const Stack& matrices, const MeanSettings& settings) {
  const double tolerance = tolerance_of<Real>(settings);
  const std::vector<double> weights = checked_weights(matrices, settings);
  Point point = starting_point(matrices, weights, settings.start);
  const FactorsOf<Real> factors = upper_factors<Real>(matrices);
  Mean found{{}, HUGE_VAL, 0, false};
  for (double rate = 1, shortest = HUGE_VAL;
       !found.converged && found.iterations < settings.max_iterations; ++found.iterations) {
    Slope slope = slope_at(point, matrices, weights, factors);
    found.residual = slope.residual();
    combine(slope.direction, {rate}, {slope.direction});
    point = point.moved_by(slope.direction);
    const double length = rate * found.residual;
    rate *= length < shortest ? 0.95 : 0.5;
    shortest = std::min(shortest, length);
    found.converged = std::min(found.residual, rate) <= tolerance;
  }
  found.matrix = point.matrix();
  return found;
}

}  // namespace

Mean mean(const Stack& matrices, const MeanSettings& settings) {
  const bool single = settings.precision == Precision::kSingle;
  return (single ? search<float> : search<double>)(matrices, settings);
}

Mean detail::mean_by_descent(const Stack& matrices, const MeanSettings& settings) {
  const bool single = settings.precision == Precision::kSingle;
  return (single ? descend<float> : descend<double>)(matrices, settings);
}

}  // namespace geobci
