#include <Eigen/Jacobi>

#include "geobci/geometry.hpp"
#include "harness.hpp"

namespace geobci::testing {

Matrix noise(Index rows, Index cols, std::mt19937& random) {
  std::normal_distribution<double> normal;
  return Matrix::NullaryExpr(rows, cols, [&] { return normal(random); });
}

Matrix random_spd(Index size, double condition, std::mt19937& random) {
  Matrix matrix =
      Eigen::ArrayXd::LinSpaced(size, 0, std::log(condition)).exp().matrix().asDiagonal();
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < i; ++j) {
      const double angle = std::uniform_real_distribution<double>(0, 6.28)(random);
      const Eigen::JacobiRotation<double> turn(std::cos(angle), std::sin(angle));
      matrix.applyOnTheLeft(i, j, turn.transpose());
      matrix.applyOnTheRight(i, j, turn);
    }
  }
  return matrix;
}

DecoderSettings full_settings(Pipeline pipeline, Index channels, bool rebias, bool retrain) {
  constexpr Index kClasses = 5;  // odd, so that rows of the output differ in alignment
  std::mt19937 random(1);
  const Matrix filter{{0.5, 0, -0.5, 1, -0.4, 0.2}},
      identity = Matrix::Identity(channels, channels);
  const Index bands = pipeline == Pipeline::kMdm || pipeline == Pipeline::kFgMdm ? 1 : 2;
  const Index features = bands * tangent_size(channels);
  const auto linear = [&](Index size) {
    return Linear{0.1 * noise(kClasses, size, random), Eigen::VectorXd::Zero(kClasses)};
  };
  const Schedule schedule = rebias ? Schedule{1, 500} : Schedule::off();
  const Balance balance{linear(features), Eigen::VectorXd::Ones(kClasses), 4};

  DecoderSettings settings;
  settings.signal = {channels + 1, {}, 1, filter, 2, std::vector<Matrix>(bands, filter), 61, 8, {}};
  settings.alignment.assign(bands, {identity, random_spd(channels, 2, random) / 3});
  if (pipeline == Pipeline::kTangent) {
    TangentSettings tangent{std::vector<Matrix>(bands, identity), linear(features), schedule,
                            balance};
    if (retrain) {
      tangent.retraining =
          Retraining{true, {0, 1, 0, 1, 0, 1, 0, 1}, noise(8, features, random), 20, 4, 6};
      tangent.tracking = {true, 10};
    }
    settings.classifier = tangent;
  } else if (pipeline == Pipeline::kBandPower) {
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(6 * bands);
    settings.classifier = BandPowerSettings{std::vector<Matrix>(bands, noise(channels, 6, random)),
                                            ones, ones, linear(6 * bands), schedule};
  } else {
    Retraining set{true, {}, Matrix(5 * kClasses, channels * channels), 40, 12, 6};
    for (Index i = 0; i < set.matrices.rows(); ++i) {
      set.labels.push_back(int(i % kClasses));
      set.matrices.row(i) = random_spd(channels, 3, random).reshaped().transpose();
    }
    const Stack stack(set.matrices.data(), set.matrices.rows(), channels);
    const auto fit = pipeline == Pipeline::kMdm ? fit_mdm : fit_fgmdm;
    settings.classifier = NearestMeanSettings{fit(stack, set.labels, mean(stack).matrix),
                                              schedule,
                                              balance,
                                              retrain ? std::optional(set) : std::nullopt,
                                              {pipeline == Pipeline::kFgMdm, kNever, 8}};
  }

  const GateInput first{{0}, {}, filter}, eye{{0, channels}, Matrix{{1, -1}}, filter};
  const Eigen::VectorXd one = Eigen::VectorXd::Ones(1);
  settings.gates = {AmplitudeGate{first, 20}, MeanMagnitudeGate{eye, 5 * one},
                    VarianceGate{first, one, 0.05, 4, {10, 100}},
                    PotatoGate{{{first, Matrix::Ones(1, 1), 1, 1}}, 1e-6, {100, 1000}}};
  settings.commands = {Accumulation{2, 0.25},
                       AdaptiveThresholds{3, 0.25, 0.001, 5, 2, 0.0005, 1, 10},
                       Dwell{2, 0.2},
                       {1},
                       10};
  // Half of the variants go by intent, and the others only put it out.
  const Eigen::VectorXd two = Eigen::VectorXd::Ones(2);
  settings.intent =
      IntentSettings{{0, 3},
                     {0.3 * noise(2, features, random), 0 * two},
                     {-two, 4, 2, IdleDrag{0 * two, 0.2 * two, 1, 0.05, 2, {10, 100}}}};
  if (pipeline != Pipeline::kTangent) settings.intent->references.assign(bands, identity);
  if (rebias) settings.intent->smoothing = {-two, 4, 2, {}, IdleTracking{two, 2, {10, 100}, 50}};
  if (retrain) {
    settings.intent->retraining =
        Retraining{true, {0, 2, 0, 2, 0, 2, 0, 2}, noise(8, features, random), 20, 4, 6};
    settings.intent->pause = {3, 12};
  }
  if (rebias) settings.commands.effort = Effort{0.5, 0.4, 2, 6};
  // At 32 Hz, faults come and go within the tests' short streams.
  settings.repair =
      RepairSettings{std::vector<Matrix>(bands, random_spd(channels, 1.5, random)), 32, true, 0.5};
  for (Index k = 0; k < kClasses; ++k)
    settings.repair->contrasts.emplace_back(bands, Matrix(double(k) * identity));
  return settings;
}

}  // namespace geobci::testing
