"""One question, answered over several rounds."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np
import scipy

from ..._support import Floats, Integers
from ..decisions import Decisions, joined
from .reliability import Reliability

Option = TypeVar("Option", bound=Hashable)


class Choice(Generic[Option]):
    """Gathers evidence on which option the user means, until one is sure.

    Get one from :meth:`Model.choice`, and not from this constructor. In each round, :meth:`ask`
    deals a task to each option, the user does the task of the one they mean, and :meth:`tell`
    takes what the decoder made of that. It has no clock: give up when you like.

    Args:
        reliability, options, error, unasked, prior, seed: What ``Model.choice`` hands over.

    Examples:
        >>> tasks = ["left", "right"]
        >>> user = geobci.SimulatedUser(tasks)
        >>> model = geobci.calibrate(user.record(12), tasks)
        >>> decoder, choice = model.decoder(), model.choice(["yes", "no"], seed=0)
        >>> while choice.answer is None:
        ...     choice.tell(decoder.push(user.generate(1000, choice.ask()["no"])))
        >>> choice.answer
        'no'
    """

    def __init__(
        self,
        reliability: Reliability,
        options: Iterable[Option],
        error: float,
        unasked: float | None,
        prior: Mapping[Option, float] | Sequence[float] | None,
        seed: int | np.random.Generator | None,
    ) -> None:
        self._reliability, self._options = reliability, _checked_options(options)
        _require_chance("error", error, 0.5)
        if unasked is not None:
            _require_chance("unasked", unasked, 1)
        self._error, self._needed = error, -math.log(unasked) if unasked else -math.inf
        with np.errstate(divide="ignore"):
            start = np.log(_checked_prior(prior, self._options))
        #: Logarithms, for each option and reading: the prior times the evidence so far.
        self._stakes = start[:, None] + reliability.weights
        self._rng = np.random.default_rng(seed)
        self._deal: Integers | None = None
        self._answer: Option | None = None
        self._rounds = 0

    @property
    def answer(self) -> Option | None:
        """The option that has become sure, or None."""
        return self._answer

    @property
    def probabilities(self) -> dict[Option, float]:
        """For each option, the chance that it is meant, if the user is trying. They sum to 1."""
        return dict(zip(self._options, self._posterior().tolist(), strict=True))

    @property
    def rounds(self) -> int:
        """How many have been told, the gated ones too."""
        return self._rounds

    def ask(self) -> dict[Option, str]:
        """Deals the next round. Until that is told, it gives the same deal again.

        Returns:
            For each option, the class whose task means it in this round.

        Raises:
            RuntimeError: If there is an answer already.
        """
        if self._answer is not None:
            raise RuntimeError(f"The answer is {self._answer!r}. Make a new choice to ask again.")
        classes = self._reliability.classes
        if self._deal is None:
            groups = _even_groups(self._posterior(), len(classes))
            self._deal = self._rng.permutation(len(classes))[groups]
        return {option: classes[k] for option, k in zip(self._options, self._deal, strict=True)}

    def tell(self, decisions: Decisions | Sequence[Decisions]) -> None:
        """Ends the round. One whose windows are all gated, or that has none, changes no belief.

        Args:
            decisions: What the decoder gave from the round's cue to its end, in one piece or as a
                list of pieces. Three or four seconds make a good round.

        Raises:
            RuntimeError: If no round has been asked.
            ValueError: If they are not this model's ``Decisions``. The round then stays open.
        """
        if self._deal is None:
            raise RuntimeError("No round is open. Call ask() before each tell().")
        score = self._score(decisions)
        deal, self._deal, self._rounds = self._deal, None, self._rounds + 1
        if score is None:
            return
        self._stakes = self._stakes + self._reliability.evidence(score).T[deal]
        posterior = self._posterior()
        # Ville's inequality: by luck alone, the stakes ever grow so far with a chance of `unasked`.
        if posterior.max() >= 1 - self._error and evidence_of(self) >= self._needed:
            self._answer = self._options[posterior.argmax()]

    def __repr__(self) -> str:
        state = "open" if self._answer is None else f"answered {self._answer!r}"
        return f"<Choice of {len(self._options)}: {state} after {self._rounds} rounds>"

    def _posterior(self) -> Floats:
        return np.asarray(scipy.special.softmax(self._stakes).sum(axis=1))

    def _score(self, decisions: Decisions | Sequence[Decisions]) -> Floats | None:
        parts = decisions if type(decisions) in (list, tuple) else [decisions]
        classes = self._reliability.classes
        for part in parts:
            if not isinstance(part, Decisions):
                raise ValueError(f"tell takes what decoder.push gives, not {type(part).__name__}.")
            if np.shape(part.probabilities)[1:] != (len(classes),):
                raise ValueError(
                    f"The probabilities are shaped {np.shape(part.probabilities)}, but this choice "
                    f"needs a column for each of {', '.join(classes)}. Use its model's decoder."
                )
        if not parts:
            return None
        probabilities, ends, artifact, _ = joined(parts)  # type: ignore[arg-type]
        return self._reliability.score(probabilities, ends, artifact)


def evidence_of(choice: Choice[Option]) -> float:
    """The logarithm of how much likelier the rounds are from a user who is trying."""
    return float(np.logaddexp.reduce(choice._stakes, axis=None))


def reliability_after(choice: Choice[Option]) -> Reliability:
    """With what the choice has shown of the user."""
    return choice._reliability.after(np.logaddexp.reduce(choice._stakes))


def _even_groups(probabilities: Floats, count: int) -> Integers:
    """A round tells the most if its groups are equally likely. Each option joins the lightest."""
    groups, weights = np.zeros(len(probabilities), np.int64), np.zeros(count)
    for option in np.argsort(-probabilities, kind="stable"):
        groups[option] = lightest = weights.argmin()
        weights[lightest] += probabilities[option]
    return groups


def _checked_options(options: Iterable[Option]) -> list[Option]:
    listed = [] if isinstance(options, str) or not isinstance(options, Iterable) else list(options)
    if not listed or not all(each is not None and isinstance(each, Hashable) for each in listed):
        raise ValueError(f'options must list names or numbers, as ["yes", "no"], not {options!r}.')
    if len(set(listed)) < len(listed):
        twice = next(each for each in listed if listed.count(each) > 1)
        raise ValueError(f"The option {twice!r} is listed twice. List each once.")
    return listed


def _require_chance(name: str, chance: object, limit: float) -> None:
    if not isinstance(chance, float | np.floating) or not 0 < chance < limit:
        raise ValueError(f"{name} must be a chance between 0 and {limit:g}, not {chance!r}.")


def _checked_prior(
    prior: Mapping[Option, float] | Sequence[float] | None, options: list[Option]
) -> Floats:
    given: object = prior
    if isinstance(prior, Mapping):
        given = [prior[each] for each in options] if prior.keys() == set(options) else []
    try:
        weights = np.ones(len(options)) if given is None else np.array(given, float)
    except (TypeError, ValueError):
        weights = np.zeros(0)
    if weights.shape != (len(options),) or (weights < 0).any() or not 0 < weights.sum() < np.inf:
        raise ValueError(
            f"prior must give each of the {len(options)} options a weight of 0 or more, as a list "
            "or a dict, and one of them more than 0."
        )
    return np.asarray(weights / weights.sum())
