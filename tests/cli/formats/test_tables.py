"""Matrices, lists of edges and dicts, and telling them apart."""

import pickle
import subprocess

import pytest

from tests.support.packing import PACKERS, npy, sparse_npz, tarred, zipped
from tests.support.plugins import compile_plugin
from tests.support.problems import FIXTURES, write
from tests.support.program import PROGRAM, environment, run


def attempt(content, problem, *flags, name="p", status=0):
    words = (*FIXTURES, "--solver", "probe", "--json", "-q", *flags)
    return run(
        write(name, content), *words, *(("--problem", problem) if problem else ()), status=status
    )


def value_of(*arguments, **keys):
    return attempt(*arguments, **keys).records[0]["objective"]


@pytest.mark.parametrize(
    ("content", "problem", "value", "labels"),
    [
        ("# ObjectiveOffset 5\n2 2\n1 1 -1\n1 2 1\n", "qubo", 4, "1|2"),
        ("c ObjectiveOffset 5\np 2 1\n1 2 -1\n", "", 3, "1|2"),
        ("(0, 0) 2\n(1, 1) 2\n(0, 1) -3\n", "qubo", 0, "0|1"),
        ("defaultdict(<class 'int'>, {('a', (1, 2)): -2, (): 1})", "qubo", -1, "a|(1, 2)"),
        ("({'a': 1}, {('a', 'b'): 2}, 0.5)", "ising", -2.5, "a|b"),
        ("-1,2,0\n0,-1,2\n0,0,-1\n", "qubo", -2, "0|1|2"),
        (";a;b\nb;0;-1,5\na;-1;-2\n", "qubo", -4.5, "a|b"),
        ('"","a","b"\n"1",0,-3\n"2",-3,0\n', "ising", -6, "a|b"),
        (",source,target\n0,0,1\n1,0,2\n2,1,2\n", "maxcut", 2, "0|1|2"),
        ("target,source,\n1,0,0\n2,0,1\n2,1,2\n", "maxcut", 2, "0|1|2"),
        ("id,source,target\n1,a,b\n2,b,c\n", "maxcut", 2, "a|b|c"),
        ("row,source,target,weight\n0,5,6,2\n", "maxcut", 2, "5|6"),
        (
            "source,target,weight\nNew York,Boston,2\nBoston,Rome,1\n",
            "maxcut",
            3,
            "New York|Boston|Rome",
        ),
        ("New York,Boston,2\nnode 1,node 2,3\n", "maxcut", 5, "New York|Boston|node 1|node 2"),
        ("a b,c,1\nc,a\u00a0b,2\n", "maxcut", 3, "a b|c"),
        ('a "b,c,d" 1\n', "maxcut", 1, "a|b,c,d"),
        (',"(0, 1)"\n"(0, 1)",-2\n', "qubo", -2, "(0, 1)"),
        ("u v\nv w\n", "maxcut", 2, "u|v|w"),
        ("0 1\n1 2\n2 0\n", "maxcut", 2, "0|1|2"),
        ("0 1 {}\n1 2 {'weight': 2.5, 'a': (1, '}')}\n", "maxcut", 3.5, "0|1|2"),
        ("0 1 2.0\n1 2 1.0\n0 2 1.0\n", "maxcut", 3, "0|1|2"),
        ("c a\n" * 30 + "# vartype=BINARY\nc nodes 2\n0 1 -1\ncomment\n", "", -1, "0|1"),
        ("# vartype=BINARY\nc a comment\ncat dog -1\n", "", -1, "cat|dog"),
        ("c scale : 2.7\nc offset : 1.93\np qubo 0 1 1 0\n0 0 -4.4\n", "", -6.669, "0"),
    ],
)
def test_a_file_is_read_in_silence(content, problem, value, labels):
    done = attempt(content, problem)
    (record,) = done.records
    assert (record["objective"], "|".join(record["state"]), done.err) == (value, labels, "")


@pytest.mark.parametrize(
    ("content", "problem", "taken", "values"),
    [
        ("0 1 1\n1 2 1\n0 2 1\n", "qubo --sense max", "coo", {"coo": 3, "matrix": 9}),
        ("0,1,2\n0,0,-1\n1,1,-1\n0,1,-1\n", "qubo", "coo-header", {"coo-header": -3, "coo": -1}),
        ("0,1,2\n1,2,-1\n", "ising", "coo", {"coo": -3, "coo-header": -1}),
        ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n4,3,4\n", "maxcut", "coo", {"coo": 11, "coo-numbered": 4}),
        ("0 3\n3 0\n", "maxcut", "matrix", {"matrix": 3, "coo": 2}),
        ("4 3\n1 2\n2 3\n1 3\n", "maxcut", None, {"coo-header": 2, "coo": 3}),
        (",0,1,2\n0,0,1,-1\n1,2,3,-2\n2,1,1,4\n", "qubo", None, {"matrix": 0, "coo": -2}),
    ],
)
def test_a_doubt_is_named_with_the_flags_that_settle_it(content, problem, taken, values):
    problem, *flags = problem.split()
    done = attempt(content, problem, *flags, status=0 if taken else 2)
    assert done.records[0]["objective"] == values[taken] if taken else not done.out
    for name, value in values.items():
        assert f"--format {name}" in done.err
        settled = attempt(content, problem, *flags, "--format", name)
        assert (settled.records[0]["objective"], settled.err) == (value, "")


def test_each_reading_of_a_file_has_its_own_runs():
    content = "0,1,2\n1,2,-1\n"
    values = [value_of(content, "ising", "--out=o", "--format", f) for f in ("coo", "coo-header")]
    assert values == [-3, -1]


@pytest.mark.parametrize(
    ("content", "problem", "message"),
    [
        ("2 2\n1 1 -1\n1 2 1\n", "qubo", "MQLib's QUBO files look the same and are maximised"),
        ("# offset: 3\n0 1 1\n", "qubo", "p:1:11: this offset is a comment, and is not applied"),
        ("0 1 {'cost': 3}\n", "maxcut", "has no 'weight', and counts 1; its 'cost' is not used"),
        ("1 -2\n0 3\n", "ising", "the diagonal is read as the fields"),
        ("# maximize x;\n# ObjectiveOffset 0\n1 1\n1 1 -1\n", "", "Zimpl has negated its terms"),
    ],
)
def test_what_may_surprise_is_pointed_out(content, problem, message):
    assert message in attempt(content, problem).err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target,weight\na,b\nb,c,1\n", "p:2:4: this line has 2 fields"),
        ("New York Boston 2\nRome Oslo 1\n", "p:1:1: this line looks like a term"),
        ("a b 1O\nc d 1\n", "p:1:1: this line looks like a term"),
        ("i,j,w\nNew York,Rome,about 2\n", "p:2:15: 'about 2' is not a number"),
        ("0,1,5\n#REF!,2,1\n", "this line starts with an error of a spreadsheet"),
        (",a,b\na,1,x\nb,0,1\n", "p:2:5: 'x' is not a number"),
        ("(0, 0) x\n(0, 1) 1\n", "p:1:1: expected a dict, or an item"),
        ("e 1 2 5\n0 1 1\n", "p:1:1: this line looks like data"),
        ("0,1: 2\n", "p:1:3: a variable is a whole number or a name, not '1:'"),
        ("0 1\n0 2 2.5\n1 2 1\n", "p:2:1: an index must be"),
        ("h 1 2 0\n5 1 0\n", "this is a WCNF"),
        ("0 1 1\n(0 1) 2\n", "p:2:8: this line has 2 fields"),
        ("0 1 1\n(0 1 2\n", "p:2:1: a variable is a whole number or a name, not '(0'"),
        ("0 1\n1 2\n2 -0.5\n3 4\n", "p:3:3: '-0.5' looks like a weight"),
        ("0 1 {'weight': 'x'}\n", "p:1:5: the weight must be a number"),
        ("# ObjectiveOffset x\n1 1\n1 1 1\n", "p:1:19: 'x' is not a number"),
        ("{(0, 1): 1, (0, 1): 2}", "p:1:13: this key is there twice"),
        ("{(0, 1): 1, (0, 1, 2): 2}", "p:1:13: expected an item"),
        ("{(0, 1): 1", "p:1:11: expected an item"),
        ("5 2 3 4\n5 6 7 8\n", "p:1:1: the matrix must be square, but has 2 rows of 4"),
        ("5 2 3 4\n5 6 7\n5 6 7 8\n5 6 7 8\n", "p:2:6: this row has 3 of 4 entries"),
        (",a,b\nc,1,2\nd,3,4\n", "the rows have other labels"),
        ("0,-1\n-2,0\n", "the matrix of a graph must be symmetric or triangular"),
        ("[[1. ... 2.]]", "NumPy has left entries out"),
        (npy("<f8", (1, 3), [0, 1, 2]), "must be square, but is 1 x 3"),
        (npy("<f8", (1, 1), [float("nan")]), "the entry [0, 0] is no finite number"),
        (npy("<f8", (1, 1), [1]).replace(b"<f8", b"|O8"), "holds a Python pickle"),
        (sparse_npz("coo", 2, (1,), row=[0], col=[2]), "the entry [0, 2] lies outside"),
        (sparse_npz("csr", 2, (1,), indptr=[0, 5, 1], indices=[0]), "do not fit together"),
        (zipped({"a.npy": b"", "b.npy": b""}), "holds several arrays"),
        (tarred({"a": b"0 1 1\n", "b": b"0 1 1\n"}), "the archive holds several files"),
        ('<?xml version="1.0"?>\n<graphml xmlns="x">\n', "this is GraphML, which is not read; in"),
        ("graph [\n  node [\n    id 0\n  ]\n]\n", "this is GML"),
        (b"\x89HDF\r\n\x1a\n\0\0", "this is an HDF5 file"),
        (b"MATLAB 5.0 MAT-file\0\1IM", "this is a MATLAB file"),
        (pickle.dumps({(0, 1): 2}), "this is a Python pickle"),
        ("c x\np wcnf 2 2\n5 1 0\n3 2 0\n", "this is a WCNF"),
        ("#g.py\n# GMT Thu Jan  1 00:00:00 1970\n# \n0 1\n1 0\n2 1\n", "this is an adjacency list"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_gets_its_place_and_cause(content, message):
    assert message in attempt(content, "maxcut", status=2).err


@pytest.mark.parametrize("ending", PACKERS)
def test_a_packed_file_is_the_same_instance(ending):
    content = b"3 2\n1 2 -1\n2 2 -4\n"
    packed = PACKERS[ending](content)
    (plain,) = attempt(content, "", "--out=o", name="p.qh").records
    assert attempt(packed, "", "--out=o", name=f"p.qh.{ending}").records == [plain]
    # A zip file's members are whole, and have their checksums, where its directory starts.
    end = packed.index(b"PK\1\2") if ending.endswith("zip") else len(packed)
    cut = packed[: 520 if ending == "tar" else end * 2 // 3]
    assert "p: the compressed file is damaged" in attempt(cut, "", status=2).err


def test_only_a_packed_file_loads_libarchive():
    def loads(content):
        words = (write("p", content), "--problem=qubo", "--dry-run")
        return "libarchive" in run(*words, env={"LD_DEBUG": "libs"}).err

    assert loads(PACKERS["xz"](b"0 1 1\n")) and not loads(b"0 1 1\n")


@pytest.mark.parametrize(
    "content",
    [
        b"# vartype=SPIN\n0 1 7.5\n",
        PACKERS["xz"](b"# vartype=SPIN\n0 1 7.5\n"),
        b"instances: {files: /PATH}\nsolve: auto\n",
    ],
    ids=["problem", "packed", "experiment"],
)
def test_a_pipe_is_told_by_its_content(content):
    path = write("p.coo", "# vartype=SPIN\n0 1 7.5\n").resolve()
    piped = content.replace(b"/PATH", bytes(path))
    out = subprocess.check_output([PROGRAM, "-", "--json", "-q"], input=piped, env=environment())
    assert b'"objective":-7.5' in out.replace(b" ", b"")


def test_a_third_partys_format_keeps_the_archive_that_it_claims():
    code = """
static int detect(const chimera_source *source) { return source->bytes[0] == 'P' ? 99 : 0; }
static chimera_result refuse(chimera_host *host, const chimera_source *source)
{
    return host->fail(host, "it starts with %.2s", source->bytes);
}"""
    compile_plugin("own/format-mine.so", "FORMAT", ".detect = detect, .read = refuse", code)
    done = attempt(zipped({"p": b"0 1 1\n"}), "qubo", "--plugin-path", "own", status=2)
    assert "it starts with PK" in done.err
