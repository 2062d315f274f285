import json
import zipfile
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ._arguments import Channels, Encoding, FileMarkers, FileStream, Json, Sfreq, Unit, file_options
from ._console import print_confusion, print_facts
from ._pool import pool_data, pool_facts

if TYPE_CHECKING:
    from .._data import Recording
    from .._pipeline import Model


def info(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording, a model or a pool.")],
    as_json: Json = False,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
) -> None:
    """Show what a recording, a model or a pool holds."""
    from .._pipeline import STARTER, load_model, load_pool
    from .._readers import read_recording
    from .._support import kind_of

    starter = str(file) == STARTER and not file.exists()
    if starter or file.suffix == ".geobci-pool" or kind_of(file) == "pool":
        pool = load_pool(STARTER if starter else file)
        data, facts = pool_data(pool), pool_facts(pool)
    elif file.suffix == ".geobci" or zipfile.is_zipfile(file):
        model = load_model(file)
        if not as_json:
            return print_model(model, {})
        data = {
            "sfreq": model.sfreq,
            "channels": model.channels,
            "events": model.events,
            "settings": model.settings,
            "report": model.report,
        }
    else:
        recording = read_recording(
            file, **file_options(stream, unit, sfreq, channels, markers, encoding)
        )
        facts = _recording_facts(recording)
        data = {
            "sfreq": recording.sfreq,
            "samples": len(recording.data),
            "channels": recording.channels,
            "eog": recording.eog,
            "events": Counter(label for _, label in recording.events),
            "gaps": recording.gaps,
            "day": recording.day,
        }
    if as_json:
        print(json.dumps(data))
    else:
        print_facts(facts)


def print_model(model: "Model", more: dict[str, str]) -> None:
    from .._pipeline import describe_verdict

    print_facts(_model_facts(model) | describe_verdict(model) | more)
    if confusion := model.report.get("held_out", {}).get("confusion"):
        print_confusion(model.classes, confusion)


def _idle(setting: bool | str | tuple[str, ...]) -> str:
    if isinstance(setting, bool):
        return "the pauses" if setting else "not learned"
    return f"the pauses and {setting if isinstance(setting, str) else ', '.join(setting)}"


def _task_end(settings: dict[str, Any], report: dict[str, Any]) -> str:
    assumed = f"taken to be {settings['interval'][1]:g} s after the cue"
    if not (marked := report.get("trial_end")):
        return f"{assumed}. If a marker tells, name it with --trial-end"
    marker = f"the marker {marked['marker']}, about {marked['seconds']:.1f} s after the cue"
    if settings["trial_end"]:
        return marker
    return f"{assumed}. For {marker}, add --trial-end {marked['marker']}"


def _model_facts(model: "Model") -> dict[str, str]:
    settings, report = model.settings, model.report
    bands = ", ".join(f"{low:g}-{high:g}" for low, high in settings["band"])
    dropped = [
        f"{count} by the {cause} gate" if cause in settings["gates"] else f"{count} {cause}"
        for cause, count in report["dropped"].items()
        if count
    ]
    facts = {
        "Pipeline": (
            f"{settings['pipeline']}, {'adaptive' if settings['rebias'] else 'static'}, {bands} Hz"
        ),
        "Windows": f"{settings['window']:g} s every {settings['step']:g} s, at {model.sfreq:g} Hz",
        "Channels": f"{len(model.channels)}: {' '.join(model.channels)}",
        "Trials": ", ".join(f"{count} {name}" for name, count in report["trials"].items()),
        "Task's end": _task_end(settings, report),
        "Gates": ", ".join(settings["gates"]) or "none",
        "Dropped": f"of {report['windows']} windows, {', '.join(dropped) or 'none'}",
        "Idle": _idle(settings["idle"]),
        "Command rules": ", ".join(settings["rules"]) or "none",
    }
    if settings["retrain"]:
        facts["Retraining"] = settings["retrain"]
    if pool := report.get("pool"):
        facts["Pool"] = (
            f"{pool['people']} people, with {pool['weight']:.0%} of the weight, for "
            f"{', '.join(pool['classes'])} on {len(pool['channels'])} channels"
        )
    return facts


def _recording_facts(recording: "Recording") -> dict[str, str]:
    from .._data import channel_levels, describe_labels
    from .._readers import usual_meaning

    levels = channel_levels(recording.data)
    labels = Counter(label for _, label in recording.events)
    facts = {
        "Rate": f"{recording.sfreq:g} Hz",
        "Length": f"{len(recording.data)} samples, {recording.duration:.1f} s",
        "Day": recording.day or "",
        "Channels": f"{len(recording.channels)}: {', '.join(recording.channels) or 'none is EEG'}",
        "EOG": ", ".join(recording.eog),
        "Flat": ", ".join(
            name for name, level in zip(recording.channels, levels, strict=True) if not level
        ),
        "Gaps": str(len(recording.gaps) or ""),
        "Events": describe_labels(labels),
        "Usual meaning": ", ".join(
            f"{code} {meaning}"
            for code in sorted(labels, key=lambda code: (len(code), code))
            if (meaning := usual_meaning(code))
        ),
    }
    return {name: value for name, value in facts.items() if value}
