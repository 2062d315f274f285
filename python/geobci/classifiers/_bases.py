"""What scikit-learn asks of every estimator: tags, the names of features, and output containers."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted


class StackEstimator(BaseEstimator):
    """Its ``X`` has three axes, of which the second counts the channels."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags


class Transformer(TransformerMixin, StackEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[Any]:
        """Names the second axis of what ``transform`` gives: its columns, or a stack's channels.

        Args:
            input_features: The names of the input's channels. By default ``x0``, ``x1`` and so on.

        Returns:
            An array of strings.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If there is not one name for each channel.
        """
        check_is_fitted(self)
        given = None if input_features is None else list(map(str, np.asarray(input_features)))
        if not (count := getattr(self, "n_features_in_", len(given or ()))):
            raise ValueError("Pass the channels' names as input_features, or call fit first.")
        if given is not None and len(given) != count:
            raise ValueError(
                f"input_features should have length equal to the number of channels, {count}, "
                f"but has {len(given)}."
            )
        return np.array(self._names_out(given or [f"x{i}" for i in range(count)]), object)

    def _names_out(self, channels: list[str]) -> Sequence[str]:
        return channels


class StackTransformer(Transformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    def set_output(self, *, transform: str | None = None) -> Self:
        """Lets a pipeline ask all its steps for tables. A stack fits none, and stays an array.

        Args:
            transform: ``"default"``, ``"pandas"``, ``"polars"`` or None, as in scikit-learn.

        Returns:
            This transformer.
        """
        return self
