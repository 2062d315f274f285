"""The fitted model of performance, in words and plots."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._support import Floats
from .._common import ALPHA, COLOURS, Page
from .._tables import DataFrame, frame, listed
from .performance_model import PerformanceModel

_STABLE = 0.8  # of the folds
_MOST_BARS = 25


@dataclass(frozen=True, eq=False)
class FitFigures:
    """The fields of a ``PerformanceFit``, which documents them."""

    method: str
    model: PerformanceModel
    error: float
    mean_error: float
    permuted_errors: Floats
    p: float | None
    subjects: DataFrame
    features: DataFrame
    outliers: list[str]


def summarize(fit: FitFigures) -> list[str]:
    target, shuffles = fit.model.target, len(fit.permuted_errors)
    if fit.p is None or 1 / (1 + shuffles) > ALPHA:
        verdict = f"There were too few permutations to test the prediction of {target}."
    elif fit.p <= ALPHA and fit.error < fit.mean_error:
        verdict = f"The model predicts {target} better than chance (p = {fit.p:.3f})."
    else:
        verdict = f"The model does not predict {target} better than chance (p = {fit.p:.3f})."
    errors = (
        f"On {len(fit.subjects)} held-out subjects its mean absolute error is {fit.error:.3g}, "
        f"against {fit.mean_error:.3g} for guessing the others' mean."
    )
    if shuffles:
        errors += (
            f" Of {shuffles} shuffles, 5% reach {np.quantile(fit.permuted_errors, 0.05):.3g} and "
            f"1% reach {np.quantile(fit.permuted_errors, 0.01):.3g}."
        )
    stable = fit.features[fit.features["chosen"] >= _STABLE]
    named = [f"{name} ({weight:+.2g})" for name, weight in stable["mean_weight"].items()]
    sentences = [
        verdict,
        errors,
        f"Chosen in at least {_STABLE:.0%} of the folds, with the weight of one standard "
        f"deviation: {listed(named) or 'no feature'}.",
    ]
    if fit.outliers:
        sentences.append(f"Left out as outliers in {target}: {listed(fit.outliers)}.")
    return sentences


def build_page(fit: FitFigures) -> Page:
    page = Page("prediction", f"Predicting {fit.model.target} ({fit.method})", summarize(fit))
    page.heading("Held-out predictions")
    caption = (
        "Each subject is predicted by a model that was scaled, tuned and fitted on the others."
    )
    with page.figure(caption, 10, 3.8) as figure:
        left, right = figure.subplots(1, 2)
        _draw_predictions(left, fit)
        _draw_permutations(right, fit)
    page.table(fit.subjects, "Every subject")

    page.heading("Features")
    top = fit.features.head(_MOST_BARS)[::-1]
    caption = "A feature that most folds choose, with one sign, is a stable part of the model."
    with page.figure(caption, 10, 1 + 0.22 * len(top)) as figure:
        axes = figure.subplots(1, 3, sharey=True)
        titles = ("Folds that chose it (%)", "Mean weight", "Correlation (dark: q ≤ 0.05)")
        dark = np.where(top["q"] <= ALPHA, COLOURS[1], "#cbd5e1")
        bars = ((100 * top["chosen"], COLOURS[0]), (top["mean_weight"], COLOURS[2]), (top.r, dark))
        for ax, title, (values, colour) in zip(axes, titles, bars, strict=True):
            ax.barh(top.index, values, color=colour)
            ax.axvline(0, color=COLOURS[0], linewidth=0.6)
            ax.set(title=title, ylim=(-0.7, len(top) - 0.3))
    page.text("r is Pearson's correlation with the target, and q its p after FDR control.")
    page.table(fit.features)

    page.export("subjects", fit.subjects)
    page.export("features", fit.features)
    page.export("permutations", frame({"error": fit.permuted_errors}))
    return page


def _draw_predictions(ax: Any, fit: FitFigures) -> None:
    actual, predicted = fit.subjects["actual"], fit.subjects["predicted"]
    ax.axline((actual.mean(),) * 2, slope=1, color="grey", linestyle=":")
    ax.scatter(actual, predicted, s=18, color=COLOURS[1])
    ax.set(xlabel=f"Actual {fit.model.target}", ylabel="Predicted")
    ax.set_title(f"r = {actual.corr(predicted):.2f}")


def _draw_permutations(ax: Any, fit: FitFigures) -> None:
    if not len(fit.permuted_errors):
        ax.set_axis_off()
        return
    span = (*fit.permuted_errors, fit.error)
    edges = np.linspace(0.98 * min(span), 1.02 * max(span), 50)
    ax.hist(fit.permuted_errors, edges, color="#94a3b8", label="shuffled target")
    ax.axvline(fit.error, color=COLOURS[5], linewidth=2, label="true target")
    ax.set(xlabel="Mean absolute error", ylabel="Permutations", title=f"p = {fit.p:.3f}")
    ax.legend()
