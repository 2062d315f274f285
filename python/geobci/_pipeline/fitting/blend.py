"""How much each of several discriminants counts, by their scores of held-out windows.

Scores are shaped ``(n_discriminants, n_windows, n_classes)``.
"""

import numpy as np

from ... import _core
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
    """The positive shares that predict best, with every class counting alike.

    With a ``belief`` in it, the last is a pool's.
    """
    spread = scores.std(axis=(1, 2)) + 1e-12
    rows = (scores / spread[:, None, None]).swapaxes(1, 2).reshape(len(scores), -1)
    weights = 1 / np.bincount(labels)[labels] / len(np.unique(labels))
    each = np.eye(len(scores))
    own = 1 - each[-1] * (belief is not None)
    count, together = own.sum(), np.outer(own, own)
    pull = _PULL / n_trials * (count * np.diag(own) - together) + _RIDGE * each
    shares, trust = np.full(len(scores), 0.3 / count), (belief or 0) ** 2 / n_trials
    # The pull on the user's own share fades with distance, so as not to hold a strong user.
    for _ in range(6 if belief else 1):
        on_own = trust * _OWN_PULL / (1 + (shares @ own / _OWN_SHARE - 1) ** 2)
        on_pool = trust * _POOL_PULL * (1 - own)
        prior = _core.SharePrior(
            2 * (pull + on_own * together + np.diag(on_pool)),
            2 * (on_own * _OWN_SHARE * own + on_pool * _POOL_SHARE),
            0.01 / count * own,
        )
        search = _core.ShareSearch(shares, np.vstack([own, each]), 200, 1e-4)
        shares = _core.likeliest_shares(rows, labels.tolist(), weights, prior, search)
    return np.asarray(shares / spread)
