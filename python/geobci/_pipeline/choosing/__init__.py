"""Sure answers from an unsure decoder, by evidence that is gathered over several rounds."""

from .choice import Choice, Option, evidence_of, reliability_after
from .reliability import Reliability

__all__ = ["Choice", "Option", "Reliability", "evidence_of", "reliability_after"]
