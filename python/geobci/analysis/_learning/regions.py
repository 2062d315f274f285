"""Fisher scores by region of the scalp (Benaroch et al. 2021, 2.5)."""

import re

from ..._data import electrode
from .._tables import DataFrame, frame

_MOTOR, _ANY = "(fc|fcc|c|ccp|cp)", r"(\d+h?|z)"
#: By 10-05 name. Odd numbers lie on the left.
_REGIONS = {
    "frontal": f"(fp|afp|af|aff|f|ffc){_ANY}",
    "motor": f"{_MOTOR}{_ANY}",
    "left motor": f"{_MOTOR}[135]h?",
    "right motor": f"{_MOTOR}[246]h?",
    "temporal": f"(fft|ft|ftt|t|ttp|tp|tpp){_ANY}",
    "parietal": f"(cpp|p|ppo){_ANY}",
    "occipital": f"(po|poo|o|oi|i){_ANY}",
}


def fisher_by_region(fisher: DataFrame) -> DataFrame:
    """One row for each run, band and region that has a channel: the mean over those."""
    members = [
        (channel, region)
        for region, pattern in _REGIONS.items()
        for channel in fisher["channel"].unique()
        if re.fullmatch(pattern, electrode(channel))
    ]
    scores = frame(members, columns=["channel", "region"], dtype=str).merge(fisher, on="channel")
    means = scores.groupby(["day", "run", "band", "region"], sort=False)["score"].mean()
    return means.reset_index().sort_values("run", kind="stable", ignore_index=True)
