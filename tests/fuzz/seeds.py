"""Starts a corpus for each format, from its own writer and from the small public samples."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import dimod

from tests.support.cqm_files import as_version_1
from tests.support.packing import PACKERS, npy, sparse_npz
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
ARRAY = "%%MatrixMarket matrix array real "
EXTRAS: dict[str, list[str | bytes]] = {
    "archive": [pack(PROBLEMS[0].encode()) for pack in PACKERS.values()],
    "biqmac": ["# scale : 2.5\n# offset : 1\n2 2\n1 1 1\n1 2 -3\n"],
    "coo": [
        "Title\n# vartype: SPIN\nweight;u;v\n1,5;a;b\n",
        "c one\n# vartype=BINARY\nc nodes 4\n0 1 2\ncomment\n",
        "0 1 {}\n(0, 1) 2 {'weight': np.float64(2.0), 'c': [1, 'x']}\n",
        ",source,target\n0,0,1\n1,0,2\n",
        ",0,1,2\n0,a,b,1.0\n1,b,c,2.0\n",
        "0,1,2\n0,0,-1\n0,1,-1\n",
        "u v\nNew York,Boston\n",
        "0 1 2 5\n1 0 2 3\n",
    ],
    "dict": [
        "Q = {(0, 1): -2, ('a', (1, 2)): np.float64(1e3), (): 1, (0,): True}\n",
        '(0, 0) 2\n((0, 1), -3)\n"(1, 1)",2\n',
        "({'a': 1}, {('a', 'b'): 2}, 3.0, 'SPIN')",
        "# chimera-scale=2\n{(2, 1, 0): 1, frozenset({'a', (1, 2, 3, 4), 0}): -2.5, (0,): 1}",
    ],
    "lp": [
        "\\ c\nmax\n o: 2x[1] - [ x[1]^2 - 3 y*x[1] ]/2 + 1\nsuch that\nbounds\n -inf <= y <= 1\n"
        " y >= 0\n x[1] free\nsemi-continuous\ngeneral\n y\nbin\n x[1]\nend\n",
        "min\n 5 k + [ 2 k * x ]/2\nst\n c: 2 k + 1 = 5\n 0 x >= -1\nbin\n x\nend\n",
        "min\n z\nst\n z - [ 2 x * y ] >= 1\n r: 1 <= x + 0.5 y + 1 <= 2\n r: x - y + s = 1\n"
        " 2 x + 2 y - 2 t = 0\nbounds\n z free\n s <= 1.5\ngen\n t\nbin\n x y\nend\n",
    ],
    "matrix": [
        "1 2\n3 4\n",
        "0,1,2\n1.0,0.0,2.0\n0.0,1.0,1.0\n-1.0,0.0,0.0\n",
        "Title\n;a;b\nb;1,5;0\na;0;2\n",
        "0,1,2,3\n1,0,1,0\n2,1,1,1\n",
        "array([[1., 2.],\n [3., -4e2]], dtype=float32)",
        npy("<f8", (2, 2), [1, 2, 2, -3]),
        npy(">i2", (2, 2), [0, -2, 0, 0], in_columns=True),
        sparse_npz("coo", 3, (2,), row=[0, 1], col=[1, 2]),
        sparse_npz("csr", 2, (2,), indptr=[0, 1, 2], indices=[1, 0]),
        sparse_npz("bsr", 2, (1, 2, 2), indptr=[0, 1], indices=[0]),
        sparse_npz("dia", 2, (2, 2), offsets=[0, 1]),
    ],
    "mps": [
        "* c\nNAME n\nOBJSENSE MAX\nROWS\n N o\n E r\nCOLUMNS\n M 'MARKER' 'INTORG'\n x o 1\n"
        " M 'MARKER' 'INTEND'\n k o 2 r 1\nRHS\n R r 3 o 1\nRANGES\nBOUNDS\n UI B y 1\n"
        " FX B z 2\nQMATRIX\n x y 1\n y x 1\n k z 3\nENDATA\n",
        "NAME\nROWS\n N o\n L r\n E e\nCOLUMNS\n x r 1 e 2\n y r 0.5 o 1\n s e 1\nRHS\n R r 1 e 2\n"
        "RANGES\n R r 0.5\nBOUNDS\n BV B x\n BV B y\n UI B s 2\nENDATA\n",
    ],
    "mtx": [ARRAY + "general\n2 2\n0\n1\n1\n0\n", ARRAY + "skew-symmetric\n2 2\n1.5\n"],
    "opb": [
        "* #variable= 4 #constraint= 2\n* Obj. scale : -0.5\nmin: 2 x1 ~x2 x3 -1 x4 +3;\n"
        "1 ~x1 +100000000000000000001 x2 >= 1;\n1*x3 - x4 = 0;\n",
        "soft: 9;\n[2] 1 a +1 ~b >= 1;\n1 a <= 0;\n",
    ],
    "pip": [
        "max\n 2 a b c - a^2 * k + z\nst\n z + a b c <= 1\n 1 <= a + b + c <= 2\n"
        "bounds\n z free\n k = 2\nbin\n a b c\nend\n"
    ],
    "qplib": [
        "p\nLGL\nminimize\n3\n1\n1\n1\n3 0\n0\n3\n1 1 1\n1 2 1\n1 3 1\n1e30\n2\n0\n2\n0\n"
        "0\n0\n1\n0\n2\n1\n3 0\n0\n0\n0\n0\n0\n0\n0\n1\n1 r\n"
    ],
    "qs": ["c maximize x\nc ObjectiveOffset 5\np 2 1\n1 2 3\n"],
}


def constrained_models() -> list[str | bytes]:
    """In both versions of dimod's file."""
    model = dimod.CQM()
    x, s = dimod.Binary("x"), dimod.Spin("s")
    fixed = dimod.Integer("k", lower_bound=2, upper_bound=2)
    model.set_objective(2 * x * s - x * fixed + 0.5)
    model.add_constraint(x + s + dimod.Integer("n", upper_bound=2) == 2, label="a")
    model.add_constraint(1.5 * x <= 1, label=(1, "b"), weight=2, penalty="quadratic")
    return [model.to_file().read(), model.to_file(compress=True).read(), as_version_1(model, 3)]


def write_seeds(name: str, corpus: Path, scratch: Path) -> None:
    corpus.mkdir(parents=True, exist_ok=True)
    extras = constrained_models() if name == "dimod-cqm" else EXTRAS.get(name, [])
    for number, extra in enumerate(extras):
        (corpus / f"extra-{number}").write_bytes(
            extra.encode() if isinstance(extra, str) else extra
        )
    if name == "archive":
        return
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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for format_name in sys.argv[2:]:
            write_seeds(format_name, Path(sys.argv[1]) / format_name, Path(folder))
