import gc
import os
import uuid
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import geobci

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
TASKS = ("left", "right", "rest")
#: These take about a minute each. A worker that met one last would leave the others idle.
LONG = ("home", "runtime", "workers", "real_eeg", "budget", "day", "bad_day", "race", "guides")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem.removeprefix("test_") not in LONG)
    gc.freeze()  # or each collection walks through all that the tests import


@pytest.fixture(scope="session", autouse=True)
def lsl_on_loopback(tmp_path_factory):
    """Before any LSL call, here or in a child. The session id keeps parallel runs apart."""
    text = (Path(geobci.__file__).parent / "_live" / "lsl" / "loopback.cfg").read_text()
    path = tmp_path_factory.mktemp("lsl") / "loopback.cfg"
    path.write_text(text.replace("[lab]\n", f"[lab]\nSessionID = {uuid.uuid4().hex}\n"))
    os.environ["LSLAPICFG"] = str(path)


@pytest.fixture(scope="session")
def data():
    """The folder of public EEG."""
    folder = Path(os.environ.get("GEOBCI_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"the public EEG is not at {folder}; point GEOBCI_DATA at it")
    return folder


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def day1():
    return geobci.SimulatedUser(TASKS, day=1).record(12)


@pytest.fixture(scope="session")
def day2():
    return geobci.SimulatedUser(TASKS, day=2).record(8)


@pytest.fixture(scope="session")
def model(day1):
    return geobci.calibrate(day1, TASKS, "fgmdm")


@pytest.fixture(scope="session")
def steering(day1):
    """With the station's rules."""
    return geobci.calibrate(day1, TASKS, idle="rest", rules={"intent": {"repeat": True}})


@pytest.fixture(scope="session")
def model_file(model, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "simulated.geobci"
    model.save(path)
    return path
