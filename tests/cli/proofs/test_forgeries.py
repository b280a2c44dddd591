"""False certificates and records, and --verify. The truth comes from enumeration in fractions."""

import gzip
import json
import math
import random
import re
import zlib
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support.agreement import case_count, is_installed
from tests.support.certificates import certificate_of, files_of, hard_problem, verdicts
from tests.support.problems import (
    SQUARE,
    all_states,
    experiment,
    objective,
    random_terms,
    write,
    write_coo,
)
from tests.support.program import FAULTS, run
from tests.support.reports import text_tables

CERTIFIED = {"use": "auto", "certificate": True}
EMPTY_TREE = "matrix places 0 dropped 0 cliques 0 rows 0 end"
needs_sdp = pytest.mark.skipif(not is_installed("sdp"), reason="built without LAPACK")


def store_record(record):
    """Writes it over the stored one, with checksums that fit."""
    path = certificate_of(record).parent.with_suffix(".jsonl")
    head = json.loads(path.read_text().splitlines()[0])
    rest = {key: value for key, value in record.items() if key != "state"}
    lines = [json.dumps(rest), json.dumps({"state": record["state"]})]
    head["checksums"] = [f"{zlib.crc32(line.encode()):08x}" for line in lines]
    path.write_text("\n".join([json.dumps(head), *lines, ""]))


def read_certificate(record):
    """The fields of its head as texts, and the rest as `tree`."""
    *head, tree = gzip.decompress(certificate_of(record).read_bytes()).decode().split("\n", 7)
    return dict(line.split(" ", 1) for line in head) | {"tree": tree}


def certificate_text(fields):
    head = "".join(f"{key} {value}\n" for key, value in fields.items() if key != "tree")
    return head + fields["tree"]


def statement(*words):
    return text_tables(run("--verify", *words).out.split("\n\n")[0])[0][0]


@needs_sdp
@pytest.mark.parametrize("name", ["tiny", "scale", "step"])
def test_the_known_forgeries_are_rejected(name):
    forged, problem = (FAULTS / f"forged-{name}.{end}" for end in ("certificate", "coo"))
    done = run("--verify", forged, problem, status=1)
    assert "does not hold" in done.err and done.out == ""

    content = {"instances": {"files": str(problem)}, "solve": CERTIFIED}
    (record,) = experiment(content, "--json").records
    assert statement(certificate_of(record), problem)["status"] == "optimal"
    claim = re.search(r"state (.*) energy (\S+) tolerance (\S+)", forged.read_text())
    spins = [1 - 2 * int(bit) for bit in claim[1].split()]
    energy, gap = float(claim[2]), float(claim[3])
    record |= {"state": dict(zip(record["state"], spins, strict=True))}
    record |= {"status": "feasible" if gap else "optimal", "objective": energy, "energy": energy}
    store_record(record | {"bound": energy - gap, "bound_energy": energy - gap})
    certificate_of(record).write_text(forged.read_text())
    assert "1 of the certificates do not hold" in verdicts(content, status=1)


@pytest.mark.parametrize("factor", [1, math.pi])
def test_a_record_must_say_what_its_certificate_says(factor):
    """Without fields, the negated state is as good, but it is not the certificate's."""
    terms = [(u, v, weight * factor + u / 7 * (factor != 1)) for u, v, weight in hard_problem(1, 1)]
    content = {"instances": files_of(terms), "solve": CERTIFIED}
    (record,) = experiment(content, "--json").records
    state, best = record["state"], record["objective"]
    for change, cause in (
        ({"state": {label: -spin for label, spin in state.items()}}, "state is not the cert"),
        ({"state": state | {"0": -state["0"]}}, "state is not the cert"),
        ({"state": state | {"0": 0}}, "no valid value"),
        ({"objective": math.nextafter(best, -math.inf)}, "objective is not"),
        ({"objective": math.nextafter(best, math.inf)}, "objective is not"),
        ({"energy": math.nextafter(record["energy"], math.inf)}, "energy is not"),
        ({"bound": math.nextafter(best, math.inf)}, "bound is more"),
        ({"bound": best - 2}, "bound is not"),
        ({"sense": "max"}, "another problem"),
    ):
        store_record(record | change)
        assert cause in verdicts(content, status=1), change
    store_record(record)
    assert verdicts(content) == {"auto": [1, 1, 0, 0]}


def test_a_certificate_is_checked_without_a_store():
    content = {"instances": files_of(SQUARE), "solve": CERTIFIED}
    (record,) = experiment(content, "--json").records
    fields, proof = read_certificate(record), certificate_of(record).rename("proof.gz")
    write_coo(SQUARE, "bare.txt", vartype="")
    write_coo([*SQUARE[:-1], (0, 0, 1.5)], "other.coo")
    files = set(Path().rglob("*"))
    row = statement(proof, "bare.txt", "--problem", "ising")
    assert [row[key] for key in ("status", "objective", "bound")] == ["optimal", "-4.5", "-4.5"]
    assert set(Path().rglob("*")) == files
    assert "claims the energy" in run("--verify", proof, "other.coo", status=1).err
    run("--verify", proof, "p0.coo", "--sense", "max", status=1)

    row = statement(write("wide", certificate_text(fields | {"tolerance": 2})), "p0.coo")
    assert [row[key] for key in ("status", "objective", "bound")] == ["feasible", "-4.5", "-6.5"]
    first = {key: value for key, value in fields.items() if key != "tolerance"}
    first = write("first", certificate_text(first | {"chimera-certificate": 1}))
    assert statement(first, "p0.coo")["status"] == "optimal"
    for text, cause in (
        (certificate_text(fields | {"chimera-certificate": 2}), "only 1, 3, 4 and 5"),
        (certificate_text(fields) + "leaf", "follows the end"),
        ("", "expected 'chimera-certificate'"),
    ):
        assert cause in run("--verify", write("bad", text), "p0.coo", status=1).err


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["p0.coo", "p0.coo"],
        ["missing.coo"],
        ["p0.coo", "--dry-run"],
        ["p0.coo", "--solver", "auto"],
        ["p0.coo", "--report", "sizes"],
    ],
)
def test_a_check_that_is_not_made_is_an_error(words):
    files_of(SQUARE)
    assert run("--verify", write("proof", ""), *words, status=2).out == ""


def random_weights(rng):
    exponent = rng.choice([-300, 299, 0, rng.randint(-300, 299)])
    return rng.choice(
        [
            lambda: f"{rng.choice([-1, 1]) * rng.randint(1, 9)}e{exponent}",
            lambda: rng.choice([-1, 1]) * rng.uniform(1, 9) * 10.0**exponent,
            lambda: rng.uniform(-9, 9) * 10.0 ** rng.randint(-299, 299),
            lambda: rng.choice([-1, 1]) * rng.choice([1, 1, 2, 3, 10**15, 2**51]),
            lambda: rng.choice([-1, 1]) * rng.choice([1, 2, 3, 10**17]),
            lambda: rng.choice([-1, 1]) * (1 + rng.randint(0, 9) * 2.0**-50),
        ]
    )


def neighbour(rng, number):
    return math.nextafter(number, rng.choice([-math.inf, math.inf]))


class Case:
    """A problem with its honest proof, and the objectives of all its states."""

    def __init__(self, terms, record):
        self.record, self.certificate = record, read_certificate(record)
        self.sign = 1 if record["sense"] == "min" else -1
        self.is_whole = all(Fraction(str(weight)).denominator == 1 for *_, weight in terms)
        self.terms, problem = terms, record["problem"]
        self.states = sorted(
            ({label: s[label] for label in record["state"]} for s in all_states(terms, problem)),
            key=self.cost,
        )
        self.least = self.cost(self.states[0])
        self.offset = sum(map(self.cost, self.states)) / len(self.states)

    def cost(self, state):
        return self.sign * objective(self.terms, state, self.record["problem"])

    def energy(self, state, rng):
        """The program sums decimals if they have a unit, and otherwise doubles."""
        if state == self.record["state"]:
            return self.record["energy"]
        if self.record["problem"] != "ising" or rng.random() < 0.5:
            return float(self.cost(state) - self.offset)
        doubles = [(u, v, Fraction(float(weight))) for u, v, weight in self.terms]
        return float(self.sign * objective(doubles, state))

    def forge(self, rng):
        """A state, a certificate and a record that mostly agree, so that the checks go deep."""

        def mostly(usual, *others):
            return usual if rng.random() < 0.85 else rng.choice(others)

        state = rng.choice([self.record["state"], *self.states[1:3], rng.choice(self.states)])
        cost, energy, size = self.cost(state), self.energy(state, rng), len(state)
        gap, scale = float(cost - self.least), int(self.certificate["scale"])
        claimed = rng.choice(
            [0, float(self.certificate["tolerance"]), gap, neighbour(rng, gap), gap / 2]
            + [gap * (1 + 1e-9), 4 * gap, 10.0 ** rng.uniform(-323, 307)]
        )
        scales = [scale + rng.randint(0, 60), rng.randint(-1101, 1101), 53, 1100]
        certificate = {
            "chimera-certificate": mostly(3, 1, 1, 1, rng.randint(0, 4)),
            "spins": mostly(size, size, size, size - 1, size + 1, 2**31),
            "held": mostly(self.certificate["held"], rng.randint(-1, size + 1)),
            "scale": rng.choice([scale, rng.choice(scales)]),
            "state": " ".join(str(int(value != 1)) for value in state.values()),
            "energy": mostly(energy, neighbour(rng, energy), self.record["energy"], "nan"),
            "tolerance": mostly(claimed, 0, -claimed, "inf", "nan", "1e999"),
            "tree": rng.choice([self.certificate["tree"], self.certificate["tree"], EMPTY_TREE]),
        }
        if certificate["chimera-certificate"] == 1:
            del certificate["tolerance"]
        value = float(self.sign * cost)
        bound = float(self.sign * (cost - Fraction(claimed)))
        record = self.record | {
            "status": "optimal" if rng.random() < (0.3 if claimed else 0.9) else "feasible",
            "state": mostly(state, rng.choice(self.states)),
            "objective": mostly(value, neighbour(rng, value), self.record["objective"]),
            "bound": mostly(bound, neighbour(rng, bound), value),
            "energy": energy,
            "bound_energy": mostly(energy - claimed, energy),
            "tolerance": mostly(self.record.get("tolerance", 0), abs(claimed), 1e300),
        }
        return state, certificate, record

    def allowed_gap(self, cost):
        return 0 if self.is_whole else abs(cost) / 10**9

    def confirm_record(self, record):
        cost = self.cost(record["state"])
        assert record["objective"] in (self.sign * cost, float(self.sign * cost))
        assert self.sign * record["bound"] <= float(self.least)
        if record["status"] == "optimal":
            assert cost - self.least <= min(self.allowed_gap(cost), record["tolerance"])

    def confirm_statement(self, state, certificate, row):
        cost = self.cost(state)
        assert float(row["objective"]) == float(self.sign * cost)
        assert self.sign * float(row["bound"]) <= float(self.least)
        assert float(cost - self.least) <= float(certificate.get("tolerance", "inf"))
        assert row["status"] == "feasible" or cost - self.least <= self.allowed_gap(cost)


@needs_sdp
@pytest.mark.parametrize("seed", range(case_count(4, 40)))
def test_every_claim_that_is_accepted_is_true(seed):
    rng, counts = random.Random(seed), Counter()
    problem, sense = ("ising", "qubo")[seed % 4 == 3], ("min", "max")[seed % 3 == 2]
    problems = [
        random_terms(rng, (1, 1), random_weights(rng), rng.randint(3, 6), rng.random() < 0.6)
        for _ in range(case_count(12, 25))
    ]
    files = [str(write_coo(terms, f"p{i}.coo", "")) for i, terms in enumerate(problems)]
    content = {
        "instances": {"files": files, "format": "coo", "problem": problem, "sense": sense},
        "solve": {"use": ("sdp", "lagrange")[seed % 2], "certificate": True},
        "compare": "verify",
    }
    records = experiment(content, "--json").records  # so all honest certificates hold
    cases = [Case(problems[int(record["instance"][1:])], record) for record in records]
    flags = ("--format", "coo", "--problem", problem, "--sense", sense)
    for _ in range(case_count(15, 100)):
        forgeries = [(case, *case.forge(rng)) for case in cases]
        for _, _, certificate, record in forgeries:
            write(certificate_of(record), certificate_text(certificate))
            store_record(record)
        done = experiment(content, "--reports-only", "--quiet", status=None)
        # The host itself withdraws a run whose state beats its bound.
        refused = set(re.findall(r"^.*?\b(p\d+), ", done.err, re.M))
        accepted = [forgery for forgery in forgeries if forgery[3]["instance"] not in refused]
        (row,) = text_tables(done.out)[0]
        assert int(row["verified"]) + int(row.get("bounds verified", 0)) == len(accepted)
        for case, _, _, record in accepted:
            case.confirm_record(record)
        counts.update(records=len(forgeries), accepted_records=len(accepted))
        for case, state, certificate, record in rng.sample(forgeries, 2):
            file = record["instance"] + ".coo"
            done = run("--verify", certificate_of(record), file, *flags, status=None)
            assert done.status in (0, 1), done.err
            counts.update(alone=1, accepted_alone=done.status == 0)
            if done.status == 0:
                (row,) = text_tables(done.out.split("\n\n")[0])[0]
                case.confirm_statement(state, certificate, row)
    print(dict(counts))
    assert counts["accepted_records"] > 0 and counts["accepted_alone"] > 0
