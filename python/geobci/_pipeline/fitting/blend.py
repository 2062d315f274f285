"""How much each of several discriminants counts, by their scores of held-out windows.

Scores are shaped ``(n_discriminants, n_windows, n_classes)``.
"""

import numpy as np

from ..._support import Floats, Integers

#: How many trials' worth of evidence pulls the blend toward equal shares.
_PULL = 3.0
_RIDGE = 1e-3  # keeps perfect separation finite
#: With a pool that suits the user: the usual share of its scores and of all the user's own, each
#: scaled to unit spread, and the trials' worth that pulls them there.
_POOL_SHARE, _POOL_PULL = 0.3, 6.0
_OWN_SHARE, _OWN_PULL = 0.2, 10.0
#: Before any trial: the odds that a pool suits the user, and by how many deviations its scores
#: then favour a trial's class, on average and from person to person.
_ODDS, _EFFECT, _EFFECT_SPREAD = 2.0, 0.35, 0.25


def own_shares(scores: Floats, labels: Integers, n_trials: int) -> Floats:
    """The positive shares that predict best."""
    return _likeliest(scores, labels, n_trials, pooled=False)


def shares_with_pool(scores: Floats, labels: Integers, trials: Integers, n_trials: int) -> Floats:
    """The last discriminant is a pool's. It counts as far as the trials bear it out."""
    belief = _belief(scores[-1], labels, trials)
    without = np.append(own_shares(scores[:-1], labels, n_trials), 0)
    suited = _likeliest(scores, labels, n_trials, pooled=True)
    return np.asarray(belief * suited + (1 - belief) * without)


def _belief(scores: Floats, labels: Integers, trials: Integers) -> float:
    """The probability that the scores follow the labels, against their being unrelated."""
    from scipy.special import expit

    _, first, places = np.unique(trials, return_index=True, return_inverse=True)
    means = np.column_stack([np.bincount(places, s) / np.bincount(places) for s in scores.T])
    labels, n = labels[first], len(first)
    frequencies = np.bincount(labels, minlength=means.shape[1]) / n
    means -= means.mean(axis=0)
    means -= (means @ frequencies)[:, None]
    z = means[np.arange(n), labels].sum() / np.sqrt(np.sum(means**2 @ frequencies) + 1e-300)
    expected, variance = _EFFECT * np.sqrt(n), 1 + _EFFECT_SPREAD**2 * n
    log_ratio = (z**2 - (z - expected) ** 2 / variance - np.log(variance)) / 2
    # Scores that oppose the labels must not pass for an effect of the wrong sign.
    return float(expit(np.log(_ODDS) + min(log_ratio, z * expected)))


def _likeliest(scores: Floats, labels: Integers, n_trials: int, pooled: bool) -> Floats:
    from scipy.optimize import minimize
    from scipy.special import log_softmax

    spread = scores.std(axis=(1, 2)) + 1e-12
    scores = scores / spread[:, None, None]
    count, truth = len(scores) - pooled, np.eye(scores.shape[2])[labels]
    balanced = (truth / truth.sum(axis=0)).sum(axis=1, keepdims=True) / scores.shape[2]
    pull = _PULL * count / n_trials

    def cost(shares: Floats) -> tuple[float, Floats]:
        logs = log_softmax(np.tensordot(shares, scores, 1), axis=1)
        uneven = np.append(shares[:count] - shares[:count].mean(), [0] * pooled)
        value = -np.sum(balanced * truth * logs) + pull * uneven @ uneven + _RIDGE * shares @ shares
        slope = np.tensordot(scores, balanced * (np.exp(logs) - truth), 2)
        slope = slope + 2 * pull * uneven + 2 * _RIDGE * shares
        if pooled:
            # The pull on the user's own share fades with distance, so as not to hold a strong user.
            off, own = shares[-1] - _POOL_SHARE, shares[:-1].sum() / _OWN_SHARE - 1
            value += (_POOL_PULL * off**2 + _OWN_PULL * _OWN_SHARE**2 * np.log1p(own**2)) / n_trials
            slope[-1] += 2 * _POOL_PULL * off / n_trials
            slope[:-1] += 2 * _OWN_PULL * _OWN_SHARE * own / (1 + own**2) / n_trials
        return value, slope

    optimum = minimize(
        cost,
        np.full(len(scores), 0.3 / count),
        jac=True,
        bounds=[(0.01 / count, None)] * count + [(0, None)] * pooled,
        tol=1e-12,
    )
    return np.asarray(optimum.x / spread)
