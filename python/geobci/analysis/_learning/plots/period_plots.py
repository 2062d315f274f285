"""The plots after Hehenberger et al. 2021: races, and band power by period."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._tables import DataFrame
from .progress_plots import colour, label_days

_BINS, _SMOOTHING = 25, 2  # of the density maps


def draw_races(ax: Any, races: DataFrame) -> None:
    """Scores, or seconds where no track is known."""
    scored = "score" in races and races["score"].notna().any()
    values, days = 100 * races["score"] if scored else races["seconds"], list(races["day"].unique())
    ax.scatter([days.index(day) for day in races["day"]], values, s=14, color=colour(1))
    ax.plot(values.groupby(races["day"], sort=False).mean().to_numpy(), "_-", color=colour(0))
    ax.set_ylabel("Race score (%)" if scored else "Race time (s)")
    for level, name in ((0, "no input"), (100, "perfect")) if scored else ():
        ax.axhline(level, color="grey", linewidth=0.6)
        ax.annotate(name, (1.01, level), xycoords=ax.get_yaxis_transform(), va="center", size=8)
    label_days(ax, days)


def draw_race_bias(figure: Any, bias: DataFrame) -> None:
    days, classes = list(bias["day"].unique()), list(bias["class"].unique())
    axes = figure.subplots(1, 2, sharey=True)
    for ax, adaptation in zip(axes, ("with", "without"), strict=True):
        rows = bias[bias["adaptation"] == adaptation]
        means = 100 * rows.pivot_table("bias", "day", "class").reindex(days)
        ax.axhline(0, color="grey", linewidth=0.6)
        lines = [
            ax.plot(means[name].to_numpy(), "o-", markersize=3, color=colour(i))[0]
            for i, name in enumerate(classes, 1)
        ]
        ax.set_title(f"{adaptation.capitalize()} adaptation")
        label_days(ax, days)
    axes[0].set_ylabel("Class bias (points)")
    figure.legend(lines, classes, loc="outside right center")


def draw_power_embedding(figure: Any, points: DataFrame, classes: Sequence[str]) -> None:
    from scipy.ndimage import gaussian_filter

    periods = points.groupby("period", sort=False)
    axes = figure.subplots(1, len(periods), squeeze=False, sharex=True, sharey=True)[0]
    margins = {name: 0.15 * np.ptp(points[name]) for name in "xy"}
    limits = [(points[name].min() - m, points[name].max() + m) for name, m in margins.items()]
    for ax, (period, rows) in zip(axes, periods, strict=True):
        dots = []
        for i, name in enumerate(classes, 1):
            trials, means = (
                rows[(rows["class"] == name) & (rows["kind"] == kind)] for kind in ("trial", "mean")
            )
            ax.scatter(trials["x"], trials["y"], s=5, linewidths=0, alpha=0.35, color=colour(i))
            dots.append(ax.scatter(means["x"], means["y"], s=30, color=colour(i), ec="white"))
            if len(trials):
                counts, *edges = np.histogram2d(trials["x"], trials["y"], _BINS, limits)
                density = gaussian_filter(counts, _SMOOTHING, mode="constant")
                falling = np.sort(density.ravel())[::-1]
                half = falling[np.searchsorted(falling.cumsum(), falling.sum() / 2)]
                centres = [(edge[1:] + edge[:-1]) / 2 for edge in edges]
                ax.contour(*centres, density.T, [half], colors=colour(i), linewidths=1.2)
        count = rows["day"].nunique()
        title = rows["day"].iloc[0] if count == 1 else f"The {period} {count} days"
        ax.set(title=title, xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color="#d1d5db")
    figure.legend(dots, classes, loc="outside right center")
