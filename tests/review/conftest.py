import shutil

import pytest

from tests.review.running import copy_sample, run


@pytest.fixture(scope="session")
def _labelled(tmp_path_factory):
    folder = copy_sample(tmp_path_factory.mktemp("labelled") / "kal")
    run("annotate", folder)
    return folder


@pytest.fixture
def labelled(_labelled, tmp_path):
    """The sample, with the bundled model's tiers."""
    return shutil.copytree(_labelled, tmp_path / "kal")
