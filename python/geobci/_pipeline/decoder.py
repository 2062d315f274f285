"""The decoder: one compiled object from raw samples to probabilities and commands."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._data import Recording, canonical_label, channel_levels, describe_unit, typical_level
from .._support import (
    Floats,
    PathLike,
    Samples,
    as_floats,
    as_samples,
    notice,
    reading_container,
    require_version,
    write_container,
)
from .decisions import Decisions
from .model_parts import ABSENT, ModelParts, stored_parts, take_columns
from .stages import CAUSES, MANY_CHANNELS, with_budget

_STATE_VERSION = 4
_CLASSES_ALIKE, _NO_EEG = 2, 3  # the core's Halt


class Decoder:
    """Turns a stream's samples into probabilities and commands, and follows the EEG's drift.

    Get one from :meth:`Model.decoder`, and not from this constructor. It is the same object that
    :func:`evaluate` and :func:`run_live` use. Any thread may read its properties, but a second
    one that would change it while one is inside gets a ``RuntimeError``. A copy or a pickle goes on
    exactly as the original does.

    Args:
        model, channels, settings, columns, repairs, options: What ``Model.decoder`` hands over.

    Examples:
        >>> tasks = ["left", "right"]
        >>> user = geobci.SimulatedUser(tasks)
        >>> model = geobci.calibrate(user.record(8), tasks)
        >>> out = model.decoder().push(user.generate(750, "right"))  # three seconds
        >>> out.probabilities.shape
        (17, 2)
        >>> model.classes[out.probabilities.mean(axis=0).argmax()]
        'right'
    """

    _tells_unit = True

    def __init__(
        self,
        model: ModelParts,
        channels: Sequence[str],
        settings: _core.DecoderSettings,
        columns: Sequence[int],
        repairs: bool = False,
        options: tuple[bool, str] = (True, "double"),
    ) -> None:
        self._model = model
        self._channels = list(channels)
        self._columns = list(columns)
        self._repairs = repairs
        self._has_intent = bool(model.settings.idle)
        self._budget: float | None = None  # in place of the model's
        self._options = options
        self._unit_told, self._unit_unchecked = not self._tells_unit, self._tells_unit
        self._core = _core.Decoder(settings)

    def push(self, chunk: ArrayLike) -> Decisions:
        """Decodes the next samples. How the stream is cut into chunks makes no difference.

        Args:
            chunk: ``(n_samples, n_channels)`` in the calibration's unit, which is microvolts for
                recordings that geobci read. It may be empty, and may hold NaN.

        Returns:
            A row for each window that the chunk completed, so often none or one.

        Raises:
            ValueError: If the chunk has another number of channels. Nothing has changed then.

        Warns:
            DataWarning: Once, if the samples seem to be in another unit than the calibration's.
        """
        if (pushed := self._core.push(chunk, self._has_intent)) is None:
            return self.push(as_samples("chunk", chunk, len(self._channels)))
        if self._unit_unchecked:
            self._check_unit()
        decisions = Decisions._make(pushed[0])
        if self._has_intent:
            decisions.intent = pushed[1]
        return decisions

    def buffers(self, n_samples: int) -> Decisions:
        """Makes the arrays that :meth:`push_into` writes.

        Args:
            n_samples: The length of the longest chunk that will be pushed.

        Returns:
            Arrays with room for the decisions of any such chunk.
        """
        rows = n_samples // self._model.timing.hop + 1
        probabilities = np.zeros((rows, len(self._model.classes)))
        out = Decisions(
            probabilities, np.zeros(rows, np.int64), np.zeros(rows), np.full(rows, -1, np.int64)
        )
        if self._has_intent:
            out.intent = np.zeros_like(probabilities)
        return out

    def push_into(self, chunk: ArrayLike, out: Decisions) -> int:
        """Like :meth:`push`, into the caller's memory.

        Args:
            chunk: As for :meth:`push`. If it is contiguous float32 or float64, no array is made.
            out: From :meth:`buffers`.

        Returns:
            How many of the first rows of ``out`` were written.

        Raises:
            ValueError: If ``out`` is too short or does not fit. Nothing has changed then.
        """
        count = self._core.push_into(chunk, out, getattr(out, "intent", None))
        if count is None:
            return self.push_into(as_samples("chunk", chunk, len(self._channels)), out)
        if self._unit_unchecked:
            self._check_unit()
        return count

    def settle(self) -> None:
        """Adapts to the last window now, so that the next push has less to do.

        Call it after acting on a decision, before waiting for samples. From the first call on, a
        push returns as soon as it has decided, and leaves the rest to this, or else to the next
        push. The output is the same.
        """
        self._core.settle()

    def cue(self, label: object, sample: int | None = None) -> None:
        """Says that a trial begins, for supervised retraining. Other models ignore it.

        The decoder learns from the trial only a second after its task has ended.

        Args:
            label: A marker in ``model.events``, or a class name.
            sample: The cue's place, counted as :attr:`samples` is. By default, now.

        Raises:
            ValueError: If the model does not know the label.
        """
        events, classes = self._model.source.events, self._model.classes
        name = events.get(canonical_label(label), str(label))
        if name not in classes:
            raise ValueError(
                f"The label {label!r} was not seen in calibration. The model knows the markers "
                f"{', '.join(events)} and the classes {', '.join(classes)}."
            )
        onset = self.samples if sample is None else int(sample)
        begin, end = self._model.timing.interval
        self._core.label(classes.index(name), onset + begin, onset + end)

    def take_baseline(self, rest: Recording | ArrayLike) -> None:
        """Recenters the day on a minute or two of rest (Benaroch et al. 2021, eq. 11).

        A decoder that repairs channels also checks the cap, and gives a :class:`DataWarning` if
        channels seem swapped or the reference has changed. With ``idle``, the baseline also
        counts as the user's own idling, by which the evidence of intent is scaled.

        Args:
            rest: A recording, or ``(n_samples, n_channels)`` of this stream.

        Raises:
            ValueError: If it has other channels or another rate, is shorter than a window, or
                under a quarter of its windows are clean. Nothing has changed then.
        """
        if isinstance(rest, Recording):
            what = f"The baseline {rest.name}".strip()
            columns, gain = self._model.columns_and_gain(rest, what, self._excluded())
            samples = np.zeros((len(rest.data), len(self._channels) + 1))  # the last is ABSENT's
            samples[:, self._columns] = take_columns(rest.data, columns) * gain
            samples[rest.gaps] = np.nan  # so that no window spans one
            samples = np.ascontiguousarray(samples[:, :-1])
        else:
            samples = as_floats("rest", as_samples("rest", rest))
            if samples.shape[1] != (width := len(self._channels)):
                remedy = (
                    "Pass rest.T" if len(samples) == width else "Record it with the same montage"
                )
                raise ValueError(
                    f"The baseline has {samples.shape[1]} channels, but the stream has {width}."
                    f"{' It seems to be transposed.' * (len(samples) == width)} {remedy}."
                )
        self._core.take_baseline(samples)
        ours = take_columns(samples, self._columns)
        levels = channel_levels(ours[:, : len(self._model.source.eeg)])
        self._tell_unit(typical_level(levels), "The baseline")
        if self._repairs:
            for finding in self._model.check_cap(ours, self._excluded(), resting=True):
                notice(finding)

    def _check_unit(self) -> None:
        """By the second window, since an amplifier's first samples may leap to its offset."""
        level, timing = self._core.level(), self._model.timing
        if level and (
            self.samples >= timing.window + timing.hop or level < self._model.source.level
        ):
            self._unit_unchecked = False
            self._tell_unit(level, "The stream")

    def _tell_unit(self, level: float, what: str) -> None:
        if not self._unit_told and (words := describe_unit(level, self._model.source.level)):
            self._unit_told = True
            notice(f"{what} {words}")

    def _set_threshold(self) -> None:
        if (budget := self.false_commands) and (detector := self._model.detector):
            self._core.set_intent_threshold(detector.levels(budget).threshold)

    def exclude(self, names: Sequence[str]) -> None:
        """Decodes without these channels from now on, whatever they hold.

        They are repaired from the others as failed ones are, even by a decoder that does not look
        for faults. For a channel that the stream lacks, use ``model.decoder(exclude=...)``.

        Args:
            names: Some of ``model.channels``. They replace those of an earlier call, so an empty
                list takes all back.

        Raises:
            ValueError: If the model does not decode one of them. Nothing has changed then.
        """
        wanted, eeg = self._model.decoded(names), self._model.source.eeg
        places = [i for i, name in enumerate(eeg) if name in wanted or self._columns[i] == ABSENT]
        if places:
            self._model.require_repairable()
        self._core.exclude(places)

    def _excluded(self) -> list[str]:
        return [name for name, cause in self.bad_channels.items() if cause == "excluded"]

    def freeze(self) -> None:
        """Stops all adaptation; decoding goes on."""
        self._core.freeze(True)

    def unfreeze(self) -> None:
        """Lets adaptation go on from where :meth:`freeze` stopped it."""
        self._core.freeze(False)

    def restart(self) -> None:
        """After a break in the stream: forgets the samples, keeps the adaptation, counts from 0."""
        self._core.restart()
        self._unit_unchecked = not self._unit_told

    def reset(self) -> None:
        """Back to the state that calibration left: no samples, baseline, fault or adaptation."""
        self._core.reset()
        self._unit_unchecked = not self._unit_told
        self.exclude(())  # but for those that the stream lacks

    def save_state(self, path: PathLike) -> None:
        """Writes all that has been adapted or buffered, atomically.

        Args:
            path: By custom it ends in ``.geobci-state``. A file that is there is replaced.

        Raises:
            OSError: If it cannot be written. The file that was there is then untouched.
        """
        content = {"model": self._model.identity, "false_commands": self._budget}
        write_container(path, "state", _STATE_VERSION, content, self._core.state())

    def load_state(self, path: PathLike) -> None:
        """Goes on exactly where the saved one stopped. For a new stream, then :meth:`restart`.

        Args:
            path: A file that :meth:`save_state` wrote, in this release or an earlier one.

        Raises:
            FileNotFoundError: If there is no such file.
            ValueError: If it is damaged or belongs to another model. Nothing has changed then.
        """
        with reading_container(path, "state", _STATE_VERSION) as (content, arrays):
            if same_model := content["model"] == self._model.identity:
                budget = content.get("false_commands")
                if budget is not None:
                    with_budget(self._model.settings, budget)  # refuses it before anything changes
                if "idle_spread" in content:  # from version 4 on, it is among the arrays
                    arrays["idle.spread"] = np.array([[float(content["idle_spread"])]])
                self._core.restore(arrays)
        if not same_model:
            raise ValueError(
                f"{path} was saved with another model. Load that model, or start without a state."
            )
        self.exclude(self._excluded())  # and those that this stream lacks
        if budget is not None:
            self.false_commands = budget

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _STATE_VERSION,
            "model": (self._model.stored_content(), self._model.arrays),
            "stream": (self._channels, self._columns, self._repairs, self._options),
            "false_commands": self._budget,
            "unit_told": self._unit_told,
            "arrays": self._core.state(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version("This pickled decoder", state["version"], _STATE_VERSION)
        self._resume(ModelParts(*stored_parts(*state["model"])), state)

    def __copy__(self) -> Self:
        """It shares only the model, which nothing changes."""
        twin = object.__new__(type(self))
        twin._resume(self._model, self.__getstate__())
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.__copy__()

    def _resume(self, model: ModelParts, state: dict[str, Any]) -> None:
        channels, columns, repairs, (wait, precision) = state["stream"]
        settings = model.core_settings(len(channels), columns, wait, repairs, precision)
        Decoder.__init__(self, model, channels, settings, columns, repairs, (wait, precision))
        self._core.restore(state["arrays"])
        self._budget, self._unit_told = state["false_commands"], state["unit_told"]
        self._set_threshold()

    @property
    def samples(self) -> int:
        """How many samples have been pushed since the start or the last restart."""
        return self._core.samples()

    @property
    def false_commands(self) -> float | None:
        """How many false commands the intent rule accepts in an idle minute; None without it.

        Assign to it at any time: it acts from the next window, and is saved with the state. That
        raises ``ValueError`` if it is not from above 0 to 60, or the model has no intent rule. A
        budget that cannot be kept gives a :class:`DataWarning`.
        """
        settings = self._model.settings
        return (self._budget or settings.false_commands) if "intent" in settings.rules else None

    @false_commands.setter
    def false_commands(self, budget: float) -> None:
        checked = with_budget(self._model.settings, budget).false_commands
        if self._model.detector and checked and checked != self.false_commands:
            self._model.detector.check_budget(checked)
        self._budget = checked
        self._set_threshold()

    @property
    def frozen(self) -> bool:
        """Whether :meth:`freeze` has stopped adaptation."""
        return self._core.frozen()

    @property
    def flat_channels(self) -> list[str]:
        """Those that did not change during the last window. All is gated, unless repaired."""
        return [self._model.source.eeg[i] for i in self._core.flat_channels()]

    @property
    def bad_channels(self) -> dict[str, str]:
        """Those that are being repaired from the others, each with its cause.

        That is ``"flat"``, ``"railed"``, ``"NaN"``, ``"noisy"``, ``"popping"``, ``"mains"``,
        ``"bridged"`` or ``"excluded"``. A channel is taken back after 5 s without a symptom.
        """
        eeg = self._model.source.eeg
        return {eeg[i]: CAUSES[fault] for i, fault in self._core.faults(len(eeg))[0].items()}

    @property
    def halted(self) -> str | None:
        """Why bad channels or a dead stream have stopped all commands, as a sentence; or None."""
        eeg = self._model.source.eeg
        faults, halt, _ = self._core.faults(len(eeg))
        if not halt:
            return None
        if halt == _NO_EEG:
            return (
                "The stream holds no EEG, but the amplifier's own noise or the same samples over "
                "and over. Check the cap's cable, the battery and the amplifier's program."
            )
        names = ", ".join(eeg[i] for i in faults)
        if halt == _CLASSES_ALIKE:
            return f"Without {names}, the other channels cannot tell the classes apart."
        return (
            f"{len(faults)} of {len(eeg)} channels are bad ({names}), and at most "
            f"{self._model.settings.repair_limit:.0%} of them are repaired (repair_limit)."
        )

    @property
    def reference_loose(self) -> bool:
        """Whether all channels share a noise, as from a loose reference. It is being taken out."""
        return self._core.faults(0)[2]

    @property
    def drift(self) -> float:
        """How far adaptation has moved from the calibration.

        It is a Riemannian distance, or for the CSP pipelines a shift in standard deviations.
        """
        return self._core.drift()


class BareDecoder(Decoder):
    """For geobci's own loops, which hand it only the model's channels, in the model's order."""

    _tells_unit = False  # the loops do, each with its own remedy

    @property
    def repairs(self) -> bool:
        return self._repairs

    @property
    def excluded(self) -> list[str]:
        return self._excluded()

    def check_cap(self, samples: Floats) -> Callable[[], list[str]]:
        """The check of these first samples, for any thread to run."""
        return functools.partial(self._model.check_cap, samples, self._excluded())

    def learn(self, task: str, samples: Samples) -> None:
        """From a trial that is over, if the model retrains. The stream then starts afresh."""
        if self._model.settings.retrain == "supervised":
            self.restart()
            self.cue(task, 0)
            self.push(samples)
            self.restart()

    def use_second_core(self) -> None:
        """For long chunks, if there is a core to use and the windows are worth handing over."""
        if _core.num_threads() > 1 and len(self._channels) >= MANY_CHANNELS:
            self._core.use_second_thread()
