"""What befell the channels during one recording, told as notices."""

from collections import Counter

from .._support import notice, spell_duration
from .decoder import Decoder

#: No fault that the monitor names is over sooner, so a look this often misses none.
LOOK_SECONDS = 1.0
LOOSE_REFERENCE = "All channels share a noise. Check the reference and ground electrodes."


class ChannelLog:
    """``faults`` counts samples by "C3 (noisy)", and ``faulty`` those with any fault."""

    def __init__(self, decoder: Decoder, sfreq: float) -> None:
        self._decoder, self._sfreq = decoder, sfreq
        self._samples = Counter[str]()
        self._first: dict[str, tuple[str, int]] = {}
        self.faults, self.faulty = Counter[str](), 0
        self._halts = Counter[str]()
        self._flat: set[str] = set()
        self._loose: list[tuple[int, int]] = []

    def look(self, first: int, end: int) -> None:
        """After the decoder has taken these samples."""
        bad = self._decoder.bad_channels
        for name, cause in bad.items():
            self._first.setdefault(name, (cause, first))
            self._samples[name] += end - first
        if failed := [f"{name} ({cause})" for name, cause in bad.items() if cause != "excluded"]:
            self.faults.update(dict.fromkeys(failed, end - first))
            self.faulty += end - first
        if why := self._decoder.halted:
            self._halts[why] += end - first
        else:
            self._flat.update(name for name in self._decoder.flat_channels if name not in bad)
        if self._decoder.reference_loose:
            self._loose.append((first, end))

    def tell(self, what: str) -> bool:
        """True if it gave a reason why no command was sent."""
        for name, (cause, first) in self._first.items():
            if cause == "excluded":
                notice(f"{name} was excluded when {what} was recorded, and so it is now.")
                continue
            spell = spell_duration(self._samples[name] / self._sfreq)
            notice(
                f"{name} is bad ({cause}) for {spell} of "
                f"{what}, from {first / self._sfreq:.0f} s on, and is repaired from the other "
                "channels. Check its electrode."
            )
        if self._loose:
            spell = spell_duration(sum(end - first for first, end in self._loose) / self._sfreq)
            notice(
                f"The reference seems loose for {spell} of {what}, from "
                f"{self._loose[0][0] / self._sfreq:.0f} s on. {LOOSE_REFERENCE} "
                "That noise is taken out."
            )
        for why, samples in self._halts.items():
            notice(
                f"No command is sent for {spell_duration(samples / self._sfreq)} of {what}. {why}"
            )
        if self._flat:
            notice(
                f"{', '.join(sorted(self._flat))} is flat in {what}; no command is sent while it "
                "is. If it stays so, calibrate without it."
            )
        return bool(self._halts or self._flat)
