"""Processes, threads and receivers for the tests of live streams and of the pages."""

import contextlib
import json
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pylsl
import pyxdf

import geobci
from support.common import COMMAND
from support.systems import WINDOWS

PATIENCE = 60.0


def wait_until(condition, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out; {describe()}"
        time.sleep(0.01)
    return result


def unique(name):
    return f"{name}-{uuid.uuid4().hex[:8]}"


class Talker:
    """Something that reports in lines."""

    def __init__(self):
        self.lines = []
        self._heard = 0

    def say(self, line):
        self.lines.append((time.monotonic(), line))

    @property
    def text(self):
        return "\n".join(line for _, line in self.lines)

    def expect(self, words):
        """Waits for a line after the last one expected, and returns when it came."""

        def matching_lines():
            return [i for i, (_, s) in enumerate(self.lines) if i >= self._heard and words in s]

        self._heard = wait_until(matching_lines, lambda: f"no {words!r} in:\n{self.text}")[0] + 1
        return self.lines[self._heard - 1][0]


class Process(Talker, contextlib.AbstractContextManager):
    def __init__(self, command, **options):
        super().__init__()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(list(map(str, command)), text=True, **pipes, **options)
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def _read(self):
        for line in self.process.stdout:
            self.say(line.rstrip())

    def send(self, signal):
        self.process.send_signal(signal)

    def address(self):
        self.expect("http://127.0.0.1:")
        return self.lines[self._heard - 1][1]

    def kill(self):
        """As ``kill -9`` does."""
        self.process.kill()
        self.finish(status=self.process.wait())

    def finish(self, signal=None, status=0):
        if signal is not None:
            self.send(signal)
        self.process.wait(PATIENCE)
        self._reader.join()
        assert self.process.returncode == status, self.text
        assert "Traceback" not in self.text, self.text

    def __exit__(self, *_):
        self.process.kill()
        self._reader.join()
        self.process.__exit__(None, None, None)


class Geobci(Process):
    def __init__(self, *arguments, **options):
        self._signals = Path(tempfile.gettempdir(), unique("signal"))
        on_windows = [sys.executable, Path(__file__).with_name("signalled.py"), self._signals]
        super().__init__([*(on_windows if WINDOWS else COMMAND), *arguments], **options)

    def send(self, signal):
        if WINDOWS:
            self._signals.write_text(signal.name)
        else:
            super().send(signal)


class Amplifier(Process):
    """See amplifier.py for the options. It starts to play when a receiver connects."""

    def __init__(self, recording, folder, **options):
        self.name, file = options.setdefault("name", unique("amp")), folder / f"{unique('eeg')}.npy"
        np.save(file, recording.data.astype(np.float32))
        options = {"file": str(file), "channels": recording.channels} | options
        script = Path(__file__).with_name("amplifier.py")
        super().__init__([sys.executable, script, json.dumps(options)])
        self.expect("ready")

    def order(self, **options):
        print(json.dumps(options), file=self.process.stdin, flush=True)


class Live(Talker, contextlib.AbstractContextManager):
    """``run_live`` on a thread."""

    def __init__(self, model, stream, **options):
        super().__init__()
        self.decisions, self._stop, self._pool = [], threading.Event(), ThreadPoolExecutor(1)
        options = {"on_decision": self.decisions.append, "on_status": self.say} | options
        self._run = self._pool.submit(geobci.run_live, model, stream, stop=self._stop, **options)

    def decide(self, count):
        """Waits for so many more decisions."""
        self.reach(len(self.decisions) + count)

    def reach(self, count):
        wait_until(lambda: len(self.decisions) >= count or self._run.done(), lambda: self.text)
        assert len(self.decisions) >= count, self._run.result()

    @property
    def probabilities(self):
        return np.array([decision.probabilities for decision in self.decisions])

    def __exit__(self, *_):
        self._stop.set()
        self._pool.shutdown()
        self._run.result()


class Receiver:
    """An LSL inlet that keeps what it gets."""

    def __init__(self, name):
        (info,) = pylsl.resolve_byprop("name", name, timeout=PATIENCE)
        self.inlet, self.samples = pylsl.StreamInlet(info), []
        self.inlet.open_stream(PATIENCE)

    def reach(self, count):
        def enough():
            self.samples += self.inlet.pull_chunk()[0]
            return len(self.samples) >= count

        wait_until(enough, lambda: f"{len(self.samples)} of {count} samples came")
        return self.samples


def udp_socket():
    listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    listener.bind(("127.0.0.1", 0))
    listener.settimeout(PATIENCE)
    return listener


def xdf_streams(path, only=None):
    """By name, as pyxdf alone reads them."""
    streams, _ = pyxdf.load_xdf(path, only, dejitter_timestamps=False)
    return {stream["info"]["name"][0]: stream for stream in streams}


def labels_of(stream):
    return [value[0] for value in stream["time_series"]]


def decode_offline(decoder, recording):
    """As docs/training.md does it."""
    parts = []
    for stretch in np.split(recording.data, recording.gaps):
        decoder.restart()
        parts.append(decoder.push(stretch))
    return geobci.Decisions(*map(np.concatenate, zip(*parts, strict=True)))


def command_names(model, decisions):
    return [model.commands[index] for index in decisions.commands if index >= 0]


def stored_recording(folder):
    return shutil.copy(
        Path(__file__).parents[1] / "stored" / "simulated.xdf-v1", folder / "stored.xdf"
    )
