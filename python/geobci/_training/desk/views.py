"""What the experimenter's page is shown: a small view for each frame, and the records."""

import dataclasses
from pathlib import Path
from typing import Any

from ..._live import KEY_NAMES
from ..._pipeline import parts_of
from ..day import CALIBRATION_LASTS, DayDecoder, DayFolder, baselines_for, fate_of
from ..screen import CUES, LANGUAGES
from ..station import Station
from .actions import STEPS


def live_view(station: Station, of_screens: list[str]) -> dict[str, Any]:
    run, source, today = station.run, station.source, station.folder.today
    outputs, decoder = station.programs.outputs, station.day_decoder.decoder
    alarms = [
        station.notebook.calling and "The user is calling for help.",
        station.notebook.trouble,
        source and source.trouble,
        outputs and outputs.trouble,
        *(run.alarms() if run else []),
        *of_screens,
    ]
    return {
        "day": {
            "user": station.folder.user,
            "date": today.name,
            "tasks": station.setup.tasks,
            "simulated": today.log["simulated"],
            "runs": [{k: run[k] for k in run if k != "settings"} for run in today.log["runs"]],
            "earlierDays": len({day for day, _ in station.usable} - {today}),
            "model": station.day_decoder.facts.get("origin", ""),
            "offersPool": station.offers_pool,
            "excluded": station.setup.excluded,
            "budget": decoder and decoder.false_commands,
            "keys": station.programs.keys,
        },
        "stream": source and f"{source.description.name}, {source.description.sfreq:g} Hz",
        "arriving": source is not None and not source.trouble,
        "obstacles": {step: station.obstacle(step) for step in STEPS},
        "busy": station.busy,
        "run": run
        and {"file": run.file.name, "paused": run.paused, "held": run.held}
        | run.activity.progress(),
        "decoding": run and run.decoding(),
        "alarms": list(filter(None, alarms)),
    }


def records_view(station: Station) -> dict[str, Any]:
    """It changes only with the station's revision."""
    folder, setup, day_decoder = station.folder, station.setup, station.day_decoder
    used = {(day.name, file.name) for day, file in station.usable + baselines_for(station.usable)}
    return {
        "days": [_day(day, used) for day in folder.days if day.log["runs"] or day is folder.today],
        "model": day_decoder.facts or None,
        "declined": day_decoder.declined,
        "overdue": age if (age := day_decoder.age(folder.today.name)) > CALIBRATION_LASTS else 0,
        "models": [_model(day, file, day_decoder) for day, file in day_decoder.choices()],
        "screening": folder.today.log.get("screening"),
        "tasks": setup.tasks,
        "commands": _commands(station),
        "settings": _settings(station),
        "changed": list(setup.changes),
        "choices": {"keys": list(KEY_NAMES), "cues": list(CUES), "languages": list(LANGUAGES)},
    }


def _day(day: DayFolder, used: set[tuple[str, str]]) -> dict[str, Any]:
    runs = [
        run
        | {"fate": fate_of(run), "tasks": day.tasks_of(run)}
        | {"used": (day.name, run["file"]) in used}
        for run in day.log["runs"]
        if "duration" in run  # or it is still going on
    ]
    return {"date": day.name, "note": day.log.get("note", ""), "runs": runs}


def _model(day: DayFolder, file: Path, day_decoder: DayDecoder) -> dict[str, Any]:
    name, facts = f"{day.name}/{file.name}", day.model_of(file)
    waits = day_decoder.file is None and name == day_decoder.facts.get("origin")
    return {
        "name": name,
        "origin": facts.get("origin", ""),
        "inUse": waits or file == day_decoder.file,
    } | {key: facts.get("review", {}).get(key) for key in ("grade", "accuracy")}


def _commands(station: Station) -> list[str]:
    if (model := station.day_decoder.model) is None:
        return [task for task in station.setup.tasks if task != "rest"]
    return [name for name in model.commands if name not in parts_of(model).settings.silent_classes]


def _settings(station: Station) -> dict[str, Any]:
    settings, chosen = station.setup.settings, station.setup.as_run()
    return {
        "protocol": chosen["protocol"],
        "decoder": chosen.get("decoder", {}),
        "race": {"sections": settings.race.sections},
        "screen": {"language": settings.screen.language, "cues": dict(settings.screen.cues)},
        "board": dataclasses.asdict(settings.board),
    } | settings.outputs.table()
