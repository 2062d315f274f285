"""Which letter or word comes next: by the language's word frequencies, and the user's own words."""

import bisect
import functools
import itertools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from ..._support import import_extra

_VOCABULARY = 30_000
_UNKNOWN = 0.03  # the share of words that are in no list
_OFFERED, _WORTH_OFFERING = 6, 0.02
#: The chance that a user spells on, though the word is on offer.
_OVERLOOKED = 0.15
#: The user's own words never weigh more than this, and half as much when there are so many.
_OWN_WORDS, _OWN_PAIRS = (0.3, 200), (0.5, 3)
_ELIDED = {"fr": ("C", "D", "J", "L", "M", "N", "S", "T", "QU")}
_ENDS = ".?!"


class _List:
    """Words with their shares. A word includes the space or apostrophe that ends it."""

    def __init__(self, counts: Mapping[str, float]) -> None:
        self.total, self._words = sum(counts.values()), sorted(counts)
        self._shares = [counts[word] / self.total for word in self._words]
        self._sums = [0.0, *itertools.accumulate(self._shares)]

    def share(self, start: str) -> float:
        first, end = self._span(start)
        return self._sums[end] - self._sums[first]

    def commonest(self, start: str, count: int) -> list[str]:
        places = sorted(range(*self._span(start)), key=self._shares.__getitem__, reverse=True)
        return [self._words[place] for place in places[:count]]

    def _span(self, start: str) -> tuple[int, int]:
        first, end = (bisect.bisect_left(self._words, s) for s in (start, start + "\U0010ffff"))
        return first, end


class Words:
    """All text is in capitals. ``letters`` has the commonest first."""

    def __init__(self, language: str, letters: str, known: Iterable[str] = ()) -> None:
        self.letters = "".join(dict.fromkeys(" " + letters.upper()))
        self._language = _frequencies(language, self.letters)
        self._word = re.compile(r"[^ ']*[ ']" if language in _ELIDED else r"[^ ]* ")
        ranks = [1 / (rank + 5) for rank in range(len(self.letters))]
        self._spelling = {c: rank / sum(ranks) for c, rank in zip(self.letters, ranks, strict=True)}
        self._own: Counter[str] = Counter()
        self._after: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for text in known:
            self.learn(text)

    def learn(self, text: str) -> None:
        for sentence in re.split(f"[{_ENDS}]", _spelled(text, self.letters)):
            words = self._word.findall(" ".join(sentence.split()) + " ")
            for before, word in itertools.pairwise(["", *filter(str.strip, words)]):
                self._own[word] += 1
                self._after[before][word] += 1

    def begun(self, text: str) -> str:
        """The last word, as far as it is written."""
        return self._word.sub("", text)

    def following(self, text: str, passed: Collection[str] = ()) -> dict[str, float]:
        """The chance of each letter, and of the likeliest whole words, which are longer than one.

        ``passed`` are words that were on offer earlier in this word, and were not taken.
        """
        start, lists = self.begun(text), self._lists(text)

        def share(beginning: str) -> float:
            listed = sum(weight * words.share(beginning) for weight, words in lists)
            spurned = (word for word in passed if word.startswith(beginning))
            return listed - (1 - _OVERLOOKED) * sum(map(whole, spurned))

        def whole(word: str) -> float:
            return sum(weight * words.share(word) for weight, words in lists)

        unlisted = _UNKNOWN
        for letter in start[-8:]:
            unlisted *= self._spelling.get(letter, 0.01)
        chances = {c: max(0, share(start + c)) + unlisted * self._spelling[c] for c in self.letters}
        total = sum(chances.values())
        likely = {w for _, words in lists for w in words.commonest(start, 2 * _OFFERED)}
        longer = sorted(word for word in likely if len(word) > len(start) + 1)
        for word in sorted(longer, key=share, reverse=True)[:_OFFERED]:
            if (taken := (1 - _OVERLOOKED) * share(word)) >= _WORTH_OFFERING * total:
                chances[word] = taken
                chances[word[len(start)]] -= taken
        return {option: chance / total for option, chance in chances.items()}

    def _lists(self, text: str) -> list[tuple[float, _List]]:
        last = [word for word in self._word.findall(text) if word.strip()][-1:]
        before = last[0] if last and last[0][-2] not in _ENDS else ""
        lists, left = [], 1 - _UNKNOWN
        for counts, (most, half) in ((self._after[before], _OWN_PAIRS), (self._own, _OWN_WORDS)):
            if counts:
                own = _List(counts)
                lists.append((weight := left * most * own.total / (own.total + half), own))
                left -= weight
        return [*lists, (left, self._language)]


@functools.cache
def _frequencies(language: str, letters: str) -> _List:
    listed = import_extra("wordfreq", "Writing").get_frequency_dict(language, "small")
    counts: defaultdict[str, float] = defaultdict(float)
    for word, frequency in itertools.islice(listed.items(), _VOCABULARY):
        spelled = _spelled(word, letters)
        if set(spelled) <= set(letters) - set(_ENDS + " "):
            counts[spelled + ("'" if spelled in _ELIDED.get(language, ()) else " ")] += frequency
    return _List(counts or {" ": 1})


def _spelled(text: str, letters: str) -> str:
    """In capitals, and without the accents that the letters lack."""
    return "".join(c if c in letters else unicodedata.normalize("NFD", c)[0] for c in text.upper())
