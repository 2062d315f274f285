"""An adaptive Riemannian brain-computer interface: EEG in, commands out."""

from typing import TYPE_CHECKING

from . import _core, covariance, filters, geometry
from ._lazy import lazy_getattr as _lazy_getattr
from ._notices import DataWarning
from ._runtime import build_info, set_num_threads
from .covariance import covariances

if TYPE_CHECKING:
    from . import analysis
    from .classifiers import MDM, Covariances, FgMDM, Recenter, TangentSpace
    from .io._files import read_recording, read_recordings
    from .io._live import run_live
    from .io._outputs import Decision
    from .pipelines._calibrate import calibrate
    from .pipelines._decoder import Decisions, Decoder
    from .pipelines._evaluate import Evaluation, evaluate
    from .pipelines._model import Model, load_model
    from .pipelines._recording import Recording
    from .training._reinforcement import Reinforcement, TrialScore
    from .training._simulated_user import SimulatedUser
else:
    __getattr__ = _lazy_getattr(
        __name__,
        {
            **dict.fromkeys(
                ("MDM", "FgMDM", "Covariances", "Recenter", "TangentSpace"), ".classifiers"
            ),
            "analysis": ".analysis",
            "read_recording": ".io._files",
            "read_recordings": ".io._files",
            "run_live": ".io._live",
            "Decision": ".io._outputs",
            "calibrate": ".pipelines._calibrate",
            "Decisions": ".pipelines._decoder",
            "Decoder": ".pipelines._decoder",
            "Evaluation": ".pipelines._evaluate",
            "evaluate": ".pipelines._evaluate",
            "Model": ".pipelines._model",
            "load_model": ".pipelines._model",
            "Recording": ".pipelines._recording",
            "Reinforcement": ".training._reinforcement",
            "TrialScore": ".training._reinforcement",
            "SimulatedUser": ".training._simulated_user",
        },
    )

__version__ = _core.version
__all__ = [
    "MDM",
    "Covariances",
    "DataWarning",
    "Decision",
    "Decisions",
    "Decoder",
    "Evaluation",
    "FgMDM",
    "Model",
    "Recenter",
    "Recording",
    "Reinforcement",
    "SimulatedUser",
    "TangentSpace",
    "TrialScore",
    "analysis",
    "build_info",
    "calibrate",
    "covariance",
    "covariances",
    "evaluate",
    "filters",
    "geometry",
    "load_model",
    "read_recording",
    "read_recordings",
    "run_live",
    "set_num_threads",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
