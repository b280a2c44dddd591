"""Starts a corpus for each format, from its own writer and from the small public samples."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from tests.support.program import DATA, run

SAMPLE_FOLDERS = {
    "biqmac": "biqmac-sparse",
    "coo": "dimod-coo",
    "dimod": "dimod-json",
    "mtx": "matrixmarket",
}
PROBLEMS = [
    "0 4 1\n1 4 1\n0 5 1\n1 5 1\n4 12 1\n",
    "0 4 -1.5\n4 12 2.5e-3\n1 1 7\n0 16 0.1234567890123456\n",
    '# chimera-offset=2.5\na b 3\n"[1, 2]" a -0.25\né é 1e20\n',
]
KINDS = [("ising", "min"), ("qubo", "min"), ("qubo", "max"), ("maxcut", "max")]
# What no writer gives.
EXTRAS = {
    "coo": "Title\n# vartype: SPIN\nweight;u;v\n1,5;a;b\n",
    "lp": "\\ c\nmax\n o: 2x[1] - [ x[1]^2 - 3 y*x[1] ]/2 + 1\nsuch that\nbounds\n -inf <= y <= 1\n"
    " y >= 0\n x[1] free\nsemi-continuous\ngeneral\n y\nbin\n x[1]\nend\n",
}


def write_seeds(name: str, corpus: Path, scratch: Path) -> None:
    corpus.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(PROBLEMS):
        (scratch / "p.coo").write_text(content)
        for problem, sense in KINDS:
            files = {"files": "p.coo", "problem": problem, "sense": sense, "format": "coo"}
            plan = {"instances": files, "compare": {"use": "export", "format": name}}
            (scratch / "e.yaml").write_text(json.dumps(plan))
            # Each format refuses some of these.
            run(scratch / "e.yaml", "--out", scratch / "out", status=None)
            for path in (scratch / "out").glob("instances/*/*"):
                shutil.move(path, corpus / f"{problem}-{sense}-{number}")
    for path in (DATA / "formats" / SAMPLE_FOLDERS.get(name, name)).glob("*"):
        if path.stat().st_size <= 2048:
            (corpus / path.name).write_bytes(path.read_bytes())
    if name in EXTRAS:
        (corpus / "extra").write_text(EXTRAS[name])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for format_name in sys.argv[2:]:
            write_seeds(format_name, Path(sys.argv[1]) / format_name, Path(folder))
