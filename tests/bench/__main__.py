"""`make bench`, or `make bench PARTS="quick reading"` for some of it; see doc/benchmarks.md."""

import os
import sys
import tempfile
from collections.abc import Callable

from tests.bench import (
    annealing,
    chimera_proofs,
    constrained_peers,
    constrained_proofs,
    dense,
    elimination,
    embedding,
    experiments,
    formulated,
    grafting,
    instruction_sets,
    interfaces,
    large_proofs,
    long_proofs,
    mip_peers,
    penalty_forms,
    penalty_weights,
    proofs,
    python_overhead,
    quick,
    reading,
    searching,
    semidefinite,
    throughput,
    time_to_value,
)
from tests.bench.tables import NotMeasuredError, Rows, print_summary, write_csv
from tests.support.program import BUILD, SOURCE

PARTS: dict[str, Callable[[], Rows]] = {
    "quick": quick.quick,
    "throughput": throughput.throughput,
    "simd": instruction_sets.instruction_sets,
    "command": throughput.whole_command,
    "values": time_to_value.values,
    "reading": reading.reading,
    "rows": formulated.reading_rows,
    "heavy-hex": formulated.heavy_hex,
    "penalty-weight": penalty_weights.penalty_weights,
    "peer": time_to_value.beside_peer,
    "embedding": embedding.beside_minorminer,
    "updates": annealing.spin_updates,
    "mqlib": annealing.beside_mqlib,
    "graft-annealer": grafting.beside_annealer,
    "graft-best": grafting.best_known,
    "graft-real": grafting.real_weights,
    "graft-tori": grafting.tori,
    "graft-gset": grafting.gset,
    "graft-scaling": grafting.scaling,
    "search-qplib": constrained_peers.qplib,
    "search-qoblib": searching.qoblib,
    "search-penalties": penalty_forms.beside_samplers,
    "search-glasses": searching.glasses,
    "dense": dense.best_known,
    "cbc": proofs.cbc_small,
    "cbc-507": proofs.cbc_c8,
    "cbc-rfr": proofs.cbc_c16,
    "limits": proofs.time_limits,
    "stdlin": proofs.beside_stdlin,
    "mip": mip_peers.beside_mip_solvers,
    "lagrange": chimera_proofs.lagrange_quick,
    "auto-c16": chimera_proofs.hardest_family,
    "auto-w10": chimera_proofs.hardest_files,
    "lagrange-scaling": chimera_proofs.lagrange_scaling,
    "selby-exact": chimera_proofs.selby_exact,
    "sdp": semidefinite.beside_sdp_solvers,
    "sdp-study": semidefinite.sdp_on_the_study,
    "sdp-threads": semidefinite.sdp_threads,
    "sdp-pegasus": large_proofs.pegasus,
    "sdp-p16": large_proofs.full_machine,
    "sdp-zephyr": large_proofs.zephyr,
    "sdp-qplib": large_proofs.qplib,
    "sdp-cubic": large_proofs.cubic,
    "sdp-rounds": large_proofs.cost_of_rounds,
    "sdp-published": long_proofs.published_sample,
    "sdp-hard": long_proofs.without_fields,
    "sdp-reach": long_proofs.reach,
    "sdp-two-threads": long_proofs.two_threads,
    "sdp-kills": long_proofs.kills,
    "auto-qplib": constrained_proofs.qplib,
    "auto-clusters": constrained_proofs.clusters,
    "auto-qoblib": constrained_proofs.qoblib,
    "auto-penalties": constrained_proofs.penalty_forms,
    "auto-states": constrained_proofs.states,
    "eliminate": elimination.beside_peers,
    "eliminate-wide": elimination.wide,
    "autocorr": elimination.autocorrelation,
    "census": elimination.census,
    "auto-tori": large_proofs.tori,
    "matching": large_proofs.plane,
    "python-solver": python_overhead.time_for_a_read,
    "python-calls": python_overhead.cost_of_calls,
    "python-many": python_overhead.many_lattices,
    "python-runs": python_overhead.many_runs,
    "python-load": python_overhead.loading,
    "interfaces": interfaces.interfaces,
    "host": experiments.host_cost,
    "short": experiments.short_experiments,
    "study": experiments.study,
}


def run_part(name: str) -> None:
    """In an empty folder. The rows so far are kept if the part is interrupted."""
    print(f"\n## {name}: {PARTS[name].__doc__}", flush=True)
    rows, path = [], BUILD / "bench" / f"{name}.csv"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            for row in PARTS[name]():
                rows.append(row)
        except NotMeasuredError as lack:
            print(f"Not measured: {lack}.")
        finally:
            os.chdir(SOURCE)
            if rows:
                write_csv(path, rows)
                print_summary(rows)
                print(f"\nAll rows are in {path}.", flush=True)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"the parts are: {' '.join(PARTS)}")
    for part in sys.argv[1:] or PARTS:
        run_part(part)
