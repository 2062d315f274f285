"""The decoder: one compiled object from raw samples to probabilities and commands."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._data import Recording, canonical_label
from .._support import (
    Floats,
    PathLike,
    as_floats,
    as_samples,
    notice,
    reading_container,
    write_container,
)
from .cap_check import check_baseline, check_cap
from .decisions import Decisions
from .model_parts import ABSENT, ModelParts, take_columns
from .stages import CAUSES, GATED, MANY_CHANNELS, with_budget

_STATE_VERSION = 4
_CLASSES_ALIKE = 2  # the core's Halt


class Decoder:
    """Turns a stream's samples into probabilities and commands, and follows the EEG's drift.

    Get one from :meth:`Model.decoder`, and not from this constructor. It is the same object that
    :func:`evaluate` and :func:`run_live` use. A second thread that calls it while one is inside
    gets a ``RuntimeError``.

    Args:
        model, channels, settings, columns, repairs: What ``Model.decoder`` hands over.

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

    def __init__(
        self,
        model: ModelParts,
        channels: Sequence[str],
        settings: _core.DecoderSettings,
        columns: Sequence[int],
        repairs: bool = False,
    ) -> None:
        self._model = model
        self._channels = list(channels)
        self._columns = list(columns)
        self._repairs = repairs
        self._has_intent = bool(model.settings.idle)
        self._budget: float | None = None  # in place of the model's
        self._spread = 1.0  # of the user's idle evidence, for a pool's stored model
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
        """
        if (pushed := self._core.push(chunk, self._has_intent)) is None:
            return self.push(as_samples("chunk", chunk))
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
        return count if count is not None else self.push_into(as_samples("chunk", chunk), out)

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
            if samples.shape[1] != len(self._channels):
                raise ValueError(
                    f"The baseline has {samples.shape[1]} channels, but the stream has "
                    f"{len(self._channels)}. Record it with the same montage."
                )
        self._core.take_baseline(samples)
        self._check_baseline(samples)
        detector = self._model.detector
        if detector and detector.stored and self.false_commands and not self._model.calibrated:
            settled = self._evidence_in(samples)[int(detector.windows) :]
            self._spread = detector.stored.spread_of(settled, self._model.timing)
            self._set_threshold()

    def _evidence_in(self, rest: Floats) -> Floats:
        """By another decoder, so that this one's state stays as it is."""
        model, channels, columns = self._model, self._channels, self._columns
        settings = model.core_settings(len(channels), columns, True, self._repairs)
        trial = Decoder(model, channels, settings, columns)
        trial.exclude(self._excluded())
        trial._core.take_baseline(rest)
        out = trial.push(rest)
        assert out.intent is not None
        return np.asarray(out.intent[out.artifact < GATED])

    def _set_threshold(self) -> None:
        if (budget := self.false_commands) and (detector := self._model.detector):
            self._core.set_intent_threshold(detector.levels(budget, self._spread).threshold)

    def _check_baseline(self, samples: Floats) -> None:
        if self._repairs:
            ours = take_columns(samples, self._columns)
            for finding in check_baseline(self._model, ours, self._excluded()):
                notice(finding)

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

    def reset(self) -> None:
        """Back to the state that calibration left: no samples, baseline, fault or adaptation."""
        self._core.reset()
        self._spread = 1.0
        self._set_threshold()
        self.exclude(())  # but for those that the stream lacks

    def save_state(self, path: PathLike) -> None:
        """Writes all that has been adapted or buffered, atomically.

        Args:
            path: By custom it ends in ``.geobci-state``. A file that is there is replaced.

        Raises:
            OSError: If it cannot be written. The file that was there is then untouched.
        """
        content = {
            "model": self._model.identity,
            "false_commands": self._budget,
            "idle_spread": self._spread,
        }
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
                spread = float(content.get("idle_spread", 1.0))
                if not 0 < spread < np.inf:
                    raise ValueError("its idle_spread is not a positive number")
                self._core.restore(arrays)
        if not same_model:
            raise ValueError(
                f"{path} was saved with another model. Load that model, or start without a state."
            )
        self.exclude(self._excluded())  # and those that this stream lacks
        self._spread = spread
        self._set_threshold()
        if budget is not None:
            self.false_commands = budget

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
        """Why bad channels have stopped all commands, as a sentence; None if they have not."""
        eeg = self._model.source.eeg
        faults, halt = self._core.faults(len(eeg))
        if not halt:
            return None
        names = ", ".join(eeg[i] for i in faults)
        if halt == _CLASSES_ALIKE:
            return f"Without {names}, the other channels cannot tell the classes apart."
        return (
            f"{len(faults)} of {len(eeg)} channels are bad ({names}), and at most "
            f"{self._model.settings.repair_limit:.0%} of them are repaired (repair_limit)."
        )

    @property
    def drift(self) -> float:
        """How far adaptation has moved from the calibration.

        It is a Riemannian distance, or for the CSP pipelines a shift in standard deviations.
        """
        return self._core.drift()


class BareDecoder(Decoder):
    """For geobci's own loops, which hand it only the model's channels, in the model's order."""

    @property
    def repairs(self) -> bool:
        return self._repairs

    @property
    def excluded(self) -> list[str]:
        return self._excluded()

    def check_cap(self, samples: Floats) -> Callable[[], list[str]]:
        """The check of these first samples, for any thread to run."""
        return functools.partial(check_cap, self._model, samples, self._excluded())

    def use_second_core(self) -> None:
        """For long chunks, if there is a core to use and the windows are worth handing over."""
        if _core.num_threads() > 1 and len(self._channels) >= MANY_CHANNELS:
            self._core.use_second_thread()
