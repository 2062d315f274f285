#include "logarithms/stream_logs.hpp"

#include "linalg/functions.hpp"
#include "logarithms/relative_logs.hpp"

namespace geobci::detail {

StreamLogs::StreamLogs(Index size, Index count, Precision precision)
    : items_(count), doubles_(size, count), scratch_(size) {
  if (precision == Precision::kDouble) return;
  const PaddedOf<float> square(size);
  singles_ = {GroupOf<float>(size, count), square, square, square};
}

bool StreamLogs::compute(Function function, Padded* whitened) {
  return (singles_ && in_single(function, whitened)) || in_double(function, whitened);
}

bool StreamLogs::in_single(Function function, Padded* whitened) {
  auto& [group, matrix, whitener, scratch] = *singles_;
  for (Index k = 0; k < count(); ++k) {
    Item& item = items_[k];
    if (k == 0 || item.matrix != items_[k - 1].matrix) matrix.take(*item.matrix);
    whitener.take(*item.frame.whitener);
    whiten(group[k], matrix, {&whitener, 0, item.frame.lower ? &whitener : nullptr}, scratch);
    const double trace = group[k].view().trace();
    item.magnification = std::max(kernels<float>().weighted_norm2(whitener, matrix) / trace, 1.0);
    const auto variances = item.matrix->view().diagonal();
    if (!(fits_single(trace) && fits_single(variances.minCoeff()) &&
          fits_single(variances.maxCoeff()) && suits_single(1, item.magnification)))
      return false;
  }
  if (whitened) whitened->take(group[0]);
  group.apply(function, count(), kSingleCondition);
  for (Index k = 0; k < count(); ++k) {
    if (!suits_single(group.condition(k), items_[k].magnification)) return false;
    items_[k].squared_norm = group.log_norm2(k);
    if (function == Function::kLog) doubles_[k].take(group[k]);
  }
  return true;
}

bool StreamLogs::in_double(Function function, Padded* whitened) {
  for (Index k = 0; k < count(); ++k)
    whiten(doubles_[k], *items_[k].matrix, items_[k].frame, scratch_);
  if (whitened) *whitened = doubles_[0];
  doubles_.apply(function, count());
  for (Index k = 0; k < count(); ++k) {
    if (!(doubles_.condition(k) < kSingular)) return false;
    items_[k].squared_norm = doubles_.log_norm2(k);
  }
  return true;
}

}  // namespace geobci::detail
