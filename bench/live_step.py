"""The step of `auto` at a stream's real pace, with the processor asleep between steps.

python bench/live_step.py [RELEASE]

RELEASE is a folder that another version was installed into, by pip install --target. The two take
turns, in a process each.
"""

import itertools
import json
import sys
import time

import numpy as np

import geobci
from against_release import output_of
from timing import seconds_for, spell_time

_CHANNELS, _RATE, _HOP = 32, 512, 32
_ROUNDS, _STEPS = 8, 250


def measure() -> dict[str, list[float]]:
    """Half a hop of sleep slows a step about as much as a whole one does."""
    random = np.random.default_rng(0)
    stream = random.normal(size=(96 * _RATE, _CHANNELS)) @ (
        np.eye(_CHANNELS) + random.normal(size=(_CHANNELS, _CHANNELS)) / np.sqrt(_CHANNELS)
    )
    for second in range(96):
        stream[second * _RATE : (second + 1) * _RATE, second % 4] *= 0.5
    cues = [(second * _RATE, str(second % 4)) for second in range(96)]
    model = geobci.calibrate(
        geobci.Recording(stream, _RATE, None, cues),
        list("0123"),
        step=_HOP / _RATE,
        interval=(0, 1),
    )
    ways = {"`push_into`": _HOP}
    if hasattr(geobci.Decoder, "settle"):
        ways |= {"With `settle`": _HOP, "An empty chunk": 0}
    decoders = {way: model.decoder() for way in ways}
    out, times = model.decoder().buffers(_HOP), {way: [] for way in ways}
    for decoder in decoders.values():
        decoder.push(stream)
    for hop in itertools.islice(stream.reshape(-1, _HOP, _CHANNELS), _STEPS):
        for way, decoder in decoders.items():
            time.sleep(_HOP / _RATE / 2)
            chunk = hop[: ways[way]].copy()  # as if it had just come
            times[way].append(seconds_for(lambda d=decoder, x=chunk: d.push_into(x, out)))
            if "settle" in way:
                decoder.settle()
    return times


def main(release: str | None = None) -> None:
    sides = {"": None} | ({"The release's ": release} if release else {})
    times: dict[str, list[float]] = {}
    for _, (side, folder) in itertools.product(range(_ROUNDS), sides.items()):
        for way, found in output_of(__file__, "--json", folder, OMP_NUM_THREADS="1").items():
            times.setdefault(side + way, []).extend(found)
    print("| | Median | 99th percentile | 99.9th |\n|---|--:|--:|--:|")
    for way, found in times.items():
        print(f"| {way} | {' | '.join(map(spell_time, np.quantile(found, [0.5, 0.99, 0.999])))} |")


if __name__ == "__main__":
    if sys.argv[1:] == ["--json"]:
        print(json.dumps(measure()))
    else:
        main(*sys.argv[1:])
