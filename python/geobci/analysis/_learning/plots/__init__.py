"""A report's figures."""

from . import map_plots, period_plots, progress_plots

__all__ = ["map_plots", "period_plots", "progress_plots"]
