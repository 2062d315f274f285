"""From a calibration's recordings to their record: one pass through the decoder's own chain."""

from .band_selection import (
    band_scores,
    choose_band,
    laplacian_spectra,
    laplacian_weights,
    require_live_laplacian,
)
from .front_end import rough_means
from .idle_time import TooLittleIdleTime
from .input_checks import LEAST_TRIALS, CheckedInput, RunSummary, check_input
from .record import Examples, Record, trial_folds
from .streaming import record_runs
from .task_length import find_task_length, with_task_length

__all__ = [
    "LEAST_TRIALS",
    "CheckedInput",
    "Examples",
    "Record",
    "RunSummary",
    "TooLittleIdleTime",
    "band_scores",
    "check_input",
    "choose_band",
    "find_task_length",
    "laplacian_spectra",
    "laplacian_weights",
    "record_runs",
    "require_live_laplacian",
    "rough_means",
    "trial_folds",
    "with_task_length",
]
