"""The decoder's last stages on their own: from outputs to evidence, and from that to commands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._support import Floats, Integers
from ..stages import Detector, Intent, IntentLevels, Settings, Timing, core_rules, task_classes


class Rules(NamedTuple):
    settings: Settings
    classes: Sequence[str]
    timing: Timing

    def evidence(self, detector: Detector, log_odds: Floats, gated: NDArray[np.bool_]) -> Floats:
        """A column for each class, as the decoder puts it out."""
        by_class = np.zeros((len(gated), len(self.classes)))
        by_class[:, task_classes(self.settings, self.classes)] = _core.intent_evidence(
            detector.smoothing(self.timing), log_odds, gated
        )
        return by_class

    def commands(
        self, by_class: Floats, gated: NDArray[np.bool_], levels: IntentLevels | None = None
    ) -> Integers:
        """With ``levels``, by the intent rule, even if the model has others."""
        rules, silent = self.settings.rules, self.settings.silent_classes
        if levels and "intent" not in rules:
            rules = {"intent": Intent()}
        core = core_rules(rules, silent, self.classes, self.timing, levels)
        return _core.decide_commands(core, by_class, gated)
