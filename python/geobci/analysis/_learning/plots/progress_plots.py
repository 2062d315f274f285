"""The report's plots over runs and days. Each draws a tidy table on a matplotlib figure."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._common import COLOURS
from ..._tables import DataFrame

_MOST_LABELS = 10
_LIVE = COLOURS[5]
_DECODERS = (("live_", "live", _LIVE), ("", "frozen decoder", COLOURS[0]))  # by their columns


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def spaced(items: Sequence[Any], most: int) -> list[Any]:
    """At most so many, evenly spread from the first to the last."""
    return [items[round(i)] for i in np.linspace(0, len(items) - 1, min(most, len(items)))]


def draw_overview(ax: Any, days: DataFrame, bad_days: Sequence[str], primary: str) -> None:
    """Accuracy by day, live and frozen."""
    names, x = list(days["day"]), np.arange(len(days))
    chance = days[primary.replace("accuracy", "chance")]
    ax.bar(x, 100 * chance, 1, color="#e5e7eb", label="within chance")
    for prefix, label, ink in _DECODERS:
        values = 100 * days[measure := f"{prefix}accuracy"].to_numpy()
        if (known := np.isfinite(values)).any():
            width = 2 if measure == primary else 1
            ax.plot(x[known], values[known], "o-", color=ink, lw=width, ms=4, label=label)
    if bad := [names.index(day) for day in bad_days]:
        scores = 100 * days[primary].iloc[bad]
        ax.scatter(bad, scores, s=170, facecolor="none", ec=colour(1), lw=1.5, label="bad day")
    ax.set(ylabel="Accuracy (%)", ylim=(0, 106))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, borderaxespad=0)
    label_days(ax, names)


def draw_commands(figure: Any, days: DataFrame, titles: Mapping[str, str]) -> None:
    """A panel for each measure, by day: what was sent, and what the frozen decoder would send."""
    axes = figure.subplots(1, len(titles))
    for ax, (measure, title) in zip(axes, titles.items(), strict=True):
        factor = 100 if measure.endswith("_rate") else 1
        for prefix, label, ink in _DECODERS:
            if days[prefix + measure].notna().any():
                values = factor * days[prefix + measure].to_numpy()
                ax.plot(values, "o-", markersize=4, color=ink, label=label, clip_on=False)
        ax.set(title=title, ylim=(0, 100 if factor > 1 else max(1, ax.get_ylim()[1])))
        label_days(ax, list(days["day"]), 4)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)


def draw_courses(figure: Any, runs: DataFrame, days: DataFrame, titles: Mapping[str, str]) -> None:
    """A row for each measure: by run on the left, and by day on the right."""
    axes = figure.subplots(
        len(titles), 2, squeeze=False, sharey="row", sharex="col", width_ratios=(2, 1)
    )
    first = runs["band"].iloc[0]
    for (by_run, by_day), (measure, title) in zip(axes, titles.items(), strict=True):
        factor = 100 if measure.endswith("accuracy") else 1
        for ax, table, step in ((by_run, runs, "run"), (by_day, days, "day")):
            for i, (band, rows) in enumerate(table.groupby("band", sort=False)):
                x = rows["run"] if step == "run" else np.arange(len(rows))
                style = {"linewidth": 1, "markersize": 3} if i else {"markersize": 4, "zorder": 3}
                ax.plot(x, factor * rows[measure], "o-", color=colour(i), label=band, **style)
                if measure == "accuracy" and band == first:
                    ax.bar(x, 100 * rows["chance"], 1, color="#e5e7eb", label="within chance")
                    ax.set_ylim(0, 103)
                    if (live := 100 * rows["live_accuracy"]).notna().any():
                        ax.plot(x, live, "x", color=_LIVE, label="as it was live", zorder=4)
        _mark_days(by_run, runs[runs["band"] == first], labelled=by_run is axes[0, 0])
        by_run.set_ylabel(title)
    axes[-1, 0].set_xlabel("Run")
    label_days(axes[-1, 1], list(days["day"].unique()), 5)
    handles, labels = axes[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=min(6, len(labels)))


def draw_confusions(figure: Any, confusion: DataFrame, classes: Sequence[str]) -> None:
    days = list(confusion["day"].unique())
    for ax, day in zip(figure.subplots(1, len(days), squeeze=False)[0], days, strict=True):
        trials = confusion.loc[confusion["day"] == day, "trials"].to_numpy()
        counts = trials.reshape(-1, len(classes), len(classes)).sum(axis=0)
        shares = counts / np.maximum(1, counts.sum(axis=1, keepdims=True))
        ax.imshow(shares, vmin=0, vmax=1, cmap="Blues")
        for (row, column), count in np.ndenumerate(counts):
            ink = "white" if shares[row, column] > 0.55 else COLOURS[0]
            ax.text(column, row, count, ha="center", va="center", color=ink)
        ax.set_xticks(
            range(len(classes)), classes, rotation=30 if len("".join(classes)) > 20 else 0
        )
        ax.set_yticks(range(len(classes)), classes)
        ax.set(title=day, xlabel="Decoded", ylabel="Cued" if day == days[0] else "")


def draw_bias(figure: Any, runs: DataFrame, classes: Sequence[str]) -> None:
    ax = figure.subplots()
    ax.axhline(0, color="grey", linewidth=0.6)
    lines = [
        ax.plot(runs["run"], 100 * runs[f"bias_{name}"], "o-", markersize=3, color=colour(i))[0]
        for i, name in enumerate(classes, 1)
    ]
    _mark_days(ax, runs, labelled=True)
    ax.set(xlabel="Run", ylabel="Class bias (points)")
    figure.legend(lines, classes, loc="outside right center")


def draw_regions(figure: Any, regions: DataFrame) -> None:
    days, bands = list(regions["day"].unique()), regions.groupby("band", sort=False)
    axes = figure.subplots(1, len(bands), squeeze=False, sharey=True)[0]
    for ax, (band, rows) in zip(axes, bands, strict=True):
        for i, (region, scores) in enumerate(rows.groupby("region", sort=False)):
            means = scores.groupby("day", sort=False)["score"].mean().to_numpy()
            ax.plot(means, "o-", markersize=3, linewidth=1, color=colour(i), label=region)
        ax.set_title(band)
        label_days(ax, days, _MOST_LABELS // min(2, len(bands)))
    axes[0].set_ylabel("Fisher score")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=7)


def draw_scores(figure: Any, scores: DataFrame) -> None:
    count = len(scores.columns)
    for i, (name, values) in enumerate(scores.items()):
        ax = figure.add_subplot(math.ceil(count / 3), min(3, count), i + 1)
        ax.plot(values.to_numpy(), "o-", color=colour(1), markersize=4)
        ax.set_title(name)
        label_days(ax, list(scores.index), 5)


def draw_embedding(figure: Any, trials: DataFrame, classes: Sequence[str]) -> None:
    from matplotlib import colormaps

    days = list(trials["day"].unique())
    shades = dict(zip(days, colormaps["viridis"](np.linspace(0.1, 0.85, len(days))), strict=True))
    by_class = {name: colour(i) for i, name in enumerate(classes, 1)}
    panels = (
        ("As recorded, by day", "", "day", shades),
        ("Recentered, by day", "_recentered", "day", shades),
        ("Recentered, by class", "_recentered", "class", by_class),
    )
    for ax, (title, suffix, key, inks) in zip(figure.subplots(1, 3), panels, strict=True):
        x, y = trials[f"x{suffix}"], trials[f"y{suffix}"]
        ax.scatter(x, y, s=9, linewidths=0, color=[inks[name] for name in trials[key]])
        named = spaced(list(inks), 6)
        dots = [ax.scatter([], [], s=16, color=inks[name]) for name in named]
        ax.legend(
            dots,
            named,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=3,
            fontsize=7,
            columnspacing=0.5,
            handletextpad=0,
        )
        ax.set(title=title, xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color="#d1d5db")


def label_days(ax: Any, days: list[str], most: int = _MOST_LABELS) -> None:
    places = range(0, len(days), math.ceil(len(days) / most))
    crowded = len(places) > min(3, most / 2)
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(places, [days[i] for i in places], **slant)
    ax.set_xlim(-0.5, len(days) - 0.5)


def _mark_days(ax: Any, runs: DataFrame, labelled: bool) -> None:
    spans = runs.groupby("day", sort=False)["run"].agg(["min", "mean"])
    for start in spans["min"].iloc[1:]:
        ax.axvline(start - 0.5, color="#9ca3af", linewidth=0.6, linestyle=":")
    for day in spans.index[:: math.ceil(len(spans) / 5)] if labelled else ():
        where = ax.get_xaxis_transform()
        ax.text(spans.at[day, "mean"], 1.02, day, transform=where, ha="center", fontsize=8)
    ax.set_xlim(0.5, len(runs) + 0.5)
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
