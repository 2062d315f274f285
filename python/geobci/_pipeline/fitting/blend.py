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
_POOL_SHARE, _POOL_PULL = 0.45, 15.0
_OWN_SHARE, _OWN_PULL = 0.08, 40.0


def likeliest_shares(
    scores: Floats, labels: Integers, n_trials: int, belief: float | None = None
) -> Floats:
    """The positive shares that predict best. With a ``belief`` in it, the last is a pool's."""
    from scipy.optimize import minimize
    from scipy.special import log_softmax

    pooled = belief is not None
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
        if belief:
            # The pull on the user's own share fades with distance, so as not to hold a strong user.
            off, own = shares[-1] - _POOL_SHARE, shares[:-1].sum() / _OWN_SHARE - 1
            on_pool, on_own = (belief**2 * each / n_trials for each in (_POOL_PULL, _OWN_PULL))
            value += on_pool * off**2 + on_own * _OWN_SHARE**2 * np.log1p(own**2)
            slope[-1] += 2 * on_pool * off
            slope[:-1] += 2 * on_own * _OWN_SHARE * own / (1 + own**2)
        return value, slope

    optimum = minimize(
        cost,
        np.full(len(scores), 0.3 / count),
        jac=True,
        bounds=[(0.01 / count, None)] * count + [(0, None)] * pooled,
        tol=1e-12,
    )
    return np.asarray(optimum.x / spread)
