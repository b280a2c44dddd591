"""A file with two readings is refused with the flags for each, and no comment changes a result in
silence."""

import itertools
import random
import struct

import pytest

from tests.support.packing import npy
from tests.support.problems import FIXTURES, write
from tests.support.program import FAULTS, run

MTX = "%%MatrixMarket matrix "


def file_of(given):
    """A fault's name, a text, or a name and a text."""
    if isinstance(given, tuple):
        return write(*given)
    return FAULTS / given if "\n" not in given else write("p", given)


def attempt(path, flags, status=0):
    return run(path, *FIXTURES, "--solver=probe", "--json", "-q", *flags.split(), status=status)


def value_of(path, flags):
    done = attempt(path, flags)
    assert done.err == ""
    return done.records[0]["objective"]


@pytest.mark.parametrize(
    ("given", "flags", "value"),
    [
        ("once.bq", "", -1),
        ("once.bq", "--problem qubo --sense min", -1),
        ("once.bq", "--pairs twice", -4),
        ("hash-label.csv", "--problem maxcut", 8),
        ("offset.qs", "--problem qubo", 4),
        ("items.txt", "--problem qubo", 0),
        ("dense3.csv", "--problem qubo", -2),
        ("edges.csv", "--problem maxcut", 2),
        ("first-row.csv", "--problem maxcut", 4),
        ("fixed-constant.lp", "", 4),
        ("3 2\n1 2 2\n2 3 -3\n", "", 2),
        ("# the cut of a spin glass\n3 2\n1 2 2\n2 3 -3\n", "", 2),
        ("0 1 1\n1 2 1\n0 2 1\n", "--problem maxcut", 2),
        ("0 1 -9000000\n1 0 -9000001\n", "--problem qubo", -18000001),
        ("# maximize=False\n0 1 -3\n", "--problem qubo", -3),
        (("p.coo", "0 1 -2\n0 1 -3\n0 0 1\n"), "--problem qubo", -4),
        ("## Title\na,b,1 #x\n##c,a,2\nb,d,4\n", "--problem maxcut", 7),
        ("#c,a,5\na,b,1\n", "--problem maxcut", 6),
        ("a,b,1\nb,#c,2\n%d,#c,4\n", "--problem maxcut", 7),
        ('a b 1\n"#c" a 5\n#x #y 2\n', "--problem maxcut", 8),
        ("#source,target\na,b\n#c,a\nb,d\n", "--problem maxcut", 3),
        ("#seed is 5\n0 1 1\n# 1 2 5\n", "--problem maxcut", 1),
        ("# vartype=BINARY\n0 1 -1\n1 0 -1\n", "", -2),
        ("0 1 -1\n1 0 -1\n", "--problem qubo --format dimod-coo", -2),
        ("0 1 -1\n0 0 -1\n", "--problem qubo --pairs twice", -3),
        ("0 -1\n-1 0\n", "--problem qubo", -2),
        ("0 -1\n-1 0\n", "--problem qubo --pairs once", -1),
        ("1 -2\n0 3\n", "--problem ising", -6),
        ("# sense=max\n0 1 3\n", "--problem qubo", 3),
        ("# Maximize\np qubo 0 2 0 1\n0 1 3\n", "", 3),
        ("c objective: minimise\np edge 2 1\ne 1 2 -3\n", "", -3),
        ("# offset: 0, coupling constant 2, large scale 7\n0 1 -1\n", "--problem qubo", -1),
        ("# we maximize the cut\n2 1\n1 2 3\n", "", 3),
        (MTX + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", "", 1),
    ],
)
def test_a_file_with_one_reading_is_read(given, flags, value):
    assert value_of(file_of(given), flags) == value


ONCE = (FAULTS / "once.bq").read_text()
CHAIN = (FAULTS / "chain.sg").read_text()
KINDS = {"--problem ising": -5, "--problem maxcut": 2}


@pytest.mark.parametrize(
    ("given", "flags", "values"),
    [
        (ONCE, "", {"--problem ising": -5, "--problem maxcut": 0}),
        (ONCE, "--problem qubo --sense min", {"--pairs once": -1, "--pairs twice": -4}),
        (ONCE, "--problem qubo --pairs twice", {"--sense min": -4, "--sense max": 1}),
        ("chain.sg", "", KINDS),
        (("p.ising", CHAIN), "", KINDS),
        ("# an Ising chain\n" + CHAIN, "", KINDS),
        (CHAIN, "--sense min", {"--problem ising": -5, "--problem maxcut": -3}),
        ("3 2\n0 1 2\n1 2 -3\n", "", {"--problem ising": -5}),
        ("guessed-kind.txt", "", {"--problem ising": -4}),
        ("3 0\n", "--problem maxcut", {"--format rudy": 0, "--format coo": 1}),
        ("matrix-3x3.txt", "--problem qubo", {"--format matrix": -2, "--format coo": -4}),
        ("0 3\n3 0\n", "--problem maxcut", {"--format matrix": 3}),
        (
            ",0,1,2\n0,0,1,-1\n1,2,3,-2\n2,1,1,4\n",
            "--problem qubo",
            {"--format matrix": 0, "--format coo": -2},
        ),
        ("edges-both-ways.txt", "--problem maxcut", {"--pairs once": 2, "--pairs twice": 4}),
        ("edges-both-ways.txt", "--problem ising", {"--pairs once": -2, "--pairs twice": -4}),
        ("a b\nb a\nb c\nc b\nc d\n", "--problem maxcut", {"--pairs once": 3}),
        ("4 4\n1 2 1\n2 3 1\n3 4 1\n2 1 1\n", "", {"--pairs once": 3, "--pairs twice": 6}),
        ("# max x'Qx\n0 1 3\n", "--problem qubo", {"--sense min": 0, "--sense max": 3}),
        ("{(0, 1): 3, (1, 0): 3}\n", "--problem maxcut", {"--pairs once": 3, "--pairs twice": 6}),
        ("2 2\n1 2 3\n2 1 3\n", "", {"--pairs once": 3, "--pairs twice": 6}),
        (("p.sparse", "2 2\n1 2 -3\n2 1 -3\n"), "", {"--pairs once": -3, "--pairs twice": -6}),
        ("0 -3\n-3 0\n", "--problem ising", {"--pairs once": -3, "--pairs twice": -6}),
        *(
            (text, f"--problem {problem}", {"--pairs once": mean, "--pairs twice": 2 * mean})
            for text, problem, mean in [
                ("0 1 0.3\n1 0 0.3000001\n", "maxcut", 0.30000005),
                ("0 1 0.3\n1 0 0.3000001\n", "ising", -0.30000005),
                ("0 0.4999998\n0.5 0\n", "ising", -0.4999999),
            ]
        ),
        *(
            (f"# {comment}\n0 1 3\n", "--problem qubo", {"--sense min": 0, "--sense max": 3})
            for comment in ("minimize=False", "is_max: true", "minimise: 0")
        ),
        ("pandas-header.csv", "--problem qubo", {"--format coo-header": -3, "--format coo": -1}),
        ("0,1,2\n1,2,-1\n", "--problem ising", {"--format coo": -3, "--format coo-header": -1}),
        (
            "0,0,1\n1,0,2\n2,1,2\n3,2,3\n4,3,4\n",
            "--problem maxcut",
            {"--format coo": 11, "--format coo-numbered": 4},
        ),
        ("4 3\n1 2\n2 3\n1 3\n", "--problem maxcut", {"--format coo-header": 2, "--format coo": 3}),
        ("u v\na b\n", "--problem maxcut", {"--format coo-header": 1, "--format coo": 2}),
        ("source,target,year\na,b,1999\n", "--problem maxcut", {"--format coo": 1999}),
        ("0 1 {'cost': 3}\n", "--problem maxcut", {"--format coo": 1}),
        ("0 1\n1 2\n2 3\n3 4\n", "--problem ising", {"--format coo": -4}),
        (
            "# we maximize the profit\n0 1 3\n",
            "--problem qubo",
            {"--sense min": 0, "--sense max": 3},
        ),
        (
            "2 1 # to be minimized\n1 2 -3\n",
            "--problem maxcut",
            {"--sense min": -3, "--sense max": 0},
        ),
        (
            MTX + "coordinate real symmetric\n2 2 2\n1 1 -1\n2 1 3\n",
            "",
            {"--problem maxcut": 3, "--problem qubo": -1},
        ),
    ],
)
def test_a_doubt_is_refused_with_the_flags_that_settle_it(given, flags, values):
    path = file_of(given)
    done = attempt(path, flags, status=2)
    assert not done.out
    for flag, value in values.items():
        assert flag in done.err
        assert value_of(path, f"{flags} {flag}") == value


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("offset-comment.coo", "write the line as '# chimera-offset=10'"),
        ("# Energy offset is -2.5\n0 1 1\n", "p:1:20: this offset may or may not"),
        ("# vartype=BINARY, constant term: 4\n0 1 1\n", "'# chimera-offset=4'"),
        ("# add 10 as the offset\n0 1 1\n", "'# chimera-offset=10'"),
        ("# energy shift: 10\n0 1 1\n", "'# chimera-offset=10'"),
        ("0 1 1 # offset 3\n", "'# chimera-offset=3'"),
        ("offset 3\n0 1 1\n", "'# chimera-offset=3'"),
        ("# scale factor 2\n-1 1\n0 1\n", "'# chimera-scale=2'"),
        ("# const = 2\n{(0, 1): 1}\n", "'# chimera-offset=2'"),
        ("c offset : 2 rows\np qubo 0 1 1 0\n0 0 -1\n", "p:1:12: this offset"),
        ("# chimera-offset=1\n# chimera-offset=2\n0 1 1\n", "p:2:18: an earlier line gave"),
        ("# maximize\n# sense: min\n0 1 1\n", "an earlier line gave another sense"),
        ("0 1 1\n#1 2 5\n", "p:2:7: this line may be a comment or a term"),
        ("a b 1\n#c a 5\n", "this line may be a comment or a term"),
    ],
)
def test_a_comment_that_may_count_is_refused(given, message):
    assert message in attempt(file_of(given), "--problem qubo", status=2).err


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("# sense=max\n0 1 3\n", "--problem qubo --sense min", "has the sense max, but min"),
        ("p edge 2 1\ne 1 2\n", "--pairs twice", "says itself how pairs count"),
        ("2 2\n0 1 1\n1 2 1\n", "--problem ising", "the indices run from 0 to 2"),
        ("2 1\n0 1 1\n", "--problem maxcut", "--format coo-header takes indices from 0"),
    ],
)
def test_a_flag_that_does_not_fit_is_refused(content, flags, message):
    assert message in attempt(write("p", content), flags, status=2).err


def test_the_same_bytes_under_two_names_have_their_own_runs():
    assert [value_of(write(name, ONCE), "--out=o") for name in ("p.bq", "p.sparse")] == [-1, -4]


def test_a_long_list_in_both_directions_is_refused():
    lines = [f"{i} {i + 1} 1\n" for i in range(30_000)] + [
        f"{i + 1} {i} 1\n" for i in range(30_000)
    ]
    done = run(write("p", "".join(lines)), "--problem=maxcut", "--dry-run", status=2)
    assert "--pairs once" in done.err


@pytest.mark.parametrize(("pairs", "factor"), [("once", 1), ("twice", 2)])
@pytest.mark.parametrize("header", ["", "6 {}\n"])
def test_a_pair_counts_as_often_as_asked_however_it_is_listed(pairs, factor, header):
    rng = random.Random(pairs + header)
    ends = itertools.combinations_with_replacement(range(1, 7), 2)
    terms = [(u, v, rng.randint(-9, 9)) for u, v in ends]
    lines = terms + [(v, u, w) for u, v, w in terms if u != v and rng.random() < 0.6]
    rng.shuffle(lines)
    content = header.format(len(lines)) + "".join(f"{u} {v} {w}\n" for u, v, w in lines)
    best = min(
        sum(w * s[u - 1] * (1 if u == v else factor * s[v - 1]) for u, v, w in terms)
        for s in itertools.product((-1, 1), repeat=6)
    )
    assert value_of(write("p", content), f"--problem ising --pairs {pairs}") == best


LONG = 10**17
INT64 = struct.pack("<4q", -LONG - 1, 3 * LONG, 0, -LONG)


@pytest.mark.parametrize(
    "content",
    [
        f"{-LONG - 1} {3 * LONG}\n0 {-LONG}\n",
        f"[[{-LONG - 1}, {3 * LONG}], [0, {-LONG}]]",
        npy("<f8", (2, 2), [0] * 4).replace(b"<f8", b"<i8")[: -len(INT64)] + INT64,
        f"0 0 {{'weight': {-LONG - 1}}}\n1 1 {{'weight': {-LONG}}}\n0 1 {{'weight': {3 * LONG}}}\n",
    ],
    ids=["table", "nested", "npy", "attributes"],
)
def test_a_matrix_keeps_the_digits_that_a_list_keeps(content):
    (record,) = attempt(write("p", content), "--problem qubo").records
    assert (record["objective"], record["state"]) == (-LONG - 1, {"0": 1, "1": 0})


@pytest.mark.parametrize(
    ("content", "value"),
    [
        (
            f"p edge 3 3\ne 1 2 {LONG + 1}\ne 2 1 {LONG + 1}\ne 2 3 {LONG}\ne 1 3 {LONG}\n",
            2 * LONG + 1,
        ),
        (f"# vartype=BINARY\n# chimera-offset={LONG + 1}\n0 0 {-LONG}\n", 1),
        (f"# ObjectiveOffset {LONG + 1}\n1 1\n1 1 {-LONG}\n", 1),
        (f"c scale : 3\nc offset : {LONG + 1}\np qubo 0 1 1 0\n0 0 {-LONG - 3}\n", -6),
    ],
    ids=["dimacs", "offset", "qs", "scale"],
)
def test_graphs_and_comments_keep_their_digits(content, value):
    assert value_of(write("p", content), "") == value


def test_two_directions_that_differ_in_the_last_digit_are_no_edge():
    content = f"p edge 2 1\ne 1 2 {LONG + 1}\ne 2 1 {LONG}\n"
    assert "two different weights" in attempt(write("p", content), "", status=2).err
