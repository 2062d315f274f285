"""Days that are recorded already, and a station in this process, for the tests of the station."""

import contextlib
import json
import queue
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pylsl

from geobci._live import Chunk, Recorder, StreamDescription
from geobci._readers.common.montage import describe_montage
from geobci._training import train
from support.live import PATIENCE
from support.pages import Client


def log_of(day):
    return json.loads((day / "day.json").read_text())


def file_run(day, name, recording, **facts):
    """Adds a recording to a day, with the markers and the log that the station would write."""
    day.mkdir(parents=True, exist_ok=True)
    names, rate, length = recording.channels, recording.sfreq, len(recording.data)
    channels = [{"label": label, "unit": "microvolts"} for label in names]
    montage, stamps = describe_montage(len(names), names), 100 + np.arange(length) / rate
    recorder = Recorder(day / name, print)
    recorder.begin(StreamDescription("amp", rate, np.dtype("f4"), channels, montage))
    for cue, task in recording.events:
        for seconds, label in ((-0.5, "trial-start"), (0, task), (4, "trial-end")):
            recorder.mark(stamps[cue] + seconds, label)
    recorder.add(Chunk(recording.data.astype("f4"), stamps, stamps, 0, 0, False))
    recorder.close()

    run = {"file": name, "kind": name.rpartition("-")[0], "complete": True, "intact": True}
    run["duration"] = recording.duration
    if tasks := sorted({task for _, task in recording.events}):
        run |= {"tasks": tasks, "trials": len(recording.events)}
    log = {"format": "geobci-day", "version": 2, "tasks": [], "runs": []}
    log |= log_of(day) if (day / "day.json").exists() else {}
    log["runs"].append(run | facts)
    (day / "day.json").write_text(json.dumps(log | {"tasks": log["tasks"] or tasks}))


@contextlib.contextmanager
def open_station(folder, date, **options):
    """Gives the experimenter, whose ``said`` is what the terminal shows."""
    stop, addresses, said = threading.Event(), queue.SimpleQueue(), []
    options |= {"date": date, "on_address": addresses.put, "report": said.append, "stop": stop}
    with ThreadPoolExecutor(1) as pool:
        day = pool.submit(train, folder, **options)
        day.add_done_callback(lambda _: addresses.put(None))
        try:
            with Client(addresses.get(timeout=PATIENCE) or day.result()) as experimenter:
                experimenter.said = said
                experimenter.ask()
                yield experimenter
        finally:
            stop.set()
        day.result()
    assert not pylsl.resolve_byprop("name", "geobci-markers", timeout=0.2)
