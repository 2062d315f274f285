"""Scoring a model on recordings, causally, with the decoder that runs live."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from .._data import (
    Recording,
    as_recordings,
    describe_labels,
    fingerprint_of,
    require_rate,
    unbroken_stretches,
)
from .._support import Progress, begun, notice, plural
from .channel_log import LOOK_SECONDS, ChannelLog
from .channel_markers import REPAIR_MARKER, recorded_exclusions
from .decisions import Decisions, joined
from .decoder import BareDecoder
from .model import Model, bare_decoder, parts_of
from .model_parts import CAP_CHECK_SECONDS, take_columns
from .stages import GATED
from .tally import Evaluation, Tally

_CHUNK_SAMPLES = 2**14


def evaluate(
    model: Model,
    recordings: Recording | Iterable[Recording],
    *,
    baseline: Recording | None = None,
    progress: Progress | None = None,
    precision: str = "double",
) -> Evaluation:
    """Plays the recordings in order through one new decoder, whose adaptation carries on.

    The scores are what the user would have got live. Labels reach the decoder only if the model
    retrains under supervision, and it then learns from a trial only once that has ended.

    Args:
        model: The calibration to score. It is not changed.
        recordings: With the model's channels, rate and markers; oldest first.
        baseline: The day's resting recording; see :meth:`Decoder.take_baseline`.
        progress: Called with the name of a stage and the share of it that is done.
        precision: As in :meth:`Model.decoder`.

    Returns:
        The scores of the trials and of the commands.

    Raises:
        ValueError: If a recording does not fit the model, or none has a trial that can be scored.

    Warns:
        DataWarning: If a channel fails, most windows are gated, trials are left out, or the model
            was calibrated on a recording.

    Examples:
        >>> classes = ["left", "right", "rest"]
        >>> monday, tuesday = (geobci.SimulatedUser(classes, day=d).record(10) for d in (1, 2))
        >>> result = evaluate(geobci.calibrate(monday, classes, idle="rest"), tuesday)
        >>> result.n_trials, result.hit_rate > result.wrong_rate
        (30, True)
    """
    return play(Tally(model), model, recordings, baseline, progress, precision).result()


def play(
    tally: Tally,
    model: Model,
    recordings: Recording | Iterable[Recording],
    baseline: Recording | None,
    progress: Progress | None,
    precision: str = "double",
) -> Tally:
    """Adds every recording to the tally."""
    runs, present = as_recordings(recordings), Counter[str]()
    decoder, days = None, set[str | None]()
    for index in range(len(runs)):
        recording = runs[index]
        what = recording.name or f"Recording {index + 1}"
        if fingerprint_of(recording) in parts_of(model).report.get("recordings", ()):
            notice(
                f"The model was calibrated on {what}, so it does better there than it will on new "
                "EEG. Evaluate it on a later recording."
            )
        decoder = decoder or _decoder_for(model, recording, baseline, precision)
        opens_day = recording.day not in days and (days or baseline is None)
        findings = _check_cap(model, recording, what) if decoder.repairs and opens_day else list
        tally.add(recording, decode(model, decoder, recording, what))
        for finding in findings():
            notice(f"{what}: {finding}")
        days.add(recording.day)
        present.update(label for _, label in recording.events)
        del recording  # before the next is read
        if progress:
            progress("Decoding", (index + 1) / len(runs))
    if tally.left_out and not tally.trials:
        raise ValueError(
            "Every trial's windows hold NaN, so none can be scored. Check the amplifier."
        )
    if not tally.trials:
        raise ValueError(
            "The recordings hold no whole trial of the model's events "
            f"({', '.join(model.events)}). The events present are: {describe_labels(present)}. "
            "Give recordings with the markers of the calibration, or calibrate on these markers."
        )
    if count := tally.left_out:
        notice(f"Left out {count} {plural('trial', count)} in which every window holds a NaN.")
    return tally


def decode(
    model: Model,
    decoder: BareDecoder,
    recording: Recording,
    what: str,
    log: ChannelLog | None = None,
) -> Decisions:
    """Every window of a recording, with ``samples`` counted from its start."""
    exclusions: dict[int, list[str]] = {0: []} | recorded_exclusions(recording, model.channels)
    columns, gain = parts_of(model).columns_and_gain(recording, what, exclusions[0])
    supervised = parts_of(model).settings.retrain == "supervised"
    cues = [event for event in recording.events if supervised and event[1] in model.events]
    parts, log = (
        [decoder.push(np.empty((0, len(columns))))],
        log or ChannelLog(decoder, model.sfreq),
    )
    length = max(1, min(_CHUNK_SAMPLES, round(LOOK_SECONDS * model.sfreq)))
    for start, stop in unbroken_stretches(recording):
        decoder.restart()
        for sample, marker in cues:
            decoder.cue(marker, sample - start)
        cuts = {*range(start, stop, length), *(i for i in exclusions if start < i < stop), stop}
        for first, end in itertools.pairwise(sorted(cuts)):
            if first in exclusions:
                decoder.exclude(exclusions[first])
            out = decoder.push(take_columns(recording.data[first:end], columns) * gain)
            out.samples[:] += start
            parts.append(out)
            log.look(first, end)
    decisions = joined(parts)
    share = np.mean(decisions.artifact >= GATED) if len(decisions.artifact) else 0
    if not log.tell(what) and share > 0.8:
        notice(
            f"{share:.0%} of the windows of {what} are gated or hold NaN. Check the electrodes "
            "and the unit, or loosen the gates."
        )
    return decisions


def _decoder_for(
    model: Model, first: Recording, baseline: Recording | None, precision: str
) -> BareDecoder:
    """As the live run that made the recording had it."""
    asked = any(label == REPAIR_MARKER for _, label in first.events)
    excluded = recorded_exclusions(first, model.channels).get(0, [])
    decoder = bare_decoder(
        model, baseline, repair=asked or None, exclude=excluded, precision=precision
    )
    decoder.use_second_core()
    return decoder


def _check_cap(model: Model, recording: Recording, what: str) -> Callable[[], list[str]]:
    """It needs no unit, and runs beside the decoding."""
    parts, excluded = parts_of(model), recorded_exclusions(recording, model.channels).get(0, [])
    require_rate(recording.sfreq, model.sfreq, what)
    columns = parts.columns_in(recording.channels, what, excluded)
    start = take_columns(recording.data[: round(CAP_CHECK_SECONDS * model.sfreq)], columns)
    return begun(lambda: parts.check_cap(start, parts.decoded(excluded)))
