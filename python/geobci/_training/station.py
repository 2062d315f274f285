"""A training day: the stream, the runs and the jobs between them, one at a time."""

import contextlib
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from .._data import MARKERS
from .._live import Chunk, EegSource, Output, StreamDescription, columns_for, open_outlet
from .day import (
    DECODED,
    HOME,
    DayDecoder,
    DayFolder,
    DaySetup,
    UserFolder,
    rank_candidates,
    recover_runs,
    usable_runs,
)
from .notebook import Notebook
from .programs import Programs
from .runs import Activity, ActivityMaker, Run
from .signal_quality import SignalQuality

POOLED = "start-with-feedback"
_CONNECT_WITHIN = 10.0  # seconds


class Station:
    """Its callers take turns. Slow jobs go to a thread of their own, and ``busy`` keeps all else
    from starting meanwhile.

    Attributes:
        last_stage: What the last run left on the user's screen.
        usable: The runs that a calibration with the earlier days would use.
        failure: Why the last job failed, or empty.
        revision: Rises whenever the logs, the settings or the model may have changed.
    """

    def __init__(
        self,
        folder: UserFolder,
        setup: DaySetup,
        programs: Programs,
        unit: str | None,
        speed: float,
        report: Callable[[str], None],
    ) -> None:
        self.folder, self.setup, self.programs, self.report = folder, setup, programs, report
        self._unit, self.speed, self.failure = unit, speed, ""
        self.notebook = Notebook(folder.path / "notebook.json", report, self.pass_on_call)
        self.day_decoder = DayDecoder(folder, setup, report)
        self.maker = ActivityMaker(setup, self.notebook)
        self.source: EegSource | None = None
        self.quality: SignalQuality | None = None
        self.run: Run | None = None
        self.busy, self._due, self.revision = "", "", 0
        self.last_stage: dict[str, Any] | None = None
        self._markers = open_outlet(MARKERS, "Markers", 1, 0, "string")
        self._closing = threading.Event()
        self._worker = ThreadPoolExecutor(1, "geobci-station")
        self._run_outputs = contextlib.ExitStack()
        self.usable = usable_runs(folder, setup.settings.protocol.earlier_days)

    @property
    def offers_pool(self) -> bool:
        """Whether the user can start with feedback, and no calibration."""
        return self.day_decoder.model is None and self.setup.offer.covers_tasks

    def obstacle(self, step: str) -> str:
        """Why a step cannot be taken now, or nothing."""
        if self.busy or self.run or self._due:
            return "Something else is going on."
        if step in ("connect", "change"):
            return ""
        if step == "calibrate":
            cued = any(day is self.folder.today for day, _ in self.usable)
            return "" if cued else "Record a cued run with these tasks first."
        if self.source is None or self.source.trouble:
            return "No EEG is arriving."
        if step == POOLED and not self.offers_pool:
            return "That is for a user with no model yet, and tasks that the pool covers."
        if step in DECODED and self.day_decoder.file is None:
            return (
                "Record the eyes-open baseline." if self.day_decoder.model else "Calibrate first."
            )
        return ""

    def connect(self, stream: str | None, wait: float = _CONNECT_WITHIN) -> None:
        def job() -> None:
            source = EegSource.connect(
                stream, self._unit, self._inspect, wait, self.report, self._closing
            )
            if source is not None:
                self.quality, self.source = SignalQuality(source.description), source

        self.start_job("Connecting", job)

    def calibrate(self, with_earlier_days: bool) -> None:
        def show(stage: str, share: float) -> None:
            self.busy = f"Calibrating: {stage.lower()}" + (f", {share:.0%}" if share else "")

        days = self.setup.settings.protocol.earlier_days if with_earlier_days else 0
        self.start_job("Calibrating", lambda: self.day_decoder.calibrate(days, show))

    def centre(self, baseline: Path) -> None:
        self.start_job("Centring", lambda: self.day_decoder.take_baseline(baseline))

    def rank(self) -> None:
        def job() -> None:
            today = self.folder.today
            today.log.pop("screening", None)
            today.log["screening"] = rank_candidates(today, self.setup.excluded)
            self.report("The tasks are ranked.")

        self.start_job("Ranking the tasks", job)

    def start_with_feedback(self) -> None:
        assert self.source is not None
        stream = self.source.description
        left_out = (*stream.montage.eog, *self.setup.excluded)
        eeg = [name for name in stream.montage.names if name not in left_out]
        self.start_job(
            "Starting from the pool",
            lambda: self.day_decoder.start_from_pool(eeg, stream.sfreq),
            then="feedback",
        )

    def go_on(self) -> None:
        """Starts the run that has been waiting for a job."""
        if self._due and not self.busy:
            kind, self._due = self._due, ""
            try:
                if obstacle := self.obstacle(kind):
                    raise ValueError(obstacle)
                self.start(kind)
            except (ValueError, OSError) as error:
                self.report(f"FAILED: {error}")

    def start(
        self, kind: str, candidates: Sequence[str] = (), activity: Activity | None = None
    ) -> None:
        """Without an ``activity``, it is the usual one of that kind."""
        assert self.source is not None
        stream, day_decoder, setup = self.source.description, self.day_decoder, self.setup
        model, tasks = day_decoder.model if kind in DECODED else None, [*candidates] or setup.tasks
        outputs: list[Output] = []
        with contextlib.ExitStack() as opened:
            if model is None:
                activity = activity or self.maker.undecoded(kind, tasks, stream)
            else:
                columns_for(model, stream)
                if activity is None:
                    programs = self.programs.outputs
                    activity, outputs = self.maker.decoded(kind, model, stream, programs, opened)
            file = self.folder.today.new_file(kind)
            run = Run(activity, file, self.speed, weakref.proxy(self._markers), self.report)
            self._run_outputs = opened.pop_all()
        self._entry: dict[str, Any] = {"file": file.name, "kind": kind, "complete": False}
        self._entry |= {"tasks": tasks, "excluded": setup.excluded, "settings": setup.as_run()}
        if model is not None and day_decoder.decoder is not None:
            run.begin_decoding(stream, model, day_decoder.decoder, outputs)
            start = file.with_suffix(".geobci-state")
            self._entry |= {
                "model": day_decoder.file and day_decoder.file.name,
                "state": start.name if kind != HOME and day_decoder.save(start) else None,
            }
        else:
            run.begin(stream)
        self.folder.today.log["runs"].append(self._entry)
        self.save_log()
        self.run, self.last_stage = run, None

    def pass_on_call(self) -> None:
        self.report("CALL: the user needs help.")
        if self.run:
            self.run.note_call()
        if self.programs.outputs:
            self.programs.outputs.call()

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
        entry["complete"] = run.activity.done or run.activity.open_ended
        run.close()
        self._run_outputs.close()
        entry |= run.result()
        if entry.get("trials") and not entry["intact"]:
            recover_runs(today)
        if entry["complete"]:
            self.last_stage = run.activity.last_stage()
            if entry["kind"] == "race":
                today.log["races"].append({"file": run.file.name} | run.activity.result())
        self.save_log()
        self.report(f"{'Finished' if entry['complete'] else 'Stopped'} {run.file.name}.")
        if entry["kind"] in DECODED:
            self.day_decoder.save()
        elif today.baseline() == run.file:
            self.centre(run.file)
        elif entry["kind"] == "screening" and entry["trials"] and not self._closing.is_set():
            self.rank()

    def close(self) -> None:
        self._closing.set()
        self.finish()
        self._worker.shutdown()
        if self.folder.today.log["runs"]:  # once more, in case the disk was full before
            self.save_log()
            self.day_decoder.save()
        self.programs.close()
        self.maker.close()
        del self._markers  # its only owner, or the stream would stay until the garbage is collected

    def save_log(self, day: DayFolder | None = None) -> None:
        self.usable = usable_runs(self.folder, self.setup.settings.protocol.earlier_days)
        self.revision += 1
        try:
            (day or self.folder.today).save()
        except OSError as error:
            self.report(f"NOT SAVED: the day's log ({error}). The next run will try again.")

    def start_job(self, name: str, job: Callable[[], object], then: str = "") -> None:
        """``then`` is a kind of run, which ``go_on`` starts if the job ends well."""

        def attempt() -> None:
            try:
                job()
                self._due = then
            except Exception as error:  # whatever it is, the day and its recordings go on
                self.failure = str(error)
                self.report(f"FAILED: {name.lower()}. {error}")
            finally:
                if self.folder.today.path.exists():
                    self.save_log()
                self.revision, self.busy = self.revision + 1, ""

        self.busy, self.failure = name, ""
        self._worker.submit(attempt)

    def _inspect(self, description: StreamDescription) -> list[str]:
        if not description.montage.names:
            raise ValueError(f"The stream {description.name!r} has no EEG channel. Pick another.")
        if self.day_decoder.model is not None:
            try:
                columns_for(self.day_decoder.model, description)
            except ValueError as error:
                self.report(f"The last model does not fit, so calibrate anew. {error}")
        return description.montage.names
