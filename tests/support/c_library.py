"""The C library through ctypes, as any other language would bind it."""

import ctypes
import re
from ctypes import byref, c_size_t, c_void_p
from pathlib import Path

import numpy as np

import geobci

HEADER = re.sub(r"/\*.*?\*/", "", Path(geobci.get_include(), "geobci.h").read_text(), flags=re.S)
CONSTANTS = {name: int(value) for name, value in re.findall(r"GEOBCI_(\w+) = (-?\d+)", HEADER)}
DECLARED = re.findall(r"^GEOBCI_API ([\w *]+?)\s+geobci_(\w+)\((.*?)\);", HEADER, re.S | re.M)
_LIBRARY = ctypes.CDLL(geobci.get_library())
_TYPES = {
    "const char*": ctypes.c_char_p,
    "double": ctypes.c_double,
    "geobci_status": ctypes.c_int,
    "int": ctypes.c_int,
    "int64_t": ctypes.c_int64,
    "size_t": c_size_t,
    "unsigned": ctypes.c_uint,
    "void": None,
}
for _result, _name, _arguments in DECLARED:
    _function = getattr(_LIBRARY, f"geobci_{_name}")
    _function.restype = _TYPES[_result]
    _function.argtypes = [
        c_void_p if "*" in each else _TYPES[each.split()[0]]
        for each in _arguments.split(",")
        if each != "void"
    ]


class Refusal(Exception):
    pass


def call(name, *arguments):
    plain = [each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments]
    return getattr(_LIBRARY, f"geobci_{name}")(*plain)


def checked(name, *arguments):
    if status := call(name, *arguments):
        raise Refusal(f"{status}: {call('error').decode()}")


def suffix_of(array):
    return f"f{8 * array.itemsize}"


class _Decisions(ctypes.Structure):
    _fields_ = (("capacity", c_size_t), ("buffers", c_void_p * 5))


class CDecoder:
    def __init__(self, exported, flags=0):
        self.handle = c_void_p()
        checked("open", exported, len(exported), flags, byref(self.handle))

    def __del__(self):
        call("close", self.handle)

    def do(self, name, *arguments):
        checked(name, self.handle, *arguments)

    def names(self, kind):
        count = call("count", self.handle, CONSTANTS[kind])
        return [call("name", self.handle, CONSTANTS[kind], i).decode() for i in range(count)]

    def push(self, chunk, capacity=None):
        """The fields of Decisions in their order, and then the intent."""
        rows = call("capacity", self.handle, len(chunk)) if capacity is None else capacity
        probabilities, intent = np.zeros((2, rows, len(self.names("CLASSES"))))
        (commands, ends), artifact = np.zeros((2, rows), np.int64), np.zeros(rows)
        buffers = tuple(a.ctypes.data for a in (probabilities, commands, ends, artifact, intent))
        windows, out = c_size_t(), _Decisions(rows, buffers)
        self.do(f"push_{suffix_of(chunk)}", chunk, len(chunk), byref(out), byref(windows))
        return [a[: windows.value] for a in (probabilities, ends, artifact, commands, intent)]

    def take_baseline(self, rest):
        self.do(f"take_baseline_{suffix_of(rest)}", rest, len(rest))
        return self.names("FINDINGS")

    def state(self):
        self.do("save_state", None, 0, byref(size := c_size_t()))
        buffer = ctypes.create_string_buffer(size.value)
        self.do("save_state", buffer, size, byref(size))
        return buffer.raw


def exported(model, folder):
    model.export(folder / "pilot.bin")
    return (folder / "pilot.bin").read_bytes()
