"""Whether a user is learning: from their recordings to the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..._data import EventNames, Recording
from ..._pipeline import Model, load_model
from ..._readers import bids_classes
from ..._support import PathLike, Progress, ignore_progress, require_known
from .._common import DaySummary, Sources, open_history, require_page_path
from .._tables import DataFrame, frame
from .bad_days import explain_bad_days
from .embeddings import embed_band_power, embed_covariances
from .measuring import REJECTIONS, LiveScores, check_report_input, live_scores, measure
from .periods import compare_periods, correlate_measures
from .questionnaires import read_scores
from .races import bias_table, race_table, races_by_day
from .report_page import PageFacts, build_page
from .report_tables import tabulate
from .report_trends import find_trends
from .summary import summarize

#: The whole sensorimotor range, then the bands of Benaroch et al. 2021, 2.5.
_BANDS = ((8.0, 30.0), (8.0, 12.0), (13.0, 20.0), (21.0, 30.0))


@dataclass(frozen=True, eq=False)
class LearningReport:
    """What :func:`learning_report` found. Its tables have a row for each of these:

    - ``runs``, ``days``: Run or day, and band: accuracy, chance, class bias and the pattern metrics
      of the frozen decoder, and the ``live_`` scores. For the first band, the run-wise accuracy and
      that decoder's commands; it learns idling if the pauses allow.
    - ``signal``, ``bad_days``, ``notes``: Day; bad day; note or discarded run.
    - ``confusion``: Run, band, cue and answer.
    - ``fisher``, ``fisher_regions``: Run, band, and channel or region.
    - ``csp_patterns``, ``erd``: Day, band, class and channel.
    - ``erd_in_time``: Day, class, frequency and time, at C3 and C4 or else the two best channels.
    - ``tsne``, ``tsne_power``: Trial, of at most 600. The second also has each day's class means.
    - ``trends``, ``periods``, ``correlations``: Test: over time, of the first days against the
      last, and among race, accuracy and distance ratio.
    - ``races``, ``race_bias``: Race; and for each, class and replay.
    - ``questionnaires``: Day.

    Attributes:
        summary: The answer in a few plain sentences.
        tables: pandas tables, named like the CSV files. Accuracies run from 0 to 1.
    """

    summary: list[str]
    tables: Mapping[str, DataFrame]
    _measurements: PageFacts = field(repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle holds all the measurements, of which the page needs one."""
        if not isinstance(facts := state["_measurements"], PageFacts):
            state = state | {"_measurements": PageFacts(facts.classifier, "")}
        vars(self).update(state)

    def save(self, path: PathLike) -> None:
        """Writes one self-contained page, and its figures as CSV in a folder beside it.

        Args:
            path: Such as ``report.html``, whose folder of figures is then ``report-data``.

        Raises:
            ValueError: If the name does not end in ``.html`` or ``.htm``.
            OSError: If the page or its folder cannot be written.
        """
        require_page_path(path)  # before the drawing
        build_page(self.summary, self.tables, self._measurements).save(path)


def learning_report(
    sources: Sources,
    events: EventNames | None = None,
    *,
    model: Model | None = None,
    training_runs: int | None = None,
    pipeline: str = "fgmdm",
    bands: Sequence[tuple[float, float]] = _BANDS,
    interval: tuple[float, float] | None = None,
    days: Sequence[str] | None = None,
    questionnaires: DataFrame | PathLike | None = None,
    race_seconds: Mapping[str, Sequence[float]] | None = None,
    progress: Progress | None = None,
    user: str | None = None,
    items: DataFrame | PathLike | None = None,
    rejection: str = "amplitude",
    **reading: Any,
) -> LearningReport:
    """Measures one user's runs and days, and tests whether they are learning.

    The verdict rests on the accuracy that the user had live, where their folder has it. The runs
    are also replayed through a decoder that is calibrated on the first ones and never refitted, so
    that its gain does not come from more training data. docs/learning.md explains each measure.

    Args:
        sources: Recordings or their paths, oldest first; a folder of them; a user's folder from
            ``geobci train``; or a subject's folder of a BIDS data set.
        events: Marker to class. By default the model's, or the tasks of the folder's latest day.
        model: Scored in place of the first band's own classifier. It must have been calibrated on
            the training runs, or on recordings that are not given here.
        training_runs: So many first runs calibrate each band's classifier, and are not scored. By
            default the calibration runs that open the first day, or else its first two.
        pipeline: The kind of those classifiers, as in :func:`geobci.calibrate`.
        bands: Each ``(low, high)`` in Hz. The summary speaks of the first.
        interval: The seconds after each cue that hold the task. By default those of ``model``,
            or of the folder's latest model, or else 0.5 to 3.5.
        days: The day of each recording, in place of its date.
        questionnaires: A table with one row a day, and a column for each score.
        race_seconds: Each day's race times, in place of those in the user's folder. They are taken
            to be of one track.
        progress: Called with the name of a stage and the share of it that is done.
        user: The name in the page's heading. By default that of the folder.
        items: A table that gives each ``item`` of the questionnaires its ``factor``, and says if it
            is ``reversed``. The factors are then reported in place of the items.
        rejection: Which trials the pattern metrics leave out: ``"amplitude"`` those with large
            peaks, and ``"potato-field"`` also those with outlying covariances.
        reading: The options of :func:`geobci.read_recording`, such as ``channels``, which scalp
            maps need if the files have no names.

    Returns:
        A summary and the tables behind it. Its ``save`` writes the web page.

    Raises:
        FileNotFoundError: If a source is missing.
        ValueError: If the recordings lack the events or do not match, or an option is wrong.

    Warns:
        DataWarning: Of channels and runs that are left out.

    Examples:
        >>> runs = [geobci.SimulatedUser(day=day, sfreq=125).record(6) for day in (1, 2)]
        >>> report = learning_report(runs, ["left", "right"], bands=[(8, 30)])
        >>> report.tables["days"]["day"].tolist()
        ['day 1', 'day 2']
    """
    advance = progress or ignore_progress
    require_known("rejection", rejection, REJECTIONS)
    if items is not None and questionnaires is None:
        raise ValueError("The items score a questionnaire. Give its answers with --questionnaires.")
    history = open_history(sources, days, **reading)
    if interval is None:
        guide = model or (load_model(history.models[-1]) if history.models else None)
        interval = guide.settings["interval"] if guide else (0.5, 3.5)
    events = events or (model.events if model else history.tasks or bids_classes(history.bids_runs))
    inputs = check_report_input(history.recordings, events, bands, interval, advance)
    extras = {"notes": _notes(history.days)}
    if questionnaires is not None:
        encoding = reading.get("encoding")
        extras["questionnaires"] = read_scores(questionnaires, inputs.days, encoding, items)
    races = races_by_day(history.days, race_seconds)
    extras |= {"races": race_table(races), "race_bias": bias_table(races, reading, advance)}

    def live(index: int, recording: Recording) -> LiveScores:
        return live_scores(history.logged(index), recording, set(inputs.events), reading)

    measured = measure(inputs, model, pipeline, training_runs, rejection, live, advance)
    advance("Mapping", 0)
    tables = tabulate(measured) | {name: table for name, table in extras.items() if len(table)}
    tables["tsne"], tables["tsne_power"] = embed_covariances(measured), embed_band_power(measured)
    tables["bad_days"] = explain_bad_days(tables)
    tables["trends"] = find_trends(tables)
    tables["periods"], tables["correlations"] = compare_periods(tables), correlate_measures(tables)
    advance("Mapping", 1)
    summary = summarize(tables)
    if history.simulated:
        summary.append("These results are simulated: the EEG came from no person.")
    user = ", ".join(dict.fromkeys(history.folders)) if user is None else user
    return LearningReport(summary, tables, PageFacts(measured.classifier, user))


def _notes(days: Sequence[DaySummary]) -> DataFrame:
    """The experimenter's, and which runs they discarded."""
    rows = []
    for day in days:
        rows += [(day.folder.name, "", False, day.note)] if day.note else []
        rows += [
            (day.folder.name, run.file.name, run.discarded, run.note)
            for run in day.runs.values()
            if run.note or run.discarded
        ]
    return frame(rows, columns=["day", "file", "discarded", "note"])
