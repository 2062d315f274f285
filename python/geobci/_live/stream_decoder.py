"""Decoding a live stream, and sending on what is decided."""

from collections import deque
from collections.abc import Callable, Collection, Sequence

import numpy as np

from .._data import channel_levels, require_rate, typical_level, unit_factor
from .._pipeline import BareDecoder, Model, parts_of, take_columns
from .._readers import nearest_samples, sample_times
from .._support import Floats, Samples
from .channel_watch import ChannelWatch
from .lsl import Chunk, StreamDescription, load_pylsl
from .outputs import LATEST_COMMAND, Decision, Output

_MARKER_MEMORY = 10.0  # seconds that a marker may lag or lead its EEG
_UNIT_CHECK = 2.0  # seconds of samples


def columns_for(
    model: Model, description: StreamDescription, excluded: Collection[str] = ()
) -> list[int]:
    """Where the model's channels are among a stream's EEG and EOG. Refuses an unfit stream."""
    what = f"The stream {description.name!r}"
    require_rate(description.sfreq, model.sfreq, what)
    return parts_of(model).columns_in(description.montage.names, what, excluded)


class StreamDecoder:
    """Picks the model's channels from each chunk, and tells the outputs of each decision.

    Attributes:
        behind: Commands are being withheld because they would be late.
    """

    def __init__(
        self,
        model: Model,
        decoder: BareDecoder,
        description: StreamDescription,
        outputs: Sequence[Output],
        report: Callable[[str], None],
        watch: ChannelWatch,
    ) -> None:
        self._model, self._decoder, self._montage = model, decoder, description.montage
        self._outputs, self._report, self._clock = outputs, report, load_pylsl().local_clock
        self._columns, self._watch = columns_for(model, description, decoder.excluded), watch
        in_order = self._columns == list(range(description.montage.width))
        self._as_sent = in_order and set(description.montage.to_microvolts) == {1}
        decoder.settle()  # from now on, adapting waits until the decision is out
        self._commands, self._hop = model.commands, parts_of(model).timing.hop
        self._supervised = parts_of(model).settings.retrain == "supervised"
        if self._supervised:
            sample_times(np.zeros(1), model.sfreq)  # load SciPy now, and not at the first cue
        self._out = decoder.buffers(0)
        self._markers: list[tuple[float, str]] = []
        self._recent: deque[tuple[int, Floats]] = deque()
        self._unchecked: list[Samples] | None = []
        self.behind = False
        self._restart()

    def select(self, chunk: Chunk) -> Samples:
        """The model's channels, in microvolts."""
        self._watch.begin(chunk.stamps.item(0))
        if self._as_sent:
            return chunk.samples
        return take_columns(self._montage.extract(chunk.samples), self._columns)

    def add_marker(self, stamp: float, label: str) -> None:
        if not self._supervised or label not in self._model.events:
            return
        if (lead := stamp - self._clock()) > _MARKER_MEMORY:
            self._report_stray(label, lead)
        else:
            self._markers.append((stamp, label))

    def add(self, chunk: Chunk) -> None:
        if chunk.after_gap:
            self._restart()
        samples, first = self.select(chunk), self._seen
        self._seen += len(samples)
        if self._supervised:
            self._place_markers(first, chunk.stamps)
        if len(self._out.samples) <= len(samples) // self._hop:
            self._out = self._decoder.buffers(2 * len(samples))
        count = self._decoder.push_into(samples, self._out)
        for row in range(count):
            self._publish(row, chunk, self._out.samples.item(row) - first - 1)
        self._decoder.settle()
        if count:
            last = self._out.samples.item(count - 1) - first - 1
            self._watch.look(chunk.stamps.item(last), self._out.artifact.item(count - 1) == 1)
        self._watch.add(samples, chunk.after_gap)
        self._check_unit(samples)

    def learn(self, task: str, chunks: Sequence[Chunk]) -> None:
        """From a trial whose task was not known at the time. It costs a window of the stream."""
        if self._supervised and not any(chunk.after_gap for chunk in chunks[1:]):
            self._decoder.learn(task, np.vstack([self.select(chunk) for chunk in chunks]))
            self._restart()

    def _restart(self) -> None:
        self._decoder.restart()
        self._recent.clear()
        self._seen = 0

    def _publish(self, row: int, chunk: Chunk, last_sample: int) -> None:
        out, now = self._out, self._clock()
        lag, index = now - chunk.paced.item(last_sample) - chunk.delay, out.commands.item(row)
        late = lag > LATEST_COMMAND
        decision = Decision(
            chunk.stamps.item(last_sample),
            out.probabilities[row].copy(),
            out.artifact.item(row),
            None if late or index < 0 else self._commands[index],
            now - chunk.received,
            None if out.intent is None else out.intent[row].copy(),
        )
        for output in self._outputs:
            output.send(decision)
        if late and not self.behind:
            self.behind = True
            self._report(
                f"The decoder is {lag:.1f} s behind the stream, and sends no late command."
            )
        elif self.behind and lag < LATEST_COMMAND / 2:
            self.behind = False
            self._report("The decoder has caught up.")

    def _place_markers(self, first: int, stamps: Floats) -> None:
        """A marker may come before its EEG, and then waits for it."""
        self._recent.append((first, stamps))
        while self._recent[0][1][-1] < stamps[-1] - _MARKER_MEMORY:
            self._recent.popleft()
        due = [marker for marker in self._markers if marker[0] <= stamps[-1]]
        self._markers = [marker for marker in self._markers if marker[0] > stamps[-1]]
        for moment, label in due:
            sfreq = self._model.sfreq
            times = sample_times(np.concatenate([recent for _, recent in self._recent]), sfreq)
            if moment >= times[0] - 1 / sfreq:
                place = int(nearest_samples(times, np.array([moment]))[0])
                self._decoder.cue(label, self._recent[0][0] + place)
            else:
                self._report_stray(label, moment - times[-1])

    def _report_stray(self, label: str, lead: float) -> None:
        self._report(
            f"The marker {label} is stamped {lead:+.1f} s from the EEG, and is not learned from. "
            "It fell in a gap, or the two are stamped by different clocks."
        )

    def _check_unit(self, samples: Samples) -> None:
        if self._unchecked is None:
            return
        source = parts_of(self._model).source
        self._unchecked.append(samples[:, : len(source.eeg)])
        if sum(map(len, self._unchecked)) >= _UNIT_CHECK * source.sfreq:
            level = typical_level(channel_levels(np.vstack(self._unchecked)))
            factor = unit_factor(level, source.level)
            self._unchecked = None
            if factor != 1:
                self._report(
                    f"The stream's values are about {1 / factor:g} times those of the calibration. "
                    "If it is in another unit, stop and name that with --unit."
                )
