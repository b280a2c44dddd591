"""Proofs and certified gaps on Pegasus, Zephyr, lattices and QPLIB."""

import json
import math
import os
import random
import tempfile
from collections.abc import Mapping
from pathlib import Path

from tests.bench.instances import (
    OPTIMAL_TORI,
    generated,
    glass,
    gset_files,
    machine_edges,
    on_all_jobs,
    published_values,
    write_real_glass,
)
from tests.bench.proofs import proof_row
from tests.bench.tables import Row, Rows
from tests.support.problems import write_coo
from tests.support.program import measure, run, solve

MOST_SECONDS = float(os.environ.get("CHIMERA_BENCH_MOST_SECONDS", math.inf))
CERTIFIED = {"use": "auto", "certificate": True}


def prove(name: str, path: Path, limit: float, step: Mapping[str, object] = CERTIFIED) -> Row:
    """It fails unless `verify` accepts the certificate, if the step asks for one."""
    step = {**step, "time_limit": min(limit, MOST_SECONDS)}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "e.yaml"
        content = {"instances": {"files": str(path.resolve())}, "solve": step}
        file.write_text(json.dumps({**content, "compare": "summary"}))
        megabytes = measure(file, "--out", folder, timeout=None).peak_megabytes
        (record,) = run(file, "--out", folder, "--json").records
        gap = 100 * abs(1 - record["bound"] / record["objective"])
        row = proof_row(name, record) | {"sense": record["sense"], "gap_percent": gap}
        row["MB"] = megabytes
        if "certificate" in step:
            assert record["files"]["certificate.txt.gz"]
            file.write_text(json.dumps({**content, "compare": "verify"}))
            checking = measure(file, "--out", folder, "--reports-only", timeout=None)
            row["verify_seconds"] = checking.seconds
        return row


def prove_all(
    name: str, values: Mapping[Path, float], limit: float, step: Mapping[str, object] = CERTIFIED
) -> Rows:
    rows = on_all_jobs(lambda path: prove(name, path, limit, step), values)
    for value, row in zip(values.values(), rows, strict=True):
        assert (float(row["bound"]) - value) * (1 if row["sense"] == "min" else -1) <= 0, row
        yield row | {"published": f"{value:.0f}"}


def pegasus() -> Rows:
    """Proofs of the class CBFM-P, from P5 to P12."""
    for size, limit in {
        "p05": 30,
        "p06": 30,
        "p07": 30,
        "p08": 30,
        "p10": 300,
        "p12": 1800,
    }.items():
        yield from prove_all(size, published_values("pegasus", size), limit)


def full_machine() -> Rows:
    """Certified gaps of the class CBFM-P on P16, after one minute and after ten."""
    for limit in (60, 600):
        yield from prove_all(f"p16, {limit} s", published_values("pegasus", "p16"), limit)


def zephyr() -> Rows:
    """Proofs on Z3, with couplings uniform in [-1, 1]."""
    rng = random.Random(18)
    for number in (1, 2, 3):
        yield prove("z3", write_real_glass("Z3", rng, f"z3-{number}.coo"), 60)


def qplib() -> Rows:
    """Proofs of QPLIB's QUBO problems."""
    return prove_all("qplib", published_values("qplib", "QPLIB"), 3600)


def cubic() -> Rows:
    """Proofs on cubic lattices."""
    for side, limit in {"l08": 120, "l10": 120, "l12": 120, "l16": 1800}.items():
        yield from prove_all(side, published_values("cubic", side), limit)


def tori() -> Rows:
    """Proofs on the large Gset tori, without certificates."""
    values = {path: OPTIMAL_TORI[path.stem] for path in gset_files() if path.stem in OPTIMAL_TORI}
    return prove_all("tori", values, 600, {"use": "auto"})


def plane() -> Rows:
    """`matching` on a million spins in the plane."""
    for kind in ("ran1", "gaussian"):
        (path,) = generated(glass(kind, "square", 1000))
        yield prove(kind, path, 600, {"use": "matching"})


def cost_of_rounds() -> Rows:
    """`sdp`'s time for each spin and round, with the weights of the class CBFM-P."""
    rng = random.Random(18)
    for graph in ("P16", "P50"):
        edges = machine_edges(graph)
        spins = sorted({spin for edge in edges for spin in edge})
        couplings = [(u, v, rng.choices([0, -1, 1], [35, 10, 55])[0]) for u, v in edges]
        fields = [(u, u, -int(rng.random() < 0.85)) for u in spins]
        # The same time for each spin gives both about the same rounds.
        (record,) = solve(
            write_coo([*couplings, *fields]), solver="sdp", time_limit=len(spins) / 700
        )
        rounds, seconds = (record["statistics"][key] for key in ("rounds", "round_seconds"))
        yield {
            "set": graph,
            "spins": len(spins),
            "rounds": rounds,
            "µs_for_a_spin_and_round": 1e6 * seconds / rounds / len(spins),
        }
