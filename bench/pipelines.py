"""Every pipeline on the continuous recordings of study.toml. Usage: pipelines.py DATA"""

import sys
import tomllib
import warnings
from pathlib import Path

import numpy as np

import geobci
from geobci import analysis
from tables import print_header, print_row

#: Each column, and how the names of its subjects begin.
COLUMNS = {
    "`two_days`": "two_days",
    "`mi_openbci`, mean": "openbci",
    "`eegmmidb`, hands": "physionet_hands",
    "`eegmmidb`, feet": "physionet_feet",
}


def main(data: Path) -> None:
    study = tomllib.loads(Path(__file__).with_name("study.toml").read_text("utf-8"))
    scores = analysis.compare(study, root=data).scores
    print_header("Pipeline", *COLUMNS)
    for name in study["pipelines"]:
        own = {s.subject: 100 * s.result.trial_accuracy for s in scores if s.pipeline == name}
        means = (np.mean([own[s] for s in own if s.startswith(k)]) for k in COLUMNS.values())
        print_row(name, *means)


if __name__ == "__main__":
    warnings.simplefilter("ignore", geobci.DataWarning)
    main(Path(sys.argv[1]))
