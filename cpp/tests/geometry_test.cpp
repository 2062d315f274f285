#include "geobci/geometry.hpp"

#include <Eigen/Eigenvalues>

#include "approximation/rational.hpp"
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
