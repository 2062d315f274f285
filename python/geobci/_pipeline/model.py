"""A calibrated pipeline, and its file."""

from __future__ import annotations

import copy
import dataclasses
import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from .. import _core
from .._data import Recording
from .._support import (
    Floats,
    PathLike,
    kind_of,
    reading_container,
    replacing,
    require_version,
    write_container,
)
from .choosing import Choice, Option, Reliability
from .decoder import BareDecoder, Decoder
from .model_parts import ModelParts, Source, stored_parts
from .replay import judge_commands
from .stages import Intent, Settings, core_rules, resolve_settings, with_budget

_VERSION = 4
_AnyDecoder = TypeVar("_AnyDecoder", bound=Decoder)


class Model:
    """A calibrated pipeline, from which decoders are made. Using it never changes it.

    Get one from :func:`calibrate` or :func:`load_model`, and not from this constructor.

    Args:
        settings, source, arrays, report, identity: The parts that a model's file holds.

    Examples:
        >>> tasks = ["left", "right"]
        >>> model = geobci.calibrate(geobci.SimulatedUser(tasks).record(8), tasks)
        >>> model
        <Model auto: left, right; 16 channels at 250 Hz>
        >>> model.report["trials"]
        {'left': 8, 'right': 8}
    """

    def __init__(
        self,
        settings: Settings,
        source: Source,
        arrays: Mapping[str, Floats],
        report: dict[str, Any],
        identity: str | None = None,
    ) -> None:
        self._parts = ModelParts(settings, source, arrays, report, identity)

    @property
    def classes(self) -> list[str]:
        """The class names, in the order of the probabilities' columns."""
        return list(self._parts.classes)

    @property
    def commands(self) -> list[str]:
        """What a command's index stands for: the classes, then the switch rule's command if any."""
        return list(self._parts.commands)

    @property
    def events(self) -> dict[str, str]:
        """For each marker that cues a trial, its class."""
        return dict(self._parts.source.events)

    @property
    def channels(self) -> list[str]:
        """The channels that are decoded."""
        return list(self._parts.source.eeg)

    @property
    def stream_channels(self) -> list[str]:
        """All that the calibration recording had, which a decoder expects unless told otherwise."""
        return list(self._parts.source.montage)

    @property
    def sfreq(self) -> float:
        """The sampling rate in Hz that a stream must have."""
        return self._parts.source.sfreq

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting in force, as :func:`calibrate` takes them."""
        return self._parts.settings.as_dict()

    @property
    def report(self) -> dict[str, Any]:
        """What the calibration found, as plain data.

        ``"trials"`` counts each class's, ``"windows"`` their windows, and ``"dropped"`` those
        that each gate took. ``"recordings"`` has a hash of each cued run.
        ``"trial_end"`` has the ``"marker"`` that ends the tasks and their
        median ``"seconds"``, or is None. ``"held_out"`` is the verdict on trials that the model
        had not seen. It has ``"above_chance"``, and these as in an :class:`Evaluation`:
        ``"trial_accuracy"``, ``"chance_level"``, ``"n_trials"``, ``"confusion"``, ``"hit_rate"``,
        ``"wrong_rate"`` and ``"repeats_per_trial"``. ``"days"`` has the first five again for each
        ``"day"``. ``"false_per_idle_minute"`` is the false commands that were counted, over the
        ungated ``"idle_minutes"``. Beside it stand the ``"false_interval"`` in which as many
        further minutes fall 95 times in 100, the ``"gated_minutes"`` of idle time, and the intent
        rule's ``"budget"``. A stored model keeps its report, which may lack some of these.
        One that started from a pool also has ``"pool"``: its number of ``"people"``, the
        ``"channels"`` and ``"classes"`` that it served, and its ``"weight"`` from 0 to 1.
        """
        return copy.deepcopy(self._parts.report)

    def decoder(
        self,
        channels: Sequence[str] | None = None,
        *,
        baseline: Recording | ArrayLike | None = None,
        wait_for_retraining: bool = True,
        repair: bool | None = None,
        exclude: Sequence[str] = (),
        precision: str = "double",
    ) -> Decoder:
        """Makes a new decoder, in the state that the calibration left.

        Args:
            channels: The stream's channel names, if they differ from ``stream_channels``.
            baseline: The day's rest; see :meth:`Decoder.take_baseline`.
            wait_for_retraining: A refitted FgMDM is due a second of samples after its refit began.
                Waiting for it makes the output reproducible at any speed; not waiting means that
                ``push`` never blocks.
            repair: Whether to find failed electrodes and decode without them. By default, as the
                model's settings say; a stored model without that setting does not.
            exclude: See :meth:`Decoder.exclude`. The stream may lack these channels.
            precision: ``"double"``, or ``"single"`` for quicker logarithms and distances. The
                probabilities stay within 0.01, and a state goes from one to the other.

        Returns:
            A decoder for chunks of ``(n_samples, len(channels))``.

        Raises:
            ValueError: If the stream lacks one of the model's channels that is not excluded,
                or the baseline is unfit.
        """
        parts = self._parts
        present = self.stream_channels if channels is None else list(channels)
        columns = parts.columns_in(present, "The stream", parts.decoded(exclude))
        return _started(
            Decoder,
            parts,
            present,
            columns,
            baseline,
            wait_for_retraining,
            repair,
            exclude,
            precision,
        )

    def choice(
        self,
        options: Iterable[Option],
        error: float = 0.02,
        unasked: float | None = 0.05,
        prior: Mapping[Option, float] | Sequence[float] | None = None,
        seed: int | None = None,
    ) -> Choice[Option]:
        """Opens a question, which the user answers over several rounds.

        Args:
            options: The possible answers: any number of different names or numbers.
            error: The accepted chance of a wrong answer from a user who is trying.
            unasked: The most chance of any answer from a user who is not. It holds for any EEG
                that ignores the cues. None drops that bound, and is quicker.
            prior: How likely each option is beforehand, as a dict or in their order. By default,
                all alike.
            seed: For repeatable deals. Leave it out for a real user, or each question has the same.

        Returns:
            A choice that has had no round yet.

        Raises:
            ValueError: If an option is None or comes twice, or a chance or the prior is unfit.
        """
        return Choice(self._reliability, options, error, unasked, prior, seed)

    @functools.cached_property
    def _reliability(self) -> Reliability:
        return Reliability.of(self._parts)

    def with_rules(
        self,
        rules: Mapping[str, Any] | Sequence[str] | None = None,
        no_command: Sequence[str] | None = None,
        *,
        false_commands: float | None = None,
    ) -> Model:
        """The same calibration with other command rules. What is left out stays as it is.

        Args:
            rules: Names of rules, or a dict from each name to its settings.
            no_command: The classes that send nothing. Idle classes never send.
            false_commands: How many are accepted in an idle minute, for the intent rule.

        Returns:
            A new model, whose report tells the commands to expect. States that were saved with
            this one load with it if only ``false_commands`` has changed.

        Raises:
            ValueError: If a rule, a setting or a class is unknown, or if intent or a budget is
                asked of a model that was calibrated without ``idle``.
        """
        parts, changes = self._parts, {"rules": rules, "no_command": no_command}
        settings = resolve_settings(
            self.settings | {key: value for key, value in changes.items() if value is not None}
        )
        if false_commands is not None:
            settings = with_budget(settings, false_commands)
        core_rules(
            settings.rules, settings.no_command, parts.classes, parts.timing
        )  # refuses names
        arrays, report = parts.arrays, self.report
        only_budget = false_commands is not None and rules is None and no_command is None
        if "held_out.windows" in arrays:
            # A stored model keeps its own thresholds for as long as they fit its rules.
            before, after = (s.rules.get("intent", Intent()) for s in (parts.settings, settings))
            retune = (
                before != after if parts.detector and parts.detector.stored else not only_budget
            )
            arrays, commands = judge_commands(arrays, settings, parts.classes, parts.timing, retune)
            report["held_out"] = report.get("held_out", {}) | commands
        return Model(
            settings, parts.source, arrays, report, parts.identity if only_budget else None
        )

    def save(self, path: PathLike) -> None:
        """Writes one file, atomically. It holds data only: loading it runs no code.

        Args:
            path: By custom it ends in ``.geobci``. A file that is there is replaced.

        Raises:
            OSError: If it cannot be written. The file that was there is then untouched.
        """
        write_container(path, "model", _VERSION, self._parts.stored_content(), self._parts.arrays)

    def export(self, path: PathLike) -> None:
        """Writes one flat file, from which the C and C++ libraries make the same decoder.

        Python cannot open it again, so keep the file of :meth:`save` too.

        Args:
            path: By custom it ends in ``.bin``. A file that is there is replaced.

        Raises:
            ValueError: If that file is a model, a pool or a state.
            OSError: If it cannot be written. The file that was there is then untouched.
        """
        if kind := kind_of(path):
            raise ValueError(
                f"{path} holds a {kind} for Python, which would be lost. Choose another name."
            )
        parts, channels = self._parts, self.stream_channels
        columns = parts.columns_in(channels, "The stream")
        settings = parts.core_settings(len(channels), columns, True, parts.settings.repair)
        exported = _core.write_model(
            settings, parts.classes, parts.commands, channels, self.sfreq, parts.timing.interval
        )
        with replacing(path) as file:
            file.write(exported)

    def __repr__(self) -> str:
        return (
            f"<Model {self._parts.settings.pipeline}: {', '.join(self.classes)}; "
            f"{len(self.channels)} channels at {self.sfreq:g} Hz>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _VERSION,
            "content": self._parts.stored_content(),
            "arrays": self._parts.arrays,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "version" not in state:  # such a pickle holds the attributes
            names = ("settings", "source", "report", "identity")
            content = {name: _as_plain(state[f"_{name}"]) for name in names}
            state = {"version": 1, "content": content, "arrays": state["_arrays"]}
        require_version("This pickled model", state["version"], _VERSION)
        self._parts = ModelParts(*stored_parts(state["content"], state["arrays"]))


def load_model(path: PathLike) -> Model:
    """Opens a file that :meth:`Model.save` wrote, in this release or an earlier one.

    Args:
        path: The model's file.

    Returns:
        The model, which decodes as the saved one did.

    Raises:
        FileNotFoundError: If there is no such file.
        ValueError: If it is not a model, is damaged, or comes from a newer geobci.
    """
    with reading_container(path, "model", _VERSION) as (content, arrays):
        return Model(*stored_parts(content, arrays))


def parts_of(model: Model) -> ModelParts:
    """The way into a model for geobci's own code."""
    return model._parts


def bare_decoder(
    model: Model,
    baseline: Recording | None = None,
    wait_for_retraining: bool = True,
    repair: bool | None = None,
    exclude: Sequence[str] = (),
    precision: str = "double",
) -> BareDecoder:
    parts = parts_of(model)
    channels = parts.signal.channels
    columns = range(len(channels))
    return _started(
        BareDecoder,
        parts,
        channels,
        columns,
        baseline,
        wait_for_retraining,
        repair,
        exclude,
        precision,
    )


def _started(
    kind: type[_AnyDecoder],
    parts: ModelParts,
    channels: Sequence[str],
    columns: Sequence[int],
    baseline: Recording | ArrayLike | None,
    wait_for_retraining: bool,
    repair: bool | None,
    exclude: Sequence[str],
    precision: str,
) -> _AnyDecoder:
    repairs = parts.settings.repair if repair is None else bool(repair)
    settings = parts.core_settings(len(channels), columns, wait_for_retraining, repairs, precision)
    decoder = kind(parts, channels, settings, columns, repairs, (wait_for_retraining, precision))
    decoder.exclude(exclude)
    if baseline is not None:
        decoder.take_baseline(baseline)
    return decoder


def _as_plain(value: Any) -> Any:
    """Like ``dataclasses.asdict``, for instances that lack the fields added since."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return {key: _as_plain(item) for key, item in value.items()}
    return [_as_plain(item) for item in value] if isinstance(value, list | tuple) else value
