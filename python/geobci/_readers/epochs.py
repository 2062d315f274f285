"""Trials that were cut out already, joined into one recording with a gap after each."""

from pathlib import Path
from typing import Any

import numpy as np

from .common import Events, cue_in_epoch
from .matlab import read_mat


def joined_epochs(mne: Any, epochs: Any, name: str, events: Events | None = None) -> Any:
    """A ``Raw``. By default each epoch has one event, at its time 0."""
    data, sfreq = epochs.get_data(verbose="error"), epochs.info["sfreq"]
    if not len(data):
        raise ValueError(f"{name} holds no epoch. Check how it was saved.")
    starts = np.arange(len(data)) * data.shape[2]
    if events is None:
        zero = cue_in_epoch(epochs.tmin, sfreq, data.shape[2], name)
        names = {code: label for label, code in epochs.event_id.items()}
        codes = epochs.events[:, 2].tolist()
        events = [(int(s) + zero, names.get(c, c)) for s, c in zip(starts, codes, strict=True)]
    marks = [*events, *((int(start), "EDGE boundary") for start in starts[1:])]
    raw = mne.io.RawArray(np.hstack(data), epochs.info, verbose="error")
    onsets, labels = [sample / sfreq for sample, _ in marks], [str(label) for _, label in marks]
    return raw.set_annotations(mne.Annotations(onsets, 0, labels), verbose="error")


def eeglab_epochs(mne: Any, path: Path) -> Any:
    """With all of their events. MNE's reader would keep one an epoch, under a joined name."""
    content = read_mat(path, ["EEG", "trials", "event"])
    fields = content.get("EEG", content)
    count = int(fields["trials"])
    plain = np.column_stack([np.arange(count), np.zeros(count, int), np.ones(count, int)])
    epochs = mne.read_epochs_eeglab(path, plain, {"epoch": 1}, verbose="error")
    table = fields["event"] if isinstance(fields.get("event"), dict) else {}
    latencies, labels = (
        np.ravel(np.asarray(table.get(key, []), object)) for key in ("latency", "type")
    )
    # EEGLAB counts from 1, through all epochs as if they followed each other.
    events: Events = [
        (round(float(latency)) - 1, label) for latency, label in zip(latencies, labels, strict=True)
    ]
    length = count * len(epochs.times)
    return joined_epochs(mne, epochs, path.name, [e for e in events if 0 <= e[0] < length])
