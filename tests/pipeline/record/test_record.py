"""A calibration's record: that it holds what the decoder would see, from one pass."""

import collections

import numpy as np
import pytest
from pyriemann.geometry.geodesic import geodesic_riemann
from pyriemann.geometry.tangentspace import tangent_space
from scipy.special import softmax

import geobci
from geobci._pipeline import calibration_steps
from geobci._pipeline.model import parts_of
from geobci._pipeline.record import front_end, record_runs, streaming
from support.common import altered
from support.people import TASKS, person

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


@pytest.fixture
def calibrated(monkeypatch):
    """Gives the model and its record."""

    def calibrate(*arguments, **options):
        kept = []
        monkeypatch.setattr(
            calibration_steps, "record_runs", lambda *a: kept.append(record_runs(*a)) or kept[0]
        )
        return geobci.calibrate(*arguments, **options), kept[0]

    return calibrate


def test_the_tangents_are_pyriemanns_from_a_reference_that_moves(calibrated):
    run = person(0, 4)
    _, record = calibrated(run, TASKS, "mdm", gates=[], repair=False, half_life=2)
    reference, weight = np.eye(len(run.channels)), 1 - 2 ** -(12 / 200)
    expected = []
    for matrix in record.matrices[0]:
        expected.append(tangent_space(matrix[None], reference)[0])
        reference = geodesic_riemann(reference, matrix, weight)
    np.testing.assert_allclose(record.tangents[0, -200:], expected[-200:], atol=1e-4)
    np.testing.assert_allclose(record.references[0], reference, rtol=1e-4, atol=1e-4)


def test_the_decoder_sees_the_same_features_gates_and_repairs_from_run_to_run(calibrated):
    runs = [person(0, 6), person(0, 5)]
    spoilt = runs[1].data.copy()
    spoilt[2000:4000, 1], spoilt[6000:6020] = 0, 3000
    runs[1] = altered(runs[1], spoilt, gaps=[7000])
    model, record = calibrated(runs, TASKS, half_life=5)
    decoder = model.decoder()
    decoder.push(runs[0].data)
    live = []
    for stretch in np.split(spoilt, [7000]):
        decoder.restart()
        live.append(decoder.push(stretch))
    probabilities, _, artifact, _ = map(np.concatenate, zip(*live, strict=True))
    later, arrays = record.ends > len(runs[0].data), parts_of(model).arrays
    clean = record.clean[later]
    assert 20 < np.sum(~clean) < 200 and np.sum(clean != (artifact < 0.5)) <= 2
    scores = np.hstack(record.tangents[:, later]) @ arrays["weights"].T + arrays["bias"]
    assert np.abs(softmax(scores, axis=1) - probabilities)[clean].mean() < 1e-3


def test_each_run_is_read_to_be_checked_and_then_streamed_once(calibrated, monkeypatch):
    class Counted(collections.UserList):
        def __getitem__(self, index):
            reads[index] += 1
            return super().__getitem__(index)

    def rough_means(windows, rows):
        looked_at.append(len(rows))
        return real(windows, rows)

    reads, looked_at, real = collections.Counter(), [], front_end.rough_means
    monkeypatch.setattr(front_end, "rough_means", rough_means)
    _, record = calibrated(Counted([person(0, 6), person(0, 5)]), TASKS, idle="rest")
    assert reads == {0: 2, 1: 2} and sum(looked_at) < len(record.ends) / 20


def test_nothing_can_change_it(calibrated):
    _, record = calibrated(person(0, 4), TASKS, "mdm", idle="rest")
    for array in (record.tangents, record.matrices, record.idle):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm", "csp"])
def test_it_keeps_to_its_memory_and_to_every_trial(pipeline, calibrated, monkeypatch):
    monkeypatch.setattr(streaming, "_MOST_BYTES", 150_000)
    model, record = calibrated(person(0, 8), TASKS, pipeline, idle="rest", gates=[], repair=False)
    assert 75_000 < record.tangents.nbytes + record.matrices.nbytes <= 150_000
    assert model.report["trials"] == dict.fromkeys(TASKS, 8)


def test_no_window_that_is_fitted_on_overlaps_one_of_another_fold(calibrated):
    runs, rest = [person(0, 5), person(0, 4)], altered(person(0, 2), events=[])
    _, record = calibrated(runs, TASKS, idle="rest", baseline=rest)
    rows = np.union1d(record.cued.rows, record.idling(3).rows)
    apart = np.diff(record.ends[rows])[np.diff(record.folds[rows]) != 0]
    assert len(apart) > 10 and apart.min() >= 100 and record.in_baseline[rows].any()
