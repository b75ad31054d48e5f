"""Print both tables. The first run takes about ten minutes, to decode the N-best lists; they are kept."""

import os
from pathlib import Path

from recipes.rescoring import ambiguity, ranks

if __name__ == "__main__":
    folder = Path("build/rescoring")
    print(ambiguity.report(folder / "ambiguous"), end="\n\n", flush=True)
    print(ranks.report(Path(os.environ.get("TOBILABEL_SHARED", "../shared")), folder))
