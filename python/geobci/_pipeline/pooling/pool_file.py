"""A pool as users get it, and its file.

Its content has the number of ``people``, the ``sites``, each class's ``trials``, the signal's
``level`` and the ``front_end``'s settings. Its arrays:

- ``means``: For each class and then for idling, each band's mean recentered tangent vector.
- ``factors``, ``variances``: Each band's covariance within a class is ``factors @ factors.T +
  diag(variances)``.
- ``patterns``: Columns that span how the tasks of one person differ, in any band.
- ``references``: Each band's mean covariance over the people.
- ``held_out.windows``, ``held_out.trials``: Every 0.25 s of the people who were left out: clean,
  idle, and a score for each of ``means``; and their trials' first windows, ends and classes.
"""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from ..._data import EventNames, class_of_label
from ..._support import PathLike, limits, reading_container, require_version, write_container
from ..model import Model
from .parts import PoolParts
from .pool_model import model_of

STARTER = "starter"
_STARTER_FILE = Path(__file__).with_name("starter.geobci-pool")
_VERSION = 1


class Pool:
    """What many people's tasks have in common. It holds statistics, no EEG and no names.

    Get one from :func:`pool` or :func:`load_pool`, and not from this constructor.

    Args:
        parts: What a pool's file holds.

    Examples:
        >>> geobci.load_pool("starter")
        <Pool of 40 people: rest, left, right; 33 channels>
    """

    def __init__(self, parts: PoolParts) -> None:
        self._parts = parts

    @property
    def classes(self) -> list[str]:
        """The class names."""
        return self._parts.classes

    @property
    def channels(self) -> list[str]:
        """The electrodes, by their names in the 10-10 system."""
        return list(self._parts.contents.sites)

    @property
    def n_people(self) -> int:
        """How many people it was built from."""
        return self._parts.contents.people

    def model(
        self,
        channels: Sequence[str],
        sfreq: float,
        events: EventNames | None = None,
        **options: Any,
    ) -> Model:
        """Makes a model for someone who has recorded nothing yet.

        Args:
            channels: The stream's channel names, in order. Those that the pool has are decoded.
            sfreq: The stream's rate in Hz.
            events: Marker to class, for some of the pool's classes. By default all of them, each
                cued by its name.
            options: As for :func:`calibrate`, such as ``idle``, ``false_commands``, ``rules`` and
                ``retrain="supervised"``. The bands and the window are the pool's.

        Returns:
            A model for EEG in microvolts. ``model.report["pool"]`` says what was used, and
            ``model.report["held_out"]`` how people fared whom the pool had left out.

        Raises:
            ValueError: If under three channels match, the pool lacks a class, the rate is too low
                for its bands, or an option needs a calibration.

        Warns:
            DataWarning: Of channels that the pool lacks, and if it is not above chance.

        Examples:
            >>> starter = geobci.load_pool("starter")
            >>> starter.model(["C3", "Cz", "C4", "T3", "T4"], 250, {"769": "left", "770": "right"})
            <Model auto: left, right; 5 channels at 250 Hz>
        """
        if isinstance(channels, str) or not all(isinstance(name, str) for name in channels):
            raise ValueError('channels must be a list of names, as in ["C3", "Cz", "C4"].')
        if not isinstance(sfreq, Real) or not 0 < float(sfreq) <= limits.RATE:
            raise ValueError(f"sfreq must be the stream's rate in Hz, not {sfreq!r}.")
        named = class_of_label(self.classes if events is None else events)
        return model_of(self._parts, list(channels), float(sfreq), named, options)

    def save(self, path: PathLike) -> None:
        """Writes one file, atomically. It holds data only: loading it runs no code.

        Args:
            path: By custom it ends in ``.geobci-pool``. A file that is there is replaced.

        Raises:
            OSError: If it cannot be written. The file that was there is then untouched.
        """
        write_container(path, "pool", _VERSION, *self._parts.stored())

    def __repr__(self) -> str:
        return (
            f"<Pool of {self.n_people} people: {', '.join(self.classes)}; "
            f"{len(self.channels)} channels>"
        )

    def __getstate__(self) -> tuple[Any, ...]:
        return _VERSION, *self._parts.stored()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        require_version("This pickled pool", state[0], _VERSION)
        self._parts = PoolParts.restored(*state[1:])


def load_pool(path: PathLike) -> Pool:
    """Opens a file that :meth:`Pool.save` wrote, or the pool that comes with geobci.

    Args:
        path: The pool's file, or ``"starter"``: rest and the imagined left and right hand, fitted
            to 40 people of PhysioNet's EEG Motor Movement/Imagery Dataset (Schalk et al. 2004).

    Returns:
        The pool.

    Raises:
        FileNotFoundError: If there is no such file.
        ValueError: If it is not a pool, is damaged, or comes from a newer geobci.
    """
    file = _STARTER_FILE if path == STARTER else path
    with reading_container(file, "pool", _VERSION) as (content, arrays):
        return Pool(PoolParts.restored(content, arrays))


def pool_parts(pool: Pool | PathLike) -> PoolParts:
    """The way into a pool for geobci's own code."""
    if not isinstance(pool, Pool | str) and not hasattr(pool, "__fspath__"):
        raise TypeError(f'pool must be a Pool, a path or "starter", not {type(pool).__name__}.')
    return (pool if isinstance(pool, Pool) else load_pool(pool))._parts
