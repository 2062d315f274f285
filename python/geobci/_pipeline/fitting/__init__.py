"""The steps of a calibration, and one file for each classifier."""

from .band_selection import (
    band_scores,
    choose_band,
    laplacian_spectra,
    laplacian_weights,
    require_live_laplacian,
)
from .calibration_runs import CalibrationRuns
from .classifiers import CLASSIFIERS
from .contrasts import contrasts_of, fit_repair, symmetric_matrices
from .csp import csp_filters, log_powers, shrinkage_lda
from .faulty_runs import sound_windows
from .folds import part_folds, trial_folds
from .front_end import fit_front_end, scanning_timing
from .held_out import HeldOut, HeldOutPass
from .idle_time import IdleTime, TooLittleIdleTime
from .input_checks import LEAST_TRIALS, CheckedInput, RunSummary, check_input
from .intent_detector import fit_intent
from .prior import Guide, Prior, PriorSource
from .readout import Readout
from .rebias import rebias_schedule
from .tangent import fit_tangent
from .task_length import find_task_length, with_task_length
from .training_windows import TrainingWindows, collect_windows, rough_means
from .verdict import judge_classes, judge_commands

__all__ = [
    "CLASSIFIERS",
    "LEAST_TRIALS",
    "CalibrationRuns",
    "CheckedInput",
    "Guide",
    "HeldOut",
    "HeldOutPass",
    "IdleTime",
    "Prior",
    "PriorSource",
    "Readout",
    "RunSummary",
    "TooLittleIdleTime",
    "TrainingWindows",
    "band_scores",
    "check_input",
    "choose_band",
    "collect_windows",
    "contrasts_of",
    "csp_filters",
    "find_task_length",
    "fit_front_end",
    "fit_intent",
    "fit_repair",
    "fit_tangent",
    "judge_classes",
    "judge_commands",
    "laplacian_spectra",
    "laplacian_weights",
    "log_powers",
    "part_folds",
    "rebias_schedule",
    "require_live_laplacian",
    "rough_means",
    "scanning_timing",
    "shrinkage_lda",
    "sound_windows",
    "symmetric_matrices",
    "trial_folds",
    "with_task_length",
]
