"""The tables of docs/accuracy.md, on faults that are injected into real EEG."""

import argparse
import gzip
import itertools
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import geobci
from geobci._pipeline.model import bare_decoder
from tables import print_header, print_row

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.faults import FAULTS, spoiled, swapped
from support.public_eeg import TWO_DAYS, Runs, continuous

ONSET = 30.0  # seconds into the first test run; the fault then lasts through all runs
#: Where the channels of two_days lie, in steps of the 10-10 grid. Neighbours are up to 2 apart.
GRID = [
    (-2, 0),
    (2, 0),
    (0, 0),
    (-1, 1),
    (1, 1),
    (-3, 1),
    (3, 1),
    (-1, -1),
    (1, -1),
    (-3, -1),
    (3, -1),
]

SCORES = ("Right", "Hits", "Gated", "False a minute")

Person = tuple[geobci.Model, Runs]


def read_set(folder: Path, name: str, people: range) -> list[Runs]:
    if name == "later_day":
        later = [geobci.read_recording(path) for path in sorted((folder / name).glob("*.xdf"))]
        return [Runs(continuous(folder)["two_days"][0].train, later, TWO_DAYS)]
    if name != "forty_people":
        return continuous(folder)[name]

    def read(person: int, run: int) -> geobci.Recording:
        packed = folder / name / f"S{person:03}R{run:02}.edf.gz"
        with tempfile.TemporaryDirectory() as scratch:
            (path := Path(scratch, packed.stem)).write_bytes(gzip.decompress(packed.read_bytes()))
            return geobci.read_recording(path)

    events = {"T1": "left", "T2": "right"}
    return [Runs([read(p, 4), read(p, 8)], [read(p, 12)], events) for p in people]


def inject(runs: list[geobci.Recording], channel: str, fault: str) -> list[geobci.Recording]:
    return [spoiled(run, channel, fault, 0 if i else ONSET) for i, run in enumerate(runs)]


def scores(model: geobci.Model, runs: list[geobci.Recording]) -> np.ndarray:
    """The figures of SCORES: three percentages, and false commands a minute of idling."""
    result = geobci.evaluate(model, runs)
    shares = np.array([result.trial_accuracy, result.hit_rate, result.gated])
    return np.append(100 * shares, result.false_per_ungated_minute)


def watch(decoder: geobci.Decoder, run: geobci.Recording) -> Iterator[tuple[float, dict[str, str]]]:
    """The bad channels after each eighth of a second."""
    decoder.restart()
    hop = round(run.sfreq / 8)
    for first in range(0, len(run.data), hop):
        decoder.push(run.data[first : first + hop])
        yield decoder.samples / run.sfreq, decoder.bad_channels


def naming(model: geobci.Model, run: geobci.Recording, channel: str) -> tuple[float, str]:
    """Seconds from the onset until the channel is named, and the cause given."""
    for time, bad in watch(model.decoder(), run):
        if time > ONSET and channel in bad:
            return time - ONSET, bad[channel]
        if time > ONSET + 20:
            break
    return np.inf, ""


def one_fault(name: str, people: list[Person], every: int) -> dict[str, tuple[str, list[float]]]:
    """Prints a set's table. Gives each fault's cell of the summary, and its times to be named."""
    clean = np.mean([scores(model, runs.test) for model, runs in people], axis=0)
    print_header(name, "Cases", *SCORES, "Named", "With that cause", "Median s", "Slowest s")
    print_row("none", len(people), *clean, *[""] * 4)
    found = {"untouched": (f"0, {clean[2]:.1f}", [])}
    for turn, fault in enumerate(FAULTS):
        results, delays, causes = [], [], []
        for index, (model, runs) in enumerate(people):
            own = []
            for channel in model.channels[(turn + index) % every :: every]:
                faulty = inject(runs.test, channel, fault)
                own.append(scores(model, faulty))
                delay, cause = naming(model, faulty[0], channel)
                delays += [delay] if cause else []
                causes.append(cause)
            results.append(np.mean(own, axis=0))
        times = (f"{np.median(delays):.2f}", f"{max(delays):.2f}") if delays else ("", "")
        mean = np.mean(results, axis=0)
        print_row(fault, len(causes), *mean, len(delays), causes.count(fault), *times, digits=2)
        cell = f"{mean[0] - clean[0]:+z.1f}, {mean[2]:.1f}"
        found[fault] = cell, delays + [np.inf] * causes.count("")
    return found


def summary(data: Path) -> None:
    columns = {}
    for title, name, every in (
        ("`two_days`, each channel", "two_days", 1),
        ("`mi_openbci`, every third", "mi_openbci", 3),
        ("`forty_people` 13-20, every eleventh", "forty_people", 11),
    ):
        splits = read_set(data, name, range(13, 21))
        people = [(geobci.calibrate(runs.train, runs.events), runs) for runs in splits]
        columns[title] = one_fault(name, people, every)
    print_header("One channel is", *columns, "Median time to name it", "Named within 20 s")
    for fault in ("untouched", *FAULTS):
        cells, times = zip(*(column[fault] for column in columns.values()), strict=True)
        delays = np.concatenate(times)
        median = f"{np.median(delays):.1f} s" if len(delays) else ""
        named = f"{np.isfinite(delays).sum()} of {len(delays)}" if len(delays) else ""
        print_row(fault[0].upper() + fault[1:], *cells, median, named)


def two_faults(model: geobci.Model, runs: Runs, every: int) -> None:
    pairs = list(itertools.combinations(model.channels, 2))[::every]
    faults = itertools.cycle(itertools.combinations_with_replacement(("flat", "noisy", "NaN"), 2))
    results = np.array([
        scores(model, inject(inject(runs.test, first, one), second, other))
        for (first, second), (one, other) in zip(pairs, faults, strict=False)
    ])  # fmt: skip
    print_header("Two bad channels of two_days", *SCORES)
    print_row("none", *scores(model, runs.test))
    print_row(f"mean of {len(pairs)} pairs", *results.mean(axis=0))
    print_row("worst of each", *results[:, :2].min(axis=0), *results[:, 2:].max(axis=0))


def untouched(name: str, people: list[Person], options: dict[str, object]) -> list[object]:
    """A row of the table. Each alarm is printed, to be looked at."""
    looks, alarms, changes, warned = Counter[str](), Counter[tuple[str, str, str]](), [], 0
    for model, runs in people:
        decoder = model.decoder()
        for run in runs.test:
            for _, bad in watch(decoder, run):
                looks.update(all=1, any=bool(bad), channels=len(model.channels), bad=len(bad))
                alarms.update((run.name, channel, cause) for channel, cause in bad.items())
        without = geobci.calibrate(runs.train, runs.events, **options | {"repair": False})
        changes.append(scores(model, runs.test) - scores(without, runs.test))
        warned += sum(bool(cap_findings(model, run)) for run in runs.test)
    for (run, channel, cause), count in alarms.items():
        print(f"{run}: {channel} {cause} for {count / 8:.0f} s")
    shares = (looks["bad"] / looks["channels"], looks["any"] / looks["all"])
    right, _, gated, _ = np.mean(changes, axis=0)
    checks = f"{warned} of {sum(len(runs.test) for _, runs in people)}"
    return [name, *(f"{share:.2%}" for share in shares), f"{right:+.2f}", f"{gated:+.2f}", checks]


def cap_findings(model: geobci.Model, run: geobci.Recording) -> list[str]:
    columns = [run.channels.index(name) for name in model.channels]
    return bare_decoder(model).check_cap(run.data[: round(15 * run.sfreq), columns])()


def swaps(name: str, people: list[Person], every: int) -> list[object]:
    named = []
    for model, runs in people:
        for i, j in list(itertools.combinations(range(len(model.channels)), 2))[::every]:
            if name in ("two_days", "later_day") and np.hypot(*np.subtract(GRID[i], GRID[j])) <= 2:
                continue
            first, second = model.channels[i], model.channels[j]
            findings = cap_findings(model, swapped(runs.test[0], first, second))
            named.append(len(findings) == 1 and findings[0].startswith(f"{first} and {second} "))
    return [name, len(named), sum(named)]


def main() -> None:
    sets = ["two_days", "later_day", "mi_openbci", "forty_people"]
    tables = ["untouched", "swaps", "one", "two"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public EEG")
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--tables", nargs="+", choices=tables, default=tables)
    parser.add_argument(
        "--people", type=int, nargs=2, default=(13, 20), help="first and last of forty"
    )
    parser.add_argument("--every", type=int, default=1, help="take only every so-manyth channel")
    parser.add_argument("--pipeline", default="auto")
    parser.add_argument("--idle", action="store_true", help="calibrate with an idle state")
    parser.add_argument("--summary", action="store_true", help="only the manual's table")
    args = parser.parse_args()
    warnings.simplefilter("ignore", geobci.DataWarning)
    if args.summary:
        return summary(args.data)

    clean_rows, swap_rows = [], []
    for name in args.sets:
        splits = read_set(args.data, name, range(args.people[0], args.people[1] + 1))
        options: dict[str, object] = {"pipeline": args.pipeline}
        if args.idle:
            options["idle"] = "rest" if "rest" in splits[0].events.values() else True
        people = [(geobci.calibrate(runs.train, runs.events, **options), runs) for runs in splits]
        if "untouched" in args.tables:
            clean_rows.append(untouched(name, people, options))
        if "swaps" in args.tables:
            swap_rows.append(swaps(name, people, args.every))
        if "one" in args.tables:
            one_fault(name, people, args.every)
        if "two" in args.tables and name == "two_days":
            two_faults(*people[0], args.every)
    if clean_rows:
        print_header(
            "Untouched",
            "A channel is under repair",
            "Any channel is",
            "Right",
            "Gated",
            "Cap alarms",
        )
    for row in clean_rows:
        print_row(*row)
    if swap_rows:
        print_header("Swaps", "Cases", "Named")
    for row in swap_rows:
        print_row(*row)


if __name__ == "__main__":
    main()
