"""What the day runs with: the settings file, the page's changes to it, the tasks and channels."""

import dataclasses
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..._pipeline import STARTER
from ..._support import require_known
from ..screen import BoardSettings, Look
from .folder import UserFolder
from .pool_offer import PoolOffer
from .settings import OUTPUTS, DaySettings, Protocol, check_tasks

#: What the page may change. None of them names a file.
_CHANGEABLE = (
    "tasks",
    *OUTPUTS,
    *(f"protocol.{field.name}" for field in dataclasses.fields(Protocol)),
    *(f"decoder.{name}" for name in ("pipeline", "pool", "retrain", "false_commands")),
    "race.sections",
    *(f"screen.{name}" for name in ("language", "texts", "names", "cues")),
    *(f"board.{field.name}" for field in dataclasses.fields(BoardSettings)),
)


class DaySetup:
    """The settings file is never written. A change from the page is kept in the day's log, and
    lasts over the days until the file's own value for that setting is changed."""

    def __init__(
        self,
        folder: UserFolder,
        file: Mapping[str, Any],
        tasks: Sequence[str],
        usual_tasks: Sequence[str],
        report: Callable[[str], None],
    ) -> None:
        """``tasks`` overrule all others, and ``usual_tasks`` serve if there are no others."""
        self._today, self._file = folder.today, file
        self.settings = DaySettings()
        self.look = Look(self.settings.screen)
        self.offer: PoolOffer
        self._offer_basis: object = None
        logs = (day.log["changes"] for day in folder.days if "changes" in day.log)
        last: dict[str, Any] = next(logs, {})
        self._apply({}, tasks, folder.last_tasks() or usual_tasks)
        kept = {
            name: change["value"]
            for name, change in last.items()
            if change["file"] == self._in_file(name) and not (name == "tasks" and tasks)
        }
        if kept:
            try:
                self._apply(kept, tasks, self.tasks)
                report(f"As changed on the page: {', '.join(kept)}.")
            except (ValueError, OSError) as error:
                report(f"The page's earlier changes are dropped. {error}")

    @property
    def tasks(self) -> list[str]:
        return list(self._today.log["tasks"])

    @property
    def excluded(self) -> list[str]:
        """The channels that are unticked. Tomorrow's cap is another matter."""
        return list(self._today.log.get("excluded", []))

    def change(self, changes: Mapping[str, Any]) -> None:
        """All or none. A value of None goes back to the file's."""
        merged = {name: v for name, v in {**self.changes, **changes}.items() if v is not None}
        self._apply(merged, () if "tasks" in changes else self.tasks, self.tasks)

    def as_run(self) -> dict[str, Any]:
        """The settings as plain data, with every default of the protocol."""
        chosen = {name: each for name, each in self._chosen.items() if name != "tasks"}
        return dict(_plain(chosen | {"protocol": dataclasses.asdict(self.settings.protocol)}))

    def _apply(
        self, changes: Mapping[str, Any], tasks: Sequence[str], fallback: Sequence[str]
    ) -> None:
        chosen = dict(self._file)
        for name, value in changes.items():
            require_known("setting", name, _CHANGEABLE)
            if name == "decoder.pool" and value is not False and value != STARTER:
                raise ValueError("Name a pool's file in the settings file, under [decoder].")
            section, _, key = name.partition(".")
            chosen[section] = {**chosen.get(section, {}), key: value} if key else value
        settings = DaySettings.read(chosen)
        tasks = check_tasks(tasks or settings.tasks or fallback)
        settings.calibration(tasks)  # so that bad ones are refused now
        # The budget changes during runs, which must not wait for a pool to be read.
        basis = tasks, settings.protocol, {**settings.decoder, "false_commands": None}
        offer = self.offer if basis == self._offer_basis else PoolOffer(settings, tasks)
        if settings.screen != self.settings.screen:  # its pictures are read from disk
            self.look = Look(settings.screen)
        self.settings, self.offer, self._offer_basis = settings, offer, basis
        self.changes, self._chosen = dict(changes), chosen
        self._today.set_tasks(tasks)
        self._today.log["changes"] = {
            name: {"value": value, "file": self._in_file(name)} for name, value in changes.items()
        }

    def _in_file(self, name: str) -> Any:
        section, _, key = name.partition(".")
        value = self._file.get(section)
        return _plain(value.get(key) if key and isinstance(value, Mapping) else value)


def _plain(value: Any) -> Any:
    return json.loads(json.dumps(value, default=str))
