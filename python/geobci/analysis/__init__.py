"""Whether the user is learning, who will do well, and which pipeline serves them best."""

from typing import TYPE_CHECKING

from .._lazy import lazy_getattr as _lazy_getattr

if TYPE_CHECKING:
    from ._band_tree import BandTree, fit_band_tree
    from ._calibration_predictors import calibration_predictors
    from ._compare import Comparison, compare
    from ._eyes import remove_eye_artifacts
    from ._learning import LearningReport, learning_report
    from ._metrics import (
        class_distinct,
        class_stability,
        fisher_score,
        pattern_distance_ratio,
        train_test_adaptation,
    )
    from ._performance import PerformanceFit, fit_performance
    from ._performance_model import PerformanceModel, load_performance_model
    from ._resting import resting_predictors
    from ._spectrum import SpectrumFit, fit_spectrum
    from ._subjects import predictor_table
    from ._tables import read_table
    from ._trends import PairedComparison, Trend, paired_comparison, trend
else:
    __getattr__ = _lazy_getattr(
        __name__,
        {
            name: module
            for module, names in {
                "._band_tree": ("BandTree", "fit_band_tree"),
                "._calibration_predictors": ("calibration_predictors",),
                "._compare": ("Comparison", "compare"),
                "._eyes": ("remove_eye_artifacts",),
                "._learning": ("LearningReport", "learning_report"),
                "._metrics": (
                    "class_distinct",
                    "class_stability",
                    "fisher_score",
                    "pattern_distance_ratio",
                    "train_test_adaptation",
                ),
                "._performance": ("PerformanceFit", "fit_performance"),
                "._performance_model": ("PerformanceModel", "load_performance_model"),
                "._resting": ("resting_predictors",),
                "._spectrum": ("SpectrumFit", "fit_spectrum"),
                "._subjects": ("predictor_table",),
                "._tables": ("read_table",),
                "._trends": ("PairedComparison", "Trend", "paired_comparison", "trend"),
            }.items()
            for name in names
        },
    )

__all__ = [
    "BandTree",
    "Comparison",
    "LearningReport",
    "PairedComparison",
    "PerformanceFit",
    "PerformanceModel",
    "SpectrumFit",
    "Trend",
    "calibration_predictors",
    "class_distinct",
    "class_stability",
    "compare",
    "fisher_score",
    "fit_band_tree",
    "fit_performance",
    "fit_spectrum",
    "learning_report",
    "load_performance_model",
    "paired_comparison",
    "pattern_distance_ratio",
    "predictor_table",
    "read_table",
    "remove_eye_artifacts",
    "resting_predictors",
    "train_test_adaptation",
    "trend",
]


def __dir__() -> list[str]:
    return list(__all__)
