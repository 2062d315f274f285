"""One run of a training day: an activity, its recording, and the decoder if it takes part."""

from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._data import canonical_label
from ..._live import (
    ChannelWatch,
    Chunk,
    Decision,
    Output,
    Recorder,
    StreamDecoder,
    StreamDescription,
    load_pylsl,
)
from ..._pipeline import GATED, BareDecoder, Model
from ..day import BUDGET
from .activities import Activity
from .drift_words import describe_drift

_BLOCKED = "Waiting until commands can be sent"


class Run:
    """While it is paused, nothing is recorded or decoded. While it is held up, both go on.

    Attributes:
        role: Whose screen shows the cues.
        held: Why the activity is not going on, or empty.
    """

    def __init__(
        self,
        activity: Activity,
        file: Path,
        speed: float,
        marker_outlet: Any,
        report: Callable[[str], None],
    ) -> None:
        self.activity, self.file, self.role = activity, file, "experimenter"
        self.paused, self.held = False, ""
        self._speed, self._marker_outlet, self._report = speed, marker_outlet, report
        self._clock = load_pylsl().local_clock
        self._ticked, self._skipped = self._clock(), False
        self._recorder = Recorder(file, report)
        self._stream_decoder: StreamDecoder | None = None
        self._decisions: deque[Decision] = deque(maxlen=80)
        self._last_command: str | None = None
        self._budgets: list[tuple[float, float]] = []

    def begin(self, description: StreamDescription) -> None:
        self._recorder.begin(description)

    def begin_decoding(
        self,
        description: StreamDescription,
        model: Model,
        decoder: BareDecoder,
        outputs: Sequence[Output],
    ) -> None:
        """The outputs stay their owner's to close."""
        self._recorder.begin(description, model)
        everyone = [*outputs, self._recorder, self.activity, self]
        self._watch = watch = ChannelWatch(model, decoder, self._report, self._recorder)
        self._stream_decoder = StreamDecoder(
            model, decoder, description, everyone, self._report, watch
        )
        self._decoder, self._classes = decoder, model.classes
        self._pipeline, self._width = model.settings["pipeline"], len(model.channels)
        if decoder.false_commands:
            self._budgets.append((0.0, decoder.false_commands))

    def note_budget(self, budget: float) -> None:
        if self._budgets:
            self._budgets.append((round(self._recorder.seconds, 2), budget))
            self._mark(f"{BUDGET}{budget:g}", None)

    def note_call(self) -> None:
        self._mark("said:call", None)

    def add(self, chunk: Chunk) -> None:
        if self.paused or not self.activity.wants_samples:
            self._skipped = True
            if self.paused:
                self._recorder.pause()
            return
        chunk, self._skipped = chunk._replace(after_gap=chunk.after_gap or self._skipped), False
        try:
            self.activity.add(chunk)
            if self._stream_decoder:
                self._stream_decoder.add(chunk)
        finally:  # last, so that no decision waits for it
            self._recorder.add(chunk)

    def send(self, decision: Decision) -> None:
        self._decisions.append(decision)
        self._last_command = decision.command or self._last_command

    def tick(self, obstacle: str) -> None:
        obstacle = "Paused" if self.paused else obstacle or (_BLOCKED if self.blocked else "")
        if obstacle not in (self.held, "Paused", ""):
            self._report(f"HELD: {obstacle}.")
        now, self.held = self._clock(), obstacle
        if self.held == _BLOCKED:
            self.activity.spoil(self._mark)
        elif self.held:
            self.activity.hold(self._mark)
        else:
            self.activity.advance((now - self._ticked) * self._speed, self._mark)
            self._learn()
        self._ticked = now

    def drawn(self, cue: int, stamp: float) -> None:
        self.activity.drawn(cue, stamp, (self._ticked - stamp) * self._speed, self._mark)

    def alarms(self) -> list[str]:
        alarms, stream_decoder = [self._recorder.trouble], self._stream_decoder
        if stream_decoder:
            alarms += self._watch.alarms()
        if self.behind:
            alarms.append("The decoder is behind the stream. No command is sent.")
        return alarms

    def decoding(self) -> dict[str, Any] | None:
        if not self._decisions:
            return None
        latest = self._decisions[-1]
        return {
            "classes": self._classes,
            "probabilities": latest.probabilities.tolist(),
            "artifact": latest.artifact,
            "command": self._last_command,
            "drift": (drift := self._decoder.drift),
            "driftWords": describe_drift(drift, self._pipeline, self._width),
            "latency": float(np.median([decision.latency for decision in self._decisions])),
        }

    def close(self) -> None:
        self.activity.hold(self._mark)
        self._recorder.close()
        self.activity.close()

    def result(self) -> dict[str, Any]:
        return self.activity.result() | {
            **({"budgets": self._budgets} if self._budgets else {}),
            "duration": round(self._recorder.seconds, 2),
            "intact": self._recorder.seconds > 0 and not self._recorder.trouble,
        }

    @property
    def behind(self) -> bool:
        return self._stream_decoder is not None and self._stream_decoder.behind

    @property
    def blocked(self) -> bool:
        """Whether no command can be sent, whatever the user does."""
        if self._stream_decoder is None or not self._decisions:
            return False
        if self.behind:
            return True
        decoder = self._decoder
        return self._decisions[-1].artifact >= GATED and bool(
            decoder.halted or set(decoder.flat_channels) - set(decoder.bad_channels)
        )

    def _learn(self) -> None:
        if self._stream_decoder and (lesson := self.activity.lesson()) and lesson[1]:
            task, chunks = lesson
            self._recorder.mark(chunks[0].stamps.item(0), f"sure:{task}")
            self._stream_decoder.learn(task, chunks)

    def _mark(self, label: str, stamp: float | None) -> None:
        moment = self._clock() if stamp is None else stamp
        self._recorder.mark(moment, label)
        self._marker_outlet.push_sample([label], moment)
        if self._stream_decoder:
            self._stream_decoder.add_marker(moment, canonical_label(label))
