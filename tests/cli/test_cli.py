"""calibrate, evaluate and info as commands."""

import json

import numpy as np
import pytest

import geobci
from support.common import run_command, save_fif


@pytest.fixture(scope="module")
def folder(tmp_path_factory, day1, day2):
    folder = tmp_path_factory.mktemp("cli")
    for name, recording in {
        "first": day1,
        "second": day2,
        "rest": geobci.SimulatedUser().record_rest(20),
    }.items():
        save_fif(recording, folder / f"{name}_raw.fif")
    (folder / "settings.toml").write_text(
        'pipeline = "csp"\ngates = ["amplitude"]\n[events]\nleft = "left"\nright = "right"\n'
    )
    (folder / "broken.toml").write_text("pipeline = csp")
    return folder


@pytest.fixture
def command(folder):
    return lambda line, status=0: run_command(*line.split(), status=status, cwd=folder)


def test_options_reach_the_model_and_its_scores_the_output(command, folder):
    done = command(
        "calibrate first_raw.fif --settings settings.toml -o m.geobci --band 9-26 --interval "
        "0.5:3 --no-rebias --rules accumulate,switch --no-command right --set "
        "gates.amplitude.limit=200 --set csp_pairs=2 --baseline rest_raw.fif"
    )
    assert "csp, static, 9-26 Hz" in done.stdout
    settings = json.loads(command("info m.geobci --json").stdout)["settings"]
    assert (
        settings["gates"]["amplitude"]["limit"],
        settings["csp_pairs"],
        settings["interval"],
    ) == (200, 2, [0.5, 3])
    assert list(settings["rules"]) == ["accumulate", "switch"] and settings["no_command"] == [
        "right"
    ]

    expected = geobci.evaluate(
        geobci.load_model(folder / "m.geobci"), geobci.read_recording(folder / "second_raw.fif")
    )
    assert (
        json.loads(command("evaluate m.geobci second_raw.fif --json").stdout) == expected.as_dict()
    )
    assert (
        f"{expected.trial_accuracy:.1%} of 16 trials"
        in command("evaluate m.geobci second_raw.fif").stdout
    )
    assert np.isfinite(expected.false_commands_per_minute)


def test_the_summary_gives_the_verdict_and_evaluate_draws_the_curve(command, folder):
    calibrate = "calibrate first_raw.fif --events left,right,rest --pipeline fgmdm -o idle.geobci"
    output = command(calibrate).stdout
    assert "of 36 trials (chance reaches" in output and "calibrate with --idle rest" in output
    assert "name it with --trial-end" in output and "cued \\ decoded" in output
    command(f"{calibrate} --idle pauses")
    assert geobci.load_model(folder / "idle.geobci").settings["idle"] is True
    output = command(f"{calibrate} --idle rest --false-commands 0.5").stdout
    assert "the pauses and rest" in output and "The budget is 0.5" in output
    assert "(95%: " in output and "ungated minutes" in output

    model = geobci.load_model(folder / "idle.geobci").with_rules(false_commands=3)
    expected = geobci.evaluate(model, geobci.read_recording(folder / "second_raw.fif"))
    output = command("evaluate idle.geobci second_raw.fif --false-commands 3 --curve c.png").stdout
    assert f"{expected.hit_rate:.0%} of task trials" in output
    assert f"{expected.false_per_idle_minute:.1f} an idle minute" in output
    assert (folder / "c.png").read_bytes().startswith(b"\x89PNG")
    command("evaluate idle.geobci second_raw.fif --curve second_raw.fif", status=2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("calibrate first_raw.fif -o x", "--events"),
        ("calibrate first_raw.fif --events left,up -o x", "The events present are: left (12x)"),
        ("calibrate first_raw.fif --events left=a,left=b -o x", "Name each once"),
        ("calibrate first_raw.fif --events left,right --band 8 -o x", "two numbers"),
        ("calibrate first_raw.fif --events left,right --set windw=2 -o x", "Did you mean 'window'"),
        ("calibrate first_raw.fif --events left,right --days 1,2 -o x", "2 days for 1"),
        ("calibrate first_raw.fif --settings broken.toml -o x", "not valid TOML"),
        ("calibrate first_raw.fif --settings absent.toml -o x", "absent.toml"),
        ("calibrate first_raw.fif --events left,right -o first_raw.fif", "one of the recordings"),
        ("calibrate first_raw.fif --events left,right -o nowhere/x", "no folder"),
        ("calibrate absent.xdf --events left,right -o x", "no file absent.xdf"),
        ("evaluate first_raw.fif second_raw.fif", "not a geobci model"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(command, folder, line, message):
    done = command(line, status=2)
    assert done.stdout == "" and message in done.stderr and done.stderr.count("\n") == 1
    assert not (folder / "x").exists()
