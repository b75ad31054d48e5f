import shutil
from pathlib import Path

import pytest

from tests.builders import write_recording
from tobilabel._batch.corpus import map_corpus
from tobilabel._batch.reading import ReadingOptions
from tobilabel._text import bundled_language


def warnings(folder, **options):
    heard = []
    reading = ReadingOptions(**options)
    assert list(map_corpus(id, folder, bundled_language(), reading, jobs=1, warn=heard.append))
    return heard


def test_two_voices_in_one_folder_are_pointed_out_until_they_are_told_apart(tmp_path):
    for name, f0_hz in (("m1", 100), ("m2", 110), ("w1", 200), ("w2", 215)):
        write_recording(tmp_path / name, f0_hz=f0_hz)
    (warning,) = warnings(tmp_path)
    assert "m2.TextGrid" in warning and "w2.TextGrid" in warning and "--speaker-by" in warning
    assert not warnings(tmp_path, speaker_by="prefix:1")


def test_a_question_on_a_high_plateau_is_not_a_second_voice(tmp_path):
    for i in range(4):
        write_recording(tmp_path / f"statement{i}", f0_hz=[(0.2, 110), (0.4, 140), (0.6, 105), (1.4, 90)])
        write_recording(tmp_path / f"question{i}", f0_hz=[(0.2, 105), (0.4, 92), (0.6, 185), (1.4, 210)])
    assert not warnings(tmp_path)


def test_the_sample_is_one_voice():
    assert not warnings(Path(__file__).parents[2] / "data/sample")


@pytest.mark.parametrize("speaker", ["1600", "1471", "1663", "930"])  # those who range furthest
def test_a_real_speaker_of_many_tunes_is_one_voice(shared, speaker):
    assert not warnings(shared / "reference/tunes" / speaker)


def test_a_real_man_and_woman_are_two(shared, tmp_path):
    for speaker in ("bdl", "slt"):
        for path in sorted((shared / "speech/arctic" / speaker).iterdir())[:6]:
            shutil.copyfile(path, tmp_path / f"{speaker}_{path.name}")
    assert len(warnings(tmp_path)) == 1
