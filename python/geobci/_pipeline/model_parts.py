"""What a model consists of. geobci's own code works with these parts; users get a ``Model``.

Its stored arrays:

- ``prefilter``, ``bands``: Second-order sections, so no later filter design can change a stored
  model.
- ``references``: For each band, where rebias starts.
- ``period``: For a staggered FgMDM, the windows between two moves of its reference. Without it, the
  reference moves with each.
- ``filters``, ``class_means``: MDM and FgMDM, in the recentered frame. For CSP, ``filters`` are the
  spatial ones.
- ``weights``, ``bias``, ``mean``, ``variance``, ``run_seconds``: The linear readout, and CSP's
  normalisation.
- ``examples``, ``example_labels``: What retraining starts from.
- ``alignment.*``, ``balance.*``, ``gate.NAME.*``: Baselines, the imbalance remedy and the gates.
- ``intent.weights``, ``.bias``, ``.references``: The detector; references only where it has a
  rebias of its own.
- ``intent.learning``, ``.examples``, ``.example_labels``: Only in a detector that goes on learning,
  from version 4 on: a flag, and what it starts from.
- ``intent.windows``, ``.idle_log_odds``, ``.variance``: The smoothing, and the level and variance
  from which idling is followed.
- ``intent.thresholds``, ``.rates``: The false commands a minute that each threshold is expected to
  give.
- ``intent.idle_level``, ``.deviation``, ``.offset``, ``.swing``: Only in a model of version 2, in
  place of ``.variance``: the mean and deviation of its idle log-odds, and how far they rise in a
  long idle spell.
- ``held_out.windows``, ``.trials``: The last 30 minutes of held-out outputs, which ``with_rules``
  tries other rules on. A row has a window's end, whether it is gated, idle or of a baseline, its
  probabilities and its log-odds. No EEG.
- ``repair.contrasts``: For each class and band, the recentered tangent matrix by which it differs
  from the others. It tells which channels cannot be spared. Without it, the classifier's weights
  stand in.
- ``repair.references``: Each band's mean, only if the model has no ``references`` or
  ``alignment.target`` to repair from.
"""

import dataclasses
import functools
import hashlib
import itertools
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._data import (
    Recording,
    TrialTimes,
    are_named,
    channel_levels,
    classes_of,
    electrode,
    find_channels,
    match_channels,
    require_rate,
    trial_times,
    unit_gain,
)
from .._support import (
    NOTHING,
    Floats,
    Samples,
    as_floats,
    build,
    is_single,
    limits,
    option,
    optional,
    positive,
    several,
    table,
    text,
)
from .fitting import CLASSIFIERS, contrasts_of, core_intent
from .stages import (
    Detector,
    Settings,
    Signal,
    aligned_references,
    command_names,
    core_gates,
    core_repair,
    core_rules,
    sensor_frames,
)

#: The column of a channel that a stream lacks.
ABSENT = -1
CAP_CHECK_SECONDS = 15.0


def take_columns(samples: Samples, columns: Sequence[int]) -> Floats:
    """With NaN for those that are absent."""
    taken: Floats = samples.take(columns, axis=1).astype(float, copy=False)
    if ABSENT in columns:
        taken[:, np.equal(columns, ABSENT)] = np.nan
    return taken


@dataclass(frozen=True)
class Source:
    """What a model was calibrated on."""

    sfreq: float = option(0.0, positive())
    montage: tuple[str, ...] = option((), several(text))
    eeg: tuple[str, ...] = option((), several(text))
    eog: tuple[str, ...] = option((), several(text))
    level: float = option(1.0, positive())
    events: dict[str, str] = option({}, table(text))
    task_seconds: float | None = option(None, optional(positive()))


class ModelParts:
    """Nothing changes them once they are made."""

    def __init__(
        self,
        settings: Settings,
        source: Source,
        arrays: Mapping[str, Floats],
        report: dict[str, Any],
        identity: str | None = None,
    ) -> None:
        self.settings, self.source = settings, source
        self.arrays, self.report = dict(arrays), report
        self.timing = settings.timing(source.sfreq, source.task_seconds)
        self.signal = Signal(
            self.timing,
            source.eeg,
            source.eog,
            arrays["prefilter"],
            arrays["bands"],
            settings.estimator,
            settings.trace_normalize,
        )
        self.classes = classes_of(source.events)
        self.commands = command_names(settings.rules, self.classes)
        self.silent = [k for k, name in enumerate(self.classes) if name in settings.silent_classes]
        self.detector = Detector.of(arrays) if settings.idle else None
        self.identity = identity or self._digest()
        limits.require_signal_fits(
            source.sfreq,
            len(self.signal.channels),
            len(arrays["bands"]),
            self.timing.window // self.timing.decimation,
            len(self.classes),
        )
        columns = self.columns_in(source.montage, "The stream")
        trial_run = _core.Decoder(
            self.core_settings(len(source.montage), columns, True, settings.repair)
        )
        if trial_run.classes() != len(self.classes):  # a bad model fails here, and not live
            raise ValueError("The model's classifier does not match its classes.")

    @property
    def calibrated(self) -> bool:
        """False for a pool's model, which knows nothing of its user."""
        return "pool" not in self.report or any(self.report["trials"].values())

    def decoded(self, names: Sequence[str]) -> list[str]:
        """The model's own spelling of some of its channels. Refuses one that it does not decode."""
        eeg, names = self.source.eeg, [names] if isinstance(names, str) else list(names)
        if unknown := [name for name in names if electrode(name) not in map(electrode, eeg)]:
            raise ValueError(
                f"{', '.join(unknown)} cannot be excluded, since the model decodes only "
                f"{', '.join(eeg)}. Name some of those."
            )
        return [eeg[i] for i in sorted(set(find_channels(names, eeg, "The model")))]

    def columns_in(
        self, channels: Sequence[str], what: str, excluded: Collection[str] = ()
    ) -> list[int]:
        """An excluded channel may be missing, and then stands at ``ABSENT``."""
        wanted, montage = self.signal.channels, self.source.montage
        named = are_named(montage) and are_named(channels)
        present = set(map(electrode, channels))
        absent = [name for name in excluded if named and electrode(name) not in present]
        needed = [name for name in wanted if name not in absent]
        columns = dict(zip(needed, match_channels(needed, montage, channels, what), strict=True))
        return [columns.get(name, ABSENT) for name in wanted]

    def columns_and_gain(
        self, recording: Recording, what: str, excluded: Collection[str] = ()
    ) -> tuple[list[int], float]:
        """Where the model's channels are in a recording, and the factor to the model's unit."""
        require_rate(recording.sfreq, self.source.sfreq, what)
        columns = self.columns_in(recording.channels, what, excluded)
        levels = channel_levels(recording.data)[
            [column for column in columns[: len(self.source.eeg)] if column != ABSENT]
        ]
        return columns, unit_gain(levels, self.source.level, what)

    def core_settings(
        self,
        width: int,
        columns: Sequence[int],
        wait_for_retraining: bool,
        automatic: bool = False,
        precision: str = "double",
    ) -> _core.DecoderSettings:
        """For a stream of ``width`` channels in which the model's stand at ``columns``."""
        settings, signal, arrays = self.settings, self.signal, self.arrays
        baselines = arrays.get("alignment.baseline", [NOTHING] * len(signal.bands))
        alignment = [
            _core.Alignment(target, baselines[i])
            for i, target in enumerate(arrays.get("alignment.target", ()))
        ]
        core = _core.DecoderSettings(
            signal.core(width, [_core.ABSENT_CHANNEL if i == ABSENT else i for i in columns]),
            alignment,
            CLASSIFIERS[settings.pipeline].core(arrays, settings, self.timing, wait_for_retraining),
            list(itertools.chain(*core_gates(settings.gates, signal, arrays).values())),
            self.core_rules(),
        )
        if self.detector:
            core.intent = core_intent(
                self.detector,
                settings,
                self.classes,
                self.timing,
                wait_for_retraining,
                self.calibrated,
            )
        if automatic:
            self.require_repairable()
        core.repair = self.core_repair(automatic)  # if not, it still serves `exclude`
        if is_single(precision):
            core.use_single_precision()
        return core

    def core_rules(self, settings: Settings | None = None) -> _core.CommandRules:
        """The model's own, or those of other settings."""
        settings = settings or self.settings
        budget = settings.false_commands
        levels = self.detector.levels(budget) if self.detector and budget else None
        return core_rules(
            settings.rules, settings.silent_classes, self.classes, self.timing, levels
        )

    def trials_in(self, recording: Recording) -> TrialTimes:
        marker = self.settings.end_marker
        return trial_times(recording.events, self.source.events, marker, self.timing.task)

    @functools.cached_property
    def sensor_frames(self) -> Floats | None:
        return sensor_frames(self.arrays)

    def require_repairable(self) -> None:
        if self.sensor_frames is None:
            raise ValueError(
                "This model holds no mean covariance to repair a channel from. Calibrate it again."
            )

    def core_repair(self, automatic: bool) -> _core.RepairSettings | None:
        frames, references = self.sensor_frames, aligned_references(self.arrays)
        if frames is None or references is None:
            return None
        contrasts = contrasts_of(self.arrays, references)
        limit = self.settings.repair_limit
        return core_repair(frames, contrasts, self.source.sfreq, automatic, limit, self.calibrated)

    def check_cap(
        self, samples: Floats, excluded: Collection[str], resting: bool = False
    ) -> list[str]:
        """Sentences on what seems wrong. ``samples`` holds the model's channels, in its order."""
        if (repair := self.core_repair(True)) is None:
            return []
        eeg = self.source.eeg
        cap = _core.Cap(self.signal.core(), repair, eeg, [eeg.index(name) for name in excluded])
        return (cap.check_rest if resting else cap.check)(as_floats("samples", samples))

    def content(self) -> dict[str, Any]:
        """All but the arrays and the identity, as JSON can hold it."""
        return {
            "settings": self.settings.as_dict(),
            "source": dataclasses.asdict(self.source),
            "report": self.report,
        }

    def stored_content(self) -> dict[str, Any]:
        return self.content() | {"identity": self.identity}

    def _digest(self) -> str:
        digest = hashlib.sha256(json.dumps(self.content()).encode())
        for array in self.arrays.values():
            digest.update(array.tobytes())
        return digest.hexdigest()


def stored_parts(
    content: Mapping[str, Any], arrays: Mapping[str, Floats]
) -> tuple[Settings, Source, Mapping[str, Floats], dict[str, Any], str]:
    """The arguments of a model, from what its file holds."""
    settings = build(Settings, {"repair": False} | content["settings"])  # version 1 lacks it
    source = build(Source, content["source"])
    return settings, source, arrays, dict(content["report"]), str(content["identity"])
