// How well a day's mean covariances fit the calibration's, and in which order of the channels.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci::detail {

using BandMeans = std::vector<Matrix>;
using Places = std::vector<Index>;

BandMeans selected(const BandMeans& means, const Places& channels);
/// Each channel's error when predicted from the others, over the median one's.
Eigen::ArrayXd misfits(const BandMeans& expected, const BandMeans& seen);
/// For each of the model's channels, the one that seems to carry it now.
Places best_order(const BandMeans& expected, const BandMeans& seen);
/// Whether each channel that is moved fits its new place better, among those that stay.
bool each_move_helps(const BandMeans& expected, const BandMeans& seen, const Places& order);
/// How the signal that is common to all channels has grown, against their differences. A reference
/// adds to every channel alike, so a new one changes this and no difference.
double common_growth(const BandMeans& model, const BandMeans& data);

}  // namespace geobci::detail
