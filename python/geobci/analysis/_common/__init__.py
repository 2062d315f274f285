"""What the analyses share: finding recordings, trials, statistics, the scalp and pages."""

from .folders import Sources, open_history, recordings_in
from .offline_potatoes import inside_field, potato_views
from .page import COLOURS, Page, data_folder, require_page_path, shown
from .scalp import scalp_info, unplaced
from .significance import ALPHA, control_fdr, paired_p_value, two_sample_test
from .spatial_patterns import patterns_of, spatial_features
from .station_days import DaySummary, LoggedRace, LoggedRun, days_in
from .trends import PairedComparison, Trend, paired_comparison, trend
from .trials import Trials, cut_trials

__all__ = [
    "ALPHA",
    "COLOURS",
    "DaySummary",
    "LoggedRace",
    "LoggedRun",
    "Page",
    "PairedComparison",
    "Sources",
    "Trend",
    "Trials",
    "control_fdr",
    "cut_trials",
    "data_folder",
    "days_in",
    "inside_field",
    "open_history",
    "paired_comparison",
    "paired_p_value",
    "patterns_of",
    "potato_views",
    "recordings_in",
    "require_page_path",
    "scalp_info",
    "shown",
    "spatial_features",
    "trend",
    "two_sample_test",
    "unplaced",
]
