"""Files laid out as labs' programs write them, beyond those of recording_files."""

import struct

import h5py
import numpy as np
from scipy.io import savemat

from geobci._readers import xdf_format

_XDF_TYPES = {"float32": "<f4", "double64": "<f8", "int32": "<i4"}


def xdf_stream(name, kind, rate, values, stamps=None, channels=(), precision="double64"):
    """``channels`` are labels, or dictionaries of their fields. Text is a list of rows."""
    is_text = isinstance(values, list)
    stamps = 100 + np.arange(len(values)) / rate if stamps is None else stamps
    described = [{"label": c} if isinstance(c, str) else c for c in channels]
    fields = {
        "name": name,
        "type": kind,
        "channel_count": len(values[0]),
        "nominal_srate": rate,
        "channel_format": "string" if is_text else precision,
        "desc": {"channels": {"channel": described}},
    }
    samples = bytearray()
    for stamp, row in zip(stamps, values, strict=True):
        samples += struct.pack("<Bd", 8, stamp)
        if is_text:
            samples += b"".join(bytes([1, len(cell)]) + cell.encode() for cell in row)
        else:
            samples += np.asarray(row, _XDF_TYPES[precision]).tobytes()
    return fields, struct.pack("<BI", 4, len(values)) + samples


def write_xdf(path, *streams):
    content = xdf_format.file_header({})
    for number, (fields, samples) in enumerate(streams, 1):
        content += xdf_format.stream_header(number, fields, 0.0)
        content += struct.pack("<BIHI", 4, len(samples) + 6, 3, number) + samples
        content += xdf_format.boundary()
    path.write_bytes(content)
    return path


def write_signals(path, signals, seconds):
    """EDF or BDF. Each label has a unit and whole numbers, whose count gives its rate."""
    width = 3 if path.suffix == ".bdf" else 2
    top, count = 2 ** (8 * width - 1), len(signals)
    units, columns = zip(*signals.values(), strict=True)
    fields = [("X", 80), ("X", 80), ("01.02.24", 8), ("10.00.00", 8), (256 * (count + 1), 8)]
    fields += [("", 44), (seconds, 8), (1, 8), (count, 4), *((label, 16) for label in signals)]
    fields += [("", 80)] * count + [(unit, 8) for unit in units]
    for field in [*[(-top, 8), (top - 1, 8)] * 2, ("", 80)]:
        fields += [field] * count
    fields += [(len(column) // seconds, 8) for column in columns] + [("", 32)] * count
    content = b"\xffBIOSEMI" if width == 3 else b"0       "
    content += "".join(str(value).ljust(size) for value, size in fields).encode("latin-1")
    for record in zip(*(np.split(np.asarray(c, "<i4"), seconds) for c in columns), strict=True):
        content += np.concatenate(record).view(np.uint8).reshape(-1, 4)[:, :width].tobytes()
    path.write_bytes(content)
    return path


def write_bci2000(path, data, names, states, gain="0.01", offset=0):
    """At 256 Hz. Each state has a width in bits and its values; they are packed with no padding."""
    count, definitions, vector, bit = len(names), "", np.zeros(len(data), "<u8"), 0
    for state, (bits, values) in states.items():
        definitions += f"{state} {bits} 0 {bit // 8} {bit % 8}\r\n"
        vector |= np.asarray(values, "<u8") << np.uint64(bit)
        bit += bits
    rest = (
        f"[ State Vector Definition ] \r\n{definitions}[ Parameter Definition ] \r\n"
        "Source:Signal%20Properties int SamplingRate= 256Hz 256Hz 1 % // rate\r\n"
        f"Source list ChannelNames= {count} {' '.join(names)} // names\r\n"
        f"Source floatlist SourceChOffset= {count} {f'{offset} ' * count}0 % % // offset\r\n"
        f"Source floatlist SourceChGain= {count} {f'{gain} ' * count}1 % % // gain\r\n"
        "Storage string StorageTime= Tue%20Aug%2012%2010:15:57%202008 % % % // time\r\n\r\n"
    )
    first = (
        f"BCI2000V= 1.1 HeaderLen= {{:6}} SourceCh= {count} StatevectorLen= 8 DataFormat= int16\r\n"
    )
    rows = np.empty(len(data), [("signal", "<i2", (count,)), ("states", "<u8")])
    rows["signal"], rows["states"] = data, vector
    header = first.format(len(first.format(0)) + len(rest)) + rest
    path.write_bytes(header.encode() + rows.tobytes())
    return path


def write_bnci(path, runs, **options):
    cells = np.empty((1, len(runs)), object)
    cells[0] = runs
    savemat(path, {"data": cells}, **options)
    return path


def write_neuroscan(path, data, names, bits):
    """At 250 Hz, with no count of its samples and no events. A step is one microvolt."""
    header, samples = bytearray(900), data.astype(f"<i{bits // 8}").tobytes()
    header[:11] = b"Version 3.0"
    struct.pack_into("<H", header, 370, len(names))
    struct.pack_into("<H", header, 376, 250)
    struct.pack_into("<iHi", header, 886, 900 + 75 * len(names) + len(samples), 0, 0)
    for i, name in enumerate(names):
        electrode = bytearray(name.encode().ljust(75, b"\0"))
        struct.pack_into("<ff", electrode, 19, i + 1.0, 1.0)
        struct.pack_into("<f", electrode, 59, 204.8)
        struct.pack_into("<f", electrode, 71, 1.0)
        header += electrode
    path.write_bytes(header + samples + struct.pack("<Bii", 2, 0, 0))
    return path


def write_matlab_73(path, fields):
    """HDF5 behind MATLAB's header, with numbers only."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in fields.items():
            array = (
                np.atleast_2d(np.asarray(value, float)).T if np.size(value) else np.zeros(2, "u8")
            )
            dataset = file.create_dataset(name, data=array)
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
            if not np.size(value):
                dataset.attrs["MATLAB_empty"] = np.uint8(1)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path
