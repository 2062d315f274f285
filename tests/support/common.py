"""Helpers that several test files share."""

import contextlib
import io
import subprocess
import sys
import warnings
from unittest import mock

import mne
import numpy as np
import pytest
from scipy.stats import ortho_group

import geobci
from geobci.cli import main

COMMAND = [sys.executable, "-m", "geobci"]


def run_command(*arguments, status=0, cwd="."):
    """Runs ``geobci`` and checks its exit status. A new process would take seconds to import."""
    words, output, errors = ["geobci", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(cwd),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(errors),
        mock.patch.object(sys, "argv", words),
        warnings.catch_warnings(action="default", category=geobci.DataWarning),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    done = subprocess.CompletedProcess(
        words, ended.value.code, output.getvalue(), errors.getvalue()
    )
    return _checked(done, status)


def run_process(*arguments, status=0, **options):
    """The same in a process of its own, as a user would."""
    words = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=240, **options)
    return _checked(done, status)


def _checked(done, status):
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def random_spd(rng, count, n, condition=100.0):
    """Each with its own eigenvectors, and eigenvalues from 1 to ``condition``."""
    turns = (
        ortho_group.rvs(n, size=count, random_state=rng).reshape(count, n, n)
        if n > 1
        else np.ones((count, 1, 1))
    )
    powers = rng.uniform(size=(count, 1, n))
    if n > 1:
        powers[..., :2] = 0, 1
    return (turns * condition**powers) @ turns.swapaxes(1, 2)


def assert_close(actual, expected, tolerance=1e-9):
    """Relative to the largest expected entry."""
    expected = np.asarray(expected)
    assert np.shape(actual) == expected.shape
    np.testing.assert_allclose(
        actual, expected, rtol=0, atol=tolerance * np.abs(expected).max() + 1e-300
    )


def altered(recording, data=None, **changes):
    """A copy of a recording with some parts replaced."""
    parts = {key: getattr(recording, key) for key in ("sfreq", "channels", "events", "day")}
    return geobci.Recording(recording.data if data is None else data, **parts | changes)


def save_fif(recording, path):
    info = mne.create_info(recording.channels, recording.sfreq, "eeg")
    raw = mne.io.RawArray(1e-6 * recording.data.T, info, verbose="error")
    onsets = [sample / recording.sfreq for sample, _ in recording.events]
    raw.set_annotations(mne.Annotations(onsets, 0, [label for _, label in recording.events]))
    raw.save(path, verbose="error")
