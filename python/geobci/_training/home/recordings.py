"""What a day at home does with the folder's recordings."""

import contextlib

from ..._readers import load_streams
from ..._support import collected_notices
from ..day import HOME, UserFolder


def last_stream(folder: UserFolder) -> str | None:
    """The name of the EEG stream on the last day that has a recording."""
    for day in folder.days:
        for file in sorted(day.path.glob("*.xdf"), key=lambda file: file.stat().st_size):
            with contextlib.suppress(ValueError, OSError), collected_notices():
                for stream in load_streams(file, file.name)[0]:
                    if stream["info"].get("type") == ["EEG"]:
                        return str(stream["info"]["name"][0])
    return None


def make_room(folder: UserFolder, megabytes: float) -> None:
    """Deletes the oldest recordings made at home, until the rest fit. No other is touched."""
    room = megabytes * 1e6
    for day in folder.days:
        for file in day.files(HOME)[::-1]:
            room -= file.stat().st_size
            if room < 0:
                file.unlink()
                day.log["runs"] = [run for run in day.log["runs"] if run["file"] != file.name]
                day.save()
