"""Writes a simulated user's folder, laid out as geobci train does, for geobci report to read.

The user lapses less from day to day. On the seventh day they have spasms, and after the fifth the
track is halved. docs/accuracy.md shows the report on it.
"""

import argparse
import datetime
import json
from pathlib import Path
from typing import Any

import numpy as np

import geobci
from geobci._race import ANSWERS, Race, lay_track
from geobci._readers import xdf_format as xdf
from geobci._simulation import intended_task

TASKS = ["left", "right", "rest"]
CODES = {"left": 1, "right": 3}
RATE, HOP = 125, 16
SETTINGS = {"idle": "rest", "rules": {"intent": {"repeat": True}}}


def write_xdf(path: Path, run: geobci.Recording, commands: list[tuple[int, str]]) -> None:
    def header(number: int, name: str, kind: str, labels: list[str], rate: float) -> bytes:
        fields = {"name": name, "type": kind, "channel_count": len(labels), "nominal_srate": rate}
        fields["channel_format"] = "float32" if rate else "string"
        fields["desc"] = {"channels": {"channel": [{"label": label} for label in labels]}}
        return xdf.stream_header(number, fields, 0)

    stamps = np.arange(len(run.data)) / RATE
    parts = [xdf.file_header({}), header(1, "simulated", "EEG", run.channels, RATE)]
    parts.append(xdf.numbers(1, run.data.astype(np.float32), stamps))
    for number, name, events in (
        (2, "geobci-markers", run.events),
        (3, "geobci-commands", commands),
    ):
        parts.append(header(number, name, "Markers", [name], 0))
        parts += [xdf.text(number, label, sample / RATE) for sample, label in events]
    path.write_bytes(b"".join(parts))


def sent(model: geobci.Model, out: geobci.Decisions) -> list[tuple[int, str]]:
    pairs = zip(out.samples.tolist(), out.commands.tolist(), strict=True)
    return [(sample - 1, model.commands[index]) for sample, index in pairs if index >= 0]


def write_day(folder: Path, user: geobci.SimulatedUser, sections: int, spasms: bool) -> None:
    folder.mkdir(parents=True)
    calibration, rng = user.record(10), np.random.default_rng(list(folder.name.encode()))
    write_xdf(folder / "calibration-1.xdf", calibration, [])
    model = geobci.calibrate(calibration, TASKS, **SETTINGS)
    model.save(folder / "model-1.geobci")
    decoder, races = model.decoder(), []
    runs: list[dict[str, Any]] = [{"file": "calibration-1.xdf", "complete": True}]

    def begin(name: str) -> dict[str, Any]:
        decoder.restart()
        decoder.save_state(folder / f"{name}.geobci-state")
        entry = {"file": f"{name}.xdf", "complete": True, "model": "model-1.geobci"}
        runs.append(entry | {"state": f"{name}.geobci-state"})
        return runs[-1]

    run, entry = user.record(15), begin("feedback-1")
    if spasms:
        for cue, _ in run.events[::2] + run.events[1::4]:
            run.data[cue : cue + 4 * RATE] += rng.normal(0, 80, (4 * RATE, len(run.channels)))
    write_xdf(folder / entry["file"], run, sent(model, decoder.push(run.data)))
    entry |= {"trials": len(run.events), "accuracy": geobci.evaluate(model, run).trial_accuracy}
    for number in (1, 2):
        entry, chunks = begin(f"race-{number}"), []
        race = Race(lay_track([kind for kind in ANSWERS if kind != "dark"], sections, rng))
        while not race.finished:
            chunks.append(user.generate(HOP, intended_task(race, CODES)))
            race.advance(HOP / RATE)
            for _, command in sent(model, decoder.push(chunks[-1])):
                race.command(command)
        write_xdf(
            folder / entry["file"], geobci.Recording(np.vstack(chunks), RATE, run.channels), []
        )
        races.append({"file": entry["file"]} | race.result())
    log = {"format": "geobci-day", "version": 1, "tasks": TASKS, "simulated": True}
    (folder / "day.json").write_text(json.dumps(log | {"runs": runs, "races": races}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for day, lapses in enumerate(np.linspace(0.6, 0.05, 10), 1):
        date = datetime.date(2025, 3, 1) + datetime.timedelta(2 * day)
        user = geobci.SimulatedUser(TASKS, lapses=lapses, day=day, sfreq=RATE)
        write_day(folder / str(date), user, 12 if day <= 5 else 6, spasms=day == 7)


if __name__ == "__main__":
    main()
