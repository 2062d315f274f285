"""No label has a say in its own trial's score, so shuffled labels score chance."""

import numpy as np
import pytest

import geobci
from geobci._live.lsl.inlets import StreamDescription
from geobci._readers.common.montage import describe_montage
from geobci._training.day.settings import DaySettings
from geobci._training.runs.cued_run import CuedRun
from geobci._training.runs.trial_scorer import TrialScorer
from support.common import altered, save_fif

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

CLASSES = ["left", "right"]
RATE, TASK, PERIOD = 100, 400, 600
RETRAINED = [
    {"pipeline": pipeline, "retrain": retrain}
    for pipeline in ("mdm", "fgmdm")
    for retrain in ("supervised", "unsupervised")
] + [{"pipeline": "auto", "retrain": "supervised"}]
VARIANTS = [
    {"pipeline": name} for name in ("auto", "tangent", "mdm", "fgmdm", "csp", "fbcsp")
] + RETRAINED
SESSIONS, TRIALS = 12, 12
#: Three standard errors.
HIGHEST = 0.5 + 3 * 0.5 / np.sqrt(SESSIONS * TRIALS)
each_variant = pytest.mark.parametrize("options", VARIANTS, ids=lambda o: "-".join(o.values()))


def unlabelled(rng, trials):
    """Each trial mixes its sources in a way of its own, which is easy to learn by heart."""
    mixings = np.eye(6) + 0.25 * rng.normal(size=(trials, 6, 6))
    return np.vstack(10 * rng.normal(size=(trials, PERIOD, 6)) @ mixings)


def shuffled(seed, trials=TRIALS, day="one"):
    rng = np.random.default_rng(seed)
    labels = [CLASSES[k] for k in rng.permutation(trials) % 2]
    events = [(PERIOD * i + 50, label) for i, label in enumerate(labels)]
    events += [(cue + TASK, "trial-end") for cue, _ in events]
    names = ["C3", "C4", "Cz", "Fz", "Pz", "Oz"]
    return geobci.Recording(unlabelled(rng, trials), RATE, names, events, day=day)


@pytest.mark.parametrize("pipeline", ["mdm", "fgmdm", "auto"])
@pytest.mark.parametrize(("interval", "task"), [((0.5, 3.5), 3.5), ((0.5, 2), 4), ((0.5, 10), 10)])
def test_a_label_changes_nothing_until_a_second_after_its_task(pipeline, interval, task):
    run = shuffled(0, 18)
    cues = [(1800 * i + 50, CLASSES[i % 2]) for i in range(6)]
    run = altered(run, events=cues + [(cue + round(task * RATE), "end") for cue, _ in cues])
    options = {"retrain": "supervised", "interval": interval, "trial_end": "end", "gates": []}
    model, outputs = geobci.calibrate(run, CLASSES, pipeline, **options), []
    for label in CLASSES:
        decoder = model.decoder()
        decoder.cue(label, 50)
        outputs.append(decoder.push(run.data[:1800]))
    differs = (outputs[0].probabilities != outputs[1].probabilities).any(axis=1)
    assert 1 - 0.15 <= (outputs[0].samples[differs][0] - 50) / RATE - task <= 1.4


@each_variant
def test_evaluate_scores_chance(options):
    model = geobci.calibrate(shuffled(100, 6), CLASSES, **options)
    results = [geobci.evaluate(model, shuffled(seed)) for seed in range(SESSIONS)]
    assert np.mean([result.trial_accuracy for result in results]) < HIGHEST


@pytest.mark.parametrize("scheme", ["days", "single-day"])
def test_compare_scores_chance(scheme, tmp_path):
    for seed in range(7):
        save_fif(shuffled(seed, 24), tmp_path / f"day{seed}_raw.fif")
    days = [f"day{seed}_raw.fif" for seed in range(7)]
    subjects = {
        f"s{i}": {"days": days[i : i + 2] if scheme == "days" else [days[i]]} for i in range(6)
    }
    # The splits are the same for all, and the test above has each pipeline.
    variants = [options for options in VARIANTS if options["pipeline"] in ("mdm", "auto")]
    pipelines = {"-".join(options.values()): options for options in variants}
    pipelines["idle"] = {"pipeline": "mdm", "idle": True}
    study = {
        "events": {name: name for name in CLASSES},
        "subjects": subjects,
        "pipelines": pipelines,
    }
    study |= {"scheme": scheme, "folds": 2, "repeats": 1}
    comparison = geobci.analysis.compare(study, root=tmp_path, n_jobs=1)
    for name in pipelines:
        assert np.mean([result.trial_accuracy for result in comparison.results(name)]) < HIGHEST, (
            name
        )
    # Every trial is tested once, and no trial of another fold counts as idle time.
    assert all(result.n_trials == 24 for result in comparison.results("mdm"))
    assert np.mean([result.false_per_idle_minute for result in comparison.results("idle")]) < 4


def logged_accuracy(model, protocol, seed):
    """The station's feedback run, with its clock moved by hand."""
    rng, decoder = np.random.default_rng(seed), model.decoder()
    scorer = TrialScorer(
        CLASSES, StreamDescription("amp", RATE, np.dtype("f4"), [], describe_montage(6)), 2
    )
    run, mixing = CuedRun(CLASSES, protocol, scorer, rng), np.eye(6)

    def mark(label, stamp):
        if label in CLASSES:
            decoder.cue(label)
            mixing[:] = np.eye(6) + 0.25 * rng.normal(size=(6, 6))

    while not run.done:
        if cue := run.stage().get("cue"):
            run.drawn(cue, 1.0, 0.0, mark)
        out = decoder.push(10 * rng.normal(size=(25, 6)) @ mixing)
        for probabilities, artifact in zip(out.probabilities, out.artifact, strict=True):
            run.send(geobci.Decision(0.0, probabilities, artifact, None, 0.0))
        run.advance(0.25, mark)
    scorer.close()
    return run.result()["accuracy"]


@each_variant
def test_the_stations_log_scores_chance(options):
    protocol = {
        "trials": TRIALS // 2,
        "cross": 0.5,
        "beep": False,
        "result": 0.5,
        "pause": (0.5, 1),
    }
    day = DaySettings.read({"protocol": protocol, "decoder": options})
    model = geobci.calibrate(
        shuffled(100, 6), CLASSES, settings=day.calibration(CLASSES, idle=False)
    )
    assert (
        np.mean([logged_accuracy(model, day.protocol, seed) for seed in range(SESSIONS)]) < HIGHEST
    )
