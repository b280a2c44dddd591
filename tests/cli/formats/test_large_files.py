"""The fast way through long files, and the limits on size."""

import json
import random
import resource
import struct
import subprocess

import pytest

from tests.support.packing import npy, sparse_npz, zipped, zstd
from tests.support.problems import FIXTURES, write
from tests.support.program import GNU_TIME, PROGRAM, environment, measure, run, solve

WEIGHTS = ["1", "-0", "007", "-12345678", "123456789", "1.", ".5", "-.25", "+3", "2.5e-3", "1E2"]
WEIGHTS += ["0.1234567", "0.12345678", "-99999999.9999999", "0.30000000000000004"]


@pytest.mark.parametrize("separator", [" ", "\t", "   ", ",", ", ", ";", " ; "])
@pytest.mark.parametrize(
    "header", ["# vartype=SPIN", "30 200", "p qubo 0 31 0 200", "p edge 30 200"]
)
def test_plain_lines_read_like_any_other(separator, header):
    """A comment takes a line off the fast way."""
    rng = random.Random(separator)
    pairs = rng.sample([(u, v) for v in range(1, 31) for u in range(1, v + 1)], 200)
    letter = ["e"] if "edge" in header else []
    lines = [
        rng.choice(["", " "])
        + separator.join([*letter, str(u), f"{v:0{rng.choice([1, 8, 9])}}", rng.choice(WEIGHTS)])
        + rng.choice(["", " "])
        for u, v in pairs
    ]
    for name, end in (("plain", "\n"), ("commented", " #\n")):
        write(name, header + "\n" + "".join(line + end for line in lines))
    flags = ["--problem=maxcut"] if header == "30 200" else []
    plain, commented = solve("plain", "commented", *flags, *FIXTURES, solver="probe", mode="random")
    assert (plain["objective"], plain["state"]) == (commented["objective"], commented["state"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 10 1", "p:52:3: an index must be"),
        ("1 2 1,5", "p:52:5: '1,5' has another decimal mark"),
        ("1 2 1e999", "p:52:5: '1e999' is too large"),
        ("1 2 1 1", "p:52:7: this line has 4 fields"),
        ("1 2,1", "p:52:6: this line has 2 fields"),
        ("1 2 -", "p:52:5: '-' is not a number"),
    ],
)
def test_a_fault_amid_plain_lines_gets_its_place(line, message):
    content = "9 101\n" + "1 2 0.5\n" * 50 + line + "\n" + "1 2 0.5\n" * 50
    assert message in run("--solver", "selby", write("p", content), status=2).err


def test_one_diagonal_line_in_a_long_list_speaks_against_a_graph():
    content = "3 10001\n" + "1 2 1\n" * 5000 + "3 3 1\n" + "1 2 1\n" * 5000
    assert "give --problem" in run("--solver", "selby", write("p", content), status=2).err


def bqm_header(shape):
    types = {"dtype": "float64", "itype": "int32", "ntype": "int32", "vartype": "SPIN"}
    header = json.dumps(types | {"shape": shape}).encode()
    return b"DIMODBQM\2\0" + struct.pack("<I", len(header)) + header


def announcing(size, members):
    """A zip file whose last member claims to be so large."""
    content = bytearray(zipped(members))
    for header, offset in ((b"PK\3\4", 22), (b"PK\1\2", 24)):
        struct.pack_into("<I", content, content.rindex(header) + offset, size)
    return bytes(content)


PAST_A_LIMIT = {
    "nodes": (lambda: f"{10**12} 1\n1 2 1\n", "must be a whole number from 0 to 16777216"),
    "lines": (lambda: f"{2**24} {2**26}\n1 2 1\n", "announces 67108864 lines, but there are 1"),
    "qplib": (lambda: f"p\nQBB\nminimize\n{10**12}\n", "from 0 to 16777216"),
    "qplib-cut": (lambda: f"p\nQBB\nminimize\n{2**24}\n0\n0\n", "the file ends"),
    "bqm": (lambda: bqm_header([10**12, 0]), "from 0 to 16777216"),
    "bqm-cut": (lambda: bqm_header([2**24, 2**26]), "the file is cut short"),
    "json": (lambda: '{"info": [' + "0," * 2**23 + "0]}", "JSON can have at most 8388608 values"),
    "zstd": (lambda: zstd(b"", repeats=10**6), "expands past its limit of 1024 MiB"),
    "zip": (lambda: announcing(2**31, {"p": b"0 1 1"}), "expands past its limit"),
    "npz": (lambda: announcing(2**31, {"a.npy": b"", "b.npy": b"x"}), "expands past its limit"),
    "npy": (lambda: npy("<f8", (2**24, 2**24), [1]), "bytes of data, but there are 8"),
    "sparse": (lambda: sparse_npz("coo", 10**12, (0,), row=[], col=[]), "at most 16777216"),
    "csr": (lambda: sparse_npz("csr", 2**24, (0,), indptr=[0], indices=[]), "do not fit"),
    "row": (lambda: "7 " * 10**5 + "\n" + "7 " * 10**5, "has 2 rows of 100000 entries"),
    "array": (lambda: f"%%MatrixMarket matrix array real general\n{2**24} {2**24}\n", "file ends"),
    "qs": (lambda: f"# ObjectiveOffset 1\n{2**24} {2**26}\n1 2 1\n", "but there are 1"),
    "dict": (lambda: "{(0, 1): 1, " + "(" * 10**6, "expected an item"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_in_little_memory(name):
    content, message = PAST_A_LIMIT[name]
    words = ("--solver", "selby", write("p", content()))
    assert message in run(*words, status=2).err
    if GNU_TIME.exists():
        unread = measure("--solver", "selby", write("unknown", "?"), status=2)
        assert measure(*words, status=2).peak_megabytes < unread.peak_megabytes + 40


@pytest.mark.skipif(b"libasan" in PROGRAM.read_bytes(), reason="ASan needs the address space")
@pytest.mark.parametrize("name", [name for name in PAST_A_LIMIT if name != "json"])
def test_a_file_past_a_limit_is_refused_under_a_memory_cap(name):
    content, message = PAST_A_LIMIT[name]
    done = subprocess.run(
        [PROGRAM, "--solver", "selby", write("p", content())],
        capture_output=True,
        text=True,
        env=environment(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20)),
    )
    assert done.returncode == 2 and message in done.stderr
