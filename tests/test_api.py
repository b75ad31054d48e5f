import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from praatio import textgrid

import tobilabel
from tests.builders import write_recording

ROOT = Path(__file__).parents[1]


def modules_after(code):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    done = subprocess.run([sys.executable, "-c", report + code], capture_output=True, text=True, check=True)
    return {name.partition(".")[0] for name in done.stderr.split()}


def test_help_loads_nothing_heavy():
    loaded = modules_after("from tobilabel._cli import main; sys.argv[1:] = ['--help']; main()")
    assert "click" in loaded and not loaded & {"numpy", "soundfile", "pyworld", "praatio", "distributed"}


def test_annotating_loads_no_extra(tmp_path):
    write_recording(tmp_path / "a")
    loaded = modules_after(f"import tobilabel; assert tobilabel.annotate({str(tmp_path)!r}).labelled")
    extras = {"torch", "pomegranate", "scipy", "sklearn", "matplotlib", "pocketsphinx", "dask", "parselmouth"}
    assert "pyworld" in loaded and not loaded & extras


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in tobilabel.__all__:
        assert getattr(tobilabel, name).__doc__ and f"`{name}" in page, name
    assert not hasattr(tobilabel, "anotate")


def test_the_first_examples_in_the_docs_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data/sample", "corpus")
    tobilabel.annotate("corpus", "corrected")
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8").partition("## Training")[0]
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    printed = capsys.readouterr().out
    assert "Labelled 4 files" in printed and "100.0" in printed and "*" in printed


def test_a_bad_file_is_listed_and_a_bad_corpus_raises(tmp_path):
    good, bad = write_recording(tmp_path / "good"), write_recording(tmp_path / "bad", audio=None)
    summary = tobilabel.annotate(str(tmp_path), audio_dir=str(tmp_path))
    assert (summary.labelled, list(summary.failed), summary.words) == ((good,), [bad], 4)
    with pytest.raises(tobilabel.InputError, match="no such file"):
        tobilabel.annotate(tmp_path / "absent")
    with pytest.raises(TypeError, match="word_tier"):
        tobilabel.annotate(tmp_path, word_tier="words")


@pytest.mark.parametrize("with_audio", [True, False])
def test_a_praatio_textgrid_gets_the_labels_that_its_file_would(tmp_path, with_audio):
    path = write_recording(tmp_path / "a", f0_hz=[(0.2, 110), (0.4, 160), (0.6, 110), (1.4, 90)])
    audio = path.with_suffix(".wav") if with_audio else None
    original = textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
    labelled = tobilabel.annotate_textgrid(original, audio)
    tobilabel.annotate(path, no_audio=not with_audio)
    assert original.tierNames == ("words",)
    assert labelled == textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
    with pytest.raises(tobilabel.InputError, match="overwrite=True"):
        tobilabel.annotate_textgrid(labelled, audio)
    assert tobilabel.annotate_textgrid(labelled, audio, overwrite=True) == labelled
