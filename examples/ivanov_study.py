"""The simulated study of Ivanov and Chau (2023, tables 2 to 4), on geobci's simulated user.

Does the sum of a block's trial-wise reinforcement follow the change between two blocks?
Their EEG came from simBCI's head model and ours does not, so expect other counts. It takes
about ten minutes; --blocks 10 gives a quick look.
"""

import argparse
import itertools
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.linalg import eigh
from scipy.signal import butter, sosfiltfilt
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold

import geobci
from geobci.analysis import class_distinct, class_stability, runwise_accuracy

TASKS = ("left", "right")
SKILLS = ("low", "moderate", "high")  # their table 2
CHANNELS = ("Fz", "FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz")  # the nearest to their nine
BANDS = ((8, 30), (8, 11), (9, 13), (11, 19), (17, 30))  # the classifier chooses among all five
VARIANTS = ("running", "sliding", "weighted")
SIGNALS = ("classifier", *VARIANTS)
METRICS = ("distinctness", "stability", "run-wise accuracy")
BOOTSTRAPS = 1000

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
    metrics: np.ndarray  # in the order of METRICS


class Outcomes(NamedTuple):
    """Of one metric, with an entry for each session."""

    people: np.ndarray
    changes: np.ndarray
    sums: dict[str, np.ndarray]  # by signal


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
    C = np.array([geobci.covariances(x[samples].swapaxes(1, 2)) for x in filtered])
    metrics = [
        metric(C[0], labels) for metric in (class_distinct, class_stability, runwise_accuracy)
    ]
    return Block(C, labels, np.array(metrics))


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


def run_study(count: int) -> dict[str, Outcomes]:
    """Run-wise accuracy has no reinforcement, and is set against that of distinctness."""
    pairs = sessions(count)
    people = np.repeat(np.arange(count), len(pairs) // count)
    changes = np.array([second.metrics - first.metrics for first, second in pairs])
    sums = {"classifier": np.array([[classifier_sum(*pair)] * 2 for pair in pairs])}
    sums |= {v: np.array([reinforcement_sums(*pair, v) for pair in pairs]) for v in VARIANTS}
    return {
        metric: Outcomes(people, changes[:, i], {s: sums[s][:, i % 2] for s in SIGNALS})
        for i, metric in enumerate(METRICS)
    }


def cross_tabulate(changes: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Laid out like PUBLISHED. As there, a sum of exactly zero is not counted."""
    return np.bincount((2 * (changes < 0) + (sums < 0))[sums != 0], minlength=4)


def repeated_correlation(x: np.ndarray, y: np.ndarray, people: np.ndarray) -> tuple[float, float]:
    """Bakdash and Marusich's: the correlation within people, and its p."""
    _, person, sizes = np.unique(people, return_inverse=True, return_counts=True)
    r = stats.pearsonr(*(v - (np.bincount(person, v) / sizes)[person] for v in (x, y))).statistic
    df = len(x) - len(sizes) - 1
    return r, 2 * stats.t.sf(abs(r) * np.sqrt(df / (1 - r**2)), df)


def correlation_gap(
    changes: np.ndarray, first: np.ndarray, second: np.ndarray, level: float
) -> np.ndarray:
    """The bootstrap interval of one signal's Spearman correlation less another's."""
    draws = np.random.default_rng(0).integers(len(changes), size=(BOOTSTRAPS, len(changes)))
    ranks = [stats.rankdata(values[draws], axis=1) for values in (changes, first, second)]
    a, b = (stats.pearsonr(ranks[0], other, axis=1).statistic for other in ranks[1:])
    return np.nanquantile(a - b, [(1 - level) / 2, (1 + level) / 2])


def placements(rose: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """For each rise and each fall, 1 if the rise has the higher sum. The mean is the ROC's area."""
    return (1 + np.sign(sums[rose, None] - sums[~rose])) / 2


def delong(rose: np.ndarray, first: np.ndarray, second: np.ndarray) -> float:
    """The p of two signals' ROC curves having the same area."""
    gaps = placements(rose, first) - placements(rose, second)
    variance = sum(stats.sem(gaps.mean(axis=axis)) ** 2 for axis in (0, 1))
    return (
        2 * stats.norm.sf(abs(gaps.mean()) / np.sqrt(variance))
        if variance
        else float(not gaps.any())
    )


def mcnemar(first: np.ndarray, second: np.ndarray) -> float:
    """The exact p of two signals being right equally often."""
    differ = int(np.sum(first != second))
    return stats.binomtest(int(np.sum(first & ~second)), differ).pvalue if differ else 1.0


def holm(p_values: list[float]) -> np.ndarray:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(1, adjusted)


def describe(counts: np.ndarray | tuple[int, ...]) -> str:
    return f"{(counts[0] + counts[3]) / sum(counts):6.1%}  " + "".join(f"{n:4}" for n in counts)


def print_statistics(metric: str, outcomes: Outcomes) -> None:
    """Their section 2.7."""
    people, changes, sums = outcomes
    rose = changes > 0
    print(f"\n{metric.capitalize():26}Spearman (p)      Within people (p)   ROC area")
    for signal, values in sums.items():
        both = stats.spearmanr(changes, values), repeated_correlation(changes, values, people)
        cells = "".join(f"{f'{r:5.2f} ({p:.1g})':19}" for r, p in both)
        print(f"  {signal:24}{cells}{placements(rose, values).mean():5.2f}")
    pairs = [(later, earlier) for earlier, later in itertools.combinations(sums, 2)]
    agrees = {signal: np.sign(values) == np.sign(changes) for signal, values in sums.items()}
    areas = holm([delong(rose, sums[a], sums[b]) for a, b in pairs])
    signs = holm([mcnemar(agrees[a], agrees[b]) for a, b in pairs])
    print(f"{'':26}Spearman's gap     DeLong's p         McNemar's p")
    for (a, b), area, sign in zip(pairs, areas, signs, strict=True):
        low, high = correlation_gap(changes, sums[a], sums[b], 1 - 0.05 / len(pairs))
        print(f"  {f'{a} - {b}':24}{low:5.2f} to {high:5.2f}     {area:<19.1g}{sign:.1g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=100, help="of each skill; the paper has 100")
    blocks = parser.parse_args().blocks
    if blocks < 1:
        parser.error("--blocks must be at least 1")
    study = run_study(blocks)
    print(f"Sign agreement in {7 * blocks} simulated sessions, then the counts of (change, sum):")
    print(f"{'':26}{'geobci':8}  ++  +-  -+  --    {'paper':8}  ++  +-  -+  --")
    for (metric, signal), theirs in PUBLISHED.items():
        ours = cross_tabulate(study[metric].changes, study[metric].sums[signal])
        print(f"{metric:14}{signal:12}{describe(ours)}    {describe(theirs)}")
    for metric, outcomes in study.items():
        print_statistics(metric, outcomes)
    print("\nThe intervals have Bonferroni's correction, and the pairs' p-values Holm's.")


if __name__ == "__main__":
    main()
