"""Who will do well: geobci predict."""

from .band_tests import rank_correlation, rank_sum, without_alike_bands
from .band_tree import BandTree, fit_band_tree
from .calibration_features import calibration_predictors
from .eye_artifacts import remove_eye_artifacts
from .next_day import describe_forecast
from .performance_fit import PerformanceFit, fit_performance
from .performance_model import PerformanceModel, load_performance_model
from .resting_features import resting_predictors
from .spectrum import SpectrumFit, fit_spectrum
from .subject_table import predictor_table

__all__ = [
    "BandTree",
    "PerformanceFit",
    "PerformanceModel",
    "SpectrumFit",
    "calibration_predictors",
    "describe_forecast",
    "fit_band_tree",
    "fit_performance",
    "fit_spectrum",
    "load_performance_model",
    "predictor_table",
    "rank_correlation",
    "rank_sum",
    "remove_eye_artifacts",
    "resting_predictors",
    "without_alike_bands",
]
