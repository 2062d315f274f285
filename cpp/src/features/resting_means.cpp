#include "features/resting_means.hpp"

#include "geobci/geometry.hpp"

namespace geobci::detail {

RestingMeans resting_means(const Chunk<double>& rest, Frontend frontend) {
  constexpr Index kMostWindows = 512;  // overlapping windows add little, so a long rest is thinned
  const Index n = frontend.channels(), total = frontend.windows_in(rest.rows());
  const Index stride = total / kMostWindows + 1;
  std::vector<Matrix> kept(frontend.bands(), Matrix(total / stride + 1, n * n));
  Index clean = 0;
  frontend.push<double>(rest, [&](const Window& window) {
    frontend.adapt_gates();
    if (!window.clean() || clean++ % stride != 0) return;
    for (std::size_t band = 0; band < kept.size(); ++band)
      window.covariances[band]->copy_to(kept[band].row((clean - 1) / stride).data());
  });
  if (total == 0)
    refuse("The baseline has ", rest.rows(), " samples, but one window takes ",
           frontend.window_length(), ". Record a minute or two of rest.");
  if (4 * clean < total)
    refuse("Only ", clean, " of the baseline's ", total,
           " windows are free of artifacts, NaN and flat channels. Check the electrodes and record "
           "it again.");
  RestingMeans found{{}, clean};
  for (const Matrix& rows : kept) {
    const Stack windows(rows.data(), (clean + stride - 1) / stride, n, "The baseline's window");
    found.bands.push_back(mean(windows).matrix);
  }
  return found;
}

}  // namespace geobci::detail
