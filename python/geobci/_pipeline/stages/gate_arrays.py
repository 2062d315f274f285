"""A fitted gate as named arrays, and the signals that they select."""

from collections.abc import Iterator, Mapping, Sequence

from ... import _core
from ..._support import NOTHING, Arrays, Floats
from ...filters import SosFilter


def within(arrays: Mapping[str, Floats], prefix: str) -> Arrays:
    return {key.removeprefix(prefix): a for key, a in arrays.items() if key.startswith(prefix)}


def numbered(parts: Sequence[Arrays]) -> Arrays:
    return {f"{i}.{key}": array for i, part in enumerate(parts) for key, array in part.items()}


def each_numbered(arrays: Mapping[str, Floats]) -> list[Arrays]:
    return [within(arrays, f"{i}.") for i in range(len({key.split(".")[0] for key in arrays}))]


def core_input(arrays: Mapping[str, Floats]) -> _core.GateInput:
    channels = arrays["channels"].astype(int).tolist()
    return _core.GateInput(channels, arrays.get("mixing", NOTHING), arrays["filter"])


def watched(arrays: Arrays, excerpts: Sequence[Floats]) -> Iterator[Floats]:
    """The signals that a gate with this input sees."""
    channels = arrays["channels"].astype(int).tolist()
    for x in excerpts:
        picked = x if channels == list(range(x.shape[1])) else x.take(channels, axis=1)
        mixed = picked @ arrays["mixing"].T if "mixing" in arrays else picked
        yield SosFilter(arrays["filter"], mixed.shape[1]).process(mixed)
