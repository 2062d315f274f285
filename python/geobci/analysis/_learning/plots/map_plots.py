"""The report's maps: over the scalp, and over time and frequency."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._support import import_extra
from ..._common import scalp_info, unplaced
from ..._tables import DataFrame

_LEAST_PLACED = 4
_HEAD = (0.0, 0.016, 0.025, 0.105)  # centre and radius in metres; puts Cz in the middle


def mappable(channels: Sequence[str]) -> list[str]:
    """Those with a known position, or none if they are too few for a map."""
    unknown = unplaced(channels)
    placed = [name for name in channels if name not in unknown]
    return placed if len(placed) >= _LEAST_PLACED else []


def draw_scalps(figure: Any, table: DataFrame, across: list[str], value: str, label: str) -> None:
    """A row for each day, and a column for each combination of ``across``, on one colour scale.

    Channels without positions give bars in place of heads.
    """
    from matplotlib import cm, colors

    mne = import_extra("mne", "A scalp map")
    channels = list(table["channel"].unique())
    placed = mappable(channels)
    info = scalp_info(placed) if placed else None
    grid = table.groupby(["day", *across, "channel"], sort=False)[value].mean()
    grid = grid.unstack("channel", sort=False)[placed or channels]
    top = float(np.nan_to_num(grid.abs().max(axis=None))) or 1.0
    top = min(top, 100) if value == "percent" else top  # or one spoilt day would blank the others
    signed = value != "score"
    limits, shades = ((-top, top), "RdBu_r") if signed else ((0, top), "Reds")
    days = table["day"].nunique()
    axes = figure.subplots(days, len(grid) // days, squeeze=False, sharey=not placed)
    for i, (ax, ((day, *titles), values)) in enumerate(
        zip(axes.flat, grid.iterrows(), strict=True)
    ):
        if not placed:
            ax.bar(range(1, len(channels) + 1), values, color="#0072b2")
            ax.locator_params(axis="x", integer=True)
        elif values.notna().all():
            # No colour is drawn far from an electrode, where nothing was measured.
            mne.viz.plot_topomap(
                values.to_numpy(),
                info,
                axes=ax,
                show=False,
                vlim=limits,
                cmap=shades,
                contours=0,
                extrapolate="local",
                sphere=_HEAD,
            )
        else:
            ax.set(xticks=[], yticks=[], frame_on=False)
        if i < axes.shape[1]:
            ax.set_title("\n".join(titles), fontsize=9)
        if i % axes.shape[1] == 0:
            ax.set_ylabel(day)
    if placed:
        scale = cm.ScalarMappable(colors.Normalize(*limits), shades)
        figure.colorbar(scale, ax=axes, label=label, shrink=0.8, aspect=10 * days, pad=0.02)
    else:
        figure.supxlabel(f"{label}, by channel number", fontsize=9)


def draw_time_frequency(figure: Any, table: DataFrame) -> None:
    panels, days = table.groupby(["day", "class", "channel"], sort=False), table["day"].nunique()
    axes = figure.subplots(days, len(panels) // days, squeeze=False, sharex=True, sharey=True)
    for i, (ax, ((day, name, channel), panel)) in enumerate(zip(axes.flat, panels, strict=True)):
        grid = panel.pivot(index="hz", columns="seconds", values="percent")
        mesh = ax.pcolormesh(grid.columns, grid.index, grid, vmin=-100, vmax=100, cmap="RdBu_r")
        ax.axvline(0, color="black", linewidth=0.6)
        if i < axes.shape[1]:
            ax.set_title(f"{name}, {channel}", fontsize=9)
        if i % axes.shape[1] == 0:
            ax.set_ylabel(f"{day}\nHz")
    figure.supxlabel("Seconds after the cue", fontsize=9)
    figure.colorbar(
        mesh, ax=axes, label="Power change (%)", extend="max", aspect=10 * days, pad=0.02
    )
