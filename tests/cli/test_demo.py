"""The demonstration, as a newcomer runs it."""

import re
import signal

from support.common import run_process
from support.live import Geobci
from support.pages import Client


def test_the_demo_shows_adaptive_beside_static():
    shown = run_process("demo").stdout
    adaptive, static = (int(re.search(rf"{k},.*?(\d+)%", shown)[1]) for k in ("adaptive", "static"))
    assert "Simulated day 2, 60 trials" in shown
    assert static < adaptive < 100
    assert adaptive >= 75
    assert "one simulated person" in shown and "--seed" in shown
    assert "geobci demo --page" in shown


def test_the_demo_offers_the_training_page():
    with Geobci("demo", "--page") as demo, Client(demo.address()) as experimenter:
        assert experimenter.begin("baseline-open")["day"]["simulated"]
        demo.finish(signal.SIGINT)
    assert "baseline-open-1.xdf (stopped)" in demo.text
