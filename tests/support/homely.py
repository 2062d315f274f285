"""``geobci home --simulate``, with these ERRANDS, and a plug that is out while PLUG exists."""

import json
import os
from pathlib import Path

from geobci._simulation import amplifier
from geobci._training.talk import Errands
from geobci.cli import main

open_outlet = amplifier.open_outlet


class Cable:
    def __init__(self, *description):
        self._outlet = open_outlet(*description)

    def push_chunk(self, samples, stamps):
        if not Path(os.environ["PLUG"]).exists():
            self._outlet.push_chunk(samples, stamps)


amplifier.open_outlet = Cable
Errands.for_show = lambda *_: Errands(list(map(tuple, json.loads(os.environ["ERRANDS"]))), "left")
main()
