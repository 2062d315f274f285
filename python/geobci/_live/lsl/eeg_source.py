"""An EEG stream that may stall, die and return."""

import contextlib
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from ..._data import match_channels, require_rate
from ..._readers import some_of
from ..._support import Samples
from .chunks import Chunk, ChunkSplitter
from .clock_shift import MarkerClocks
from .counter_watch import CounterWatch
from .inlets import EegInlet, StreamDescription, StreamLost
from .library import describe_stream, load_pylsl, pick_eeg, visible_streams

POLL = 0.05
_SILENCE = 0.7  # seconds; some amplifiers deliver only twice a second

#: Refuses a stream with ValueError, or names the channels without which it is of no use.
Inspection = Callable[[StreamDescription], list[str]]


class EegSource:
    """Whatever returns is given the columns and units of the first connection, ``description``.

    Attributes:
        trouble: Why no samples are arriving, or empty.
    """

    def __init__(
        self,
        inlet: EegInlet,
        needed: list[str],
        wanted: str,
        unit: str | None,
        report: Callable[[str], None],
    ) -> None:
        self.description, self.trouble = inlet.description, ""
        self._needed, self._wanted, self._unit, self._report = needed, wanted, unit, report
        self._clock = load_pylsl().local_clock
        self._seeker = ThreadPoolExecutor(1, "geobci-eeg-search")
        self._search: Future[EegInlet | None] | None = None
        self._inlet: EegInlet | None = None
        self._heard, self._kind, self._chosen = 0.0, inlet.kind, inlet.chosen
        self._marker_clocks = MarkerClocks()
        counters, sfreq = self.description.montage.counters, self.description.sfreq
        self._counter = CounterWatch(counters[0], sfreq, report) if counters else None
        self._use(inlet, drifts=inlet.counts_its_stamps)

    @classmethod
    def connect(
        cls,
        wanted: str | None,
        unit: str | None,
        inspect: Inspection,
        wait: float,
        report: Callable[[str], None],
        stop: threading.Event,
        chosen: Sequence[str] = (),
    ) -> "EegSource | None":
        """None if ``stop`` is set first. The ``chosen`` channels are EEG whatever they seem."""
        sought = f"the stream {wanted!r}" if wanted else "an EEG stream"
        report(f"Waiting for {sought}.")
        deadline = time.monotonic() + wait
        while not stop.is_set():
            if (info := pick_eeg(streams := visible_streams(), wanted)) is not None:
                with contextlib.suppress(StreamLost):
                    inlet = EegInlet(info, unit, chosen)
                    needed = inspect(inlet.description)
                    inlet.open()
                    report(f"Connected to {describe_stream(info)}.")
                    if left_out := inlet.description.montage.left_out:
                        report(f"Not taken for EEG: {some_of(left_out)}.")
                    return cls(inlet, needed, wanted or info.name(), unit, report)
            if time.monotonic() > deadline:
                raise ValueError(
                    f"Found no sign of {sought} within {wait:g} s. The streams in sight are: "
                    f"{'; '.join(map(describe_stream, streams)) or 'none'}. Start the amplifier's "
                    "LSL program or geobci replay, and pick a stream with --stream."
                )
        return None

    def pull(self) -> list[Chunk]:
        """Returns at the first sample, or within ``POLL`` seconds."""
        if self.trouble:
            self._look_for_return()
        if self._inlet is None:
            time.sleep(POLL)
            return []
        if self._counter:
            self._counter.look()  # here, where no decision waits for it
        try:
            samples, stamps = self._inlet.pull(POLL)
        except StreamLost:
            self._drop_inlet()
            self._complain(
                f"The stream {self.description.name!r} is lost. Waiting for it to return."
            )
            return []
        now = self._clock()
        if not len(stamps):
            if not self.trouble and now - self._heard > _SILENCE:
                self._complain(f"The stream {self.description.name!r} has gone silent.")
            return []
        if self.trouble:
            self._report("Samples are arriving again.")
            self._search = None
        self._heard, self.trouble = now, ""
        chunks = self._splitter.split(
            self._as_at_first(samples, self._inlet.description), stamps, now
        )
        if self._counter:
            for chunk in chunks:
                if chunk.after_gap:
                    self._counter.restart()
                self._counter.add(chunk.samples)
        return chunks

    def on_our_clock(self, stamp: float, stream: str) -> float:
        """A marker may be stamped by the EEG's own clock, or by ours."""
        return self._marker_clocks.on_ours(stream, stamp, self._splitter.shift, self._clock())

    def close(self) -> None:
        self._drop_inlet()
        self._seeker.shutdown(wait=False, cancel_futures=True)

    def _use(self, inlet: EegInlet, drifts: bool) -> None:
        self._inlet = inlet
        self._heard = self._clock()
        self._splitter: ChunkSplitter = ChunkSplitter(self.description.sfreq, self._report, drifts)
        self._places = self._match(inlet.description)

    def _drop_inlet(self) -> None:
        if self._inlet is not None:
            self._inlet.close()
        self._inlet = None

    def _complain(self, trouble: str) -> None:
        if trouble != self.trouble:
            self.trouble = trouble
            self._report(trouble)

    def _look_for_return(self) -> None:
        if self._search is None:
            self._search = self._seeker.submit(self._seek, self._inlet.uid if self._inlet else None)
        elif self._search.done():
            search, self._search = self._search, None
            try:
                inlet = search.result()
            except ValueError as error:  # the right stream may yet come back
                self._complain(f"{error} Still waiting.")
                return
            if inlet is not None:
                self._drop_inlet()
                self._use(inlet, self._splitter.clock.drifts)
                self._report(f"Connected to {inlet.name!r} again.")

    def _seek(self, connected: str | None) -> EegInlet | None:
        """Behind a pulled cable a connection stays open, though its program has been restarted."""
        streams: list[Any] = visible_streams()
        if connected in {info.uid() for info in streams}:
            return None
        if (info := pick_eeg(streams, self._wanted, self._kind)) is not None:
            with contextlib.suppress(StreamLost):
                inlet = EegInlet(info, self._unit, self._chosen)
                self._match(inlet.description)
                inlet.open()
                return inlet
        return None

    def _match(self, description: StreamDescription) -> dict[int, int] | None:
        """From the first connection's EEG channels to this one's. None if nothing has changed."""
        what, first, now = (
            f"The stream {description.name!r}",
            self.description.montage,
            description.montage,
        )
        require_rate(description.sfreq, self.description.sfreq, what)
        if description.channels == self.description.channels:
            return None
        places = {name: i for i, name in enumerate(now.names) if name in first.names}
        matches = match_channels(self._needed, first.names, now.names, what)
        places.update(zip(self._needed, matches, strict=True))
        return {first.names.index(name): place for name, place in places.items()}

    def _as_at_first(self, samples: Samples, description: StreamDescription) -> Samples:
        if self._places is None:
            dtype = self.description.dtype
            return samples if description.dtype is dtype else samples.astype(dtype, copy=False)
        first, microvolts = self.description.montage, description.montage.extract(samples)
        arranged = np.full((len(samples), first.width), np.nan, self.description.dtype)
        for channel, place in self._places.items():
            arranged[:, first.columns[channel]] = (
                microvolts[:, place] / first.to_microvolts[channel]
            )
        return arranged
