"""The simulated user at home, through the decoder, with no clock. The benchmark uses this too."""

import itertools

import numpy as np

from geobci._pipeline import bare_decoder, parts_of
from geobci._training.notebook import Notebook
from geobci._training.screen import BoardSettings, Look, ScreenSettings
from geobci._training.talk import Dialogue, Errands, HomeSettings
from support.typist import decisions_of

STEP = 0.25  # seconds


def dialogue_of(model, notebook, seed=0, language="en", board=None, texts=(), **settings):
    look = Look(ScreenSettings(language, dict(texts)))
    return Dialogue(model, HomeSettings(**settings), board or BoardSettings(), look, notebook, seed)


class Home:
    """As the station would run it. ``seconds`` counts every cue and pause."""

    def __init__(self, model, user, seed=0, notebook=None, **settings):
        self.model, self.user, self.notebook = model, user, notebook or Notebook()
        self.dialogue = dialogue_of(model, self.notebook, seed, **settings)
        self.decoder, self.seconds = bare_decoder(model, user.record_rest(30)), 0.0

    def step(self, task):
        samples = self.user.generate(round(STEP * self.user.sfreq), task)
        self.dialogue.add(samples)
        for decision in decisions_of(self.model, self.decoder.push(samples)):
            self.dialogue.send(decision)
        self.dialogue.advance(len(samples) / self.user.sfreq)
        self.seconds += len(samples) / self.user.sfreq
        if lesson := self.dialogue.lesson():
            self.decoder.learn(lesson.task, np.vstack(lesson.samples))

    def run(self, errands, minutes=30, until=lambda stage: False):
        """Whether they got done in the time."""
        plan, end = Errands(errands, self.model.classes[0]), self.seconds + 60 * minutes
        while self.seconds < end:
            task = plan.task(stage := self.dialogue.stage(), self.seconds)
            if until(stage) or (errands and not plan.left):
                return True
            self.step(task)
        return False


def left_alone(model, decisions, hours, seed=0, **settings):
    """Plays decisions in a loop. Gives the wakings, what was said, and the share of time asleep."""
    dialogue = dialogue_of(model, notebook := Notebook(), seed, **settings)
    step, asleep = parts_of(model).timing.hop / model.sfreq, 0
    count = round(3600 * hours / step)
    for decision in itertools.islice(itertools.cycle(decisions_of(model, decisions)), count):
        dialogue.send(decision)
        dialogue.advance(step)
        asleep += dialogue.asleep
    return dialogue.wakings, notebook.said, asleep / count
