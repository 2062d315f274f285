"""The report's figures as tidy tables. The page draws from these, and exports them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ... import geometry
from ..._data import electrode
from ..._pipeline import LEAST_TRIALS, CommandCounts
from ..._support import Floats, import_extra
from .._tables import DataFrame, frame, listed
from .measuring import (
    LiveScores,
    MeasuredRun,
    Measurements,
    command_scores,
    csp_patterns,
    live_columns,
    scores_of,
    slow_share,
)
from .regions import fisher_by_region
from .runwise import runwise_accuracy
from .skill_measures import (
    class_distinct,
    class_stability,
    fisher_score,
    pattern_distance_ratio,
    train_test_adaptation,
)

PATTERN_METRICS = ("class_distinct", "class_stability", "adaptation", "distance_ratio")


def tabulate(measured: Measurements) -> dict[str, DataFrame]:
    inputs, runs = measured.inputs, _run_table(measured)
    sound = {day: [r for r in measured.runs if r.day == day and r.sound] for day in inputs.days}
    sound = {day: day_runs for day, day_runs in sound.items() if day_runs}
    bands, channels = {"band": list(inputs.bands)}, {"channel": inputs.checked.eeg}
    classes, numbers = {"class": inputs.classes}, {"run": range(1, len(measured.runs) + 1)}
    contests = {"cued": inputs.classes, "decoded": inputs.classes}
    tables = {
        "runs": runs,
        "days": _day_table(measured, runs),
        "confusion": _tidy(
            "trials", [r.confusions for r in measured.runs], numbers | bands | contests
        ),
        "fisher": _tidy("score", [_fisher(r) for r in measured.runs], numbers | bands | channels),
        "csp_patterns": _tidy(
            "weight",
            [_patterns(day_runs) for day_runs in sound.values()],
            {"day": list(sound)} | bands | classes | channels,
        ),
        "erd": _tidy(
            "percent",
            [
                [power.band_change(b) for b in inputs.bands.values()]
                for power in measured.power.values()
            ],
            {"day": inputs.days} | bands | classes | channels,
        ),
        "signal": _signal_table(measured),
    }
    for name in ("confusion", "fisher"):
        tables[name].insert(0, "day", [measured.runs[run - 1].day for run in tables[name]["run"]])
    tables["erd_in_time"] = _erd_in_time(measured, tables["fisher"])
    tables["fisher_regions"] = fisher_by_region(tables["fisher"])
    return tables


def _tidy(name: str, values: Any, axes: Mapping[str, Sequence[Any]]) -> DataFrame:
    """One row for each entry of an array whose axes have these labels."""
    pandas = import_extra("pandas", "A report")
    index = pandas.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return frame({name: np.ravel(values)}, index=index).reset_index()


def _run_table(measured: Measurements) -> DataFrame:
    rows, training = [], [run for run in measured.runs if run.training and run.sound]
    for i, band in enumerate(measured.inputs.bands):
        for number, run in enumerate(measured.runs, 1):
            trials = run.trials
            row: dict[str, Any] = {"day": run.day, "run": number, "file": run.name, "band": band}
            row |= {"training": run.training, "clean_trials": len(trials.labels)}
            row |= scores_of(run.confusions[i], measured.inputs.classes)
            row |= dict.fromkeys(PATTERN_METRICS, np.nan)
            row |= command_scores(run.commands if i == 0 else CommandCounts())
            row |= live_columns(run.live, len(measured.inputs.classes))
            enough = i == 0 and run.sound and np.bincount(trials.labels).min() >= LEAST_TRIALS
            row["runwise_accuracy"] = (
                runwise_accuracy(trials.covariances[0], trials.labels) if enough else np.nan
            )
            if run.sound:
                row["class_distinct"] = class_distinct(trials.covariances[i], trials.labels)
                row["class_stability"] = class_stability(trials.covariances[i], trials.labels)
                row["distance_ratio"] = pattern_distance_ratio(trials.power[i], trials.labels)
            if run.sound and training and not run.training:
                row["adaptation"] = train_test_adaptation(
                    *_recentered(training, i), *_recentered([run], i)
                )
            rows.append(row)
    return frame(rows)


def _day_table(measured: Measurements, runs: DataFrame) -> DataFrame:
    """Pattern metrics are means over runs, since pooling would favour days with fewer trials."""
    rows = []
    for i, band in enumerate(measured.inputs.bands):
        for day in measured.inputs.days:
            day_runs = runs[(runs["band"] == band) & (runs["day"] == day)]
            of_day = [run for run in measured.runs if run.day == day]
            confusion = np.sum([run.confusions[i] for run in of_day], axis=0)
            commands = sum((run.commands for run in of_day if i == 0), CommandCounts())
            rows.append(
                {
                    "day": day,
                    "band": band,
                    "runs": len(day_runs),
                    "clean_trials": day_runs.clean_trials.sum(),
                }
                | dict(scores_of(confusion, measured.inputs.classes))
                | {name: day_runs[name].mean() for name in PATTERN_METRICS}
                | live_columns(sum((r.live for r in of_day), LiveScores()), len(confusion))
                | command_scores(commands)
                | {"runwise_accuracy": day_runs["runwise_accuracy"].mean()}
            )
    return frame(rows)


def _recentered(runs: Sequence[MeasuredRun], band: int) -> tuple[Floats, Any]:
    sets = [geometry.recenter(r.trials.covariances[band], r.trials.references[band]) for r in runs]
    return np.concatenate(sets), np.concatenate([run.trials.labels for run in runs])


def _fisher(run: MeasuredRun) -> Floats:
    power = run.trials.power.swapaxes(0, 1)
    if not run.sound:
        return np.full(power.shape[1:], np.nan)
    return fisher_score(power, run.trials.labels)


def _patterns(runs: Sequence[MeasuredRun]) -> list[Floats]:
    matrices = np.concatenate([run.trials.covariances for run in runs], axis=1)
    labels = np.concatenate([run.trials.labels for run in runs])
    return [csp_patterns(band, labels) for band in matrices]


def _signal_table(measured: Measurements) -> DataFrame:
    """Shares of each day's windows, then means over its runs. The amplitude is in microvolts."""
    rows = []
    for day in measured.inputs.days:
        runs = [run for run in measured.runs if run.day == day]
        windows = sum(run.signal.windows for run in runs) or np.nan
        faults = sum((run.signal.faults for run in runs), Counter[str]())
        sound = [run.trials for run in runs if run.sound]
        drifts = [slow_share(trials.covariances[0]) for trials in sound]
        powers = [np.median(trials.power[0], axis=1).mean() for trials in sound]
        rows.append(
            {
                "day": day,
                "gated": sum(run.signal.gated for run in runs) / windows,
                "faulty": sum(run.signal.faulty for run in runs) / windows,
                "drift": np.mean(drifts) if sound else np.nan,
                "amplitude": np.sqrt(np.mean(powers)) if sound else np.nan,
                "bad_channels": listed([name for name, _ in faults.most_common()], 6),
                "cap": " ".join(runs[0].signal.cap),
            }
        )
    return frame(rows)


def _erd_in_time(measured: Measurements, fisher: DataFrame) -> DataFrame:
    """At C3 and C4, or else at the two channels that tell the classes apart best."""
    channels = measured.inputs.checked.eeg
    shown = [name for name in channels if electrode(name) in ("c3", "c4")]
    if len(shown) != 2:
        shown = list(fisher.groupby("channel")["score"].mean().nlargest(2).index)
    places, first = (
        [channels.index(name) for name in shown],
        measured.power[measured.inputs.days[0]],
    )
    axes = {"day": measured.inputs.days, "class": measured.inputs.classes, "channel": shown}
    return _tidy(
        "percent",
        [power.change()[:, places] for power in measured.power.values()],
        axes | {"hz": first.frequencies.tolist(), "seconds": first.times.tolist()},
    )
