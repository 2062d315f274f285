"""Covariance matrices of epochs, and of a stream's sliding window."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._support import Floats, Integers, as_floats, as_samples, covariance_settings, rounded

__all__ = ["SlidingCovariance", "Windows", "covariances"]

#: Those that only scale the sample covariance, which is all that the core knows of them.
_RESCALED = ("cov", "corr")


def covariances(
    epochs: ArrayLike,
    estimator: str = "lwf",
    *,
    trace_normalize: bool = False,
    precision: str = "double",
) -> Floats:
    """One covariance matrix an epoch, with each channel's mean removed.

    The sample covariance is ``X X.T / n_times``. It is noisy for short epochs, so the first three
    estimators mix it with a simpler matrix, by a share that they take from the epoch itself.

    Args:
        epochs: Band-passed EEG in any unit, ``(..., n_channels, n_times)``, with any leading
            axes or none.
        estimator: One of:

            - ``"lwf"``: Ledoit-Wolf shrinkage, as scikit-learn's ``ledoit_wolf``;
            - ``"oas"``: oracle approximating shrinkage, as scikit-learn's ``oas``;
            - ``"sch"``: Schäfer-Strimmer shrinkage of the correlations, as pyRiemann's;
            - ``"scm"``: the sample covariance. It is singular for rank-deficient data;
            - ``"cov"``: the same over ``n_times - 1``, as ``numpy.cov``;
            - ``"corr"``: the correlations, as ``numpy.corrcoef``. They have no unit.
        trace_normalize: Divide each matrix by its trace (Kumar et al. 2019, eq. 1).
        precision: ``"double"``, or ``"single"`` for a result in float32. That is twice as fast for
            epochs in float32, which are not copied.

    Returns:
        ``(..., n_channels, n_channels)``. The unit is the input's, squared, unless
        ``trace_normalize`` takes it out.

    Raises:
        ValueError: If the shape or the estimator is wrong, or an epoch is not finite or is flat
            in every channel (for ``"corr"``, in any); it gives the index, counted over all
            leading axes.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(20, 8, 250))
        >>> covariances(epochs).shape
        (20, 8, 8)
    """
    data = as_floats("epochs", epochs, precision)
    if data.ndim < 2:
        raise ValueError(
            f"epochs must be shaped (n_epochs, n_channels, n_times), but its shape is {data.shape}."
        )
    leading = data.shape[:-2]
    stack = data.reshape(math.prod(leading), *data.shape[-2:])
    core = _core.single if stack.dtype == np.float32 else _core
    matrices = core.covariances(stack, _core_settings(estimator, trace_normalize))
    if estimator == "corr" and (flat := _flat_channels(matrices)).any():
        epoch, channel = np.argwhere(flat)[0]
        raise ValueError(
            f"epochs[{epoch}] is flat in channel {channel}, which so has no correlations. Drop "
            'that channel, or use estimator="lwf".'
        )
    _rescale(matrices, estimator, trace_normalize, data.shape[-1])
    return rounded(matrices, precision).reshape(leading + matrices.shape[1:])


def _core_settings(estimator: str, trace_normalize: bool) -> _core.CovarianceSettings:
    if estimator not in (known := [*_core.Estimator.__members__, *_RESCALED]):
        raise ValueError(f"Unknown estimator {estimator!r}. Choose one of: {', '.join(known)}.")
    return covariance_settings("scm" if estimator in _RESCALED else estimator, trace_normalize)


def _flat_channels(matrices: Floats) -> NDArray[np.bool_]:
    """Removing a constant channel's mean leaves its rounding error."""
    variances = matrices.diagonal(axis1=1, axis2=2).astype(float)
    return np.asarray(variances <= 1e-20 * variances.max(axis=1, keepdims=True))


def _rescale(matrices: Floats, estimator: str, trace_normalize: bool, n_times: int) -> None:
    if estimator == "cov" and not trace_normalize:
        matrices *= n_times / (n_times - 1)
    elif estimator == "corr":
        trace = matrices.shape[1] if trace_normalize else 1
        scales = 1 / np.sqrt(trace * matrices.diagonal(axis1=1, axis2=2))
        matrices *= scales[:, :, None] * scales[:, None]


class Windows(NamedTuple):
    """What :meth:`SlidingCovariance.push` gives, with one row for each window.

    Attributes:
        covariances: ``(n_windows, n_channels, n_channels)``.
        samples: ``(n_windows,)``. Each window covers the samples just before this index, counted
            from the start of the stream.
    """

    covariances: Floats
    samples: Integers


class SlidingCovariance:
    """The covariance of a stream's last ``window`` samples, every ``step`` samples.

    Each equals :func:`covariances` of those samples, however long the stream has run.

    Args:
        n_channels: The stream's width.
        window: The samples in each covariance; at least 2.
        step: The samples from one window to the next.
        estimator, trace_normalize: As in :func:`covariances`.

    Raises:
        ValueError: If a size is too small, or the estimator is unknown.

    Examples:
        >>> sliding = SlidingCovariance(n_channels=4, window=100, step=25)
        >>> windows = sliding.push(np.random.default_rng(0).normal(size=(160, 4)))
        >>> windows.covariances.shape, windows.samples.tolist()
        ((3, 4, 4), [100, 125, 150])
    """

    def __init__(
        self,
        n_channels: int,
        window: int,
        step: int,
        estimator: str = "lwf",
        *,
        trace_normalize: bool = False,
    ) -> None:
        unfiltered = np.empty((0, 6))
        signal = _core.SignalSettings(
            n_channels,
            [],
            0,
            unfiltered,
            1,
            [unfiltered],
            window,
            step,
            _core_settings(estimator, trace_normalize),
        )
        self._width = n_channels
        self._scaling = estimator, trace_normalize, window
        self._core = _core.FeatureChain(signal, [], None, [], None)

    def push(self, chunk: ArrayLike) -> Windows:
        """Takes the next samples. How the stream is cut into chunks makes no difference.

        Args:
            chunk: Band-passed EEG, ``(n_samples, n_channels)``, of any length.

        Returns:
            The windows that these samples complete, less any that hold NaN or are all flat
            (for ``"corr"``, flat in any channel).

        Raises:
            ValueError: If the chunk has another shape.
        """
        ends, present, matrices, *_ = self._core.push(as_samples("chunk", chunk, self._width), True)
        if self._scaling[0] == "corr":
            present[present] = ~_flat_channels(matrices[0, present]).any(axis=1)
        windows = Windows(matrices[0, present], ends[present])
        _rescale(windows.covariances, *self._scaling)
        return windows

    def reset(self) -> None:
        """Forgets the stream so far, and counts samples from 0 again."""
        self._core.restart()
