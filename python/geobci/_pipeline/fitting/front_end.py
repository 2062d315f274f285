"""The filters and gates of a calibration, fitted to excerpts of its runs."""

from ..._support import Arrays, Floats, begun
from ..stages import Settings, Signal, Timing, core_gates, design_bands, design_prefilter, fit_gates
from .calibration_runs import CalibrationRuns
from .faulty_runs import RunRepairs
from .input_checks import CheckedInput

_LARGE_CAP, _MANY_TRIALS = 24, 20
_STEPS_A_WINDOW = 4  # two cost a point of accuracy


def fit_front_end(
    checked: CheckedInput, settings: Settings, timing: Timing
) -> tuple[CalibrationRuns, Arrays]:
    prefilter = design_prefilter(timing, settings.highpass, settings.notch)
    bands = design_bands(settings.band, timing, settings.filter_order)
    signal = Signal(
        timing,
        checked.eeg,
        checked.eog,
        prefilter,
        bands,
        settings.estimator,
        settings.trace_normalize,
    )
    excerpts = _excerpts(checked, signal)
    repairs = begun(
        lambda: RunRepairs(signal, excerpts, settings.repair_limit) if settings.repair else None
    )
    filtered = [signal.preprocess(samples) for samples in excerpts]
    arrays = {"prefilter": prefilter, "bands": bands} | fit_gates(settings.gates, signal, filtered)
    gates = core_gates(settings.gates, signal, arrays)
    return CalibrationRuns(checked, signal, gates, repairs()), arrays


def scanning_timing(timing: Timing, settings: Settings, n_channels: int, n_trials: int) -> Timing:
    """On a large cap, windows that nearly coincide cost much, and add little to many trials."""
    plenty = n_channels >= _LARGE_CAP and n_trials >= _MANY_TRIALS
    if not plenty or not settings.reads_tangents or settings.balance:
        return timing
    return timing.every(timing.window / _STEPS_A_WINDOW / timing.sfreq)


def _excerpts(checked: CheckedInput, signal: Signal) -> list[Floats]:
    return [
        run.excerpt[:, checked.columns(signal.channels, run.channels, run.name)].astype(float)
        * run.gain
        for run in checked.runs
    ]
