"""Makes the starter pool that ships with geobci, from PhysioNet's subjects 1 to 40.

python bench/starter_pool.py DATA
"""

import argparse
from pathlib import Path

import geobci

EVENTS = {"T0": "rest", "T1": "left", "T2": "right"}
OPTIONS = {"interval": (0.5, 4.0)}  # each task and each rest lasts 4.1 s
_FILE = Path(__file__).parents[1] / "python/geobci/_pipeline/pooling/starter.geobci-pool"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds forty_people")
    parser.add_argument("--output", type=Path, default=_FILE)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    folder = arguments.data / "forty_people"
    people = [
        geobci.read_recordings(sorted(folder.glob(f"S{person:03}R*.edf*")))
        for person in range(1, 41)
    ]
    pool = geobci.pool(people, EVENTS, n_jobs=arguments.jobs, **OPTIONS)
    pool.save(arguments.output)
    print(f"{pool}: {arguments.output.stat().st_size / 1e6:.2f} MB in {arguments.output}")


if __name__ == "__main__":
    main()
