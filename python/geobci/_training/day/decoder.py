"""The day's model and its adaptation: taken over, calibrated, gone back to, and saved."""

import datetime
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..._data import Recording
from ..._pipeline import BareDecoder, Model, bare_decoder, describe_verdict, load_model
from ..._readers import read_recording
from ..._support import Progress, collected_notices, notice, plural
from ..review import review_model
from .cued_data import baselines_for, read_runs, usable_runs
from .fitting import Fitter
from .folder import MODEL, DayFolder, UserFolder
from .setup import DaySetup

CALIBRATION_LASTS = 14  # days; a rule of thumb
_OF_THE_MODEL = re.compile("Left out|repaired|windows")


class DayDecoder:
    """The model in use is the last in today's folder, so going back to one makes a copy of it.
    A day's state file belongs to its last model; an earlier one's lies beside that model.

    Attributes:
        file: Today's model, or None while an earlier day's model waits for today's baseline.
        facts: What the log says of the model: its origin, its runs and its review.
        declined: The name and review of a poor calibration that did not replace a better model.
    """

    def __init__(self, folder: UserFolder, setup: DaySetup, report: Callable[[str], None]) -> None:
        self._folder, self._today, self._setup, self._report = folder, folder.today, setup, report
        self._fitter = Fitter(setup, report)
        self.model: Model | None = None
        self.decoder: BareDecoder | None = None
        self.file: Path | None = None
        self.facts: dict[str, Any] = {}
        self.declined: dict[str, Any] | None = None
        self.take_latest()

    def choices(self) -> list[tuple[DayFolder, Path]]:
        """The models that have today's tasks, newest first."""
        return [
            (day, file)
            for day in self._folder.days
            for file in day.files(*MODEL)[::-1]
            if set(day.tasks_of(day.model_of(file))) == set(self._setup.tasks)
        ]

    def age(self, on: str) -> int:
        """The days from the model's calibration to that date, however often it was taken over."""
        days = {day.name: day for day in self._folder.days}
        made, facts, followed = self._today, self.facts, set()
        while (origin := str(facts.get("origin"))) not in followed:
            followed.add(origin)
            name, _, file = origin.partition("/")
            if name in days:
                made, facts = days[name], days[name].model_of(Path(file))
        return (datetime.date.fromisoformat(on) - datetime.date.fromisoformat(made.name)).days

    def take_latest(self) -> None:
        self.model, self.decoder, self.file, self.facts = None, None, None, {}
        self.declined = None
        for day, file in self.choices():
            try:
                return self.resume(day, file)
            except ValueError as error:
                self._report(f"NOT USED: {error}")

    def resume(self, day: DayFolder, file: Path) -> None:
        """With the adaptation that it had reached."""
        model, is_last = load_model(file), file == day.files(*MODEL)[-1]
        decoder, centred = bare_decoder(model, wait_for_retraining=False), day is self._today
        try:
            decoder.load_state(day.state if is_last else file.with_suffix(day.state.suffix))
        except (ValueError, OSError) as error:
            self._report(f"The adaptation starts afresh. {error}")
            centred = False
        facts, self.declined = day.model_of(file) | {"origin": f"{day.name}/{file.name}"}, None
        if day is self._today and not is_last:
            self._adopt(model, decoder, facts)
        else:
            self.model, self.decoder, self.facts = model, decoder, facts
            self.file = file if day is self._today else None
            self.follow_setup()
        if not centred and (rest := self._today.baseline()):
            try:
                self.take_baseline(rest)
            except ValueError as error:
                self._report(str(error))

    def follow_setup(self) -> None:
        """The ticked channels and the budget act on the decoder as it is."""
        if self.model is None or self.decoder is None:
            return
        budget = self._setup.settings.decoder.get("false_commands")
        if budget and self.decoder.false_commands:
            self.decoder.false_commands = budget
        try:
            self.decoder.exclude([c for c in self._setup.excluded if c in self.model.channels])
        except ValueError as error:
            self._report(f"NOT LEFT OUT until you calibrate: the unticked channels. {error}")

    def take_baseline(self, file: Path) -> None:
        if self.model is None or self.decoder is None:
            return
        self.decoder.take_baseline(read_recording(file))
        if self.file is None:
            self._adopt(self.model, self.decoder, self.facts)
        self.save()
        self._report(f"The decoder is centred on {file.name}.")

    def start_from_pool(self, channels: Sequence[str], sfreq: float) -> None:
        model = self._setup.offer.model(channels, sfreq)
        self.start_with(model, f"a pool of {model.report['pool']['people']} people")

    def start_with(self, model: Model, origin: str) -> None:
        facts = {"origin": origin, "review": review_model(model, [])}
        self._adopt(model, bare_decoder(model, wait_for_retraining=False), facts)
        self._report(f"Starting from {origin}, on {', '.join(model.channels)}.")
        if rest := self._today.baseline():
            self.take_baseline(rest)

    def calibrate(self, earlier_days: int, progress: Progress) -> None:
        runs = usable_runs(self._folder, earlier_days)
        days, rests, tasks = {day for day, _ in runs}, baselines_for(runs), self._setup.tasks
        recordings = read_runs(runs, tasks)
        try:
            with collected_notices() as notices:
                model = self._fitter.fit(recordings, read_runs(rests, tasks), self.model, progress)
        finally:
            for message in dict.fromkeys(notices):
                notice(message)
        # The others are about the files, and stay in the log.
        notices = [each for each in dict.fromkeys(notices) if _OF_THE_MODEL.search(each)]
        progress("Reviewing", 0)
        review: dict[str, Any] = review_model(model, recordings) | {"notices": notices}
        facts: dict[str, Any] = {
            "origin": f"{model.report['cued_trials']} trials of {len(days)} "
            f"{plural('day', len(days))}",
            "runs": [f"{day.name}/{file.name}" for day, file in runs + rests],
            "review": review,
        }
        better = self._fallback(recordings[-1]) if review["grade"] == "poor" else None
        self._adopt(model, bare_decoder(model, wait_for_retraining=False), facts)
        self._report(f"Calibrated on {facts['origin']}.")
        for name, fact in describe_verdict(model).items():
            self._report(f"{name}: {fact}.")
        self._report(" ".join([review["verdict"], *review["hints"]]))
        declined = {"name": f"{self._today.name}/{self.facts['file']}", "review": review}
        if better:
            self.resume(*better)
            self._report(f"NOT IN USE: {declined['name']}, which is poor. The former model stays.")
        self.declined = declined if better else None

    def _fallback(self, today: Recording) -> tuple[DayFolder, Path] | None:
        """The model in use, unless it is poor itself or does not fit today's cap."""
        if self.model is None or self.facts.get("review", {}).get("grade") == "poor":
            return None
        if self.model.sfreq != today.sfreq or not set(self.model.channels) <= set(today.channels):
            return None
        name = f"{self._today.name}/{self.file.name}" if self.file else self.facts["origin"]
        return next(((d, f) for d, f in self.choices() if f"{d.name}/{f.name}" == name), None)

    def undo(self, run: dict[str, Any]) -> None:
        """Takes back what the decoder has learned since that run of today began."""
        states = self._today.files(run.get("kind", ""), self._today.state.suffix)
        state = next((file for file in states if file.name == run.get("state")), None)
        if self.decoder and self.file and state and run.get("model") == self.file.name:
            self.decoder.load_state(state)
            self.follow_setup()
            self.save()
            self._report(f"The decoder is back where it was before {run['file']}.")

    def save(self, path: Path | None = None) -> bool:
        """A full disk is reported, and must not end the day."""
        if self.file is None or self.decoder is None:
            return False
        try:
            self.decoder.save_state(path or self._today.state)
        except OSError as error:
            self._report(f"NOT SAVED: the adaptation, to {path or self._today.state} ({error}).")
            return False
        return True

    def _adopt(self, model: Model, decoder: BareDecoder, facts: dict[str, Any]) -> None:
        today = self._today
        former, file = today.files(*MODEL), today.new_file(*MODEL)
        model.save(file)
        self.facts = facts | {"file": file.name, "tasks": self._setup.tasks}
        today.log["models"].append(self.facts)
        self.model, self.decoder, self.file = model, decoder, file
        if former and today.state.exists():
            today.state.replace(former[-1].with_suffix(today.state.suffix))
        self.follow_setup()
        self.save()
