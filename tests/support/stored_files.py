"""The files that earlier releases stored, and the samples that their decoders are tried on."""

import json
import tempfile
import zipfile
from pathlib import Path

import numpy as np

STORED = Path(__file__).parents[1] / "stored"
NAMES = ["auto", "fgmdm", "fbcsp"]
#: Noise that no library can change.
SAMPLES = 10 * np.sin(np.arange(4 * 1500).reshape(1500, 4) ** 1.5)


def as_saved(model):
    """Its content and its arrays, read from its file as docs/formats.md describes it."""
    with tempfile.TemporaryDirectory() as folder:
        model.save(path := Path(folder, "model"))
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read("header.json"))
            return header["content"], {
                name: np.frombuffer(archive.read(f"{name}.f8"), "<f8").reshape(shape)
                for name, shape in header["arrays"].items()
            }
