"""Results on public recordings, against independent figures from pyRiemann and SciPy."""

import json

import numpy as np
import pytest
import pyxdf

import geobci
from geobci import MDM, FgMDM
from support.common import run_process
from support.public_eeg import (
    TWO_DAYS,
    Trials,
    continuous_scores,
    cut,
    online_accuracy,
    trialwise,
)

COLUMNS = [
    MDM(False),
    MDM(False, "supervised"),
    MDM(False, "unsupervised"),
    MDM(True),
    MDM(True, "supervised"),
    FgMDM(False),
    FgMDM(True),
]


def row(splits):
    return [online_accuracy(classifier, splits) for classifier in COLUMNS]


@pytest.mark.parametrize(
    ("name", "expected", "rounding"),
    [
        ("A09", [74.31, 75.69, 70.49, 72.22, 77.08, 84.03, 84.72], 0.005),
        ("bci_iv_2b", [67.4, 67.8, 65.6, 69.2, 69.7, 69.3, 70.2], 0.05),
        ("mi_openbci", [68.8, 67.7, 61.6, 69.0, 69.3, 71.7, 75.2], 0.05),
    ],
)
def test_one_matrix_a_trial(data, name, expected, rounding):
    np.testing.assert_allclose(row(trialwise(data)[name]), expected, atol=rounding + 1e-9, rtol=0)


@pytest.fixture(scope="module")
def two_days_by_raw_stamps(data):
    """The reference put markers by the raw time stamps, which read_recording does not."""

    def read(path):
        streams = {
            s["info"]["type"][0]: s for s in pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
        }
        eeg, markers = streams["EEG"], streams["Markers"]
        onsets = np.searchsorted(eeg["time_stamps"], markers["time_stamps"])
        return geobci.Recording(
            eeg["time_series"],
            125,
            None,
            zip(onsets, np.ravel(markers["time_series"]), strict=True),
        )

    return [[read(path) for path in sorted(data.glob(f"two_days/day{day}_*"))] for day in (1, 2)]


def test_one_matrix_a_trial_on_two_days(two_days_by_raw_stamps):
    """Within one trial."""
    first, second = (cut(day, TWO_DAYS) for day in two_days_by_raw_stamps)
    np.testing.assert_allclose(
        row([Trials(*first, *second)]),
        [59.3, 70.0, 34.0, 80.0, 82.0, 73.3, 85.3],
        atol=0.72,
        rtol=0,
    )


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
@pytest.mark.parametrize(
    ("options", "reference", "right_as_read"),
    [
        ({"rebias": False}, (69.3, 75.2), 106),
        ({"half_life": None}, (77.3, 74.3), 121),
        ({}, (77.3, 75.9), 123),
    ],
)
def test_continuous_fgmdm_is_near_the_reference(
    data, two_days_by_raw_stamps, options, reference, right_as_read
):
    """Not equal: the reference has its tangent point placed otherwise. Too good fails too: the
    first of the five tested runs, leaked into calibration, adds four trials or more."""
    settings = {"pipeline": "fgmdm", "gates": [], "repair": False, **options}  # as it is there
    first, second = two_days_by_raw_stamps
    two_days = geobci.evaluate(geobci.calibrate(first, TWO_DAYS, **settings), second)
    as_read, *openbci = continuous_scores(data, **settings)
    accuracies = two_days.trial_accuracy, np.mean([s.trial_accuracy for s in openbci])
    np.testing.assert_allclose(100 * np.array(accuracies), reference, atol=0.72, rtol=0)
    # With read_recording's markers there is no independent figure, so this one is our own.
    assert (np.trace(as_read.confusion), as_read.n_trials) == (right_as_read, 150)


def test_the_main_job_from_the_command_line(data, tmp_path):
    first, second = (sorted(data.glob(f"two_days/day{day}_run*.xdf")) for day in (1, 2))
    done = run_process(
        "calibrate", *first, "--events", "1=rest,2=left,3=right", "-o", tmp_path / "pilot.geobci"
    )
    assert "flat channels ch12, ch13, ch14, ch15, ch16" in done.stderr
    result = json.loads(
        run_process("evaluate", tmp_path / "pilot.geobci", *second, "--json").stdout
    )
    assert result["n_trials"] == 150 and result["trial_accuracy"] >= 0.75
