"""OpenViBE's .ov: streams of EBML, cut into buffers. Its SDK's documentation has the ids."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .._data import Recording
from .._support import notice
from .common import Events, MarkerSource, ReadOptions, as_recording

_BUFFER, _STREAM = 0x2E60AD1887A29BDF, 0x30A56D8AB9C12238
_START, _CONTENT = 0x093E6A0AC5A9467B, 0x8D4B0BE87051265C
_HEADER, _BODY = 0x002B395F108ADFAE, 0x00CF210102375310
#: Each is the way from a stream's content to an element.
_RATE = _HEADER, 0x007855DE3748D375, 0x00141C430C37006B
_AXES = _HEADER, 0x0072F5607ED2CBED, 0x0000E3C03A7D5141
_SAMPLES = _BODY, 0x0012066308FBC165, 0x00B18C10427D098C
_STIMULATIONS = _BODY, 0x006DEABE7FC05A20, 0x0016EAC629FBCAA1
_SIZE, _LABEL = 0x001302F736D8438A, 0x00153E40190227E0
_CODE, _DATE = 0x006FA5DB4BAC31E9, 0x00B866D814DA5374
_SECOND = 2**32


def read_openvibe(path: Path, name: str, options: ReadOptions) -> Recording:
    """``options.stream`` counts the file's signals from 1."""
    streams: defaultdict[int, list[tuple[float, memoryview]]] = defaultdict(list)
    try:
        for buffer in _within(memoryview(path.read_bytes()), _BUFFER):
            start = _number(buffer, _START) / _SECOND
            streams[_number(buffer, _STREAM)] += [(start, c) for c in _within(buffer, _CONTENT)]
    except EOFError:
        notice(f"{name} is damaged or cut short. What could be read of it is used.")
    signals = [each for _, each in sorted(streams.items()) if each and _number(each[0][1], *_RATE)]
    if not signals:
        raise ValueError(f"{name} holds no signal stream. Check what OpenViBE's writer was given.")
    numbered = {str(i): signal for i, signal in enumerate(signals, 1)}
    if (signal := numbered.get(options.stream or "1")) is None or (
        signals[1:] and not options.stream
    ):
        raise ValueError(
            f"{name} holds the signals {', '.join(numbered)}. Choose one with --stream, or stream= "
            "in Python."
        )
    sfreq, channels = _number(signal[0][1], *_RATE), next(_within(signal[0][1], *_AXES))
    labels = [
        bytes(each).rstrip(b"\0").decode(errors="replace") for each in _within(channels, _LABEL)
    ]
    blocks = [
        (start, np.frombuffer(samples, "<f8").reshape(_number(channels, _SIZE), -1).T)
        for start, content in signal
        for samples in _within(content, *_SAMPLES)
    ]
    if not blocks:
        raise ValueError(f"{name} ends before its first samples. Copy it again.")
    times = np.concatenate([start + np.arange(len(block)) / sfreq for start, block in blocks])
    gaps = (np.flatnonzero(np.abs(np.diff(times) * sfreq - 1) > 0.6) + 1).tolist()
    marks = [
        (_number(each, _DATE) / _SECOND + 1e-6, _number(each, _CODE))
        for stream in streams.values()
        for _, content in stream
        for each in _within(content, *_STIMULATIONS)
    ]
    places = np.searchsorted(np.maximum.accumulate(times), [moment for moment, _ in marks]) - 1
    events: Events = [
        (int(at), code)
        for at, (moment, code) in zip(places, marks, strict=True)
        if at >= 0 and moment < times[at] + 2 / sfreq
    ]
    samples, sources = (
        np.vstack([block for _, block in blocks]),
        [MarkerSource("stimulations", events)],
    )
    return as_recording(name, samples, sfreq, labels if any(labels) else [], sources, options, gaps)


def _within(content: memoryview, wanted: int, *further: int) -> Iterator[memoryview]:
    at = 0
    while at < len(content):
        kind, at = _coded(content, at)
        length, at = _coded(content, at)
        if (at := at + length) > len(content):
            raise EOFError("an element is cut short")
        if kind == wanted:
            element = content[at - length : at]
            yield from _within(element, *further) if further else [element]


def _number(content: memoryview, *way: int) -> int:
    return int.from_bytes(next(_within(content, *way), b"")[:8], "big")


def _coded(content: memoryview, at: int) -> tuple[int, int]:
    """A number, and where it ends. It has a byte for each bit up to its first 1."""
    length = 17 - int.from_bytes(bytes(content[at : at + 2]).ljust(2, b"\0"), "big").bit_length()
    if length > 10 or at + length > len(content):
        raise EOFError("a number is damaged")
    return int.from_bytes(content[at : at + length], "big") - (1 << 7 * length), at + length
