"""Draw docs/figure.png from the sample and the bundled model: python -m recipes.figure"""

import subprocess
import sys
import tempfile
from pathlib import Path

from recipes.sample import FOLDER

FIGURE = Path(__file__).parent.parent / "docs" / "figure.png"


def main() -> None:
    with tempfile.TemporaryDirectory() as labelled:
        for arguments in (
            ["annotate", FOLDER, "-o", labelled],
            ["plot", Path(labelled, "story.TextGrid"), "--audio-dir", FOLDER, "-o", FIGURE],
        ):
            subprocess.run([sys.executable, "-m", "tobilabel", *map(str, arguments)], check=True)


if __name__ == "__main__":
    main()
