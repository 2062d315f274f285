"""The power of each trial in each channel, and where it differs between the tasks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..._data import Recording, cues_of, electrode, find_channels, looks_like_eog, whole_epochs
from ..._pipeline import Model, parts_of
from ..._support import Floats, Integers

_RHYTHMS = ((8, 13), (13, 30))
#: Eyes are slow. Above the second band's start the brain hardly reaches the scalp; it ends below
#: the mains.
_EYES, _MUSCLE = (1, 4), (33, 45)
_EYES_RATIO, _MUSCLE_RATIO = 3.0, 1.5  # of power, between two tasks
_SIGNIFICANT = 0.01  # over all the channels that are looked at
_FOR_AVERAGE = 8  # channels; the average of fewer is no neutral reference
_NEAR_EYES = ("fp", "af", "f7", "f8", "f9", "f10")


@dataclass(frozen=True)
class TaskPower:
    """Spectra are ``(trials, channels, frequencies)``. ``recorded`` has the EOG too, and
    ``referenced`` the EEG against its average, which sharpens the maps."""

    classes: list[str]
    channels: list[str]
    eog: list[str]
    labels: Integers
    frequencies: Floats
    recorded: Floats
    referenced: Floats

    @classmethod
    def of(cls, model: Model, recordings: Sequence[Recording]) -> Self | None:
        """None if a task has under two trials."""
        from scipy.signal import welch

        parts, second = parts_of(model), round(model.sfreq)
        eeg = list(parts.source.eeg)
        eog = [n for n in recordings[0].eog if all(n in r.eog for r in recordings) and n not in eeg]
        labels, spectra = [], []
        for recording in recordings:
            data = recording.data[:, find_channels(eeg + eog, recording.channels, recording.name)]
            cues, classes = cues_of(recording.events, model.events)
            kept, epochs = whole_epochs(data, recording.gaps, cues, parts.timing.interval)
            if not len(kept):
                continue
            own = epochs[:, : len(eeg)]
            own = own - own.mean(axis=1, keepdims=True) * (len(eeg) >= _FOR_AVERAGE)
            length = min(second, epochs.shape[2])
            frequencies, power = welch(
                np.hstack([epochs, own]), model.sfreq, nperseg=length, detrend="linear"
            )
            labels.append(classes[kept])
            spectra.append(power)
        joined = np.concatenate([np.empty(0, np.int64), *labels])
        if np.bincount(joined, minlength=len(model.classes)).min() < 2:
            return None
        recorded, referenced = np.split(np.vstack(spectra), [len(eeg + eog)], axis=1)
        return cls(model.classes, eeg, eog, joined, frequencies, recorded, referenced)

    def maps(self) -> list[dict[str, Any]]:
        """For each task, in the rhythm that shows it best: how surely a trial of it has more power
        than a trial of another task. One standard error is taken off, so that noise is pale."""
        from scipy.stats import rankdata

        bands = [band for band in _RHYTHMS if self._within(band).any()]
        ranks = rankdata([self._band(self.referenced, band) for band in bands], axis=1)
        maps, total = [], len(self.labels)
        for k, task in enumerate(self.classes):
            own = int(np.sum(self.labels == k))
            # The rank-biserial correlation, which no single jolt can sway.
            effect = (2 * ranks[:, self.labels == k].mean(axis=1) - total - 1) / (total - own)
            error = np.sqrt((total + 1) / (3 * own * (total - own)))
            effect = np.sign(effect) * np.maximum(np.abs(effect) - error, 0) / (1 - error)
            best = int(np.argmax(np.sum(effect**2, axis=1)))
            values = dict(zip(self.channels, effect[best].round(2).tolist(), strict=True))
            maps.append({"task": task, "band": "{}-{} Hz".format(*bands[best]), "values": values})
        return maps

    def hints(self) -> list[str]:
        names, hints = self.channels + self.eog, []
        frontal = [
            name
            for name in names
            if name in self.eog or looks_like_eog(name) or electrode(name).startswith(_NEAR_EYES)
        ]
        if found := self._difference(_EYES, frontal or names, _EYES_RATIO):
            hints.append(
                f"This looks like {'eyes' if frontal else 'eyes or movement'}: slow waves {found}. "
                "Ask the user to look at the middle of the screen, and to blink between trials."
            )
        if found := self._difference(_MUSCLE, self.channels, _MUSCLE_RATIO):
            hints.append(
                f"This looks like muscle: waves above {_MUSCLE[0]} Hz {found}. Ask the user to "
                "keep jaw, face and neck loose in every task."
            )
        return hints

    def _difference(self, band: tuple[int, int], names: list[str], least: float) -> str:
        """Where one task has so many times the power of another, beyond doubt; or nothing."""
        from scipy.stats import kruskal

        if not self._within(band).any():
            return ""
        columns = [(self.channels + self.eog).index(name) for name in names]
        power = self._band(self.recorded, band)[:, columns]
        live = np.flatnonzero(np.all(power > 0, axis=0))
        by_task = [power[self.labels == k][:, live] for k in range(len(self.classes))]
        typical = np.array([np.exp(np.log(own).mean(axis=0)) for own in by_task])
        sure = kruskal(*by_task, axis=0).pvalue * len(names) < _SIGNIFICANT
        ratios = sure * typical.max(axis=0) / typical.min(axis=0)
        if not np.any(ratios >= least):
            return ""
        worst = int(ratios.argmax())
        most, fewest = (self.classes[pick(typical[:, worst])] for pick in (np.argmax, np.argmin))
        return (
            f"at {names[live[worst]]} are {ratios[worst]:.1f} times as strong in {most} as in "
            f"{fewest}"
        )

    def _within(self, band: tuple[int, int]) -> Any:
        return (self.frequencies >= band[0]) & (self.frequencies < band[1])

    def _band(self, spectra: Floats, band: tuple[int, int]) -> Floats:
        return np.asarray(spectra[..., self._within(band)].sum(axis=2))
