#include "logarithms/whitening.hpp"

#include "linalg/parallel.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {

template <class Real>
FactorsOf<Real> upper_factors(const Stack& stack) {
  FactorsOf<Real> factors;
  for (Index j = 0; j < stack.count; ++j) interruption_point(), factors.emplace_back(stack.size);
  parallel_for(stack.count, spectral_flops(stack.size) / 4, [&]() -> Task {
    return [&, cholesky = CholeskyFrame(stack.size)](Index j) mutable {
      cholesky.factor(stack, j);
      factors[j].view() = cholesky.root().view().transpose().cast<Real>();
    };
  });
  return factors;
}

template <class Real>
Whitening<Real>::Whitening(const Stack& stack)
    : stack_(stack),
      input_(stack.size),
      scratch_(stack.size),
      narrowed_(kIsSingle<Real> ? 2 : 0, input_) {}

template <class Real>
void Whitening<Real>::look_from(Frame frame) {
  if constexpr (kIsSingle<Real>) {
    narrowed_[0].take(frame.lower ? *frame.lower : *frame.whitener);
    if (frame.upper) narrowed_[1].take(*frame.upper);
    frame_ = {&narrowed_[0], frame.condition, frame.lower ? &narrowed_[0] : nullptr,
              frame.upper ? &narrowed_[1] : nullptr};
    precisions_ = frame.whitener->view().rowwise().squaredNorm();
  } else {
    frame_ = frame;
  }
}

template <class Real>
double Whitening<Real>::operator()(PaddedOf<Real>& out, Index i, const FactorsOf<Real>& factors) {
  const Index n = stack_.size;
  if (factors.empty() || !frame_.lower || frame_.upper) {
    if (!load(input_, stack_, i)) return HUGE_VAL;
    Lookahead next;
    if (i + 1 < stack_.count)
      with_entries(stack_, i + 1, [&](const auto* first) { next = {first, first + n * n}; });
    whiten(out, input_, frame_, scratch_, &next);
  } else {
    const PaddedOf<Real>& following = factors[std::size_t(i + 1) % factors.size()];
    Lookahead next{following.row(0), following.row(n)};
    kernels<Real>().multiply(scratch_, factors[i], *frame_.lower,
                             {Shape::kLower, Shape::kUpper, Shape::kLower, false, &next});
    kernels<Real>().multiply(out, scratch_, scratch_,
                             {Shape::kLower, Shape::kLower, Shape::kFull, false, &next});
  }
  if (!kIsSingle<Real>) return 1;
  // The size of the terms that were summed, over that of their sum. No channel's gain changes it.
  const auto [terms, sum] = with_entries(stack_, i, [&](const auto* entries) {
    double weighted = 0, trace = 0;
    for (Index c = 0; c < n; ++c)
      weighted += entries[c * (n + 1)] * precisions_[c], trace += out.row(c)[c];
    return std::pair(weighted, trace);
  });
  return fits_single(sum) ? std::max(terms / sum, 1.0) : HUGE_VAL;
}

template FactorsOf<double> upper_factors(const Stack&);
template FactorsOf<float> upper_factors(const Stack&);
template class Whitening<double>;
template class Whitening<float>;

}  // namespace geobci::detail
