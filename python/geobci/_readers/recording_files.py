"""Files that are read when they are asked for."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .._data import Recording
from .._support import collected_notices, notice

_CACHE_BYTES = 256 * 2**20


class RecordingFiles(Sequence[Recording]):
    """Each day has its own ``feedback-2.xdf``, so what is said of one names its folder too."""

    def __init__(
        self, paths: list[Path], days: Sequence[str], read: Callable[[Path], Recording]
    ) -> None:
        self._paths, self._read = paths, read
        namesakes = Counter(path.name for path in set(paths))
        self._folders = {
            path: f"{path.absolute().parent.name}/"
            for path in paths
            if namesakes[path.name] > 1 or path.parent.name in days
        }
        self._cache: dict[Path, Recording] = {}
        self._told: set[Path] = set()

    def __len__(self) -> int:
        return len(self._paths)

    def __getitem__(self, index: Any) -> Any:
        """The view around this takes care of slices."""
        if (path := self._paths[index]) in self._cache:
            return self._cache[path]
        recording = self._read_and_tell(path, self._folders.get(path, ""))
        if sum(r.data.nbytes for r in (recording, *self._cache.values())) <= _CACHE_BYTES:
            self._cache[path] = recording
        return recording

    def _read_and_tell(self, path: Path, folder: str) -> Recording:
        with collected_notices() as said:
            try:
                recording = self._read(path)
            except ValueError as error:
                if folder and str(error).startswith(path.name):
                    raise ValueError(f"{folder}{error}") from error
                raise
        for message in () if path in self._told else said:
            notice(message.replace(path.name, folder + path.name, 1))
        self._told.add(path)
        return recording
