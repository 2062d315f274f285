"""The files that the guides' commands take for granted, from simulated users."""

import numpy as np
import pandas as pd

import geobci
from support.lab_files import write_xdf, xdf_stream
from support.recording_files import write_edf
from support.stations import file_run

RATE, HANDS, TASKS = 100, ["left", "right"], ["rest", "left", "right"]
SUBJECTS = ["ada", *(f"user{k}" for k in range(7))]


def user_of(tasks, **options):
    return geobci.SimulatedUser(tasks, sfreq=RATE, **options)


def write_numbered(path, run):
    """Markers 1 to 3 cue the tasks, and 9 ends each."""
    path.parent.mkdir(exist_ok=True)
    cues = [(cue / RATE, str(TASKS.index(task) + 1)) for cue, task in run.events]
    markers = sorted(cues + [(time + 4, "9") for time, _ in cues])
    streams = [xdf_stream("amp", "EEG", RATE, run.data, channels=run.channels)]
    if markers:
        stamps, rows = [100 + time for time, _ in markers], [[label] for _, label in markers]
        streams.append(xdf_stream("cues", "Markers", 0, rows, stamps))
    write_xdf(path, *streams)


def write_annotated(path, run, labels):
    path.parent.mkdir(parents=True, exist_ok=True)
    seconds = int(run.duration)
    texts = [f"+{second}\x14\x14\0" for second in range(seconds)]
    for cue, task in run.events:
        texts[cue // RATE] += f"+{cue / RATE}\x14{labels[task]}\x14\0"
    data = (run.data - run.data.mean(axis=0))[: seconds * RATE].round()
    write_edf(path, data, run.channels, annotations=texts)


def write_station_day(folder, user):
    file_run(folder, "baseline-open-1.xdf", user.record_rest(35))
    file_run(folder, "baseline-closed-1.xdf", user.record_rest(35, eyes_closed=True))
    file_run(folder, "calibration-1.xdf", user.record(6))


def furnish(lab):
    for day, names in {
        1: ["day1_run1", "run1", "day1/run1", "ada/day1_run1"],
        2: ["day2_run1", "day2/run1", "ada/day2_a", "ada/day2_b"],
    }.items():
        user = user_of(TASKS, day=day)
        for name in names:
            write_numbered(lab / f"{name}.xdf", user.record(5))
        write_numbered(lab / f"ada/rest{day}.xdf", user.record_rest(35))

        user, session = user_of(HANDS, day=day), f"sub-1/ses-{day}/eeg/sub-1_ses-{day}"
        path = lab / f"my-bids-folder/{session}_task-mi_eeg.edf"
        write_annotated(path, user.record(5), dict(zip(HANDS, HANDS, strict=True)))

        rests = (user.record_rest(35, eyes_closed=closed) for closed in (False, True))
        for number, run in zip("124", (*rests, user.record(6)), strict=True):
            path = lab / f"S00{day}/S00{day}R0{number}.edf"
            write_annotated(path, run, {"left": "T1", "right": "T2"})

    for seed, name in enumerate([*(f"users/{each}" for each in SUBJECTS), "newcomer"]):
        write_station_day(lab / name / "2025-03-03", user_of(HANDS, seed=seed))
    run = user_of(HANDS).record(3)
    file_run(lab / "users/ada/2025-03-03", "feedback-1.xdf", run, accuracy=0.7)

    columns = ["accuracy", "control_accuracy", "constrained_accuracy", "free_accuracy", "age"]
    figures = np.random.default_rng(0).uniform(50, 90, (len(SUBJECTS) + 1, len(columns)))
    traits = pd.DataFrame(figures, [*SUBJECTS, "newcomer"], columns).rename_axis("subject")
    traits[:-1].to_excel(lab / "traits.xlsx")
    traits[-1:].drop(columns="accuracy").to_csv(lab / "traits-new.csv")
    geobci.calibrate(user_of(TASKS).record(6), TASKS, idle="rest").save(lab / "pilot.geobci")
