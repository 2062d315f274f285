"""No input takes all memory or time, or ends in anything but a ValueError."""

import struct
import time
import tracemalloc
import zipfile
import zlib

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from geobci._support import limits
from geobci.analysis import compare, read_table
from support.lab_files import (
    write_bci2000,
    write_bnci,
    write_matlab_73,
    write_neuroscan,
    write_xdf,
    xdf_stream,
)
from support.recording_files import noise, read, write_edf, write_gdf

NAMES = ["C3", "Cz", "C4"]
SIGNAL = noise(200, 3, decimals=0)
ROUNDS = 20
EXTREMES = [
    b"\xff\xff\xff\x7f",
    b"\xff" * 8,
    bytes(8),
    b"99999999",
    b"-1",
    b"1e99",
    b"\4\xff\xff\xff",
]


def write_xdf_with_cues(path):
    cues = xdf_stream("cues", "Markers", 0, [["left"], ["right"]], [100.1, 100.2])
    return write_xdf(path, cues, xdf_stream("amp", "EEG", 100, SIGNAL[:30], None, NAMES))


WRITERS = {
    "xdf": write_xdf_with_cues,
    "edf": lambda path: write_edf(
        path, SIGNAL, NAMES, annotations=["+0\x14\x14\0", "+5\x14a\x14\0"]
    ),
    "gdf": lambda path: write_gdf(path, SIGNAL[:20], NAMES, [(10, 769)]),
    "dat": lambda path: write_bci2000(path, SIGNAL[:20], NAMES, {"TargetCode": (8, np.ones(20))}),
    "mat": lambda path: write_bnci(path, [{"X": SIGNAL[:9], "trial": [2], "y": [1], "fs": 250}]),
    "cnt": lambda path: write_neuroscan(path, SIGNAL[:20], NAMES, 16),
}


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        place = rng.integers(min(len(content), 1400))
        scrap = EXTREMES[rng.integers(len(EXTREMES))] if rng.random() < 0.5 else rng.bytes(1)
        content[place : place + len(scrap)] = scrap
    return content[: rng.integers(len(content))] if rng.random() < 0.1 else content


@pytest.mark.parametrize("kind", WRITERS)
def test_a_mutated_file_is_read_or_refused(tmp_path, rng, kind):
    path = WRITERS[kind](tmp_path / f"a.{kind}")
    content = path.read_bytes()
    assert read(path)[0].data.shape[1] == 3
    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            path.write_bytes(mutated(content, rng))
            began = time.process_time()
            try:
                read(path)
            except ValueError as error:
                assert path.name in str(error)
            assert time.process_time() - began < 5
            assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_a_chunk_that_claims_billions_of_markers_is_skipped(tmp_path):
    path = write_xdf_with_cues(tmp_path / "a.xdf")
    path.write_bytes(path.read_bytes().replace(b"\4\2\0\0\0\10", b"\4\xff\xff\xff\xff\10"))
    recording, said = read(path)
    assert (len(recording.data), recording.events) == (30, [])
    assert "damaged" in said


def test_a_gdf_that_claims_billions_of_channels_is_refused(tmp_path):
    content = bytearray((path := WRITERS["gdf"](tmp_path / "a.gdf")).read_bytes())
    content[255] = 0x7F
    path.write_bytes(content)
    with pytest.raises(ValueError, match="header is damaged"):
        read(path)


@pytest.fixture
def small_limit(monkeypatch):
    monkeypatch.setattr(limits, "SMALL_UNPACKED", 2**20)
    return pytest.raises(ValueError, match="unpacks to more than geobci's limit of 1 MB")


@pytest.mark.parametrize("name", ["a.xdfz", "a.xdf.gz", "a.edf.gz", "a.csv.gz", "a_raw.fif.gz"])
def test_a_gzip_bomb_is_refused(tmp_path, small_limit, name):
    (tmp_path / name).write_bytes(zlib.compress(b"XDF:" + bytes(2**23), wbits=31))
    with small_limit:
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["a.mat", "a.set"])
def test_a_matlab_bomb_is_refused(tmp_path, small_limit, name):
    savemat(tmp_path / name, {"data": np.zeros(2**20)}, appendmat=False, do_compression=True)
    with small_limit:
        read(tmp_path / name)
    with h5py.File(write_matlab_73(tmp_path / name, {}), "a") as file:
        file.create_dataset("data", (2**20, 2**20), "f8", chunks=(1, 1024))
    with pytest.raises(ValueError, match="unpacks to more"):
        read(tmp_path / name)


def test_a_workbook_bomb_is_refused(tmp_path, small_limit):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2**23))
    with small_limit:
        read_table(tmp_path / "a.xlsx")
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match=r"number of cells.*stray"):
        read_table(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        "a = " + "[" * 9999,
        "a = " + "{a = " * 9999,
        "a" + ".a" * 99_999 + " = 1",
        "a = " + "[" * 70 + "]" * 70,
    ],
    ids=["lists", "tables", "key", "just past"],
)
def test_deeply_nested_toml_is_refused(tmp_path, text):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(
        ValueError, match=r"a\.toml is nested more deeply than geobci's limit of 64"
    ):
        compare(tmp_path / "a.toml")


def test_deeply_nested_recordings_are_refused(tmp_path):
    xml = b"<a>" * 9999 + b"</a>" * 9999
    (tmp_path / "a.xdf").write_bytes(b"XDF:" + struct.pack("<BIH", 4, len(xml) + 2, 1) + xml)
    nested = {"x": 1}
    for _ in range(70):
        nested = {"x": nested}
    savemat(tmp_path / "a.mat", {"data": nested})
    for name in ("a.xdf", "a.mat"):
        with pytest.raises(ValueError, match="nested more deeply"):
            read(tmp_path / name)
