"""``geobci export``, read back by the core's own loader. cpp/tests has the damaged files."""

import struct
import zlib

import numpy as np
import pytest

import geobci
from geobci import _core
from geobci._pipeline.stages.command_rules import RULES
from geobci._pipeline.stages.gates import GATES
from geobci._pipeline.stages.settings import PIPELINES
from support.common import assert_close, run_command
from support.stored_files import SAMPLES, STORED

TASKS = ["left", "right", "rest"]
CHOICES = {
    "auto": {"idle": "rest", "rules": ["intent", "switch"], "retrain": "supervised"},
    "tangent": {"gates": ["potato_field"], "rules": ["accumulate"], "balance": True},
    "fgmdm": {"gates": ["potato"], "rules": ["dwell"], "retrain": "supervised"},
    "mdm": {"gates": {"eog": {"channels": ["Fp1"]}}, "retrain": "unsupervised", "repair": False},
    "csp": {"gates": {"amplitude": {"limit": 200}}, "rules": ["thresholds"]},
    "fbcsp": {"gates": ["variance"], "resample": 125, "no_command": ["rest"]},
}


def export(model_file, output, status=0):
    return run_command("export", model_file, "-o", output, status=status)


def test_the_choices_hold_every_pipeline_gate_and_rule():
    for key, known in (("gates", GATES), ("rules", RULES)):
        assert {name for options in CHOICES.values() for name in options.get(key, ())} == set(known)
    assert set(CHOICES) == set(PIPELINES)


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
@pytest.mark.parametrize("pipeline", CHOICES)
def test_the_exported_decoder_decides_as_pythons(pipeline, day1, day2, tmp_path):
    channels = ["C4", "Cz", "C3", "CP3", "CP4"]
    model = geobci.calibrate(day1, TASKS, pipeline, channels=channels, **CHOICES[pipeline])
    model.save(tmp_path / "model")
    assert "1 right" in export(tmp_path / "model", tmp_path / "pilot.bin").stdout
    file = (tmp_path / "pilot.bin").read_bytes()
    assert struct.unpack("<8sQQ", file[:24]) == (b"geobciEX", 1, len(file))
    assert struct.unpack("<Q", file[-8:]) == (zlib.crc32(file[:-8]),)

    settings, *names, rate, (begin, end) = _core.read_model(file)
    assert (names, rate) == ([model.classes, model.commands, model.stream_channels], model.sfreq)
    ours, loaded, samples = model.decoder(), _core.Decoder(settings), day2.data[:20_000].copy()
    samples[15_000:, day2.channels.index("Cz")] = 0
    for cue, task in (event for event in day2.events[:12] if event[1] in TASKS):
        ours.cue(task, cue)
        loaded.label(TASKS.index(task), cue + begin, cue + end)
    expected = ours.push(samples)
    arrays, intent = loaded.push(samples, expected.intent is not None)
    np.testing.assert_equal((*arrays, intent), (*expected, expected.intent))
    assert (expected.commands >= 0).any()


def test_a_stored_export_decodes_as_its_model():
    settings, classes, *_ = _core.read_model((STORED / "fgmdm.export-v1").read_bytes())
    model = geobci.load_model(STORED / "fgmdm.model-v1")
    assert classes == model.classes
    (probabilities, *_), _ = _core.Decoder(settings).push(np.ascontiguousarray(SAMPLES), False)
    assert_close(probabilities, model.decoder().push(SAMPLES).probabilities)


def test_the_model_is_not_overwritten_nor_taken_for_an_export(model_file):
    before = model_file.read_bytes()
    assert "holds a model for Python" in export(model_file, model_file, status=2).stderr
    assert model_file.read_bytes() == before
    with pytest.raises(ValueError, match="geobci export"):
        _core.read_model(before)


def test_a_pools_exported_model_takes_a_baseline_as_pythons_does(day2, tmp_path):
    starter = geobci.load_pool("starter").model(day2.channels, 250, idle="rest")
    starter.save(tmp_path / "model")
    export(tmp_path / "model", tmp_path / "pilot.bin")
    loaded = _core.Decoder(_core.read_model((tmp_path / "pilot.bin").read_bytes())[0])
    rest, samples = geobci.SimulatedUser(TASKS, day=2).generate(10_000), day2.data.astype(float)
    loaded.take_baseline(rest.astype(float))
    expected, (arrays, intent) = (
        starter.decoder(baseline=rest).push(samples),
        loaded.push(samples, True),
    )
    np.testing.assert_equal((*arrays, intent), (*expected, expected.intent))
