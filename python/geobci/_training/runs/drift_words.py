"""The decoder's drift on a scale that does not depend on the number of channels."""

import math

_WORDS = ((1.5, "small"), (2.5, "moderate"))  # up to this factor in power
_CSP_WORDS = ((0.5, "small"), (1.0, "moderate"))  # standard deviations


def describe_drift(drift: float, pipeline: str, channels: int) -> str:
    """If every channel's power changes by a factor, the distance is its log times √channels."""
    csp = pipeline.endswith("csp")
    size = round(drift if csp else math.exp(min(drift / math.sqrt(channels), 20)), 1)
    word = next((word for limit, word in (_CSP_WORDS if csp else _WORDS) if size < limit), "large")
    return f"{word} ({size:.1f} SD)" if csp else f"{word} ({size:.1f}-fold in power)"
