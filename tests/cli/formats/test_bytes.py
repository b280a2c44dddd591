"""From bytes to text: encodings, compressed files and archives."""

import bz2
import gzip
import io
import lzma
import random
import shutil
import subprocess

import pytest

from tests.support.packing import PACKERS, npy, tarred, zipped, zstd
from tests.support.plugins import compile_plugin
from tests.support.problems import experiment, write
from tests.support.program import run, solve

# Were both names garbled alike, this would be a problem of one spin.
NAMES = "# vartype=SPIN\r\nxä xä 1\r\nxö xö -2\r\n"
FLAG = "--encoding (in an experiment, the set's 'encoding:')"


def refusal(content, *flags):
    return run("--solver", "auto", write("p", content), *flags, status=2).err


@pytest.mark.parametrize(
    ("saved", "named"),
    [
        ("cp1252", "windows-1252"),
        ("cp850", "IBM850"),
        ("gb18030", "GB18030"),
        ("utf-16-be", "utf-16be"),
        ("utf-16", "windows-1252"),
        ("utf-32", "windows-1252"),
        ("utf-8-sig", "windows-1252"),
    ],
)
@pytest.mark.parametrize("pack", [bytes, PACKERS["tar.gz"]])
def test_a_byte_order_mark_or_else_the_flag_names_the_encoding(saved, named, pack):
    (record,) = solve(write("p", pack(NAMES.encode(saved))), "--encoding", named)
    assert record["state"] == {"xä": -1, "xö": 1}


@pytest.mark.parametrize("flags", [(), ("--format", "coo"), ("--format", "lp")])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NAMES.encode("cp1252"), "p:2:2: this is not text in UTF-8"),
        (NAMES.encode("utf-16-le"), "p:1:2: this is not text in UTF-8"),
        (NAMES.encode() + "# äö".encode() + b"\xfc", "p:4:5: this is not text in UTF-8"),
        (NAMES.encode() + b"\0\0", "p:4:1: this is not text in UTF-8"),
        (NAMES.encode() + b"\xf8\x88\x80\x80\x80", "p:4:1: this is not text in UTF-8"),
        (NAMES.encode("utf-16")[:-5], "p:3:8: this is not text in UTF-16"),
    ],
)
def test_other_bytes_are_refused_with_their_place_and_the_flag(content, message, flags):
    said = refusal(content, *flags)
    assert message in said and FLAG in said


def test_the_named_encoding_must_exist_and_fit():
    assert "p: the encoding 'klingon' is not known" in refusal(NAMES, "--encoding", "klingon")
    assert "p:2:2: this is not text in ascii" in refusal(NAMES, "--encoding", "ascii")


def test_a_table_of_known_values_has_the_encoding_of_its_set():
    write("ä.coo", "# vartype=SPIN\n0 1 1\n")
    write("known.tsv", "file\tobjective\nä.coo\t-1\n".encode("cp1252"))
    files = {"files": "ä.coo", "known": "known.tsv"}
    content = {"instances": files, "solve": {"use": "auto", "target": "best-known"}}
    said = experiment(content, status=2).err
    assert "known.tsv:2:1: this is not text in UTF-8" in said and FLAG in said
    files["encoding"] = "windows-1252"
    assert experiment(content, "--json").records[0]["target"] == -1


def test_a_file_that_no_flag_is_for_is_to_be_saved_anew():
    said = run(write("e.yaml", "instances:\n  set: größe\n".encode("cp1252")), status=2).err
    assert "e.yaml:2:10: this is not text in UTF-8; save the file as UTF-8\n" in said


def test_a_workbook_is_named_though_it_has_no_text():
    assert "an Excel workbook" in refusal(zipped({"a.xml": b"", "xl/workbook.xml": b""}))


@pytest.mark.parametrize(("length", "objective"), [("byte_count", -3), ("text_length", None)])
def test_a_third_partys_format_gets_the_bytes_and_no_garbled_text(length, objective):
    code = """
static chimera_result take(chimera_host *host, const chimera_source *source)
{
    chimera_term term = {0, CHIMERA_NONE, (double)source->LENGTH};
    chimera_draft draft = {sizeof draft, .problem = CHIMERA_ISING, .terms = &term};
    draft.term_count = draft.variable_count = term.weight > 0;
    return host->emit(host, &draft);
}"""
    compile_plugin("own/format-mine.so", "FORMAT", ".read = take", code.replace("LENGTH", length))
    flags = ("--plugin-path", "own", "--format", "mine")
    if objective:
        assert solve(write("p", b"a\xff\0"), *flags)[0]["objective"] == objective
    else:
        assert "p:1:2: this is not text in UTF-8" in refusal(b"a\xff\0", *flags)


def test_a_binary_format_does_not_load_libarchive():
    words = (write("p", npy("<f8", (1, 1), [-2])), "--problem=qubo", "--dry-run")
    loaded = run(*words, env={"LD_DEBUG": "libs"}).err
    assert "format-matrix" in loaded and "libarchive" not in loaded


def test_a_dense_matrix_of_c16_is_read_however_well_it_packs():
    numpy = pytest.importorskip("numpy")
    matrix = numpy.zeros((2048, 2048))
    matrix[range(2047), range(1, 2048)] = -1
    file = io.BytesIO()
    numpy.savez_compressed(file, matrix)
    assert matrix.nbytes > 700 * file.tell()
    (record,) = solve(write("p.npz", file.getvalue()), "--problem", "qubo", solver="auto")
    assert record["objective"] == -2047


def compress_with_zstd(content):
    if not shutil.which("zstd"):
        pytest.skip("needs zstd")
    return subprocess.check_output(["zstd", "-c"], input=content)


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, PACKERS["zip"], lambda content: compress_with_zstd(tarred({"p": content}))],
    ids=["gzip", "zip", "tar.zst"],
)
def test_one_wrong_bit_never_gives_other_weights(pack):
    """The tar file fills one block of zstd, so a reader has no need to go on to the checksum."""
    rng = random.Random(1)
    rows = "".join(f"{i % 9} {i % 9} {rng.randrange(1000, 9999)}\n" for i in range(14390))
    packed = pack(f"# vartype=SPIN\n{rows}".encode())
    for _ in range(8):
        damaged = bytearray(packed)
        damaged[rng.randrange(500, len(packed) - 500)] ^= 1 << rng.randrange(8)
        assert "p: the compressed file is damaged" in refusal(bytes(damaged))


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: gzip.compress(bytes(10**6)) * 4000,
        lambda: lzma.compress(bytes(10**6), preset=0) * 5000,
        lambda: bz2.compress(bytes(10**6)) * 5000,
        lambda: lzma.compress(zstd(b"", repeats=40_000)),
    ],
    ids=["gzip", "xz", "bzip2", "layers"],
)
def test_a_bomb_is_refused_at_the_limit(bomb):
    """An experiment has a lower limit than an instance, which makes this quick."""
    assert "expands past its limit" in run(write("e.yaml", bomb()), status=2).err
