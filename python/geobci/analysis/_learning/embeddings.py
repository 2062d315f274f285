"""Maps of the trials in two dimensions, by t-SNE."""

from typing import Any

import numpy as np

from ... import geometry
from ..._support import Floats, Integers
from .._tables import DataFrame, frame
from .measuring import Measurements
from .periods import period_of

_MOST_TRIALS = 600


def embed_covariances(measured: Measurements) -> DataFrame:
    """Under the Riemannian distance, in the first band: as recorded, and with each run recentered
    (Benaroch et al. 2021, figure 5)."""
    runs = [run.trials for run in measured.runs if run.sound]
    recorded = np.concatenate([run.covariances[0] for run in runs])
    centered = np.concatenate([geometry.recenter(r.covariances[0], r.references[0]) for r in runs])
    taken = _sample(len(recorded))
    table = _trials(measured).iloc[taken].reset_index(drop=True)
    for suffix, matrices in (("", recorded), ("_recentered", centered)):
        distances = geometry.pairwise_distance(matrices[taken])
        table[[f"x{suffix}", f"y{suffix}"]] = _tsne(distances, metric="precomputed")
    return table


def embed_band_power(measured: Measurements) -> DataFrame:
    """Trials, and with them each day's class means (Hehenberger et al. 2021, "Patterns")."""
    trials = _trials(measured)[["day", "class"]]
    power = np.concatenate([run.trials.power for run in measured.runs if run.sound], axis=1)
    features = relative_power(np.hstack(list(power)), trials["day"])
    means = features.groupby([trials["day"], trials["class"]], sort=False).mean()
    taken = _sample(len(trials))
    rows = [(*trial, "trial") for trial in trials.iloc[taken].itertuples(index=False)]
    table = frame(rows + [(*key, "mean") for key in means.index], columns=["day", "class", "kind"])
    table.insert(1, "period", table["day"].map(period_of(list(trials["day"].unique()))))
    table[["x", "y"]] = _tsne(np.vstack([features.iloc[taken], means]))
    return table


def relative_power(power: Floats, days: DataFrame) -> DataFrame:
    """In decibels, against each feature's mean of that day."""
    table = frame(power)
    return 10 * np.log10(table / table.groupby(days.to_numpy()).transform("mean"))


def _trials(measured: Measurements) -> DataFrame:
    rows = [
        (run.day, number, measured.inputs.classes[label])
        for number, run in enumerate(measured.runs, 1)
        if run.sound
        for label in run.trials.labels
    ]
    return frame(rows, columns=["day", "run", "class"])


def _sample(count: int) -> Integers:
    return np.sort(np.random.default_rng(0).permutation(count)[:_MOST_TRIALS])


def _tsne(points: Floats, **options: Any) -> Floats:
    from sklearn.manifold import TSNE

    perplexity = min(30, (len(points) - 1) / 3)
    tsne = TSNE(perplexity=perplexity, init="random", max_iter=500, random_state=0, **options)
    return np.asarray(tsne.fit_transform(points), float)
