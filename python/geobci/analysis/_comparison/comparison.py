"""Pipelines side by side, on the same splits of the same recordings."""

import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..._data import EventNames
from ..._pipeline import Evaluation
from ..._support import Floats, PathLike, SettingsSource, import_extra, notice, replacing, run_jobs
from .._common import control_fdr, paired_p_value
from .._tables import write_csv
from .anova import Effect, arrange, bonferroni_p_values, repeated_anova
from .people import people_splits, score_people
from .splits import score_split, splits_of
from .study_file import Study, read_study


@dataclass(frozen=True)
class Score:
    """How one pipeline did on one subject's tested day or run."""

    subject: str
    tested: str
    pipeline: str
    result: Evaluation


@dataclass(frozen=True)
class Difference:
    """The mean trial accuracy of ``first`` less that of ``second``, and its paired test."""

    first: str
    second: str
    mean: float
    p: float
    p_fdr: float
    p_bonferroni: float | None = None


@dataclass(frozen=True)
class Comparison:
    """What :func:`compare` found.

    Attributes:
        scheme: How the recordings were split.
        pipelines: Their names, in the study's order.
        scores: One for each split and pipeline, with the ``subject``, the ``tested`` day or run,
            the ``pipeline``, and as its ``result`` an :class:`geobci.Evaluation`.
        differences: One for each pair of pipelines: the ``mean`` trial accuracy of ``first`` less
            that of ``second``, from -1 to 1; its two-sided ``p``, by flipping signs over the
            splits; and ``p_fdr``, adjusted over all pairs after Benjamini and Hochberg.
            ``p_bonferroni`` is the ANOVA's post-hoc test: a paired t-test, Bonferroni-corrected.
    """

    scheme: str
    pipelines: list[str]
    scores: list[Score]
    differences: list[Difference]

    @property
    def anova(self) -> list[Effect]:
        """Repeated-measures ANOVA of the trial accuracies, as in Kumar et al. 2019.

        There is one test for the ``effect`` of the pipeline, and if all subjects have equally many
        splits, one each for the session and the interaction. Each says what it is repeated ``over``
        (``n`` subjects, or a lone subject's splits), and has ``f``, ``df_effect``, ``df_error``,
        Greenhouse and Geisser's ``epsilon``, and ``p``. With one pipeline or split it has none.
        """
        return repeated_anova(*_arranged(self.scores, self.pipelines))

    def results(self, pipeline: str) -> list[Evaluation]:
        """One pipeline's evaluations.

        Args:
            pipeline: One of ``pipelines``.

        Returns:
            One for each split, in the same order for every pipeline. Empty for an unknown name.
        """
        return [score.result for score in self.scores if score.pipeline == pipeline]

    def save(self, folder: PathLike) -> None:
        """Writes scores.csv, differences.csv, anova.csv and accuracy.png.

        Args:
            folder: Where to. It is made if need be, and files of those names are replaced.

        Raises:
            OSError: If it cannot be written.
        """
        target = Path(folder)
        target.mkdir(parents=True, exist_ok=True)
        plain = ("n_trials", "trial_accuracy", "window_accuracy", "kappa", "chance_level", "gated")
        nested = ("classes", "class_bias", "confusion")
        commands = ("hit_rate", "wrong_rate", "false_per_idle_minute", "repeats_per_trial")
        write_csv(
            target / "scores.csv",
            ["subject", "tested", "pipeline", *plain, *nested, *commands],
            [
                [
                    s.subject,
                    s.tested,
                    s.pipeline,
                    *(getattr(s.result, key) for key in plain),
                    *(json.dumps(getattr(s.result, key)) for key in nested),
                    *(getattr(s.result, key) for key in commands),
                ]
                for s in self.scores
            ],
        )
        for name, kind, records in (
            ("differences", Difference, self.differences),
            ("anova", Effect, self.anova),
        ):
            header = [field.name for field in fields(kind)]
            write_csv(target / f"{name}.csv", header, map(astuple, records))
        self._plot(target / "accuracy.png")

    def _plot(self, path: Path) -> None:
        figure = import_extra("matplotlib.figure", "The plot").Figure(
            (8, 1.6 + 0.38 * len(self.pipelines)), layout="constrained"
        )
        axes, rows = figure.subplots(), np.arange(len(self.pipelines))
        accuracy = 100 * np.array(
            [[r.trial_accuracy for r in self.results(name)] for name in self.pipelines]
        )
        subjects = [score.subject for score in self.scores if score.pipeline == self.pipelines[0]]
        names = list(dict.fromkeys(subjects))
        for column, subject in zip(accuracy.T, subjects, strict=True):
            k = names.index(subject)
            axes.plot(
                column,
                rows,
                "osD^v"[k % 5] + "-",
                color=f"C{k}",
                alpha=0.6,
                lw=0.6,
                ms=5,
                label=subject.replace("$", r"\$"),
            )
        axes.plot(accuracy.mean(axis=1), rows, "k|", ms=18, mew=2.5, label="mean")
        axes.set_yticks(rows, self.pipelines, parse_math=False)
        axes.set(xlabel=f"Trial accuracy (%), scheme: {self.scheme}", ylim=(len(rows) - 0.5, -0.5))
        axes.grid(axis="x", alpha=0.3)
        handles = {line.get_label(): line for line in axes.lines[0 if len(names) <= 10 else -1 :]}
        figure.legend(handles.values(), handles.keys(), loc="outside right upper", frameon=False)
        with replacing(path) as file:
            figure.savefig(file, format="png", dpi=110)


def compare(
    study: SettingsSource,
    *,
    scheme: str | None = None,
    pipelines: Sequence[str] | None = None,
    root: PathLike | None = None,
    n_jobs: int = -1,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    events: EventNames | None = None,
) -> Comparison:
    """Scores every pipeline of a study on the same splits, through the decoder that runs live.

    Args:
        study: A TOML file, or the same as a dict, that names the ``events``, the ``pipelines``, and
            each of the ``subjects``' files by day. docs/comparison.md shows one. Or the folder of a
            BIDS data set, whose sessions are the days.
        scheme: In place of the study's. ``"days"`` tests each day after the earlier ones, and
            ``"runs"`` each run after that day's earlier ones. ``"transfer"`` trains on the five
            days before, ``"single-day"`` on the day's other folds, and ``"combined"`` on both.
            ``"people"`` trains on other subjects alone.
        pipelines: Names of pipelines or presets, in place of the study's.
        root: The folder that the study's paths start from; by default its own.
        n_jobs: Processes on this machine; -1 for one on each core.
        scheduler: A Dask scheduler's address. Its workers must see the files at the same paths.
        progress: Called with the share of the jobs that is done.
        events: Marker to class, in place of the study's.

    Returns:
        Each split's scores, and a paired test of every two pipelines.

    Raises:
        FileNotFoundError: If the study or one of its recordings is missing.
        ValueError: If the study is malformed, no subject has enough days or runs for the scheme,
            or a split cannot be calibrated.

    Warns:
        DataWarning: Of subjects that are left out, and of all that reading and calibrating noticed.
    """
    plan = read_study(study, root, {"scheme": scheme, "pipelines": pipelines, "events": events})
    job, splits = _splits_of(plan)
    work = [(split, tested, name) for split, tested in splits for name in plan.pipelines]
    jobs = [(split, name, plan.pipelines[name], plan.pools.get(name)) for split, _, name in work]
    outcomes = run_jobs(job, jobs, n_jobs, scheduler, progress)
    for message in dict.fromkeys(message for _, messages in outcomes for message in messages):
        notice(message)
    scores = [
        Score(subject, day, name, result)
        for (_, tested, name), (results, _) in zip(work, outcomes, strict=True)
        for (subject, day), result in zip(tested, results, strict=True)
    ]

    accuracy = {
        name: np.array([s.result.trial_accuracy for s in scores if s.pipeline == name])
        for name in plan.pipelines
    }
    pairs = [(later, earlier) for earlier, later in itertools.combinations(accuracy, 2)]
    p_values = [paired_p_value(accuracy[a], accuracy[b]) for a, b in pairs]
    post_hoc = bonferroni_p_values(_arranged(scores, list(plan.pipelines))[1])
    tests = zip(pairs, p_values, control_fdr(p_values).tolist(), post_hoc, strict=True)
    differences = [
        Difference(a, b, float(np.mean(accuracy[a] - accuracy[b])), p, p_fdr, p_bonferroni)
        for (a, b), p, p_fdr, p_bonferroni in tests
    ]
    return Comparison(plan.scheme, list(plan.pipelines), scores, differences)


def _arranged(scores: Sequence[Score], pipelines: Sequence[str]) -> tuple[str, Floats]:
    each = [[score for score in scores if score.pipeline == name] for name in pipelines]
    accuracy = np.array([[score.result.trial_accuracy for score in own] for own in each])
    return arrange(accuracy.T, [score.subject for score in each[0]])


def _splits_of(plan: Study) -> tuple[Callable[..., Any], list[tuple[Any, list[tuple[str, str]]]]]:
    """The job that scores a split, and each split with the subjects and days that it tests."""
    if plan.scheme == "people":
        return score_people, [
            (split, [(subject.name, day.name) for subject in split.test for day in subject.days])
            for split in people_splits(plan)
        ]
    splits = {subject.name: list(splits_of(subject, plan)) for subject in plan.subjects}
    lacking = (
        f"too few {'runs in a day' if plan.scheme == 'runs' else 'days'} for the scheme "
        f"{plan.scheme!r}"
    )
    if not any(splits.values()):
        raise ValueError(f"Every subject has {lacking}. Choose another scheme, or list more.")
    if idle := [name for name, subject_splits in splits.items() if not subject_splits]:
        notice(f"Left out {', '.join(idle)}, with {lacking}.")
    each = itertools.chain(*splits.values())
    return score_split, [(split, [(split.subject.name, split.test.name)]) for split in each]
