"""Making each kind of run's activity, and keeping what lasts from run to run."""

import contextlib
from collections.abc import Sequence

import numpy as np

from ..._live import (
    LslOutput,
    Output,
    Outputs,
    StreamDescription,
    UdpOutput,
    UdpSettings,
    default_codes,
)
from ..._pipeline import Model
from ..day import DaySetup
from ..notebook import Notebook
from ..screen import Board
from ..talk import Dialogue
from .activities import Activity, Baseline, RaceRun
from .cued_run import CuedRun
from .free_use import BoardRun, FreeUse
from .home_run import HomeRun
from .trial_scorer import TrialScorer


class ActivityMaker:
    def __init__(self, setup: DaySetup, notebook: Notebook) -> None:
        self._setup, self._notebook, self._rng = setup, notebook, np.random.default_rng()
        self._scorer: TrialScorer | None = None
        self._scorer_basis: object = None
        self._published: LslOutput | None = None

    def undecoded(self, kind: str, tasks: Sequence[str], stream: StreamDescription) -> Activity:
        protocol = self._setup.settings.protocol
        if kind.startswith("baseline"):
            return Baseline(protocol.baseline, eyes_closed=kind == "baseline-closed")
        scorer = self._scorer_for(stream) if kind == "calibration" else None
        return CuedRun(list(tasks), protocol, scorer, self._rng)

    def decoded(
        self,
        kind: str,
        model: Model,
        stream: StreamDescription,
        programs: Outputs | None,
        opened: contextlib.ExitStack,
    ) -> tuple[Activity, list[Output]]:
        """Also gives the run's outputs. Those that end with it are left to ``opened``."""
        settings = self._setup.settings
        outputs: list[Output] = [self._published_for(model)]
        if kind == "feedback":
            scorer = self._scorer_for(stream)
            return CuedRun(model.classes, settings.protocol, scorer, self._rng), outputs
        if kind == "board":
            return BoardRun(Board(settings.board, model, self._setup.look, self._notebook)), outputs
        if kind == "free":
            assert programs is not None
            return FreeUse(model, programs), outputs
        codes = settings.race.codes or default_codes(model)
        UdpSettings(codes=codes).bytes_for(model)  # refuse unknown names before opening anything
        race = RaceRun(codes, settings.race.sections, self._rng)
        game = UdpOutput(model, UdpSettings(port=race.game.port, codes=codes))
        opened.callback(game.close)
        return race, [game, *outputs]

    def at_home(self, dialogue: Dialogue, model: Model, programs: Outputs) -> HomeRun:
        return HomeRun(dialogue, model, FreeUse(model, programs), self._published_for(model))

    def forget_trials(self) -> None:
        """So that the next run's reinforcement does not compare with them."""
        if self._scorer:
            self._scorer.close()
        self._scorer = None

    def close(self) -> None:
        self.forget_trials()
        if self._published:
            self._published.close()

    def _published_for(self, model: Model) -> LslOutput:
        if self._published is None or not self._published.serves(model):
            self._published = LslOutput(model)  # it stays open between runs, for its receivers
        return self._published

    def _scorer_for(self, stream: StreamDescription) -> TrialScorer:
        setup = self._setup
        trials = setup.settings.protocol.trials
        basis = set(setup.tasks), set(setup.excluded), trials, stream.channels, stream.sfreq
        if self._scorer is None or basis != self._scorer_basis:
            self.forget_trials()
            self._scorer = TrialScorer(setup.tasks, stream, trials, setup.excluded)
            self._scorer_basis = basis
        return self._scorer
