"""The station's way to other programs: keys, OSC and UDP."""

from collections.abc import Callable

from .._live import Outputs, OutputSettings
from .._pipeline import Model


class Programs:
    """Opening them takes a moment, so they stay open until their settings or the model change.

    Attributes:
        keys: Whether key presses have been asked for. That is never stored.
    """

    def __init__(self, page_has: Callable[[str], bool], report: Callable[[str], None]) -> None:
        self._page_has, self._report = page_has, report
        self.keys = False
        self.outputs: Outputs | None = None
        self._basis: object = None

    def open(self, settings: OutputSettings, model: Model, ask_for_keys: bool) -> Outputs:
        keys = self.keys or ask_for_keys
        basis = settings, model, keys
        if self.outputs is None or self.outputs.trouble or basis != self._basis:
            self.close()
            self.outputs = Outputs(settings, model, self._report, keys, self._page_has)
            self._basis, self.keys = basis, keys
            for sentence in self.outputs.describe():
                self._report(sentence)
            if not model.settings["idle"]:
                self._report(
                    "EXPECT FALSE COMMANDS: this model has not learned idling. Set idle = true "
                    "under [decoder] in the settings file, start again, and calibrate."
                )
        return self.outputs

    def close(self) -> None:
        outputs, self.outputs, self.keys = self.outputs, None, False
        if outputs:
            outputs.close()
