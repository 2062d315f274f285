"""Faults that reach every channel, and input that would flatter or break a model."""

import numpy as np
import pytest

import geobci
from support.common import altered, run_command
from support.faults import FAULTS, spoiled, watched, with_dead_spell, with_loose_reference
from support.public_eeg import OPENBCI, continuous

TASKS = ["left", "right", "rest"]


def test_a_loose_reference_is_named_within_seconds_and_taken_back(steering, day2):
    seen = watched(steering, with_loose_reference(day2, 40, 100))
    assert 40 < seen.times[seen.loose][0] < 46 and 100 < seen.times[seen.loose][-1] < 115
    assert not seen.bad and not watched(steering, day2).loose.any()


def test_one_that_is_loose_from_the_start_is_no_bridge(steering, day2):
    seen = watched(steering, with_loose_reference(day2, microvolts=100))
    assert seen.loose[seen.times > 8].all() and not seen.bad


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
def test_real_efforts_are_still_hit_with_a_loose_reference(data):
    runs = continuous(data)["mi_openbci"][3]
    model = geobci.calibrate(runs.train, OPENBCI, idle="rest")
    with pytest.warns(geobci.DataWarning, match="reference seems loose"):
        loose = geobci.evaluate(model, [with_loose_reference(run, 60) for run in runs.test])
    assert loose.hit_rate > geobci.evaluate(model, runs.test).hit_rate - 0.15


@pytest.mark.parametrize("kind", ["floor", 12])
def test_a_dead_spell_is_named_and_over_within_eight_seconds(steering, day2, kind):
    seen = watched(steering, with_dead_spell(day2, kind, 40, 100))
    assert seen.halted[(seen.times > 44) & (seen.times <= 100)].all()
    assert not seen.halted[seen.times > 108].any()
    assert seen.clean[(seen.times > 108) & (seen.times < 120)].mean() > 0.6


@pytest.mark.parametrize("kind", ["floor", 1, 12])
def test_a_noisy_channel_neither_hides_a_dead_spell_nor_gets_the_others_blamed(
    steering, day2, kind
):
    seen = watched(steering, spoiled(with_dead_spell(day2, kind, 40, 60), "Oz", "noisy", 10))
    assert seen.halted[(seen.times > 44) & (seen.times <= 60)].all()
    assert not seen.halted[seen.times > 68].any() and seen.bad == {("Oz", "noisy")}


@pytest.mark.parametrize("gain", [1, 10])
def test_decoding_resumes_after_every_channel_was_bad(steering, day2, gain):
    failing = spoiled(day2, day2.channels[0], "noisy", 10, 60)
    for index, channel in enumerate(day2.channels[1:]):
        failing = spoiled(failing, channel, "flat", 20 + index, 60)
    failing.data[round(60 * day2.sfreq) :] *= gain
    seen = watched(steering, failing)
    assert {channel for channel, _ in seen.bad} == set(day2.channels)
    assert not seen.halted[seen.times > 90].any()


def test_two_channels_that_fade_as_the_others_return_are_not_taken_for_the_cap(steering, day2):
    failing = day2
    for channel in day2.channels[2:]:
        failing = spoiled(failing, channel, "flat", 20, 60)
    faded = failing.data[round(50 * day2.sfreq) :, :2]
    faded[:] = np.random.default_rng(0).normal(0, 0.1, faded.shape)
    seen = watched(steering, failing)
    assert seen.halted[(seen.times > 22) & (seen.times < 60)].all()
    assert not seen.halted[seen.times > 75].any()


@pytest.mark.parametrize("seed", range(8))
def test_no_mix_of_faults_is_reported_long_after_it_ends(steering, day2, seed):
    random = np.random.default_rng(seed)

    def spell():
        return random.uniform(5, 40), random.uniform(50, 70)

    failing = with_dead_spell(with_loose_reference(day2, *spell()), "floor", 45, 55)
    for channel in random.permutation(day2.channels)[: 2 * seed + 2]:
        failing = spoiled(failing, channel, random.choice(FAULTS), *spell())
    seen = watched(steering, failing, decoder := steering.decoder())
    assert seen.bad and not decoder.bad_channels
    assert not (seen.halted | seen.loose)[seen.times > 110].any()


def test_a_channel_that_is_flat_in_one_short_run_is_kept(day1):
    short = spoiled(geobci.SimulatedUser(TASKS, day=1).record(1), "C4", "flat")
    with pytest.warns(geobci.DataWarning, match="C4"):
        assert "C4" in geobci.calibrate([day1, short], TASKS, "mdm").channels


def test_a_score_on_the_calibrations_own_run_is_called_so(model, day1):
    with pytest.warns(geobci.DataWarning, match="calibrated on"):
        geobci.evaluate(model, [altered(day1, day1.data.copy())])


def test_trials_that_are_lost_to_artifacts_are_accounted_for(day1, tmp_path):
    data, (cue, _) = day1.data.copy(), day1.events[4]
    data[cue : cue + 1000] = np.nan
    model = geobci.calibrate(altered(day1, data), TASKS, "mdm")
    model.save(tmp_path / "m.geobci")
    used = sum(model.report["trials"].values())
    assert used < 36 and f"{used} of 36" in run_command("info", tmp_path / "m.geobci").stdout


def test_a_class_needs_a_name_and_a_day_may_be_a_number(day1):
    with pytest.raises(ValueError, match="name"):
        geobci.calibrate(day1, {"left": "", "right": "right"})
    assert altered(day1, day=1).day == "1"
