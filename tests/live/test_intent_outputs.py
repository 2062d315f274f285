"""Intent and its commands on their way out: LSL, recordings and UDP."""

import json
import re
import signal

import numpy as np
import pytest

import geobci
from support.common import run_command
from support.live import (
    Amplifier,
    Geobci,
    Live,
    Receiver,
    command_names,
    labels_of,
    udp_socket,
    unique,
    xdf_streams,
)


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
def test_replay_into_run_sends_the_commands_that_evaluate_counts(data, tmp_path):
    first, second = sorted(data.glob("two_days/day1_*")), data / "two_days" / "day2_run1.xdf"
    file, record, name = tmp_path / "pilot.geobci", tmp_path / "live.xdf", unique("replay")
    options = ["--events", "1=rest,2=left,3=right", "--idle", "rest", "--trial-end", 9]
    run_command("calibrate", *first, *options, "-o", file)
    scores = json.loads(run_command("evaluate", file, second, "--json").stdout)
    model, recording = geobci.load_model(file), geobci.read_recording(second)
    offline = model.decoder().push(recording.data)

    with Geobci("run", file, "--stream", name, "--wait", 60, "--record", record) as run:
        receivers = Receiver("geobci-intent"), Receiver("geobci-probabilities")
        with Geobci("replay", second, "--name", name, "--speed", 40, "--wait", 60) as player:
            published = [receiver.reach(len(offline.intent)) for receiver in receivers]
            player.finish()
        run.finish(signal.SIGINT)
    streams = xdf_streams(record)
    np.testing.assert_array_equal(published[0], offline.intent)
    np.testing.assert_array_equal(published[1], offline.probabilities)
    assert f"{len(offline.intent)} decisions" in run.text
    np.testing.assert_array_equal(streams["geobci-intent"]["time_series"], offline.intent)
    sent = labels_of(streams["geobci-commands"])
    assert sent == command_names(model, offline)
    per_minute = scores["correct_commands_per_minute"] + scores["false_commands_per_minute"]
    assert len(sent) == round(per_minute * recording.duration / 60) > 10
    assert geobci.read_recording(record).data.shape == recording.data.shape


@pytest.mark.parametrize(
    ("options", "codes", "told"),
    [
        ({}, {}, "left as 11, right as 13, feet as 12. The game has no code for rest"),
        ({"idle": "rest"}, {}, "left as 11, right as 13, feet as 12.$"),
        ({"idle": "rest"}, {"left": 1}, "left as 11. The game has no code for right, feet"),
    ],
)
def test_left_over_tasks_take_the_free_codes_and_the_rest_is_said(options, codes, told, tmp_path):
    classes = ["left", "right", "feet", "rest"]
    user = geobci.SimulatedUser(classes)
    model = geobci.calibrate(user.record(4), classes, "mdm", **options)
    with udp_socket() as game:
        udp = {"port": game.getsockname()[1], "codes": codes}
        with (
            Amplifier(user.record_rest(5), tmp_path) as amp,
            Live(model, amp.name, udp=udp) as live,
        ):
            live.decide(1)
    assert re.search(told, live.text, re.MULTILINE)
