"""BIDS: side files, and a data set's folder as subjects and days."""

import shutil

import numpy as np
import pytest

import geobci
from geobci import analysis
from support.common import run_command
from support.lab_files import write_signals
from support.recording_files import noise, read, write_rows

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")
EEG = noise(500, 4, decimals=0)


def write_tsv(path, *rows):
    return write_rows(path, rows, separator="\t")


@pytest.fixture
def run(tmp_path):
    (folder := tmp_path / "sub-01" / "eeg").mkdir(parents=True)
    signals = {name: ("uV", EEG[:, i]) for i, name in enumerate(["C3", "Cz", "C4", "EXG1"])}
    return write_signals(folder / "sub-01_task-mi_eeg.edf", signals, 2)


def test_events_types_and_bad_channels_come_from_the_side_files(run, tmp_path):
    write_tsv(
        run.with_name("sub-01_task-mi_events.tsv"),
        ["onset", "duration", "value", "trial_type", "hit"],
        *([0.4, 0, 1, "left", "yes"], [0.8, "n/a", 1, "left", "no"], [1.2, 0, 2, "right", "no"]),
    )
    channels = [["C3", "EEG", "good"], ["Cz", "EEG", "bad"], ["EXG1", "EMG", "good"]]
    write_tsv(tmp_path / "task-mi_channels.tsv", ["name", "type", "status"], *channels)
    write_tsv(run.with_name("sub-01_task-rest_channels.tsv"), ["name", "status"], ["C3", "bad"])
    recording, said = read(run)
    assert recording.channels == ["C3", "C4"]
    assert recording.events == [(100, "left"), (200, "left"), (300, "right")]
    assert "Cz as bad" in said and "as not EEG: EXG1" in said
    assert "hit (" in said and "value" not in said
    recording, _ = read(run, markers="value", channels=["Cz"])
    assert (recording.channels, recording.events) == (["Cz"], [(100, "1"), (200, "1"), (300, "2")])


def test_a_flawed_side_file_is_named(run):
    events = run.with_name("sub-01_task-mi_events.tsv")
    events.write_text("onset,trial_type\n1,left\n")
    with pytest.raises(ValueError, match=r"events\.tsv, which lacks a column onset"):
        read(run)
    write_tsv(events, ["onset", "trial_type"], [1, "left"], [250, "right"])
    assert "1 of the events" in read(run)[1]


@pytest.fixture(scope="module")
def data_set(tmp_path_factory):
    root = tmp_path_factory.mktemp("bids")
    for subject, day in np.ndindex(2, 2):
        user = geobci.SimulatedUser(("left", "right"), day=day + 1, sfreq=125, seed=subject)
        recording, stem = user.record(6), f"sub-{subject + 1}_ses-{day + 1}"
        (folder := root / f"sub-{subject + 1}" / f"ses-{day + 1}" / "eeg").mkdir(parents=True)
        for task, seconds in {"mi": int(recording.duration), "rest": 30}.items():
            columns = recording.data[: 125 * seconds].T.round()
            signals = {n: ("uV", c) for n, c in zip(recording.channels, columns, strict=True)}
            write_signals(folder / f"{stem}_task-{task}_eeg.bdf", signals, seconds)
        cues = [[i / 125, label] for i, label in recording.events if label in user.tasks]
        write_tsv(folder / f"{stem}_task-mi_events.tsv", ["onset", "trial_type"], *cues)
    return root


def test_compare_takes_sessions_for_days(data_set):
    scores = analysis.compare(data_set, pipelines=["mdm"], n_jobs=1).scores
    tested = [(score.subject, score.tested, score.result.n_trials) for score in scores]
    assert tested == [("sub-1", "ses-2", 12), ("sub-2", "ses-2", 12)]


def test_the_report_takes_one_subject(data_set):
    with pytest.raises(ValueError, match=r"holds 2 subjects.*sub-1"):
        analysis.learning_report(data_set)
    report = analysis.learning_report(data_set / "sub-2", bands=[(8, 30)])
    assert report.tables["runs"]["day"].tolist() == ["ses-1", "ses-2"]


def test_predictors_come_from_each_subjects_first_session(data_set):
    table = analysis.predictor_table([data_set])
    first = data_set / "sub-2" / "ses-1" / "eeg" / "sub-2_ses-1_task-rest_eeg.bdf"
    assert list(table.index) == ["sub-1", "sub-2"]
    expected = analysis.resting_predictors(geobci.read_recording(first))
    assert table.loc["sub-2", list(expected)].to_dict() == pytest.approx(expected)
    assert len(table.columns) > len(expected)


def test_breaks_among_the_events_are_gaps(run):
    rows = [0.4, 0, "left"], [0.8, 0, "boundary"], [1.2, 0.2, "BAD_ACQ_SKIP"], [1.6, 0, "right"]
    write_tsv(
        run.with_name("sub-01_task-mi_events.tsv"), ["onset", "duration", "trial_type"], *rows
    )
    recording, _ = read(run)
    assert (recording.events, recording.gaps) == ([(100, "left"), (350, "right")], [200, 300])


def test_sessions_go_by_their_dates_and_not_their_names(data_set, tmp_path):
    subject = shutil.copytree(data_set / "sub-1", tmp_path / "sub-1")
    dates = ["ses-1", "2024-03-01T10:00:00"], ["ses-2", "2024-01-15T10:00:00"]
    write_tsv(subject / "sub-1_sessions.tsv", ["session_id", "acq_time"], *dates)
    run_command("compare", tmp_path, "--pipelines", "mdm", "--jobs", 1, "-o", tmp_path / "out")
    (_, tested) = (tmp_path / "out" / "scores.csv").read_text("utf-8").splitlines()
    assert "ses-1" in tested and "ses-2" not in tested
