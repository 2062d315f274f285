"""The live loop: EEG in over LSL, probabilities and commands out."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .._data import Recording
from .._pipeline import ABSENT, BareDecoder, Model, bare_decoder, is_channel_marker, parts_of
from .._readers import chosen_unit
from .._support import PathLike, Samples, SettingsSource, build, require_writable
from .channel_watch import ChannelWatch
from .lsl import Chunk, EegSource, MarkerStreams, StreamDescription
from .outputs import (
    CallbackOutput,
    Decision,
    LslOutput,
    Output,
    Outputs,
    OutputSettings,
    UdpOutput,
    UdpSettings,
)
from .recorder import Recorder
from .stream_decoder import StreamDecoder, columns_for

_Output = TypeVar("_Output", bound=Output)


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
    record: PathLike | None = None,
    udp: Mapping[str, Any] | None = None,
    on_decision: Callable[[Decision], object] | None = None,
    on_command: Callable[[Decision], object] | None = None,
    on_status: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
    repair: bool = False,
    exclude: Sequence[str] = (),
    outputs: SettingsSource | None = None,
    precision: str = "double",
) -> None:
    """Decodes an LSL stream, and publishes ``geobci-probabilities`` and ``geobci-commands``.

    It blocks until the run ends. A stream that dies is waited for, and decoding resumes with the
    adaptation intact. LSL uses the local network unless the file named in ``LSLAPICFG`` confines
    it, as in examples/08_live_loop.py, which also brings a simulated amplifier.

    Args:
        model: From ``calibrate`` or ``load_model``. The stream needs its rate and channels.
        stream: The EEG stream's name or source id. By default, the only one of type EEG.
        duration: Seconds from the first connection. By default, until ``stop`` or Ctrl-C.
        wait: How many seconds to look for the stream at first.
        markers: The stream with the cues, to retrain on or to record, if there are several. Also
            ``"STREAM:COLUMN"``, or the name of a trigger channel in the EEG.
        unit: ``"V"``, ``"mV"``, ``"uV"`` or ``"nV"``, if the stream does not say or is wrong.
        baseline: Today's resting recording.
        rest: Or take this many seconds at the start of the stream as the baseline.
        state: A file that the adaptation is resumed from, if it exists, and saved to at the end.
        record: A new XDF file for the raw stream, the markers, the probabilities and the commands.
        udp: Also send commands to a game; ``{}`` for the defaults. The keys are ``host``, ``port``,
            ``player`` and ``codes``.
        on_decision: Called on another thread with each :class:`Decision`.
        on_command: The same, for those with a command.
        on_status: Told of connections and faults. By default they go to the ``geobci`` logger.
        stop: Set it from another thread to end the run.
        repair: Find and repair failed electrodes even if the model's settings do not say so.
        exclude: Channels to repair from the others whatever they hold. The stream may lack them.
        outputs: A TOML file or a dict that maps commands to ``keys``, ``osc`` and ``udp``, as in
            ``{"keys": {"left": "space"}}``; see docs/outputs.md. Keys go to the focused window.
        precision: As in :meth:`Model.decoder`.

    Raises:
        ValueError: If no stream or several match within ``wait``, the stream does not fit the
            model, or an option is wrong.
        OSError: If ``record`` exists already, or it or ``state`` cannot be written, or the
            desktop forbids pressing keys.
        ImportError: If liblsl does not load; it says how to get it.
    """
    for name, seconds in {"duration": duration, "wait": wait, "rest": rest}.items():
        if seconds is not None and not seconds > 0:
            raise ValueError(f"{name} must be a positive number of seconds, not {seconds}.")
    if record is not None and Path(record).suffix.lower() != ".xdf":
        raise ValueError(f"A recording is an XDF file, so end its name with .xdf, unlike {record}.")
    if unit is not None:
        chosen_unit(unit)
    decoder = _prepare_decoder(model, state, baseline, repair, exclude, precision)
    supervised, stop = parts_of(model).settings.retrain == "supervised", stop or threading.Event()

    def report(message: str) -> None:
        (on_status or logging.getLogger("geobci").warning)(message)

    with contextlib.ExitStack() as cleanup:
        attached: list[Output] = []

        def attach(output: _Output) -> _Output:
            cleanup.callback(output.close)
            attached.append(output)
            return output

        if udp is not None:
            report(attach(UdpOutput(model, build(UdpSettings, udp, "udp"))).describe())
        if outputs is not None:
            mapping = OutputSettings.read(outputs)
            if udp is not None and mapping.udp:
                raise ValueError("udp is given twice, once in the outputs. Keep only that one.")
            sentences = attach(Outputs(mapping, model, report, keys=True)).describe()
            for sentence in sentences or ["The outputs name no keys, osc or udp."]:
                report(sentence)
        attach(LslOutput(model))
        recorder = None if record is None else attach(Recorder(record, report))
        if on_decision:
            attach(CallbackOutput(on_decision, commands_only=False))
        if on_command:
            attach(CallbackOutput(on_command, commands_only=True))
        cues = cleanup.enter_context(contextlib.closing(MarkerStreams(markers, report)))

        def inspect(description: StreamDescription) -> list[str]:
            columns = columns_for(model, description, decoder.excluded)
            needed = [description.montage.names[i] for i in columns if i != ABSENT]
            if supervised or recorder:
                cues.open(supervised, description)  # before the EEG, so as to miss no cue
            return needed

        if (
            source := EegSource.connect(stream, unit, inspect, wait, report, stop, model.channels)
        ) is None:
            return
        cleanup.callback(source.close)
        if state is not None:
            cleanup.callback(decoder.save_state, state)
        if recorder:
            recorder.begin(source.description, model)
        watch = ChannelWatch(model, decoder, report, recorder, baseline is None and rest is None)
        stream_decoder = StreamDecoder(model, decoder, source.description, attached, report, watch)

        chunks = _receive(source, cues, stream_decoder, recorder, duration or math.inf, stop)
        cleanup.callback(chunks.close)  # so that a chunk on which decoding fails is recorded too
        if rest is not None:
            report(f"Recording {rest:g} s of rest.")
            if _take_rest(chunks, round(rest * model.sfreq), stream_decoder, decoder):
                report("Baseline taken.")
        for chunk in chunks:
            stream_decoder.add(chunk)


def _prepare_decoder(
    model: Model,
    state: PathLike | None,
    baseline: Recording | None,
    repair: bool,
    exclude: Sequence[str],
    precision: str,
) -> BareDecoder:
    decoder = bare_decoder(
        model, wait_for_retraining=False, repair=repair or None, precision=precision
    )
    if state is not None:
        require_writable(state)
        if Path(state).exists():
            decoder.load_state(state)
    decoder.exclude(exclude)  # instead of the state's, which were another day's
    if baseline is not None:
        decoder.take_baseline(baseline)
    return decoder


def _receive(
    source: EegSource,
    cues: MarkerStreams,
    stream_decoder: StreamDecoder,
    recorder: Recorder | None,
    duration: float,
    stop: threading.Event,
) -> Generator[Chunk, None, None]:
    """The stream's chunks, each after the markers that came with it, and recorded once used."""
    deadline = time.monotonic() + duration
    while not stop.is_set() and time.monotonic() < deadline:
        chunks = source.pull()
        for marker in cues.pull():
            stamp = source.on_our_clock(marker.stamp, marker.stream)
            if not cues.labels_from_eeg:
                stream_decoder.add_marker(stamp, marker.label)
            if recorder and not is_channel_marker(marker.label):  # a replay's are another run's
                recorder.mark(stamp, marker.label, marker.stream)
        for chunk in chunks:
            for stamp, label in cues.within(chunk):
                stream_decoder.add_marker(stamp, label)
            try:
                yield chunk
            finally:
                if recorder:
                    recorder.add(chunk)


def _take_rest(
    chunks: Iterator[Chunk], missing: int, stream_decoder: StreamDecoder, decoder: BareDecoder
) -> bool:
    """False if the run ends first."""
    pieces: list[Samples] = []
    for chunk in chunks:
        samples = stream_decoder.select(chunk)
        if chunk.after_gap and pieces:  # a NaN keeps every window off the gap
            pieces.append(np.full_like(samples[:1], np.nan))
        pieces.append(samples)
        missing -= len(samples)
        if missing <= 0:
            decoder.take_baseline(np.vstack(pieces))
            return True
    return False
