"""What OpenViBE's convert_ov2mat saves."""

import numpy as np

from ..common import Events, MarkerSource
from .content import Content, Struct, as_columns, numbers_in, structs_with, words_in


def openvibe_content(variables: Struct, name: str) -> Content | None:
    if (data := next(structs_with(variables, "samples", "samplingFreq"), None)) is None:
        return None
    samples, sfreq = as_columns(data["samples"]), float(data["samplingFreq"])
    times = numbers_in(data, "sampleTime")
    times = times if len(times) == len(samples) else np.arange(len(samples)) / sfreq
    events: Events = [
        (int(np.searchsorted(times, moment + 1e-6)) - 1, code)
        for moment, code, _ in numbers_in(data, "stims").reshape(-1, 3)
        if times[0] <= moment + 1e-6 and moment < times[-1] + 1 / sfreq
    ]
    pieces = np.split(samples, np.flatnonzero(np.abs(np.diff(times) * sfreq - 1) > 0.6) + 1)
    return Content(pieces, sfreq, words_in(data, "channelNames"), [MarkerSource("stims", events)])
