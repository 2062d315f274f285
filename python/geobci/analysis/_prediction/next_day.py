"""What one day of a user says about the next (Benaroch's thesis, 5.3.3.2)."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._support import notice
from .._common import days_in


class Course(NamedTuple):
    """The days on which a user had feedback."""

    dates: list[str]
    accuracies: list[float]  # live, in percent


def course_of(folder: Path) -> Course:
    course = Course([], [])
    for day in days_in(folder):
        runs = [(run.accuracy, run.trials or 1) for run in day.kept if run.accuracy is not None]
        if runs:
            accuracies, trials = zip(*runs, strict=True)
            course.dates.append(day.folder.name)
            course.accuracies.append(100 * float(np.average(accuracies, weights=trials)))
    if not course.dates:
        raise ValueError(
            f"{folder} has no day with a live accuracy. Give a user's folder from geobci train, "
            "with a feedback run in it."
        )
    return course


def next_day_row(folder: Path, day: int, days_ahead: float | None) -> dict[str, float]:
    """``day`` counts from 1, or back from -1. The next day may be yet to come."""
    dates, accuracies = course_of(folder)
    if abs(day) > len(dates):
        raise ValueError(
            f"There is no day {day} among the {len(dates)} with feedback. Choose another, or "
            "leave this folder out."
        )
    place = day - 1 if day > 0 else len(dates) + day
    gaps = np.diff(np.array(dates, "datetime64[D]")).astype(float).tolist()
    row = {"accuracy": accuracies[place]}
    if place < len(gaps):
        return row | {"days_between": gaps[place], "next_accuracy": accuracies[place + 1]}
    if days_ahead is None:
        days_ahead = float(np.median(gaps or 1))
        notice(
            f"The next day of {folder.resolve().name} is taken to come {days_ahead:g} days after "
            f"{dates[place]}. Set --days-ahead."
        )
    return row | {"days_between": days_ahead, "next_accuracy": np.nan}


def describe_forecast(folder: Path) -> str:
    """With no model: the last accuracy again, which the thesis's models weighted most."""
    dates, accuracies = course_of(folder)
    forecast = f"{folder.resolve().name}: expect about {accuracies[-1]:.0f}%, as on {dates[-1]}."
    if len(dates) < 2:
        return forecast
    error = np.abs(np.diff(accuracies)).mean()
    return f"{forecast} So far such a guess was off by {error:.1f} points on average."
