"""The learning report's page, section by section.

It draws what the tables hold, since an older report lacks the later ones.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..._support import notice
from .._common import ALPHA, Page, paired_p_value, unplaced
from .._tables import DataFrame, frame, listed
from .outcome import LEAST_POINTS, first_band, primary_measure
from .plots import map_plots as maps
from .plots import period_plots
from .plots import progress_plots as plots
from .races import bias_by_day

Tables = Mapping[str, DataFrame]

_MOST_DAYS = 4  # in a figure with a row or a panel for each
_COMMAND_TITLES = {
    "hit_rate": "Hits (%)",
    "wrong_rate": "Wrong (%)",
    "false_per_idle_minute": "False, an idle minute",
    "repeats_per_trial": "Repeats a trial",
}
_PATTERN_TITLES = {
    "class_distinct": "Distinctness",
    "class_stability": "Stability",
    "adaptation": "Test-train adaptation\n(lower is closer)",
    "distance_ratio": "Pattern distance ratio",
    "runwise_accuracy": "Run-wise accuracy (%)",
}


class PageFacts(NamedTuple):
    """What the page says besides the tables."""

    classifier: str  # in words
    user: str


def build_page(summary: Sequence[str], tables: Tables, facts: PageFacts) -> Page:
    page = Page("report", f"Learning report: {facts.user}".removesuffix(": "), summary)
    _add_overview(page, tables)
    _add_days(page, tables)
    _add_commands(page, tables)
    _add_race_bias(page, tables)
    _add_replay(page, tables, facts.classifier)
    _add_patterns(page, tables)
    _add_maps(page, tables)
    if (scores := tables.get("questionnaires")) is not None:
        page.heading("Questionnaires")
        rows = math.ceil(len(scores.columns) / 3)
        with page.figure("The scores, by day.", 10, 2.3 * rows) as figure:
            plots.draw_scores(figure, scores)
    _add_trends(page, tables)
    page.heading("Figures")
    page.text(f"Channels, from number 1: {', '.join(tables['fisher']['channel'].unique())}.")
    page.table(tables["days"], "By day")
    page.table(tables["runs"], "By run")
    if "races" in tables:
        page.table(tables["races"], "By race")
    for name, table in tables.items():
        page.export(name, table)
    return page


def _some_days(table: DataFrame) -> DataFrame:
    return table[table["day"].isin(plots.spaced(list(table["day"].unique()), _MOST_DAYS))]


def _classes(tables: Tables) -> list[str]:
    return list(tables["confusion"]["cued"].unique())


def _add_overview(page: Page, tables: Tables) -> None:
    days, races = first_band(tables["days"]), tables.get("races")
    primary = primary_measure(tables) if "live_chance" in days else "accuracy"
    scored = days[primary].notna().any()
    captions = ["Trial accuracy by day. Guessing stays in the grey 95% of the time."] * int(scored)
    captions += ["Each finished race, and the day's mean."] * (races is not None)
    if captions:
        with page.figure(" ".join(captions), 10, 2.7) as figure:
            axes = figure.subplots(1, len(captions), squeeze=False)[0]
            if scored:
                bad_days = list(tables["bad_days"]["day"]) if "bad_days" in tables else []
                plots.draw_overview(axes[0], days, bad_days, primary)
            if races is not None:
                period_plots.draw_races(axes[-1], races)


def _add_days(page: Page, tables: Tables) -> None:
    if "bad_days" not in tables:
        return
    page.heading("Bad days, and why")
    if tables["bad_days"].empty:
        page.text("No day lies clearly below those before it.")
    for day in tables["bad_days"].itertuples():
        page.note(f"{day.day}: {day.loss}.", f"{day.evidence} {day.advice}")
    page.table(tables["signal"], "The signal on each day")
    if "notes" in tables:
        page.heading("Notes")
        for note in tables["notes"].itertuples():
            place = ", ".join(filter(None, (note.day, note.file, "discarded" * note.discarded)))
            page.note(f"{place}.", note.note)


def _add_commands(page: Page, tables: Tables) -> None:
    days = first_band(tables["days"])
    if days.filter(like="hit_rate").notna().any(axis=None):
        page.heading("Commands")
        caption = (
            "A task trial's first command is a hit or wrong, and its later ones are repeats. A "
            "command between the tasks or at rest is false."
        )
        with page.figure(caption, 10, 2.8) as figure:
            plots.draw_commands(figure, days, _COMMAND_TITLES)


def _add_race_bias(page: Page, tables: Tables) -> None:
    if (bias := tables.get("race_bias")) is None:
        return
    page.heading("Class bias in the races")
    sizes = bias_by_day(bias)
    test = f" (p = {paired_p_value(sizes['with'], sizes['without']):.3f}, over {len(sizes)} days)"
    page.text(
        f"A class's mean probability lay {100 * sizes['with'].mean():.1f} points from an even "
        f"share with adaptation, and would have lain {100 * sizes['without'].mean():.1f} points "
        f"from it without{test if len(sizes) > 1 else ''}."
    )
    caption = (
        "Each race replayed with its own decoder: as it was live, and held as it stood before the "
        "day's first race."
    )
    with page.figure(caption, 10, 2.7) as figure:
        period_plots.draw_race_bias(figure, bias)


def _add_replay(page: Page, tables: Tables, classifier: str) -> None:
    runs, classes = tables["runs"], _classes(tables)
    if runs["accuracy"].isna().all():
        return
    page.heading("The frozen decoder")
    caption = f"Trial accuracy, replayed causally: {classifier}. Training runs are not scored."
    with page.figure(caption, 10, 3.2) as figure:
        plots.draw_courses(figure, runs, tables["days"], {"accuracy": "Accuracy (%)"})
    confusion, band = first_band(tables["confusion"]), runs["band"].iloc[0]
    confusion = _some_days(confusion[confusion.groupby("day")["trials"].transform("sum") > 0])
    width = 2.5 * confusion["day"].nunique()
    with page.figure(f"Trials by cue and answer, at {band}.", width, 2.4) as figure:
        plots.draw_confusions(figure, confusion, classes)
    caption = f"Each class's share of the answers less its share of the cues, at {band}."
    with page.figure(caption, 10, 2.2) as figure:
        plots.draw_bias(figure, first_band(runs), classes)


def _add_patterns(page: Page, tables: Tables) -> None:
    page.heading("The user's patterns")
    caption = (
        "Distinctness is the distance between the classes over their spread, and stability falls "
        "as that spread grows. Adaptation is the distance from the training runs' class means, "
        "after recentering. The distance ratio is about 1 when the classes do not differ. Run-wise "
        "accuracy is that of a classifier fitted within the run. A day is the mean of its runs."
    )
    titles = {name: title for name, title in _PATTERN_TITLES.items() if name in tables["runs"]}
    with page.figure(caption, 10, 1.9 * len(titles)) as figure:
        plots.draw_courses(figure, tables["runs"], tables["days"], titles)
    caption = (
        f"Trials at {tables['runs']['band'].iloc[0]}, laid out by t-SNE under the Riemannian "
        "distance. Days that lie apart as recorded should mix once each run is recentered."
    )
    with page.figure(caption, 10, 3.7) as figure:
        plots.draw_embedding(figure, tables["tsne"], _classes(tables))
    if (points := tables.get("tsne_power")) is not None:
        caption = (
            "Band power against the day's mean, laid out by t-SNE. Large dots are a day's class "
            "means, and a line holds half of a class's trials. Learning draws the classes apart."
        )
        with page.figure(caption, 1 + 3 * points["period"].nunique(), 3.2) as figure:
            period_plots.draw_power_embedding(figure, points, _classes(tables))


def _add_maps(page: Page, tables: Tables) -> None:
    page.heading("Where and when the classes differ")
    channels, bands = (list(tables["fisher"][key].unique()) for key in ("channel", "band"))
    if len(regions := tables.get("fisher_regions", frame())):
        caption = "Robust Fisher scores of band power, averaged over each region's channels."
        with page.figure(caption, 10, 2.9) as figure:
            plots.draw_regions(figure, regions)
    if unknown := unplaced(channels):
        effect = "the maps leave them out" if maps.mappable(channels) else "bars replace the maps"
        warning = (
            f"The positions of {listed(unknown)} are unknown, so {effect}. Give 10-05 names with "
            "--channels."
        )
        notice(warning)
        page.text(warning)
    if tables["days"]["day"].nunique() > _MOST_DAYS:
        page.text(f"{_MOST_DAYS} evenly spaced days are drawn. The CSV files hold them all.")
    narrow = bands[1:] or bands  # by class, all the bands would make too many heads for a row
    for name, across, value, label, caption in (
        (
            "fisher",
            ["band"],
            "score",
            "Fisher score",
            "Robust Fisher scores of band power, averaged over each day's runs.",
        ),
        (
            "csp_patterns",
            ["band", "class"],
            "weight",
            "Pattern weight",
            "The CSP pattern of the source that is quietest in each class.",
        ),
        (
            "erd",
            ["band", "class"],
            "percent",
            "Power change (%)",
            "Band power in the task against before the cue: ERD is negative, and ERS positive.",
        ),
    ):
        table = _some_days(tables[name])
        table = table[table["band"].isin(narrow)] if "class" in across else table
        columns = len(table.groupby(across))
        side = min(1.5, 9 / columns)
        height = 0.6 + table["day"].nunique() * side
        with page.figure(caption, 1 + columns * side, height) as figure:
            maps.draw_scalps(figure, table, across, value, label)
    table = _some_days(tables["erd_in_time"])
    caption = (
        "ERD (blue) and ERS (red) over time and frequency, against the two seconds before the cue."
    )
    with page.figure(caption, 10, 0.8 + 1.5 * table["day"].nunique()) as figure:
        maps.draw_time_frequency(figure, table)


def _add_trends(page: Page, tables: Tables) -> None:
    page.heading("Trends")
    if (trends := tables["trends"]).empty:
        page.text(f"A trend needs {LEAST_POINTS} runs or days, and there are fewer.")
        return
    page.text(
        "Pearson's r with time, its two-sided permutation p, and q, which controls the false "
        "discovery rate within each family. The verdict rests on the primary test alone. Runs of "
        "one day are not independent, so trust trends over days more."
    )
    told = trends[trends["family"].isin(["primary", "main", "race"])]
    page.table(told.sort_values("family", key=lambda name: name != "primary", kind="stable"))
    if len(reliable := trends.drop(told.index).query(f"q <= {ALPHA}")):
        page.table(reliable, f"Others with q ≤ {ALPHA}")
    page.table(trends, f"All {len(trends)} tests")
    for name, text in (
        ("periods", "The mean of so many first days against as many last ones, by permuted t."),
        ("correlations", "Whether the measures rise and fall together, from day to day."),
    ):
        if len(tables.get(name, frame())):
            page.text(text)
            page.table(tables[name])
