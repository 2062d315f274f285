"""The live loop: EEG in over LSL, probabilities and commands out."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Samples
from ..pipelines._container import PathLike, require_writable
from ..pipelines._evaluate import bare_decoder
from ..pipelines._model import Model
from ..pipelines._options import build
from ..pipelines._recording import Recording, channel_levels, require_rate, unit_factor
from ._feed import Feed
from ._inlets import EegInlet, MarkerInlet, StreamLost
from ._lsl import (
    carries_markers,
    describe_stream,
    load_pylsl,
    pick_eeg,
    pick_stream,
    visible_streams,
)
from ._outputs import CallbackOutput, Decision, LslOutput, Output, UdpOutput, UdpSettings

_POLL = 0.05
_SILENCE = 0.8  # seconds; some amplifiers deliver only twice a second
_GIVE_UP = 3.0  # then look for the stream anew
_UNIT_CHECK = 2.0


def run_live(
    model: Model,
    stream: str | None = None,
    *,
    duration: float | None = None,
    wait: float = 30.0,
    markers: str | None = None,
    unit: str | None = None,
    baseline: Recording | None = None,
    rest: float | None = None,
    state: PathLike | None = None,
    udp: Mapping[str, Any] | None = None,
    on_decision: Callable[[Decision], object] | None = None,
    on_command: Callable[[Decision], object] | None = None,
    on_status: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> None:
    """Decodes an LSL stream, and publishes ``geobci-probabilities`` and ``geobci-commands``.

    A stream that dies is waited for, and decoding resumes with the adaptation intact.

    Args:
        stream: The EEG stream's name or source id. By default, the only one of type EEG.
        duration: Seconds from the first connection. By default, until ``stop`` or Ctrl-C.
        wait: How many seconds to look for the stream at first.
        markers: The stream with the cues, if there are several and the model retrains on them.
        unit: ``"V"``, ``"mV"``, ``"uV"`` or ``"nV"``, if the stream does not say or is wrong.
        baseline: Today's resting recording.
        rest: Or take this many seconds at the start of the stream as the baseline.
        state: A file that the adaptation is resumed from, if it exists, and saved to at the end.
        udp: Also send commands to a game; ``{}`` for the defaults. The keys are ``host``, ``port``,
            ``player`` and ``codes``.
        on_decision: Called on another thread with each :class:`Decision`.
        on_command: The same, for those with a command.
        on_status: Told of connections and faults. By default they go to the ``geobci`` logger.
        stop: Set it from another thread to end the run.
    """
    for name, seconds in {"duration": duration, "wait": wait, "rest": rest}.items():
        if seconds is not None and not seconds > 0:
            raise ValueError(f"{name} must be a positive number of seconds, not {seconds}.")
    decoder = bare_decoder(model, wait_for_retraining=False)
    if state is not None:
        require_writable(state)
        if Path(state).exists():
            decoder.load_state(state)
    if baseline is not None:
        decoder.take_baseline(baseline)

    with contextlib.ExitStack() as cleanup:

        def opened(output: Output) -> Output:
            cleanup.callback(output.close)
            return output

        outputs = (
            [opened(UdpOutput(model, build(UdpSettings, udp, "udp")))] if udp is not None else []
        )
        outputs.append(opened(LslOutput(model)))
        if on_decision:
            outputs.append(opened(CallbackOutput(on_decision, 4096, commands_only=False)))
        if on_command:
            outputs.append(opened(CallbackOutput(on_command, 16, commands_only=True)))
        if state is not None:
            cleanup.callback(decoder.save_state, state)

        def report(message: str) -> None:
            (on_status or logging.getLogger("geobci").warning)(message)

        source = Source(model, stream, markers, unit, report, stop or threading.Event())
        cleanup.callback(source.close)
        source.connect_first(wait)
        deadline = time.monotonic() + (duration or math.inf)
        if rest is not None and (resting := source.collect(rest, deadline)) is not None:
            decoder.take_baseline(resting)
            report("Baseline taken.")
        source.drain_into(Feed(model, decoder, outputs, report, load_pylsl().local_clock), deadline)


class Source:
    """The model's channels from an LSL stream that may stall, die and return."""

    def __init__(
        self,
        model: Model,
        stream: str | None,
        markers: str | None,
        unit: str | None,
        report: Callable[[str], None],
        stop: threading.Event,
    ) -> None:
        self._model, self._wanted, self._wanted_markers, self._unit = model, stream, markers, unit
        self._report, self._stop = report, stop
        self._eeg: EegInlet | None = None
        self._markers: MarkerInlet | None = None
        self._columns: Sequence[int] | slice = slice(None)
        self._unchecked: list[Samples] | None = None
        self._heard, self._silent, self._complaint = 0.0, False, ""

    def connect_first(self, wait: float) -> None:
        self._report(
            "Waiting for "
            f"{'the stream ' + repr(self._wanted) if self._wanted else 'an EEG stream'}."
        )
        deadline = time.monotonic() + wait
        while not self._stop.is_set() and not self._connect(streams := visible_streams()):
            if time.monotonic() > deadline:
                raise ValueError(
                    f"No {'stream ' + repr(self._wanted) if self._wanted else 'EEG stream'} "
                    f"appeared within {wait:g} s. The streams in sight are: "
                    f"{'; '.join(map(describe_stream, streams)) or 'none'}. Start the amplifier's "
                    "LSL program or geobci replay, and pick a stream with --stream."
                )

    def collect(self, seconds: float, deadline: float) -> Samples | None:
        """None if the run ends first."""
        self._report(f"Recording {seconds:g} s of rest.")
        pieces, missing = [], round(seconds * self._model.sfreq)
        while missing > 0:
            if self._stop.is_set() or time.monotonic() > deadline:
                return None
            if (pulled := self._pull(lambda: None)) is not None:
                pieces.append(np.array(pulled[0], float))
                missing -= len(pieces[-1])
        return np.vstack(pieces)

    def drain_into(self, feed: Feed, deadline: float) -> None:
        while not self._stop.is_set() and time.monotonic() < deadline:
            pulled = self._pull(feed.interrupt)
            self._pull_markers(feed)
            if pulled is not None:
                feed.add_samples(*pulled)
                self._check_unit(pulled[0])

    def close(self) -> None:
        for inlet in (self._eeg, self._markers):
            if inlet is not None:
                inlet.close()
        self._eeg = self._markers = None

    def _connect(self, streams: list[Any]) -> bool:
        model, info = self._model, pick_eeg(streams, self._wanted)
        if info is None:
            return False
        what = f"The stream {info.name()!r}"
        require_rate(info.nominal_srate(), model.sfreq, what)
        try:
            eeg = EegInlet(info, self._unit)
            columns = model._columns_in(eeg.montage.names, what)
            if model._settings.retrain == "supervised":
                self._connect_markers(streams)
            eeg.open()
        except StreamLost:
            return False
        self._eeg, self._wanted = eeg, self._wanted or info.name()
        self._columns = slice(None) if columns == list(range(len(eeg.montage.names))) else columns
        self._heard, self._silent, self._unchecked = time.monotonic(), False, []
        self._report(f"Connected to {describe_stream(info)}.")
        return True

    def _connect_markers(self, streams: list[Any]) -> None:
        info = pick_stream(
            list(filter(carries_markers, streams)), self._wanted_markers, "--markers"
        )
        if info is None:
            raise ValueError(
                "This model retrains under supervision, but there is no marker stream "
                f"{repr(self._wanted_markers) + ' ' if self._wanted_markers else ''}to take "
                "labels from. Start the program that sends the cues first, or calibrate without "
                "retraining."
            )
        self._markers = MarkerInlet(info)
        self._markers.open()

    def _reconnect(self) -> None:
        try:
            self._connect(visible_streams())
        except ValueError as error:  # the right stream may yet come back
            if str(error) != self._complaint:
                self._complaint = str(error)
                self._report(f"{error} Still waiting.")

    def _pull(self, on_break: Callable[[], None]) -> tuple[Samples, Any] | None:
        if self._eeg is None:
            self._reconnect()
            return None
        try:
            samples, stamps = self._eeg.pull(_POLL)
            if not len(stamps):
                self._note_silence(self._eeg.name)
                return None
        except StreamLost as lost:
            self._report(f"The stream {str(lost)!r} is lost. Waiting for it to return.")
            self.close()
            self._complaint = ""
            on_break()
            return None
        if self._silent:
            self._report("Samples are arriving again.")
        self._heard, self._silent = time.monotonic(), False
        return samples[:, self._columns], stamps

    def _note_silence(self, name: str) -> None:
        quiet = time.monotonic() - self._heard
        if quiet > _SILENCE and not self._silent:
            self._silent = True
            self._report(f"The stream {name!r} has gone silent.")
        if quiet > _GIVE_UP and self._eeg is not None:
            self._heard = time.monotonic()
            if self._eeg.uid not in {info.uid() for info in visible_streams()}:
                raise StreamLost(name)

    def _pull_markers(self, feed: Feed) -> None:
        try:
            for stamp, label in self._markers.pull() if self._markers else ():
                feed.add_marker(stamp, label)
        except StreamLost as lost:
            self._markers = None
            self._report(
                f"The marker stream {str(lost)!r} is lost. Decoding goes on without labels."
            )

    def _check_unit(self, samples: Samples) -> None:
        if self._unchecked is None:
            return
        self._unchecked.append(np.array(samples[:, : len(self._model._source.eeg)], float))
        if sum(map(len, self._unchecked)) >= _UNIT_CHECK * self._model.sfreq:
            factor = unit_factor(
                channel_levels(np.vstack(self._unchecked)), self._model._source.level
            )
            self._unchecked = None
            if factor != 1:
                self._report(
                    f"The stream's values are about {1 / factor:g} times those of the calibration. "
                    "If it is in another unit, stop and name that with --unit."
                )
