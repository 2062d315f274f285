#include "signal/cascade.hpp"

#include <cmath>
#include <limits>

#include "geobci/filter.hpp"
#include "linalg/errors.hpp"
#include "linalg/interruption.hpp"

namespace geobci {

using namespace detail;

Cascade::Cascade(const Matrix& sections, Index channels, bool steady_start)
    : coefficients_(sections.rows(), 5),
      steady_start_(steady_start),
      state_(2 + 2 * sections.rows(), std::max<Index>(channels, 0)) {
  if (channels < 1) refuse("A filter needs at least one channel, not ", channels, ".");
  if (sections.rows() > 0 && sections.cols() != 6)
    refuse("Second-order sections have shape (n_sections, 6), not (", sections.rows(), ", ",
           sections.cols(), "). Design them with output=\"sos\" in scipy.signal.");
  for (Index s = 0; s < sections.rows(); ++s) {
    const Eigen::RowVectorXd c = sections.row(s) / sections(s, 3);
    if (!c.allFinite())
      refuse("Filter section ", s, " contains NaN or infinity, or its a0 is zero.");
    if (std::abs(c[5]) >= 1 || std::abs(c[4]) >= 1 + c[5])
      refuse("Filter section ", s,
             " is unstable: a pole lies on or outside the unit circle. "
             "Check that the columns are b0 b1 b2 a0 a1 a2.");
    coefficients_.row(s) << c[0], c[1], c[2], c[4], c[5];
    dc_gain_ *= c.head(3).sum() / c.tail(3).sum();
  }
  reset();
}

void Cascade::reset() {
  state_.set_zero();
  if (steady_start_) state_.view().row(0).setConstant(std::numeric_limits<double>::quiet_NaN());
}

void detail::require_width(Index rows, Index found, Index expected) {
  if (found != expected && rows == expected)
    refuse("The chunk is shaped (", rows, ", ", found,
           "), and so seems to be transposed. Pass chunk.T, shaped (n_samples, ", expected, ").");
  if (found != expected)
    refuse("The chunk has ", found, " channels, but ", expected,
           " are expected. Pass all the stream's channels, shaped (n_samples, ", expected, ").");
}

struct SosFilter::State {
  Cascade cascade;
  Padded rows;
};

SosFilter::SosFilter(const Matrix& sections, Index channels, bool steady_start)
    : state_(new State{Cascade(sections, channels, steady_start), Padded(32, channels)}) {}
SosFilter::SosFilter(SosFilter&&) noexcept = default;
SosFilter& SosFilter::operator=(SosFilter&&) noexcept = default;
SosFilter::~SosFilter() = default;

void SosFilter::process(const Chunk<double>& chunk, double* out) {
  Padded& rows = state_->rows;
  require_width(chunk.rows(), chunk.cols(), rows.cols());
  Eigen::Map<Matrix> result(out, chunk.rows(), chunk.cols());
  for (Index first = 0; first < chunk.rows(); first += rows.rows()) {
    interruption_point();
    const Index count = std::min(rows.rows(), chunk.rows() - first);
    rows.view().topRows(count) = chunk.middleRows(first, count);
    state_->cascade.filter(rows.band(0, count));
    result.middleRows(first, count) = rows.view().topRows(count);
  }
}

void SosFilter::reset() { state_->cascade.reset(); }

}  // namespace geobci
