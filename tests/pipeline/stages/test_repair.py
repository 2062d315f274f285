"""Failed electrodes, injected into a simulated user's EEG unless a test takes ``data``."""

import pickle
import warnings

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

import geobci
from geobci import geometry
from support.faults import FAULTS, spoiled, swapped, with_data
from support.public_eeg import continuous

TASKS = ("left", "right", "rest")
RATE = 250


def play(decoder, recording, start, stop):
    return decoder.push(recording.data[round(start * RATE) : round(stop * RATE)])


def notes_of(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always", category=geobci.DataWarning) as seen:
        result = call(*arguments, **options)
    return result, "\n".join(str(note.message) for note in seen)


def independent(strong, seconds_a_trial=4, trials=30, seed=0):
    """Eight unrelated channels, of which only ``strong`` tell the classes apart."""
    random, length = np.random.default_rng(seed), seconds_a_trial * RATE
    data = random.normal(size=(trials, length, 8))
    data[::2, :, strong] *= 2
    events = [(i * length, "ab"[i % 2]) for i in range(trials)]
    return geobci.Recording(data.reshape(-1, 8), RATE, events=events)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_in_time_repaired_and_taken_back(model, day2, fault):
    faulty, decoder = spoiled(day2, "C1", fault, 10, 30), model.decoder()
    play(decoder, faulty, 0, 10)
    assert decoder.bad_channels == {}
    within = {"flat": 1, "railed": 1, "NaN": 1, "noisy": 5, "mains": 5}.get(fault, 10)
    play(decoder, faulty, 10, 10 + within)
    assert decoder.bad_channels == {"C1": fault}
    out = play(decoder, faulty, 10 + within, 30)
    assert np.mean(out.artifact < 0.5) > 0.6
    assert np.any(out.commands >= 0)
    assert decoder.flat_channels == (["C1"] if fault in ("flat", "railed") else [])
    play(decoder, faulty, 30, 33)
    assert list(decoder.bad_channels) == ["C1"]
    play(decoder, faulty, 33, 40)
    assert (decoder.bad_channels, decoder.halted) == ({}, None)


def test_blinks_closed_eyes_and_a_new_day_are_no_fault(model, day2):
    decoder = model.decoder()
    for recording in (geobci.SimulatedUser(TASKS, day=2).record_rest(20, eyes_closed=True), day2):
        for second in range(int(recording.duration)):
            play(decoder, recording, second, second + 1)
            assert decoder.bad_channels == {}


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_monitor_needs_no_unit(model, day2, scale):
    decoder = model.decoder()
    decoder.push(spoiled(day2, "C4", "noisy").data[: 6 * RATE] * scale)
    assert decoder.bad_channels == {"C4": "noisy"}


def test_a_repair_is_the_regression_on_the_good_channels(day1, day2):
    model = geobci.calibrate(day1, TASKS, "mdm", rebias=False, estimator="scm", gates=[])
    arrays = model.__getstate__()["arrays"]
    reference, bad = arrays["references"][0], [day2.channels.index(c) for c in ("C3", "Pz")]
    good = [i for i in range(16) if i not in bad]
    samples = day2.data[: 2 * RATE]
    window = sosfilt(butter(4, (8, 24), "bandpass", fs=RATE, output="sos"), samples - samples[0], 0)

    decoder = model.decoder(exclude=["C3", "Pz"])
    out = decoder.push(samples)
    end = out.samples[-1]
    seen, usual = np.cov(window[end - RATE : end, good].T, bias=True), reference[np.ix_(good, good)]
    mixing = reference[:, good] @ np.linalg.inv(usual)
    size = np.linalg.det(np.linalg.solve(usual, seen)) ** (1 / len(good))
    repaired = mixing @ seen @ mixing.T + size * (reference - mixing @ usual @ mixing.T)
    nearness = (
        geometry.distance(geometry.recenter(repaired, reference), arrays["class_means"]) ** -2
    )
    np.testing.assert_allclose(out.probabilities[-1], nearness / nearness.sum(), rtol=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {"pipeline": "auto", "gates": ["variance", "amplitude"], "estimator": "oas"},
        {"pipeline": "mdm", "gates": ["potato"], "retrain": "unsupervised"},
        {"pipeline": "fgmdm", "gates": ["potato_field"], "trace_normalize": True},
        {"pipeline": "csp", "estimator": "sch"},
        {"pipeline": "fbcsp"},
    ],
    ids=lambda options: options["pipeline"],
)
def test_every_pipeline_and_gate_decodes_through_a_fault(day1, day2, options):
    model = geobci.calibrate(day1, TASKS, **options)
    clean = geobci.evaluate(model, day2)
    with pytest.warns(geobci.DataWarning, match=r"C1 is bad \(noisy\) .* simulated day 2"):
        faulty = geobci.evaluate(model, spoiled(day2, "C1", "noisy", 20))
    assert faulty.window_accuracy > clean.window_accuracy - 0.05
    assert faulty.gated < clean.gated + 0.08

    outputs = [
        model.decoder(exclude=["C1"]).push(recording.data[: 20 * RATE])
        for recording in (day2, spoiled(day2, "C1", "NaN", 3, 9), spoiled(day2, "C1", "bridged"))
    ]
    for other in outputs[1:]:  # what an excluded channel holds makes no difference
        for found, expected in zip(other, outputs[0], strict=True):
            np.testing.assert_array_equal(found, expected)


def test_nothing_is_sent_or_learned_before_a_fault_is_found(day1, day2, tmp_path):
    model = geobci.calibrate(day1, TASKS, "mdm", retrain="unsupervised", gates=[])
    decoder, faulty = model.decoder(), spoiled(day2, "C3", "noisy", 10, size=10)

    def class_means():
        return [array for name, array in decoder._core.state().items() if ".class" in name]

    play(decoder, faulty, 0, 10.4)
    drift, means = decoder.drift, class_means()
    out = play(decoder, faulty, 10.4, 13)
    assert (decoder.bad_channels, decoder.drift) == ({}, drift)
    assert np.all(out.commands == -1)
    assert np.any(play(decoder, faulty, 13, 30).commands >= 0)
    np.testing.assert_equal(class_means(), means)


def test_past_the_limit_commands_stop_and_say_why(model, day1, day2):
    faulty = day2
    for name in ("Fz", "FC3", "C5", "C6", "Pz"):
        faulty = spoiled(faulty, name, "flat", 10)
    decoder = model.decoder()
    play(decoder, faulty, 0, 10)
    out = play(decoder, faulty, 10, 30)
    assert np.all(out.commands == -1)
    assert "5 of 16 channels are bad (Fz, FC3, C5, C6, Pz)" in decoder.halted
    assert "No command is sent for about" in notes_of(geobci.evaluate, model, faulty)[1]

    lenient = geobci.calibrate(day1, TASKS, "fgmdm", repair_limit=0.4).decoder()
    assert np.any(play(lenient, faulty, 0, 30).commands[-100:] >= 0)


@pytest.mark.parametrize("pipeline", ["auto", "mdm", "csp"])
def test_commands_stop_when_the_telling_channel_is_lost(pipeline):
    decoder = geobci.calibrate(independent([2]), ["a", "b"], pipeline).decoder()
    later = independent([2], seed=1)
    decoder.exclude(["ch5"])
    assert np.any(play(decoder, later, 0, 10).commands >= 0)
    decoder.exclude(["ch3"])
    assert np.all(play(decoder, later, 10, 30).commands == -1)
    assert decoder.halted == "Without ch3, the other channels cannot tell the classes apart."


def test_a_channel_that_the_stream_lacks_can_be_excluded(model, day2, tmp_path):
    names = [name for name in day2.channels if name != "Cz"]
    fewer = day2.data[: 20 * RATE, [day2.channels.index(name) for name in names]]
    with pytest.raises(ValueError, match="lacks the channel Cz"):
        model.decoder(names)
    decoder = model.decoder(names, exclude=["cz"], baseline=geobci.Recording(fewer, RATE, names))
    whole = model.decoder(exclude=["Cz"], baseline=day2.data[: 20 * RATE])
    np.testing.assert_array_equal(
        decoder.push(fewer).probabilities, play(whole, day2, 0, 20).probabilities
    )
    model.decoder().save_state(tmp_path / "state")
    for undo in (
        lambda: decoder.exclude([]),
        decoder.reset,
        lambda: decoder.load_state(tmp_path / "state"),
    ):
        undo()
        assert decoder.bad_channels == {"Cz": "excluded"}
    whole.exclude([])
    assert whole.bad_channels == {}
    with pytest.raises(ValueError, match="T9 cannot be excluded, since the model decodes only Fp1"):
        whole.exclude(["C3", "T9"])


def test_a_state_carries_a_fault_and_a_suspicion(model, day2, tmp_path):
    faulty = spoiled(spoiled(day2, "C3", "flat", 2), "Pz", "noisy", 5)
    steady, resumed = model.decoder(), model.decoder()
    play(steady, faulty, 0, 7.01)
    steady.save_state(tmp_path / "state")
    resumed.load_state(tmp_path / "state")
    assert resumed.bad_channels == {"C3": "flat"}
    np.testing.assert_equal(*(list(play(d, faulty, 7.01, 20)) for d in (steady, resumed)))
    assert resumed.bad_channels == {"C3": "flat", "Pz": "noisy"}


def test_without_repair_a_flat_channel_gates_all(day1, day2):
    model, faulty = geobci.calibrate(day1, TASKS, "mdm", repair=False), spoiled(day2, "C3", "flat")
    decoder = model.decoder()
    assert np.all(play(decoder, faulty, 0, 10).artifact == 1)
    assert (decoder.bad_channels, decoder.flat_channels) == ({}, ["C3"])
    for repairing in (model.decoder(repair=True), model.decoder(exclude=["C3"])):
        assert np.any(play(repairing, faulty, 0, 10).artifact < 0.5)
    assert pickle.loads(pickle.dumps(model)).settings["repair"] is False


@pytest.mark.parametrize("name", ["auto", "fgmdm", "fbcsp"])
def test_a_released_model_repairs_only_when_asked(name, request):
    stored = request.config.rootpath / "tests" / "stored"
    model = geobci.load_model(stored / f"{name}.model-v1")
    user = geobci.SimulatedUser(sfreq=model.sfreq)
    samples = user.generate(round(10 * model.sfreq))
    samples[:, user.channels.index(model.channels[0])] = np.nan
    assert model.settings["repair"] is False
    assert np.all(model.decoder(user.channels).push(samples).artifact == 1)
    decoder = model.decoder(user.channels, repair=True)
    decoder.load_state(stored / f"{name}.state-v1")
    decoder.restart()
    decoded = np.any(decoder.push(samples).artifact < 0.5)
    assert decoder.bad_channels == {model.channels[0]: "NaN"}
    assert decoded == (len(model.channels) >= 4) == (decoder.halted is None)  # a quarter, at most


def test_the_cap_check_names_swaps_and_a_new_reference(model, day2):
    short = geobci.Recording(day2.data[: 20 * RATE], RATE, day2.channels, day2.events[:2])
    assert notes_of(geobci.evaluate, model, short)[1] == ""
    twice = swapped(swapped(short, "C3", "Pz"), "FC4", "C5")
    for notes in (
        notes_of(geobci.evaluate, model, twice)[1],
        notes_of(model.decoder, baseline=twice)[1],
    ):
        assert "C3 and Pz seem to be swapped" in notes
        assert "FC4 and C5 seem to be swapped" in notes
    averaged = with_data(short, short.data - short.data.mean(axis=1, keepdims=True))
    assert "reference seems to have changed" in notes_of(geobci.evaluate, model, averaged)[1]
    notes = notes_of(model.decoder, baseline=spoiled(short, "C3", "noisy"))[1]
    assert notes.startswith("C3 is bad (noisy) in the baseline")
    assert "swapped" not in notes


def test_calibration_drops_a_noisy_channel_and_repairs_a_passing_fault(day1, day2):
    model, notes = notes_of(geobci.calibrate, spoiled(day1, "C1", "noisy"), TASKS, "fgmdm")
    assert "Left out C1, which is noisy" in notes
    assert model.channels == [name for name in day1.channels if name != "C1"]

    user = geobci.SimulatedUser(TASKS)
    runs = [user.record(4) for _ in range(4)]
    clean = geobci.calibrate(runs, TASKS, "fgmdm")
    runs[1] = spoiled(runs[1], "C1", "noisy")
    model, notes = notes_of(geobci.calibrate, runs, TASKS, "fgmdm")
    assert "C1 is bad (noisy) for about 7" in notes
    assert (model.channels, model.report["trials"]) == (clean.channels, clean.report["trials"])
    accuracies = [geobci.evaluate(each, day2).window_accuracy for each in (model, clean)]
    assert accuracies[0] > accuracies[1] - 0.03


def test_on_real_eeg_little_is_lost_and_nothing_is_blamed_for_nothing(data):
    (runs,) = continuous(data)["two_days"]
    model, _ = notes_of(geobci.calibrate, runs.train[2:], runs.events)
    clean, notes = notes_of(geobci.evaluate, model, runs.test[:2])
    assert notes == ""
    for channel, fault in [("ch3", "railed"), ("ch6", "noisy")]:
        faulty = [
            spoiled(run, channel, fault, 0 if i else 30) for i, run in enumerate(runs.test[:2])
        ]
        result, notes = notes_of(geobci.evaluate, model, faulty)
        assert notes.count(f"{channel} is bad ({fault})") == len(notes.splitlines()) == 2
        assert result.window_accuracy > clean.window_accuracy - 0.03
        assert result.gated < clean.gated + 0.02
    notes = notes_of(geobci.evaluate, model, swapped(runs.test[0], "ch1", "ch2"))[1]
    assert "ch1 and ch2 seem to be swapped" in notes


def test_on_real_eeg_a_bridge_is_laid_at_the_end_that_lost_its_signal(data):
    (runs,) = continuous(data)["two_days"]
    model, _ = notes_of(geobci.calibrate, runs.train, runs.events)
    for channel in model.channels:
        run, decoder = spoiled(runs.test[0], channel, "bridged", 30), model.decoder()
        decoder.push(run.data[: round(36 * run.sfreq)])
        assert decoder.bad_channels == {channel: "bridged"}
