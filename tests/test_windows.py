"""What Windows does otherwise, emulated: open files, locks, signals, code pages and no fork."""

import errno
import gzip
import os
import signal
import sys
import tempfile
import time
import types

import psutil
import pytest

import geobci
from geobci._live.lsl import source_ids
from geobci._support import storage
from geobci.cli._console import stop_on_signals
from support.common import altered, run_process, save_fif
from support.systems import WINDOWS

pytestmark = pytest.mark.skipif(WINDOWS, reason="it emulates Windows on another system")


@pytest.fixture
def windows(monkeypatch, tmp_path):
    """An open file is neither replaced, renamed nor removed, and msvcrt locks ranges of bytes."""

    def unless_open(function):
        def guarded(*paths, dir_fd=None, **options):
            held = {os.stat(file.fd).st_ino for file in psutil.Process().open_files()}  # noqa: PTH116
            for path in (path for path in paths if os.access(path, os.F_OK, dir_fd=dir_fd)):
                if os.stat(path, dir_fd=dir_fd).st_ino in held:
                    raise PermissionError(errno.EACCES, "The file is in use", str(path))
            return function(*paths, **options | ({} if dir_fd is None else {"dir_fd": dir_fd}))

        return guarded

    def locking(descriptor, mode, length):
        open_now = {(file.fd, file.path) for file in psutil.Process().open_files()}
        path = dict(open_now)[descriptor]
        byte = path, os.lseek(descriptor, 0, os.SEEK_CUR)
        if owners.get(byte) in open_now - {(descriptor, path)}:
            raise PermissionError(errno.EACCES, "Permission denied")
        owners[byte] = descriptor, path

    owners = {}
    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, unless_open(getattr(os, name)))
    for module in (storage, source_ids):
        monkeypatch.setattr(module, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_a_file_that_is_open_for_a_moment_is_replaced(windows, model, tmp_path, monkeypatch):
    (path := tmp_path / "model").write_bytes(b"old")
    with path.open("rb") as scanner:
        monkeypatch.setattr(time, "sleep", lambda _: scanner.close())
        model.save(path)
    geobci.load_model(path).save(path)  # loading leaves nothing open
    assert list(tmp_path.iterdir()) == [path]


def test_one_that_stays_open_is_kept_and_named(windows, model, tmp_path, monkeypatch):
    (path := tmp_path / "model").write_bytes(b"old")
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with path.open("rb"), pytest.raises(PermissionError, match=r"model: .* open in another"):
        model.save(path)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


def test_a_lock_holds_whatever_its_file_holds(windows, tmp_path):
    with storage.lock_file(path := tmp_path / ".lock"):
        path.write_text("grown")
        assert storage.lock_file(path) is None
    with storage.lock_file(path) as again:
        assert not again.closed


def test_an_outlets_lock_leaves_no_file(windows, tmp_path):
    claimed = source_ids.claim_source_id("emulated")
    assert len(list(tmp_path.iterdir())) == 1
    del claimed
    assert not any(tmp_path.iterdir())


def test_an_unpacked_copy_that_stays_open_spoils_no_reading(windows, day2, tmp_path, monkeypatch):
    save_fif(altered(day2, day2.data[:500], events=[]), plain := tmp_path / "run_raw.fif")
    (packed := tmp_path / "run.txt.gz").write_bytes(gzip.compress(b"any"))
    recording, held = geobci.read_recording(plain), []

    def leaky_reader(path, *_):
        held.append(path.open("rb"))
        return recording

    monkeypatch.setattr("geobci._readers.dispatch.read_text", leaky_reader)
    assert geobci.read_recording(packed) is recording
    held[0].close()


def test_ctrl_break_asks_for_an_orderly_end(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGWINCH, raising=False)
    before = signal.getsignal(signal.SIGBREAK)
    with stop_on_signals() as stop:
        signal.raise_signal(signal.SIGBREAK)
        assert stop.wait(10)
    assert signal.getsignal(signal.SIGBREAK) == before


def test_a_command_runs_in_a_legacy_code_page_and_without_unix(day1, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, signal, sys\n"
        "sys.modules.update(dict.fromkeys(['fcntl', 'resource', 'termios', 'pwd', 'grp']))\n"
        "del os.fork, os.sched_getaffinity, signal.SIGHUP, signal.SIGKILL, signal.SIGALRM\n"
    )
    events = {"left": "влево", "right": "右"}
    geobci.calibrate(day1, events, "mdm", channels=["C3", "C4"]).save(model := tmp_path / "é")
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    legacy = os.environ | {"PYTHONIOENCODING": "cp437", "PYTHONPATH": paths}
    done = run_process("export", model, "-o", tmp_path / "pilot.bin", env=legacy, encoding="cp437")
    assert r"\u53f3" in done.stdout
    assert "右".encode() in (tmp_path / "pilot.bin").read_bytes()
