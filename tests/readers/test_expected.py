"""Other labs' files, against the values that come with them."""

import json
import shlex

import pytest

from support.common import run_command
from support.recording_files import read


@pytest.mark.parametrize("name", ["from_labs", "awkward"])
def test_each_file_gives_what_is_expected(data, name):
    expected, wrong = json.loads((data / name / "expected.json").read_text("utf-8")), {}
    cases = {file: case for file, case in expected.items() if "samples" in case}
    for file, case in cases.items():
        words = shlex.split(case.get("options", ""))
        options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
        options |= {"sfreq": float(options["sfreq"])} if "sfreq" in options else {}
        try:
            recording, said = read(data / name / file, **options)
        except ValueError as error:
            wrong[file] = str(error)
            continue
        found = {
            "rate": pytest.approx(recording.sfreq),
            "channels": recording.channels,
            "samples": len(recording.data),
            "events": list(map(list, recording.events)),
            "first_uV": pytest.approx(recording.data[0, 0], abs=0.06),
            "gaps": recording.gaps,
            "warns": [words for words in case.get("warns", []) if words in said],
        }
        if differences := {k: found[k] for k in found if k in case and found[k] != case[k]}:
            wrong[file] = differences, said
        assert case.get("no_warning", "\0") not in said
    assert len(cases) > 20 and wrong == {}


@pytest.mark.parametrize("folder", ["bids_pre_post", "bids_rest_in_name"])
def test_bids_sessions_are_tested_in_the_order_of_time(data, folder, tmp_path):
    expected = json.loads((data / "from_labs" / "expected.json").read_text("utf-8"))[folder]
    options = "--pipelines", "mdm", "--jobs", 1, "-o", tmp_path
    run_command("compare", data / "from_labs" / folder, *options)
    lines = (tmp_path / "scores.csv").read_text("utf-8").splitlines()[1:]
    assert all(day in line for day, line in zip(expected["tested"], lines, strict=True))
