#include "cap/cap_fit.hpp"

#include <numeric>
#include <stdexcept>

#include "linalg/functions.hpp"
#include "linalg/interruption.hpp"
#include "linear/ridge.hpp"

namespace geobci::detail {
namespace {

constexpr double kSwapGain = 0.5;  // in the log-likelihood of one sample, twice over

Matrix inverted(const Matrix& matrix) {
  interruption_point();
  return inverse(Padded(matrix)).view();
}

Matrix summed(const BandMeans& means) {
  Matrix total = means[0];
  for (std::size_t band = 1; band < means.size(); ++band) total += means[band];
  return total;
}

/// Adds, for each pair, how far swapping it lowers n log tr(inverse(model) data), over the bands.
/// No swap changes a determinant, so this is the Gaussian likelihood's gain at the best scale.
void add_swap_gains(Matrix& gains, const BandMeans& model, const BandMeans& data) {
  const Index n = gains.rows();
  for (std::size_t band = 0; band < model.size(); ++band) {
    const Matrix precision = inverted(model[band]),
                 product = rows_times(precision, Padded(data[band]));
    const double trace = product.trace();
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < i; ++j) {
        const auto spread = [=](const Matrix& m) { return m(i, i) + m(j, j) - m(i, j) - m(j, i); };
        const double change = spread(precision) * spread(data[band]) - 2 * spread(product);
        gains(i, j) -= double(n) * std::log1p(change / trace) / double(model.size());
      }
    }
  }
}

}  // namespace

BandMeans selected(const BandMeans& means, const Places& channels) {
  BandMeans parts;
  for (const Matrix& band : means) parts.emplace_back(band(channels, channels));
  return parts;
}

Eigen::ArrayXd misfits(const BandMeans& expected, const BandMeans& seen) {
  const Matrix precision = inverted(summed(expected)),
               product = rows_times(precision, Padded(summed(seen)));
  const Eigen::ArrayXd ratios =
      product.cwiseProduct(precision).rowwise().sum().cwiseQuotient(precision.diagonal());
  if (!ratios.allFinite()) throw std::invalid_argument("The day's covariance is not finite.");
  std::vector<double> sorted(ratios.begin(), ratios.end());
  std::sort(sorted.begin(), sorted.end());
  return 2 * ratios / (sorted[sorted.size() / 2] + sorted[(sorted.size() - 1) / 2]);
}

Places best_order(const BandMeans& expected, const BandMeans& seen) {
  const Index n = expected[0].rows();
  Places order(n);
  std::iota(order.begin(), order.end(), 0);
  for (Index swaps = 0, i = 0, j = 0; swaps < n; ++swaps) {
    Matrix gains = Matrix::Zero(n, n);
    add_swap_gains(gains, expected, selected(seen, order));
    add_swap_gains(gains, selected(seen, order), expected);
    if (!(gains.maxCoeff(&i, &j) / 2 >= kSwapGain)) break;
    std::swap(order[i], order[j]);
  }
  return order;
}

bool each_move_helps(const BandMeans& expected, const BandMeans& seen, const Places& order) {
  Places stay;
  for (Index place = 0; place < Index(order.size()); ++place)
    if (order[place] == place) stay.push_back(place);
  const auto with = [&](const BandMeans& means, Index one_more) {
    Places channels = stay;
    channels.push_back(one_more);
    return selected(means, channels);
  };
  const auto mismatch = [&](Index place, Index channel) {
    const BandMeans model = with(expected, place), data = with(seen, channel);
    double total = 0;
    for (std::size_t b = 0; b < model.size(); ++b)
      total += std::log(inverted(model[b]).cwiseProduct(data[b]).sum()) +
               std::log(inverted(data[b]).cwiseProduct(model[b]).sum());
    return total;
  };
  for (Index place = 0; place < Index(order.size()); ++place)
    if (const Index channel = order[place];
        channel != place && mismatch(place, channel) > mismatch(channel, channel))
      return false;
  return true;
}

double common_growth(const BandMeans& model, const BandMeans& data) {
  double logs = 0;
  for (std::size_t band = 0; band < model.size(); ++band) {
    const Matrix precision = inverted(model[band]);
    const Eigen::VectorXd weights = precision.rowwise().sum();
    const double common = weights.dot(data[band].lazyProduct(weights)) / weights.sum();
    const double others =
        (precision.cwiseProduct(data[band]).sum() - common) / double(weights.size() - 1);
    logs += std::log(common / others);
  }
  return std::exp(logs / double(model.size()));
}

}  // namespace geobci::detail
