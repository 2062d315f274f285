#include "features/gate.hpp"

namespace geobci::detail {

GateSignal::GateSignal(const GateInput& input, Index channels)
    : input_(input),
      out_(kPiece, input.mixing.rows() > 0 ? input.mixing.rows() : Index(input.channels.size())),
      cascade_(input.filter, out_.cols()),
      ignored_(ChannelFlags::Zero(out_.cols())),
      takes_first_(input.mixing.rows() == 0) {
  for (std::size_t j = 0; j < input.channels.size(); ++j)
    takes_first_ &= input.channels[j] == Index(j);
  for (const Index channel : input.channels)
    if (channel < 0 || channel >= channels)
      refuse("A gate watches channel ", channel, ", but there are ", channels, ".");
  if (input.mixing.rows() > 0)
    require_shape(input.mixing, width(), Index(input.channels.size()), "gate mixing");
}

const Padded& GateSignal::filter(const Padded& samples, Index count) {
  const Index* channels = input_.channels.data();
  for (Index i = 0; !takes_first_ && i < count; ++i) {
    const double* in = samples.row(i);
    double* out = out_.row(i);
    if (input_.mixing.rows() == 0) {
      for (Index j = 0; j < width(); ++j) out[j] = in[channels[j]];
      continue;
    }
    for (Index j = 0; j < width(); ++j) {
      out[j] = 0;
      for (Index c = 0; c < input_.mixing.cols(); ++c)
        out[j] += input_.mixing(j, c) * in[channels[c]];
    }
  }
  cascade_.filter(out_.band(0, count), takes_first_ ? samples : out_);
  return out_;
}

const Padded& GateSignal::process(const Padded& samples, Index count) {
  filter(samples, count);
  for (Index j = 0; ignores_ && j < width(); ++j)
    if (ignored_[j]) out_.view().col(j).head(count).setZero();
  return out_;
}

bool GateSignal::comes_from(Index signal, const ChannelFlags& channels) const {
  const auto is_among = [&](Index c) { return c < channels.size() && channels[c]; };
  if (input_.mixing.rows() == 0) return is_among(input_.channels[signal]);
  return std::any_of(input_.channels.begin(), input_.channels.end(), is_among);
}

void GateSignal::ignore(const ChannelFlags& bad) {
  for (Index j = 0; j < width(); ++j) ignored_[j] = comes_from(j, bad);
  ignores_ = ignored_.any();
}

}  // namespace geobci::detail
