"""Tells people, and the recording, of electrodes that fail and return."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from .._data import CHANNELS
from .._pipeline import (
    CAP_CHECK_SECONDS,
    LOOSE_REFERENCE,
    REPAIR_MARKER,
    BareDecoder,
    Model,
    channel_changes,
    channel_marker,
    parts_of,
)
from .._support import Samples
from .recorder import Recorder


class ChannelWatch:
    """One run's. It begins by naming the channels that are bad already."""

    def __init__(
        self,
        model: Model,
        decoder: BareDecoder,
        report: Callable[[str], None],
        recorder: Recorder | None,
        check_cap: bool = True,
    ) -> None:
        self._decoder, self._report, self._recorder = decoder, report, recorder
        self._overruled = decoder.repairs and not parts_of(model).settings.repair
        self._begun = self._loose = False
        self._bad: dict[str, str] = {}
        self._flat: list[str] = []
        self._halted: str | None = None
        self._first_seconds: list[Samples] = []
        self._missing = (
            round(CAP_CHECK_SECONDS * model.sfreq) if check_cap and decoder.repairs else 0
        )
        self._cap_check: Future[list[str]] | None = None
        self._findings: list[str] = []

    def begin(self, stamp: float) -> None:
        """With the first sample's stamp, so that an offline run excludes from the same one."""
        if not self._begun:
            self._begun = True
            if self._overruled:
                self._mark(stamp, REPAIR_MARKER)
            self.look(stamp)

    def add(self, samples: Samples, after_gap: bool) -> None:
        """The cap is checked on another thread, since with many channels it outlasts a step."""
        if self._missing > 0:
            if after_gap and self._first_seconds:  # a NaN keeps every window off the gap
                self._first_seconds.append(np.full_like(samples[:1], np.nan))
            self._first_seconds.append(samples[: self._missing].copy())
            self._missing -= len(samples)
            if self._missing <= 0:
                checker = ThreadPoolExecutor(1, "geobci-cap-check")
                job = self._decoder.check_cap(np.vstack(self._first_seconds))
                self._cap_check, self._first_seconds = checker.submit(job), []
                checker.shutdown(wait=False)
        elif self._cap_check and self._cap_check.done():
            self._findings, self._cap_check = self._cap_check.result(), None
            for finding in self._findings:
                self._report(f"CHECK THE CAP: {finding}")

    def look(self, stamp: float, gated: bool = True) -> None:
        """After a decision. A flat channel or a halt gates it, so others need only a glance."""
        if (bad := self._decoder.bad_channels) != self._bad:
            for name, cause in channel_changes(self._bad, bad):
                self._mark(stamp, channel_marker(name, cause))
                self._report(_describe(name, cause))
            self._bad = bad
        if (loose := self._decoder.reference_loose) != self._loose:
            self._loose = loose
            self._report(
                f"LOOSE REFERENCE? {LOOSE_REFERENCE}" if loose else "The reference is good again."
            )
        if not (gated or self._flat or self._halted):
            return
        if (halted := self._decoder.halted) != self._halted:
            self._halted = halted
            self._report(f"NO COMMANDS: {halted}" if halted else "Commands are sent again.")
        if (flat := [c for c in self._decoder.flat_channels if c not in bad]) != self._flat:
            self._flat = flat
            self._report(
                f"Flat: {', '.join(flat)}. No command is sent until that is mended."
                if flat
                else "No channel is flat any more."
            )

    def alarms(self) -> list[str]:
        """What is wrong now."""
        alarms = [f"No command is sent. {self._halted}"] if self._halted else []
        failed = [f"{name} ({cause})" for name, cause in self._bad.items() if cause != "excluded"]
        if failed and not self._halted:
            alarms.append(f"Check {', '.join(failed)}. Decoding goes on from the other channels.")
        if self._flat:
            alarms.append(f"Flat: {', '.join(self._flat)}. No command is sent.")
        return alarms + [LOOSE_REFERENCE] * self._loose + self._findings

    def _mark(self, stamp: float, label: str) -> None:
        if self._recorder:
            self._recorder.mark(stamp, label, CHANNELS)


def _describe(name: str, cause: str | None) -> str:
    if cause is None:
        return f"{name} is good again, and back in use."
    if cause == "excluded":
        return f"{name} is excluded, and is repaired from the other channels."
    return f"BAD CHANNEL: {name} ({cause}). It is repaired from the others; check its electrode."
