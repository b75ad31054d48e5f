import numpy as np
import pytest
from scipy import signal

from tests.builders import voiced
from tests.listening import RATE_HZ, heard, track_of, utterance_of
from tobilabel._acoustics.frames import CREAK_ST, fill_pitch
from tobilabel._acoustics.pitch import sort_out
from tobilabel._acoustics.track import FRAME_S, chunks
from tobilabel._acoustics.voice import Voice, VoiceStats

WORD = [(0.2, 1.2, "ah")]
MIDDLE = slice(28, 112)


def pitch_hz(samples, spans=WORD, **limits):
    return heard(samples, utterance_of(spans), **limits).frames.f0_hz


@pytest.mark.parametrize("f0_hz", [58, 75, 120, 200, 240, 420, 600])
def test_a_steady_voice_from_bass_to_child_is_measured_within_one_percent(f0_hz):
    assert pitch_hz(voiced(WORD, 1.4, f0_hz=f0_hz))[MIDDLE] == pytest.approx(f0_hz, rel=0.01)


def test_a_glide_is_followed_without_delay():
    targets = [(0.2, 110), (0.7, 240), (1.2, 100)]
    expected = np.interp(np.arange(141) * FRAME_S, *zip(*targets, strict=True))
    assert pitch_hz(voiced(WORD, 1.4, f0_hz=targets))[MIDDLE] == pytest.approx(expected[MIDDLE], rel=0.02)


def test_a_telephone_line_that_has_lost_the_fundamental_keeps_the_pitch():
    line = signal.butter(8, 300, "high", fs=RATE_HZ, output="sos")
    assert pitch_hz(signal.sosfilt(line, voiced(WORD, 1.4, f0_hz=105)))[MIDDLE] == pytest.approx(
        105, rel=0.01
    )


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_and_its_harmonics_do_not_pull_a_voice_down_an_octave(mains_hz):
    f0_hz = 4 * mains_hz + 3
    times_s = np.arange(round(1.4 * RATE_HZ)) / RATE_HZ
    hum = sum(0.05 / k * np.sin(2 * np.pi * k * mains_hz * times_s) for k in (1, 2, 3))
    assert pitch_hz(voiced(WORD, 1.4, f0_hz=f0_hz) + hum)[MIDDLE] == pytest.approx(f0_hz, rel=0.01)


def test_the_users_floor_and_ceiling_bind():
    samples = voiced(WORD, 1.4, f0_hz=[(0.2, 100), (1.2, 300)])
    found = pitch_hz(samples, floor_hz=150, ceiling_hz=250)
    assert 150 <= np.nanmin(found) < 160
    assert 240 < np.nanmax(found) <= 250


def test_there_is_no_seam_between_chunks():
    spans, duration_s = [(0.2, 30.8, "ah")], 31
    assert len(chunks(duration_s)) == 2
    seam = chunks(duration_s)[1].start
    found = track_of(voiced(spans, duration_s, f0_hz=131))
    assert found.f0_hz[seam - 20 : seam + 20] == pytest.approx(131, rel=0.005)
    assert np.ptp(found.energy_db[seam - 20 : seam + 20]) < 0.5


@pytest.mark.parametrize(
    ("samples", "cause"),
    [(np.zeros(22400), "silent"), (np.random.default_rng(0).normal(0, 0.05, 22400), "whisper")],
)
def test_silence_and_whisper_give_a_warning_and_no_frames(samples, cause):
    observation = heard(samples, utterance_of(WORD))
    assert observation.frames is None
    assert cause in observation.warnings[0]


def test_a_speakers_range_leaves_out_their_creak():
    spans = [(0.2, 2.2, "ah")]
    samples = voiced(spans, 2.4, f0_hz=[(0.2, 230), (1.7, 180), (1.71, 80), (2.2, 80)])
    assert 178 < Voice.fit(VoiceStats.of(track_of(samples), utterance_of(spans))).low_hz < 190


def test_a_short_octave_jump_is_dropped_and_a_halving_is_creak():
    pitch_st = np.full(90, 3.0)
    pitch_st[30:35] += 12
    pitch_st[75:] -= 12
    trusted, creak = sort_out(pitch_st)
    assert np.flatnonzero(~trusted).tolist() == [*range(30, 35), *range(75, 90)]
    assert np.flatnonzero(creak).tolist() == list(range(75, 90))


def test_creak_is_a_low_target_at_the_end_of_a_phrase_but_not_inside_a_high_plateau():
    creak = np.zeros(90, dtype=bool)
    creak[30:38] = creak[70:] = True
    filled = fill_pitch(np.full(90, 8.0), ~creak, creak)
    assert filled[34] == pytest.approx(8)
    assert filled[80] == pytest.approx(CREAK_ST)
