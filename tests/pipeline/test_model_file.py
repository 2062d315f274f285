"""The model and state files, and the limits on size."""

import contextlib
import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geobci
from support.stored_files import NAMES, SAMPLES, STORED, as_saved


def rewritten(source, target, change):
    """A copy of a file after ``change(header, members)``."""
    with zipfile.ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members.pop("header.json"))
    change(header, members)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in {"header.json": json.dumps(header), **members}.items():
            archive.writestr(name, content)
    return target


def test_a_failed_save_leaves_the_old_file(model, model_file, tmp_path, monkeypatch):
    (path := tmp_path / "pilot.geobci").write_bytes(b"old")

    def full_disk(_):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", full_disk)
        model.save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"
    model.save(path)
    assert path.read_bytes() == model_file.read_bytes()
    with pytest.raises(FileNotFoundError, match="no folder"):
        model.save(tmp_path / "missing" / "pilot.geobci")


def test_other_files_are_told_apart(model, model_file, tmp_path):
    model.decoder().save_state(tmp_path / "state")
    (tmp_path / "pickle").write_bytes(b"\x80\x04cos\nsystem\n.")
    (tmp_path / "cut").write_bytes(model_file.read_bytes()[:-100])
    rewritten(model_file, tmp_path / "newer", lambda header, _: header.update(version=5))
    with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("header.json", bytes(10**7))
    for name, message in {
        "state": "is a geobci-state file",
        "pickle": "not a geobci model",
        "cut": "damaged",
        "newer": "version 5.*Upgrade",
        "bomb": "compressed",
    }.items():
        with pytest.raises(ValueError, match=message):
            geobci.load_model(tmp_path / name)


def assert_refused_or_sound(load):
    try:
        decoder = load()
    except ValueError as error:
        assert "geobci" in str(error) or "damaged" in str(error) or "another model" in str(error)
    else:
        # A stored example that is no covariance shows only in a refit.
        with contextlib.suppress(ValueError):
            out = decoder.push(SAMPLES)
            assert np.isfinite(out.probabilities).all() and np.isfinite(out.artifact).all()


@settings(max_examples=150)
@given(st.sampled_from(NAMES), st.floats(0, 1, exclude_max=True), st.integers(1, 255))
def test_a_changed_byte_is_refused_or_harmless(tmp_path_factory, name, place, flip):
    source = STORED / f"{name}.model-v1"
    content = bytearray(source.read_bytes())
    content[int(place * len(content))] ^= flip
    (path := tmp_path_factory.getbasetemp() / "changed").write_bytes(content)
    try:
        loaded = geobci.load_model(path)
    except ValueError:
        return
    np.testing.assert_equal(as_saved(loaded), as_saved(geobci.load_model(source)))


def leaves(node):
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key
        if isinstance(value, dict | list):
            yield from leaves(value)


@settings(max_examples=250)
@given(
    st.sampled_from(NAMES), st.sampled_from(["model", "state"]), st.randoms(use_true_random=False)
)
def test_wrong_content_with_right_checksums_cannot_crash(tmp_path_factory, name, kind, random):
    def change(header, members):
        if random.random() < 0.5:
            node, key = random.choice(list(leaves(header)))
            node[key] = random.choice([None, -1, 0, 3, 1e300, 2**62, "x", [], {}, [[1, 2]], True])
        elif members[key := random.choice(list(members))]:
            values = np.frombuffer(members[key]).copy()
            values[random.randrange(len(values))] = random.choice(
                [np.nan, np.inf, -1, 0, 1e300, 1e9, 1e-300]
            )
            members[key] = values.tobytes()

    path = rewritten(STORED / f"{name}.{kind}-v1", tmp_path_factory.getbasetemp() / "wrong", change)

    def load():
        decoder = geobci.load_model(
            path if kind == "model" else STORED / f"{name}.model-v1"
        ).decoder()
        if kind == "state":
            decoder.load_state(path)
        return decoder

    assert_refused_or_sound(load)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_oversized_models_are_refused_under_a_memory_cap(model_file, tmp_path):
    changes = [
        lambda h, _: h["content"]["source"].update(sfreq=1e12),
        lambda h, _: (
            h["content"]["source"].update(sfreq=1e5),
            h["content"]["settings"].update(window=60, interval=[0, 60]),
        ),
        lambda h, _: h["content"]["source"].update(eeg=[f"e{i}" for i in range(50_000)]),
        lambda h, _: h["content"]["source"].update(events={str(i): str(i) for i in range(10_000)}),
        lambda h, _: h["arrays"].update(references=[10**6, 10**6, 10**6]),
    ]
    paths = [rewritten(model_file, tmp_path / str(i), change) for i, change in enumerate(changes)]
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**32)
    script = """if True:
        import resource, sys, geobci
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        for path in sys.argv[1:]:
            try:
                geobci.load_model(path)
            except ValueError as error:
                print(error)
    """
    done = subprocess.run(
        [sys.executable, "-c", script, *paths, tmp_path / "huge"],
        capture_output=True,
        text=True,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
    )
    lines = done.stdout.splitlines()
    assert ["limit" in line for line in lines] == [True] * 4 + [False, True], done.stderr


def test_512_channels_and_20_khz_are_within_the_limits(rng):
    for channels, rate in ((512, 50), (8, 20_000)):
        data = np.tile(rng.normal(size=(rate, channels)), (8, 1))  # so that means are soon found
        events = [(i * rate, i % 2) for i in range(6)]
        model = geobci.calibrate(
            geobci.Recording(data, rate, None, events),
            ["0", "1"],
            "mdm",
            step=1,
            interval=(0, 1),
            gates=[],
        )
        assert model.decoder().push(data[: 2 * rate]).probabilities.shape == (2, 2)
    with pytest.raises(ValueError, match="channels is 1025, above geobci's limit"):
        geobci.calibrate(
            geobci.Recording(rng.normal(size=(100, 1025)), 100, None, [(0, 0), (9, 1)]), ["0", "1"]
        )
