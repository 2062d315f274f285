#include "geobci/geometry.hpp"

#include <Eigen/Eigenvalues>

#include "approximation/rational.hpp"
#include "geobci/covariance.hpp"
#include "geobci/runtime.hpp"
#include "harness.hpp"
#include "linalg/products.hpp"

using namespace geobci;
using namespace geobci::testing;

namespace {

Matrix random_stack(Index count, Index size, double condition, std::mt19937& random) {
  Matrix rows(count, size * size);
  for (Index i = 0; i < count; ++i)
    rows.row(i) = random_spd(size, condition, random).reshaped().transpose();
  return rows;
}

}  // namespace

template <class Real>
void check_rules() {
  using simd::Function;
  for (const Function f :
       {Function::kLog, Function::kLogNorm, Function::kSqrt, Function::kInverseSqrt}) {
    const bool is_log = f == Function::kLog || f == Function::kLogNorm;
    const auto rules = detail::rules_for<Real>(f);
    CHECK(rules.rules[rules.count - 1].max_condition >= (sizeof(Real) == 8 ? 1e18 : 1e5));
    for (const auto* rule = rules.rules; rule < rules.rules + rules.count; ++rule) {
      const long double reach = std::sqrt(rule->max_condition);
      for (int step = -500; step <= 500; ++step) {
        const long double x = std::pow(reach, step / 500.0L);
        long double found = is_log ? 0 : 1;
        for (int p = 0; p < rule->poles; ++p) {
          const long double shift = rule->shifts[p];
          found += rule->weights[p] * (1 - x) / ((x + shift) * (1 + shift));
        }
        const long double exact =
            is_log ? std::log(x) : std::pow(x, f == Function::kSqrt ? 0.5L : -0.5L);
        CHECK(std::abs(found - exact) <=
              detail::kRuleError<Real> * (is_log ? 1 : std::sqrt(reach)));
      }
    }
  }
}

TEST(every_rational_rule_keeps_its_error_bound) {
  check_rules<double>();
  check_rules<float>();
}

template <class Real>
void check_products(double tolerance) {
  using simd::Shape;
  const auto narrowed = [](const Matrix& m) {
    return detail::PaddedOf<Real>(detail::MatrixOf<Real>(m.cast<Real>()));
  };
  const auto shaped = [](Matrix m, Shape shape) {
    for (Index i = 0; i < m.rows(); ++i)
      for (Index j = 0; j < m.cols(); ++j)
        if ((shape == Shape::kLower && j > i) || (shape == Shape::kUpper && j < i)) m(i, j) = 0;
    return m;
  };
  const Shape shapes[] = {Shape::kFull, Shape::kLower, Shape::kUpper};
  std::mt19937 random(3);
  for (const Index n : {1, 5, 13, 32, 70, 133}) {
    const Matrix left = random_spd(n, 10, random), right = random_spd(n, 10, random);
    for (int kind = 0; kind < 27; ++kind) {
      const simd::Product how{shapes[kind % 3], shapes[kind / 3 % 3], shapes[kind / 9], true};
      const Matrix a = shaped(left, how.a), b = shaped(right, how.b);
      auto c = narrowed(left);
      simd::kernels<Real>().multiply(c, narrowed(a), narrowed(b), how);
      CHECK(shaped(c.view().template cast<double>(), how.c)
                .isApprox(shaped(left + a.transpose().lazyProduct(b), how.c), tolerance));
    }
  }
}

TEST(products_skip_only_what_is_zero_or_unwanted) {
  check_products<double>(1e-13);
  check_products<float>(1e-6);
}

TEST(matrix_functions_agree_with_eigens_solver) {
  std::mt19937 random(4);
  for (const Index n : {1, 2, 3, 7, 8, 9, 22, 33, 64, 71}) {
    for (const Index count : {1, 11, 12}) {
      const Matrix rows = random_stack(count, n, 1e4, random);
      const Stack stack(rows.data(), count, n);
      Matrix logs(count, n * n), roots = logs, inverse_roots = logs, back = logs, vectors = logs,
                                 values(count, n);
      logm(stack, logs.data());
      sqrtm(stack, roots.data());
      invsqrtm(stack, inverse_roots.data());
      expm(Stack(logs.data(), count, n), back.data());
      eigh(stack, values.data(), vectors.data());
      CHECK(back.isApprox(rows, 1e-11));
      for (Index i = 0; i < count; ++i) {
        const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
            Eigen::MatrixXd(rows.row(i).reshaped(n, n)));
        const Eigen::ArrayXd lambda = solver.eigenvalues();
        const auto agrees = [&](const Matrix& found, const Eigen::VectorXd& spectrum) {
          const Eigen::MatrixXd expected =
              solver.eigenvectors() * spectrum.asDiagonal() * solver.eigenvectors().transpose();
          return (found.row(i).reshaped(n, n) - expected).norm() <= 1e-11 * (1 + expected.norm());
        };
        CHECK(values.row(i).transpose().isApprox(solver.eigenvalues(), 1e-13));
        CHECK(agrees(logs, lambda.log()) && agrees(roots, lambda.sqrt()) &&
              agrees(inverse_roots, lambda.rsqrt()));
      }
    }
  }
}

TEST(threads_change_no_result) {
  std::mt19937 random(5);
  const Matrix rows = random_stack(150, 24, 100, random);
  const Stack stack(rows.data(), rows.rows(), 24);
  const auto results = [&](int threads) {
    set_num_threads(threads);
    const Matrix centre = mean(stack).matrix;
    Matrix vectors(rows.rows(), tangent_size(24));
    tangent_space(stack, centre, vectors.data());
    return std::pair(centre, vectors);
  };
  const auto alone = results(1);
  CHECK(results(4) == alone);
  CHECK(alone.second.colwise().mean().norm() < 1e-8);
}

TEST(single_precision_agrees_with_double_and_hands_on_what_it_cannot_do) {
  std::mt19937 random(11);
  for (const Index n : {1, 5, 17, 40}) {
    constexpr Index kCount = 19;
    Matrix wide(kCount * n, n);
    for (Index i = 0; i < kCount; ++i)
      wide.middleRows(i * n, n) = 1e-12 * random_spd(n, i == 18 ? 1e6 : 100, random);
    const detail::MatrixOf<float> narrow = wide.cast<float>();
    const Stack all = Stack::of_singles(narrow.data(), kCount, n);
    const Matrix centre = mean(all).matrix;
    const auto agree = [](Index size, auto exact, auto quick) {
      Eigen::VectorXd expected(size);
      Eigen::VectorXf found(size);
      exact(expected.data()), quick(found.data());
      return (found.cast<double>() - expected).norm() < 1e-4 * expected.norm();
    };
    CHECK(agree(
        kCount * kCount, [&](double* out) { pairwise_distance(all, out); },
        [&](float* out) { single::pairwise_distance(all, out); }));
    CHECK(agree(
        kCount * tangent_size(n), [&](double* out) { tangent_space(all, centre, out); },
        [&](float* out) { single::tangent_space(all, centre, out); }));
    CHECK(agree(
        wide.size(), [&](double* out) { geodesic(all, centre, {0.3}, out); },
        [&](float* out) { single::geodesic(all, centre, {0.3}, out); }));
    CHECK(agree(
        wide.size(), [&](double* out) { sqrtm(all, out); },
        [&](float* out) { single::sqrtm(all, out); }));
    MeanSettings settings;
    settings.precision = Precision::kSingle;
    CHECK((mean(all, settings).matrix - centre).norm() < 1e-4 * centre.norm());
    if (n < 2) continue;
    const Matrix widened = narrow.cast<double>();
    CHECK(agree(
        n * n, [&](double* out) { covariances({widened.data(), 1, n, kCount * n}, {}, out); },
        [&](float* out) { single::covariances({narrow.data(), 1, n, kCount * n}, {}, out); }));
  }
}
