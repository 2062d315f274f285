"""A training day: the stream, the runs and the calibrations, one at a time."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from .._data import MARKERS
from .._live import (
    Chunk,
    EegSource,
    LslOutput,
    Output,
    StreamDescription,
    UdpOutput,
    UdpSettings,
    columns_for,
    default_codes,
    open_outlet,
)
from .._pipeline import Model
from .day import DayDecoder, DaySettings, PoolOffer, UserFolder, baseline_of
from .runs import Activity, Baseline, CuedRun, RaceRun, Run, TrialScorer
from .signal_quality import SignalQuality

RUNS = ("baseline-open", "baseline-closed", "calibration", "feedback", "race")
POOLED = "start-with-feedback"
_DECODED = ("feedback", "race")
_CONNECT_WITHIN = 10.0  # seconds


class Station:
    """Its callers take turns. Slow jobs go to a thread of their own, and ``busy`` keeps all else
    from starting meanwhile.

    Attributes:
        last_stage: What the last run left on the user's screen.
    """

    def __init__(
        self,
        folder: UserFolder,
        settings: DaySettings,
        unit: str | None,
        speed: float,
        report: Callable[[str], None],
    ) -> None:
        self.folder, self.settings, self.tasks = folder, settings, folder.today.log["tasks"]
        self._unit, self._speed, self._report = unit, speed, report
        settings.calibration(self.tasks)  # so that bad ones are refused before the day begins
        self._offer, self._feedback_due = PoolOffer(settings, self.tasks), False
        self.day_decoder = DayDecoder(folder, report)
        self.source: EegSource | None = None
        self.quality: SignalQuality | None = None
        self.run: Run | None = None
        self.busy = ""
        self.last_stage: dict[str, Any] | None = None
        self._scorer: TrialScorer | None = None
        self._published: LslOutput | None = None
        self._markers = open_outlet(MARKERS, "Markers", 1, 0, "string")
        self._rng, self._closing = np.random.default_rng(), threading.Event()
        self._worker = ThreadPoolExecutor(1, "geobci-station")
        self._run_outputs = contextlib.ExitStack()

    @property
    def offers_pool(self) -> bool:
        """Whether the user can start with feedback, and no calibration."""
        return self.day_decoder.model is None and self._offer.covers_tasks

    def obstacle(self, step: str) -> str:
        """Why a step cannot be taken now, or nothing."""
        if self.busy or self.run:
            return "Something else is going on."
        if step == "connect":
            return ""
        if step == "calibrate":
            cued = any(run.get("kind") in RUNS[2:4] for run in self.folder.today.log["runs"])
            return "" if cued else "Record a calibration run first."
        if self.source is None or self.source.trouble:
            return "No EEG is arriving."
        if step == POOLED and not self.offers_pool:
            return "That is for a user with no model yet, and tasks that the pool covers."
        if step in _DECODED and self.day_decoder.file is None:
            return (
                "Record the eyes-open baseline." if self.day_decoder.model else "Calibrate first."
            )
        return ""

    def connect(self, stream: str) -> None:
        def job() -> None:
            source = EegSource.connect(
                stream, self._unit, self._inspect, _CONNECT_WITHIN, self._report, self._closing
            )
            if source is not None:
                if self._scorer:
                    self._scorer.close()
                self._scorer = TrialScorer(
                    self.tasks, source.description, self.settings.protocol.trials
                )
                self.quality, self.source = SignalQuality(source.description), source

        self._start_job("Connecting", job)

    def calibrate(self, with_earlier_days: bool) -> None:
        def show(stage: str, share: float) -> None:
            self.busy = f"Calibrating: {stage.lower()}" + (f", {share:.0%}" if share else "")

        days = self.settings.protocol.earlier_days if with_earlier_days else 0
        self._start_job(
            "Calibrating",
            lambda: self.day_decoder.calibrate(self.settings, self._offer, days, show),
        )

    def start_with_feedback(self) -> None:
        """Makes a model from the pool, after which ``go_on`` starts a feedback run."""
        assert self.source is not None
        stream = self.source.description
        eeg = [name for name in stream.montage.names if name not in stream.montage.eog]

        def job() -> None:
            self.day_decoder.start_from(self._offer, eeg, stream.sfreq)
            self._feedback_due = True

        self._start_job("Starting from the pool", job)

    def go_on(self) -> None:
        """Starts the run that has been waiting for a job."""
        if self._feedback_due and not self.busy:
            self._feedback_due = False
            try:
                if obstacle := self.obstacle("feedback"):
                    raise ValueError(obstacle)
                self.start("feedback")
            except (ValueError, OSError) as error:
                self._report(f"FAILED: {error}")

    def start(self, kind: str) -> None:
        assert self.source is not None
        description, day_decoder, today = (
            self.source.description,
            self.day_decoder,
            self.folder.today,
        )
        model = day_decoder.model if kind in _DECODED else None
        with contextlib.ExitStack() as opened:
            if model is not None:
                columns_for(model, description)
            activity, outputs = self._prepare(kind, model, opened)
            file = today.new_file(kind)
            run = Run(activity, file, self._speed, self._markers, self._report)
            self._run_outputs = opened.pop_all()
        self._entry: dict[str, Any] = {"file": file.name, "kind": kind, "complete": False}
        if model is not None and day_decoder.decoder is not None and day_decoder.file is not None:
            run.begin_decoding(description, model, day_decoder.decoder, outputs)
            start = file.with_suffix(".geobci-state")
            self._entry |= {
                "model": day_decoder.file.name,
                "state": start.name if day_decoder.save(start) else None,
            }
        else:
            run.begin(description)
        today.log["runs"].append(self._entry)
        self._save_log()
        self.run, self.last_stage = run, None

    def add(self, chunk: Chunk) -> None:
        if self.quality:
            self.quality.add(chunk.samples)
        if self.run:
            self.run.add(chunk)

    def finish(self) -> None:
        """Ends the run, whether or not it is complete."""
        if (run := self.run) is None:
            return
        self.run, entry, today = None, self._entry, self.folder.today
        entry["complete"] = run.activity.done
        run.close()
        self._run_outputs.close()
        entry |= run.result()
        if entry["kind"] == "race" and entry["complete"]:
            today.log["races"].append({"file": run.file.name} | run.activity.result())
            self.last_stage = run.activity.stage()
        self._save_log()
        self._report(f"{'Finished' if entry['complete'] else 'Stopped'} {run.file.name}.")
        if entry["kind"] in _DECODED:
            self.day_decoder.save()
        elif baseline_of(today) == run.file:
            self._start_job("Centring", lambda: self.day_decoder.take_baseline(run.file))

    def close(self) -> None:
        self._closing.set()
        self.finish()
        self._worker.shutdown()
        if self.folder.today.log["runs"]:  # once more, in case the disk was full before
            self._save_log()
            self.day_decoder.save()
        for part in (self._scorer, self._published):
            if part is not None:
                part.close()

    def _inspect(self, description: StreamDescription) -> list[str]:
        if not description.montage.names:
            raise ValueError(f"The stream {description.name!r} has no EEG channel. Pick another.")
        if self.day_decoder.model is not None:
            try:
                columns_for(self.day_decoder.model, description)
            except ValueError as error:
                self._report(f"The last model does not fit, so calibrate anew. {error}")
        return description.montage.names

    def _prepare(
        self, kind: str, model: Model | None, opened: contextlib.ExitStack
    ) -> tuple[Activity, list[Output]]:
        assert self._scorer is not None
        protocol = self.settings.protocol
        if kind.startswith("baseline"):
            return Baseline(protocol.baseline, eyes_closed=kind == "baseline-closed"), []
        if model is None:
            return CuedRun(self.tasks, protocol, self._scorer, self._rng), []
        if self._published is None or not self._published.serves(model):
            self._published = LslOutput(model)  # it stays open between runs, for its receivers
        if kind == "feedback":
            return CuedRun(model.classes, protocol, self._scorer, self._rng), [self._published]
        codes = self.settings.race.codes or default_codes(model)
        UdpSettings(codes=codes).bytes_for(model)  # refuse unknown names before opening anything
        race = RaceRun(codes, self.settings.race.sections, self._rng)
        game = UdpOutput(model, UdpSettings(port=race.game.port, codes=codes))
        opened.callback(game.close)
        return race, [game, self._published]

    def _save_log(self) -> None:
        try:
            self.folder.today.save()
        except OSError as error:
            self._report(f"NOT SAVED: the day's log ({error}). The next run will try again.")

    def _start_job(self, name: str, job: Callable[[], None]) -> None:
        def attempt() -> None:
            try:
                job()
            except Exception as error:  # whatever it is, the day and its recordings go on
                self._report(f"FAILED: {name.lower()}. {error}")
            finally:
                self.busy = ""

        self.busy = name
        self._worker.submit(attempt)
