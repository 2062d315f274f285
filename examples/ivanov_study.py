"""The simulated study of Ivanov and Chau (2023, tables 2 to 4), on geobci's simulated user.

Does the sum of a block's trial-wise reinforcement have the sign of the change between two blocks?
Their EEG came from simBCI's head model and ours does not, so expect other counts. It takes
about ten minutes; --blocks 10 gives a quick look.
"""

import argparse
import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.signal import butter, sosfiltfilt
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold

import geobci
from geobci.analysis import class_distinct, class_stability

TASKS = ("left", "right")
SKILLS = ("low", "moderate", "high")  # their table 2
CHANNELS = ("Fz", "FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz")  # the nearest to their nine
BANDS = ((8, 30), (8, 11), (9, 13), (11, 19), (17, 30))  # the classifier chooses among all five
VARIANTS = ("running", "sliding", "weighted")

#: Their table 4, simulated data: (sum positive, sum negative) where the block-wise change was
#: positive, then where it was negative.
PUBLISHED = {
    ("distinctness", "classifier"): (187, 87, 190, 74),
    ("distinctness", "running"): (195, 151, 0, 354),
    ("distinctness", "sliding"): (318, 28, 18, 336),
    ("distinctness", "weighted"): (335, 11, 11, 343),
    ("stability", "classifier"): (183, 89, 194, 72),
    ("stability", "running"): (0, 357, 0, 343),
    ("stability", "sliding"): (6, 351, 0, 343),
    ("stability", "weighted"): (198, 159, 1, 342),
}


class Block(NamedTuple):
    covariances: np.ndarray  # (bands, trials, channels, channels)
    labels: np.ndarray


def record_block(user: geobci.SimulatedUser) -> Block:
    """Twenty trials of each task; of each, the middle two of its four seconds."""
    run = user.record(trials=20)
    data = run.data[:, [run.channels.index(name) for name in CHANNELS]]
    cues, labels = map(np.array, zip(*run.events, strict=True))
    samples = cues[:, None] + np.arange(round(run.sfreq), round(3 * run.sfreq))
    filtered = (
        sosfiltfilt(butter(4, band, "bandpass", fs=run.sfreq, output="sos"), data, axis=0)
        for band in BANDS
    )
    return Block(
        np.array([geobci.covariances(x[samples].swapaxes(1, 2)) for x in filtered]), labels
    )


def sessions(count: int) -> list[tuple[Block, Block]]:
    """Their table 3: `count` sessions for each of the six changes, and as many with no change.

    Both blocks of a session are the same person on the same day, with noise of their own.
    """
    pairs = []
    for seed in range(count):
        first, second = {}, {}
        for i, skill in enumerate(SKILLS):
            user = geobci.SimulatedUser(TASKS, skill=skill, seed=seed)
            user.generate(1 + i * 5000)  # or the three would share their noise sample by sample
            first[skill] = record_block(user)
            if i == seed % len(SKILLS):
                second[skill] = record_block(user)
        pairs += [(first[a], first[b]) for a, b in itertools.permutations(SKILLS, 2)]
        pairs += [(first[skill], block) for skill, block in second.items()]
    return pairs


def csp_lda(train: np.ndarray, labels: np.ndarray, test: np.ndarray) -> np.ndarray:
    left, right = (train[labels == task].mean(axis=0) for task in TASKS)
    filters = eigh(left, left + right)[1][:, [0, 1, -2, -1]]
    known, new = (np.log(np.einsum("cf,tcd,df->tf", filters, C, filters)) for C in (train, test))
    return (
        LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto").fit(known, labels).predict(new)
    )


def classifier_sum(first: Block, second: Block) -> int:
    """+1 for each right answer and -1 for each wrong one, in the band that validates best."""
    y = first.labels
    folds = list(StratifiedKFold(3).split(y, y))
    scores = [
        sum(np.sum(csp_lda(C[a], y[a], C[b]) == y[b]) for a, b in folds) for C in first.covariances
    ]
    best = np.argmax(scores)
    answers = csp_lda(first.covariances[best], y, second.covariances[best])
    return int(np.where(answers == second.labels, 1, -1).sum())


def reinforcement_sums(first: Block, second: Block, variant: str) -> np.ndarray:
    """Of distinctness and of stability, over the second block."""
    coach = geobci.Reinforcement(TASKS, variant)
    for covariance, label in zip(first.covariances[0], first.labels, strict=True):
        coach.add(covariance, label)
    coach.end_block()
    scores = [
        coach.add(C, label) for C, label in zip(second.covariances[0], second.labels, strict=True)
    ]
    return np.sum([(score.distinctness_change, score.stability_change) for score in scores], axis=0)


def cross_tabulate(count: int) -> dict[tuple[str, str], np.ndarray]:
    """Laid out like PUBLISHED. As there, a sum of exactly zero is not counted."""
    counts: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(4, int))
    for first, second in sessions(count):
        sums = {variant: reinforcement_sums(first, second, variant) for variant in VARIANTS}
        sums["classifier"] = np.full(2, classifier_sum(first, second))
        for i, (name, metric) in enumerate(
            (("distinctness", class_distinct), ("stability", class_stability))
        ):
            before, after = (
                metric(block.covariances[0], block.labels) for block in (first, second)
            )
            for variant, total in sums.items():
                counts[name, variant][2 * int(after < before) + int(total[i] < 0)] += total[i] != 0
    return counts


def describe(counts: np.ndarray | tuple[int, ...]) -> str:
    return f"{(counts[0] + counts[3]) / sum(counts):6.1%}  " + "".join(f"{n:4}" for n in counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=100, help="of each skill; the paper has 100")
    blocks = parser.parse_args().blocks
    if blocks < 1:
        parser.error("--blocks must be at least 1")
    ours = cross_tabulate(blocks)
    print(f"Sign agreement in {7 * blocks} simulated sessions, then the counts of (change, sum):")
    print(f"{'':26}{'geobci':8}  ++  +-  -+  --    {'paper':8}  ++  +-  -+  --")
    for (metric, variant), theirs in PUBLISHED.items():
        print(f"{metric:14}{variant:12}{describe(ours[metric, variant])}    {describe(theirs)}")


if __name__ == "__main__":
    main()
