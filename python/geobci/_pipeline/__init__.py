"""From recordings to a model, from a model to a decoder, and from its decisions to scores."""

from .calibration import calibrate
from .calibration_steps import fit_model
from .channel_log import LOOK_SECONDS, LOOSE_REFERENCE, ChannelLog
from .channel_markers import REPAIR_MARKER, channel_changes, channel_marker, is_channel_marker
from .choosing import Choice, Reliability, evidence_of, reliability_after
from .command_curve import CurveTally
from .decisions import Decisions
from .decoder import BareDecoder, Decoder
from .evaluation import decode, evaluate, play
from .fitting import HeadStartSource, csp_filters, log_powers, shrinkage_lda
from .model import Model, bare_decoder, load_model, parts_of
from .model_parts import ABSENT, CAP_CHECK_SECONDS, take_columns
from .pooling import (
    POOL_OPTIONS,
    STARTER,
    Pool,
    head_start_source,
    load_pool,
    model_of,
    pool,
    pool_parts,
    why_not_uncalibrated,
)
from .record import (
    LEAST_TRIALS,
    CheckedInput,
    RunSummary,
    TooLittleIdleTime,
    band_scores,
    check_input,
    choose_band,
    laplacian_spectra,
    laplacian_weights,
    require_live_laplacian,
    trial_folds,
)
from .score_words import describe_accuracy, describe_false, describe_hits, describe_verdict
from .scoring import CommandCounts, chance_level, class_bias, trial_accuracy, trial_probabilities
from .stages import GATED, PRESETS, Settings, resolve_settings
from .tally import Evaluation, Tally

__all__ = [
    "ABSENT",
    "CAP_CHECK_SECONDS",
    "GATED",
    "LEAST_TRIALS",
    "LOOK_SECONDS",
    "LOOSE_REFERENCE",
    "POOL_OPTIONS",
    "PRESETS",
    "REPAIR_MARKER",
    "STARTER",
    "BareDecoder",
    "ChannelLog",
    "CheckedInput",
    "Choice",
    "CommandCounts",
    "CurveTally",
    "Decisions",
    "Decoder",
    "Evaluation",
    "HeadStartSource",
    "Model",
    "Pool",
    "Reliability",
    "RunSummary",
    "Settings",
    "Tally",
    "TooLittleIdleTime",
    "band_scores",
    "bare_decoder",
    "calibrate",
    "chance_level",
    "channel_changes",
    "channel_marker",
    "check_input",
    "choose_band",
    "class_bias",
    "csp_filters",
    "decode",
    "describe_accuracy",
    "describe_false",
    "describe_hits",
    "describe_verdict",
    "evaluate",
    "evidence_of",
    "fit_model",
    "head_start_source",
    "is_channel_marker",
    "laplacian_spectra",
    "laplacian_weights",
    "load_model",
    "load_pool",
    "log_powers",
    "model_of",
    "parts_of",
    "play",
    "pool",
    "pool_parts",
    "reliability_after",
    "require_live_laplacian",
    "resolve_settings",
    "shrinkage_lda",
    "take_columns",
    "trial_accuracy",
    "trial_folds",
    "trial_probabilities",
    "why_not_uncalibrated",
]
