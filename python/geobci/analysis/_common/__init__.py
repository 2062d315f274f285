"""What the analyses share: finding recordings, trials, statistics, the scalp and pages."""

from .folders import Sources, days_in, open_history, recordings_in
from .page import COLOURS, Page, data_folder, require_page_path, shown
from .scalp import scalp_info, unplaced
from .significance import control_fdr, paired_p_value
from .spatial_patterns import patterns_of, spatial_features
from .trends import PairedComparison, Trend, paired_comparison, trend
from .trials import Trials, cut_trials, eeg_of

__all__ = [
    "COLOURS",
    "Page",
    "PairedComparison",
    "Sources",
    "Trend",
    "Trials",
    "control_fdr",
    "cut_trials",
    "data_folder",
    "days_in",
    "eeg_of",
    "open_history",
    "paired_comparison",
    "paired_p_value",
    "patterns_of",
    "recordings_in",
    "require_page_path",
    "scalp_info",
    "shown",
    "spatial_features",
    "trend",
    "unplaced",
]
