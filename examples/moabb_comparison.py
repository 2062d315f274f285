"""FilterBankClassifier beside MOABB's tangent-space regression, on files that are on this machine.

    pip install moabb
    python examples/moabb_comparison.py FOLDER

FOLDER holds runs 4, 8 and 12 of PhysioNet's EEG Motor Movement/Imagery Dataset, named as in
S001R04.edf or S001R04.edf.gz. Nothing is downloaded.
"""

import argparse
import tempfile
from pathlib import Path

import mne
import pandas as pd
from moabb.datasets.base import BaseDataset
from moabb.evaluations import CrossSessionEvaluation, WithinSessionEvaluation
from moabb.paradigms import LeftRightImagery
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy.stats import wilcoxon
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import geobci

TASKS = {"T1": "left_hand", "T2": "right_hand"}
EVALUATIONS = {"within": WithinSessionEvaluation, "across": CrossSessionEvaluation}
PEER = "Tangent space + LR, pyRiemann"


class LocalFiles(BaseDataset):
    """With ``apart``, each of a person's three runs counts as a session."""

    def __init__(self, folder: Path, people: list[int], apart: bool) -> None:
        self.folder, self.apart = folder, apart
        events = {"left_hand": 1, "right_hand": 2}
        super().__init__(people, 3 if apart else 1, events, "LocalFiles", [0.5, 3.5], "imagery")

    def data_path(self, subject: int, *_: object, **__: object) -> list[Path]:
        return sorted(self.folder.glob(f"S{subject:03}R*.edf*"))

    def _get_single_subject_data(self, subject: int) -> dict[str, dict[str, mne.io.RawArray]]:
        runs = {str(i): as_raw(path) for i, path in enumerate(self.data_path(subject))}
        return {name: {"0": run} for name, run in runs.items()} if self.apart else {"0": runs}


def as_raw(path: Path) -> mne.io.RawArray:
    run = geobci.read_recording(path)
    raw = mne.io.RawArray(1e-6 * run.data.T, mne.create_info(run.channels, run.sfreq, "eeg"))
    cues = {sample / run.sfreq: TASKS[label] for sample, label in run.events if label in TASKS}
    return raw.set_annotations(mne.Annotations(list(cues), 0, list(cues.values())))


def compare(folder: Path, people: list[int], evaluations: list[str], cache: str) -> pd.DataFrame:
    """A row for each evaluation, pipeline and person."""
    sfreq = geobci.read_recording(LocalFiles(folder, people, False).data_path(people[0])[0]).sfreq
    pipelines = {
        PEER: make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression()),
        "Tangent space + LR, geobci": make_pipeline(
            geobci.Covariances("oas"), geobci.TangentSpace(), LogisticRegression()
        ),
        "FilterBankClassifier": make_pipeline(geobci.FilterBankClassifier(sfreq)),
    }
    tables = []
    for kind in map(EVALUATIONS.get, evaluations):
        dataset = LocalFiles(folder, people, apart=kind is CrossSessionEvaluation)
        evaluation = kind(LeftRightImagery(), [dataset], random_state=0, hdf5_path=cache)
        tables.append(evaluation.process(pipelines).assign(evaluation=kind.__name__))
    columns = ["evaluation", "pipeline", "subject"]
    return pd.concat(tables).groupby(columns, observed=True)[["score", "time"]].mean()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--people", type=int, help="use only the first so many")
    parser.add_argument("--evaluations", nargs="+", choices=EVALUATIONS, default=list(EVALUATIONS))
    parser.add_argument("--cache", help="a folder in which MOABB keeps results, to go on from")
    arguments = parser.parse_args()
    people = sorted({int(path.name[1:4]) for path in arguments.folder.glob("S???R*.edf*")})
    if not people:
        parser.error(f"{arguments.folder} has no files like S001R04.edf")
    mne.set_log_level("ERROR")
    with tempfile.TemporaryDirectory() as scratch:
        table = compare(
            arguments.folder,
            people[: arguments.people],
            arguments.evaluations,
            arguments.cache or scratch,
        )
    print("| Evaluation | Pipeline | ROC AUC | Better, worse than pyRiemann | Wilcoxon's p |")
    print("|---|---|--:|--:|--:|")
    for (evaluation, pipeline), rows in table.groupby(level=[0, 1], observed=True):
        gains = rows["score"].to_numpy() - table.loc[evaluation, PEER]["score"].to_numpy()
        p = f"{wilcoxon(gains).pvalue:.2g}" if gains.any() else "-"
        print(
            f"| {evaluation.removesuffix('Evaluation')} | {pipeline} "
            f"| {rows['score'].mean():.3f} +- {rows['score'].sem():.3f} "
            f"| {(gains > 0).sum()}, {(gains < 0).sum()} | {p} |"
        )


if __name__ == "__main__":
    main()
