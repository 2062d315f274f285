import functools
import threading
import tracemalloc

import numpy as np
import pytest
from pyriemann.geometry.mean import mean_riemann
from scipy import signal
from sklearn.covariance import ledoit_wolf

import geobci
from conftest import TASKS
from support.common import altered, assert_close
from support.reference import Reference, recenter, tangent_space, untangent_space

CHANNELS = ["C3", "Cz", "C4", "Pz"]
PLAIN = {"gates": [], "channels": CHANNELS, "step": 0.5}
PIPELINES = {
    "auto": {
        "balance": True,
        "gates": ["variance", "potato", "amplitude"],
        "rules": ["accumulate", "thresholds"],
    },
    "mdm": {"retrain": "unsupervised"},
    "fgmdm": {"retrain": "supervised", "max_examples": 200},
    "csp": {},
    "fbcsp": {"resample": 125},
}


@pytest.fixture(scope="module", params=PIPELINES)
def any_model(request, day1):
    return geobci.calibrate(day1, TASKS, request.param, **PIPELINES[request.param])


def cued_decoder(model, recording):
    decoder = model.decoder()
    for sample, label in recording.events:
        decoder.cue(label, sample)
    return decoder


def assert_same(found, expected):
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_array_equal(ours, theirs)


def joined(parts):
    return geobci.Decisions(*map(np.concatenate, zip(*parts, strict=True)))


@functools.cache
def plain_windows(recording):
    """Covariances and labels of all windows, by SciPy and scikit-learn. Uncued ones have -1."""
    x = recording.data[:, [recording.channels.index(name) for name in CHANNELS]]
    sos = signal.butter(4, (8, 24), "bandpass", fs=250, output="sos")
    filtered, _ = signal.sosfilt(sos, x, axis=0, zi=signal.sosfilt_zi(sos)[:, :, None] * x[0])
    ends = np.arange(250, len(x) + 1, 125)
    labels = np.full(len(ends), -1)
    for onset, task in recording.events:
        labels[(ends - 250 >= onset + 125) & (ends <= onset + 875)] = TASKS.index(task)
    return np.array([ledoit_wolf(filtered[end - 250 : end])[0] for end in ends]), labels


def distances_by_trial(reference, matrices, labels):
    """Supervised MDM. A second after a trial, its class's mean takes in all its tangent vectors."""
    reference.retrain, counts, trial, paused = None, np.bincount(reference.y), [], 0
    for matrix, label in zip(matrices, labels, strict=True):
        seen = recenter(matrix, reference.centre) if reference.rebias else matrix
        yield reference.step(matrix)
        if label >= 0:
            trial, paused, k = [*trial, seen], 0, label
        elif trial and (paused := paused + 1) == 2:
            counts[k] += len(trial)
            step = tangent_space(np.array(trial), reference.means[k]).sum(axis=0) / counts[k]
            reference.means[k], trial = untangent_space(step, reference.means[k]), []


def plain_probabilities(reference, matrices, labels):
    if reference.retrain == "supervised" and not reference.filters:
        inverse = np.array(list(distances_by_trial(reference, matrices, labels))) ** -2
        return inverse / inverse.sum(axis=1, keepdims=True)
    inverse = (
        np.array(
            [reference.step(C, None if y < 0 else y) for C, y in zip(matrices, labels, strict=True)]
        )
        ** -2
    )
    return inverse / inverse.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("rebias", [False, True])
@pytest.mark.parametrize(
    ("pipeline", "retrain"),
    [("fgmdm", None), ("mdm", None), ("mdm", "supervised"), ("mdm", "unsupervised")],
)
def test_the_decoder_is_the_plain_chain(day1, day2, pipeline, rebias, retrain):
    C, y = plain_windows(day1)
    centre = mean_riemann(C) if rebias else None
    reference = Reference(
        C[y >= 0], y[y >= 0], pipeline == "fgmdm", rebias, retrain, half_life=20, centre=centre
    )
    model = geobci.calibrate(
        day1, TASKS, pipeline, rebias=rebias, retrain=retrain, half_life=10, **PLAIN
    )
    out = cued_decoder(model, day2).push(day2.data)
    assert_close(out.probabilities, plain_probabilities(reference, *plain_windows(day2)), 1e-6)
    np.testing.assert_array_equal(out.samples, np.arange(250, len(day2.data) + 1, 125))


@pytest.mark.parametrize("rebias", [False, True])
def test_a_refit_takes_over_a_second_after_its_trial(day1, day2, rebias):
    (C, y), (later, labels) = plain_windows(day1), plain_windows(day2)
    reference = Reference(
        C[y >= 0], y[y >= 0], True, rebias, "supervised", centre=mean_riemann(C) if rebias else None
    )
    options = {"rebias": rebias, "half_life": None, **PLAIN}
    fixed, learning = (
        geobci.calibrate(day1, TASKS, "fgmdm", retrain=r, **options) for r in (None, "supervised")
    )
    before, after = (cued_decoder(m, day2).push(day2.data).probabilities for m in (fixed, learning))
    swap = (
        np.flatnonzero(np.diff((labels >= 0).astype(int)) < 0)[0] + 4
    )  # the pause, then two steps
    np.testing.assert_array_equal(after[:swap], before[:swap])
    assert_close(
        after[swap], plain_probabilities(reference, later[: swap + 1], labels[: swap + 1])[-1], 1e-6
    )
    assert np.abs(after[swap] - before[swap]).max() > 1e-4


def test_baselines_in_training_and_in_use_are_benarochs_equation_11():
    users = [geobci.SimulatedUser(TASKS, day=day) for day in (1, 2, 3)]
    rests, runs = zip(*[(user.record_rest(20), user.record(4)) for user in users], strict=True)
    days = [plain_windows(run) for run in runs]
    moved = [
        recenter(C, mean_riemann(plain_windows(rest)[0]))
        for (C, _), rest in zip(days, rests, strict=True)
    ]
    C, y = np.concatenate(moved[:2]), np.concatenate([labels for _, labels in days[:2]])
    expected = plain_probabilities(
        Reference(C[y >= 0], y[y >= 0], True, False), moved[2], days[2][1]
    )
    model = geobci.calibrate(runs[:2], TASKS, "fgmdm", baseline=rests[:2], rebias=False, **PLAIN)
    for baseline in (rests[2], rests[2].data):
        assert_close(
            model.decoder(baseline=baseline).push(runs[2].data).probabilities, expected, 1e-6
        )


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm", "csp", "fbcsp"])
def test_a_baseline_undoes_a_change_of_gains(day1, pipeline):
    user, gains = (
        geobci.SimulatedUser(TASKS, day=1),
        np.where([name[-1] in "135" for name in day1.channels], 0.3, 1),
    )
    rest, run = (altered(r, r.data * gains) for r in (user.record_rest(), user.record(8)))
    model = geobci.calibrate(day1, TASKS, pipeline, rebias=False, gates=[])
    assert (
        geobci.evaluate(model, run, baseline=rest).window_accuracy
        > geobci.evaluate(model, run).window_accuracy + 0.05
    )


def test_chunks_buffers_and_saving_make_no_difference(any_model, day2, rng, tmp_path):
    expected = cued_decoder(any_model, day2).push(day2.data)
    decoder, parts = cued_decoder(any_model, day2), []
    out = decoder.buffers(len(day2.data))
    for i, chunk in enumerate(np.split(day2.data, np.sort(rng.integers(0, len(day2.data), 300)))):
        if i % 50 == 0:
            decoder.save_state(tmp_path / "state")
            any_model.save(tmp_path / "model")
            decoder = geobci.load_model(tmp_path / "model").decoder()
            decoder.load_state(tmp_path / "state")
        count = decoder.push_into(chunk, out)
        parts.append([column[:count].copy() for column in out])
    assert_same(joined(parts), expected)
    assert_close(expected.probabilities.sum(axis=1), np.ones(len(expected.samples)))
    assert (expected.commands >= 0).sum() > 5


def test_any_real_chunk_will_do(model, day2):
    whole = np.round(day2.data[:1000])
    expected = model.decoder().push(whole)
    for chunk in (
        whole.astype("f4"),
        whole.astype("i2"),
        whole.tolist(),
        np.asfortranarray(whole),
        np.repeat(whole, 2, 0)[::2],
    ):
        assert_same(model.decoder().push(chunk), expected)
        out = (decoder := model.decoder()).buffers(1000)
        assert_same(
            [column[:count] for count in [decoder.push_into(chunk, out)] for column in out],
            expected,
        )


def test_push_into_keeps_no_memory_and_refuses_other_buffers(model, day2):
    decoder, chunk = model.decoder(), day2.data[:1000]
    out = decoder.buffers(1000)
    tracemalloc.start()
    decoder.push_into(chunk, out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < out.samples.nbytes
    for unfit in (
        decoder.buffers(10),
        out._replace(probabilities=out.probabilities.astype("f4")),
        out._replace(samples=out.samples[::2]),
    ):
        with pytest.raises(ValueError, match="buffers"):
            decoder.push_into(chunk, unfit)
    assert decoder.samples == 1000


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_nan_spoils_only_the_windows_it_touches(any_model, day2, bad):
    data = day2.data[:6000].copy()
    clean = any_model.decoder().push(data)
    data[3001, 6] = bad
    out = any_model.decoder().push(data)
    touched = (out.samples > 3001) & (out.samples <= 3251)
    assert np.all(out.artifact[touched] == 1) and np.all(out.commands[touched] == -1)
    assert np.all(out.probabilities[touched] == 1 / 3)
    np.testing.assert_array_equal(
        out.probabilities[out.samples <= 3001], clean.probabilities[out.samples <= 3001]
    )
    assert (
        np.mean(
            out.probabilities[~touched].argmax(axis=1)
            == clean.probabilities[~touched].argmax(axis=1)
        )
        > 0.85
    )
    assert np.mean((out.artifact < 0.5)[~touched] == (clean.artifact < 0.5)[~touched]) > 0.95


def test_a_channel_that_goes_flat_stops_commands_and_adaptation_unless_repaired(model, day2):
    decoder, data = model.decoder(repair=False), day2.data[:9000].copy()
    data[3000:6000, 6] = data[3000, 6]
    decoder.push(data[:3400])
    drift, out = decoder.drift, decoder.push(data[3400:6000])
    assert decoder.flat_channels == ["C3"] and decoder.drift == drift
    assert np.all(out.artifact == 1) and np.all(out.commands == -1)
    assert (decoder.push(data[6000:]).commands >= 0).any() and not decoder.flat_channels


def test_freeze_restart_and_reset(model, day2):
    decoder, data = model.decoder(), day2.data[:4000]
    fresh = decoder.push(data)
    drift = decoder.drift
    assert drift > 0.3
    decoder.freeze()
    passes = [decoder.restart() or decoder.push(data) for _ in range(2)]
    assert_same(*passes)
    assert decoder.frozen and decoder.drift == drift and decoder.samples == 4000
    decoder.unfreeze()
    decoder.push(data)
    assert decoder.drift != drift
    decoder.reset()
    assert decoder.drift < 1e-9
    assert_same(decoder.push(data), fresh)


def test_channels_are_matched_by_name(model, day2):
    data = day2.data[:1000]
    names = ["Extra", *(f"EEG {name.upper()}-REF" for name in reversed(day2.channels))]
    shuffled = np.column_stack([np.full(1000, np.nan), data[:, ::-1]])
    assert_same(model.decoder(names).push(shuffled), model.decoder().push(data))
    with pytest.raises(ValueError, match=r"lacks the channel Fp1\. It has: Extra"):
        model.decoder(names[:-1])


def test_refusals_leave_the_state_as_it_was(model, day1, day2, tmp_path):
    decoder, twin = model.decoder(), model.decoder()
    for each in (decoder, twin):
        each.push(day2.data[:1000])
    geobci.calibrate(day1, TASKS, "mdm").decoder().save_state(tmp_path / "other")
    for call, message in [
        (lambda: decoder.push(day2.data[:10, :5]), "5 channels, but 16"),
        (lambda: decoder.push(day2.data[0]), r"chunk\[None\]"),
        (lambda: decoder.cue("tongue"), "not seen in calibration.*left"),
        (lambda: decoder.take_baseline(day2.data[:, :5]), "5 channels"),
        (
            lambda: decoder.take_baseline(altered(day2, channels=list("abcdefghijklmnop"))),
            "baseline lacks",
        ),
        (lambda: decoder.take_baseline(altered(day2, sfreq=500)), "500 Hz"),
        (lambda: decoder.take_baseline(day2.data[:100]), "one window takes 250"),
        (lambda: decoder.take_baseline(np.zeros((5000, 16))), "flat"),
        (lambda: decoder.load_state(tmp_path / "other"), "another model"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert_same(decoder.push(day2.data[1000:3000]), twin.push(day2.data[1000:3000]))


def test_a_second_thread_gets_an_error_and_spoils_nothing(model, day2):
    decoder, data, results, errors = model.decoder(), np.tile(day2.data, (3, 1)), [], set()

    def push():
        while not results:
            try:
                results.append(decoder.push(data))
            except RuntimeError as error:
                errors.add(str(error))

    (thread := threading.Thread(target=push)).start()
    while thread.is_alive():
        try:
            decoder.unfreeze()
        except RuntimeError as error:
            errors.add(str(error))
    assert len(errors) == 1 and "Another thread" in errors.pop()
    assert_same(results[0], model.decoder().push(data))
