"""Predictors of performance from the calibration runs (Benaroch's thesis, 8.4.2.2 and 9.3.2)."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._classifier_arrays import class_means
from ..._data import EventNames, Recording, as_recordings, class_of_label
from ..._pipeline import (
    LEAST_TRIALS,
    band_scores,
    check_input,
    choose_band,
    csp_filters,
    laplacian_spectra,
    log_powers,
    resolve_settings,
    shrinkage_lda,
)
from ..._support import Floats, Integers, notice
from .._common import cut_trials, patterns_of, spatial_features, unplaced
from .resting_features import Laplacian

_SCORED = (5.0, 35.0)
_PAIRS = 3


def calibration_predictors(
    recordings: Recording | Iterable[Recording],
    events: EventNames,
    *,
    interval: tuple[float, float] = (0.5, 3.5),
    band_selection: str = "free",
    laplacian: Laplacian | None = None,
) -> dict[str, float]:
    """Predictors of a user's performance, from their cued runs (Benaroch's thesis, 8.4.2.2, 9.3.2).

    It selects the band that separates the classes best, fits common spatial patterns (CSP) and a
    linear discriminant in it, and describes all three.

    - ``band_mean``, ``band_width``: The most discriminant band, by ``--band-selection free`` or
      ``constrained``.
    - ``band_fit_height``, ``_centre``, ``_spread``: ``a``, ``f0`` and ``b`` of the Gaussian fitted
      to its score curve.
    - ``filter_laterality``: A CSP filter's absolute weight on the right less that on the left.
    - ``filter_peak_distance``: Between its two largest weights.
    - ``filter_source_distance``: From C3 or C4 to the centre of up to four nearby weights that
      oppose the largest.
    - ``pattern_variance``, ``pattern_smoothness``: Of a CSP pattern's weights. Smoothness is higher
      for a rougher map.
    - ``pattern_peak_distance``: From its largest weight to C3 or C4.
    - ``pattern_source_size``: The nearby channels within 60% of that weight.
    - ``pattern_sign_ratio``: The share of channels with the rarer sign.
    - ``lda_mean``, ``lda_variance``, ``lda_salience``: Of the LDA's pattern over the six CSP
      features.
    - ``weighted_...``: The eight CSP features again, weighted by that pattern.

    A filter weights the channels to extract a source, and its pattern is how that source shows on
    the scalp. Their columns are mean absolute values over three pairs of filters.

    Where the thesis is silent or at odds with itself: filters and patterns have unit length;
    distances are plain metres on MNE's standard head, not squared; the source distance follows the
    text, not eq. 9.12; the weights are the LDA pattern's absolute values, summing to 1; and
    smoothness is the sum over pairs of channels of ``exp(-d² / 2r²) (a_i - a_j)²``, with ``r`` the
    median distance.

    Args:
        recordings: The calibration runs. At least six channels need 10-05 names.
        events: Marker to class, for two classes. The first, or the one named "left", is expected to
            act under C4, and the other under C3.
        interval: The seconds after each cue that hold the task.
        band_selection: ``"free"`` searches 5-35 Hz. ``"constrained"`` searches 5-20 Hz, for a band
            centred in 8-16 Hz.
        laplacian: Each centre's neighbours, if not the thesis's four around C3 and C4.

    Returns:
        Each predictor by name, such as ``"band_mean"`` in Hz.

    Raises:
        ValueError: Unless there are two classes with enough clean trials, and the channels that
            are needed.

    Warns:
        DataWarning: Of channels that are left out.
    """
    names = dict(sorted(class_of_label(events).items(), key=lambda e: "left" not in e[1].lower()))
    if len(set(names.values())) != 2:
        raise ValueError(
            f"The calibration predictors take two classes, not {', '.join(names.values())}. Name "
            "two in events."
        )
    chosen = {"pipeline": "csp", "interval": interval, "band_selection": band_selection}
    settings = resolve_settings(chosen | ({"laplacian": laplacian} if laplacian else {}))
    runs = as_recordings(recordings)
    checked = check_input(runs, names, settings, lambda share: None)

    frequencies, power, labels = laplacian_spectra(runs, checked, settings)
    _require_both(labels)
    low, high = band = choose_band(frequencies, power, labels, band_selection)
    scored = (frequencies >= _SCORED[0]) & (frequencies <= _SCORED[1])
    shape = fit_gaussian(frequencies[scored], band_scores(power[..., scored], labels), band)
    features = {"band_mean": (low + high) / 2, "band_width": high - low}
    features |= dict(
        zip(("band_fit_height", "band_fit_centre", "band_fit_spread"), shape, strict=True)
    )

    trials = [cut_trials(runs[run.index], run, checked, [band], interval) for run in checked.runs]
    labels = np.concatenate([run_trials.labels for run_trials in trials])
    _require_both(labels)
    matrices = np.concatenate([run_trials.covariances[0] for run_trials in trials])
    return features | _csp_features(matrices, labels, checked.eeg)


def fit_gaussian(f: Floats, scores: Floats, band: tuple[float, float]) -> list[float]:
    """``a``, ``f0`` and ``b`` of eq. 8.3. If the fit fails, the band fixes the first two."""
    from scipy.optimize import least_squares

    def misfit(terms: Sequence[float]) -> Floats:
        return np.asarray(terms[0] * np.exp(-((f - terms[1]) ** 2) / terms[2]) - scores)

    low, high = band
    height = float(scores[(f >= low) & (f <= high)].max())
    start = [height, (low + high) / 2, max((high - low) ** 2 / 8, 0.5)]
    lowest, highest = [-np.inf, f[0], 0.05], [np.inf, f[-1], np.ptp(f) ** 2]
    fit = least_squares(misfit, start, bounds=(lowest, highest))
    if fit.success and fit.x[0] > 0 and not fit.active_mask.any():
        return [float(term) for term in fit.x]
    fit = least_squares(
        lambda b: misfit([*start[:2], *b]), start[2], bounds=(lowest[2], highest[2])
    )
    return [*start[:2], float(fit.x[0])]


def _require_both(labels: Integers) -> None:
    if (fewest := np.bincount(labels, minlength=2).min()) < LEAST_TRIALS:
        raise ValueError(
            f"A class has {fewest} clean trials, and {LEAST_TRIALS} are needed. Record more."
        )


def _csp_features(matrices: Floats, labels: Integers, channels: list[str]) -> dict[str, float]:
    if unknown := unplaced(channels):
        notice(f"The CSP features leave out {', '.join(unknown)}, whose position is unknown.")
    kept = [i for i, name in enumerate(channels) if name not in unknown]
    if len(kept) < 2 * _PAIRS:
        raise ValueError(f"The CSP features need {2 * _PAIRS} channels with 10-05 names.")
    matrices, channels = matrices[:, kept][:, :, kept], [channels[i] for i in kept]
    left, right = class_means(matrices, labels)
    filters = csp_filters(left, right, _PAIRS)
    # The first filters are quietest in the second class, whose hand the left hemisphere moves.
    sources = ["C3"] * _PAIRS + ["C4"] * _PAIRS
    each = [
        spatial_features(w, a, channels, source)
        for w, a, source in zip(
            filters.T, patterns_of(filters, left + right).T, sources, strict=True
        )
    ]
    values = np.abs([list(of_filter.values()) for of_filter in each])

    powers = log_powers(matrices[None], filters[None])
    readout = np.diff(shrinkage_lda(powers, labels)[0], axis=0).T
    lda = patterns_of(readout / np.linalg.norm(readout), np.cov(powers.T))[:, 0]
    weighted = np.abs(lda) @ values / np.abs(lda).sum()
    features = {
        **dict(zip(each[0], values.mean(axis=0), strict=True)),
        "lda_mean": lda.mean(),
        "lda_variance": lda.var(),
        "lda_salience": np.abs(lda).sum() / lda.var(),
        **{f"weighted_{name}": value for name, value in zip(each[0], weighted, strict=True)},
    }
    return {name: float(value) for name, value in features.items()}
