"""What is fitted on a calibration's record, with one file for each classifier."""

from .blend import likeliest_shares
from .classifiers import CLASSIFIERS
from .contrasts import contrasts_of, fit_repair, symmetric_matrices
from .csp import csp_filters, log_powers, shrinkage_lda
from .fitted import Readout
from .head_start import Guide, HeadStart, HeadStartSource
from .intent_detector import core_intent, fit_intent
from .tangent import fit_with_pool

__all__ = [
    "CLASSIFIERS",
    "Guide",
    "HeadStart",
    "HeadStartSource",
    "Readout",
    "contrasts_of",
    "core_intent",
    "csp_filters",
    "fit_intent",
    "fit_repair",
    "fit_with_pool",
    "likeliest_shares",
    "log_powers",
    "shrinkage_lda",
    "symmetric_matrices",
]
