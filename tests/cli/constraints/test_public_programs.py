"""The public LP and PIP files, against SCIP's reading of them."""

import itertools
import lzma
import math
import random
from collections import defaultdict

import pytest

from tests.support.problems import experiment, write
from tests.support.program import DATA, IS_THOROUGH, run

pyscipopt = pytest.importorskip("pyscipopt")

FEW = ("karate", "a010_t10_orig_b004_l0", "QPLIB_0067", "QPLIB_3815", "autocorr-20-05")
# Its products are missing, and it declares variables that stand in no term.
DAMAGED = "autocorr-35-35.pip.xz"
FILES = [
    path
    for path in sorted([*DATA.glob("constrained/*/*.lp.xz"), *DATA.glob("polynomial/*/*.pip.xz")])
    if IS_THOROUGH or path.name.rsplit(".", 2)[0] in FEW
]


class Reading:
    """SCIP moves a nonlinear objective into a constraint, with a free variable for its value."""

    def __init__(self, path):
        self.model = model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(write(path.stem, lzma.decompress(path.read_bytes()))))
        bounds = {v.name: (v.getLbOriginal(), v.getUbOriginal()) for v in model.getVars()}
        self.fixed = {name: lower for name, (lower, upper) in bounds.items() if lower == upper}
        self.bits = [name for name in bounds if bounds[name] == (0, 1)]
        self.free = [v for v in model.getVars() if model.isInfinity(v.getUbOriginal())]
        assert len(self.free) == len(bounds) - len(self.fixed) - len(self.bits) <= 1
        self.rows = [
            (row.name, model.getLhs(row), model.getRhs(row), model.getValsLinear(row))
            for row in model.getConss()
            if not row.isNonlinear()
        ]

    def violations(self, state):
        values, broken = self.fixed | state, {}
        for name, lower, upper, factors in self.rows:
            total = math.fsum(factor * values[v] for v, factor in factors.items())
            if (violation := max(lower - total, total - upper)) > 1e-9:
                broken[name] = round(violation, 6)
        return broken

    def check_objective(self, state, objective):
        """The free variable can take a value just worse than ours, and none just better."""
        model, values = self.model, self.fixed | state
        solution = model.createOrigSol()
        for variable in model.getVars():
            solution[variable] = values.get(variable.name, 0)
        rest, margin = objective - model.getSolObjVal(solution), 1e-5 + 1e-11 * abs(objective)
        assert self.free or abs(rest) <= margin
        for variable, is_worse in itertools.product(self.free, (True, False)):
            is_higher = is_worse == (model.getObjectiveSense() == "minimize")
            solution[variable] = (rest + (margin if is_higher else -margin)) / variable.getObj()
            assert model.checkSol(solution, printreason=False, original=True) == is_worse

    def feasible_states(self, rng):
        """One that a greedy pass finds if all zeros are feasible, and otherwise SCIP's first."""
        state = dict.fromkeys(self.bits, 0)
        if not self.violations(state):
            return [
                state,
                *(state | {name: 1} for name in rng.sample(self.bits, 2)),
                self.fill(rng),
            ]
        search = pyscipopt.Model(sourceModel=self.model, origcopy=True)
        search.hideOutput()
        for row in search.getConss():
            if row.isNonlinear():
                search.delCons(row)
        search.setObjective(0)
        search.setParams({"limits/solutions": 1, "limits/time": 10})
        search.optimize()
        found = {v.name: v for v in search.getVars()}
        return [{name: round(s[found[name]]) for name in self.bits} for s in search.getSols()[:1]]

    def fill(self, rng):
        rows_of, sums = defaultdict(list), [0] * len(self.rows)
        for index, (*_, factors) in enumerate(self.rows):
            for name in factors:
                rows_of[name].append((index, *self.rows[index][1:3], factors[name]))
        state = dict.fromkeys(self.bits, 0)
        for name in rng.sample(self.bits, len(self.bits) // 2):
            if all(lower <= sums[i] + factor <= upper for i, lower, upper, factor in rows_of[name]):
                state[name] = 1
                for index, *_, factor in rows_of[name]:
                    sums[index] += factor
        return state


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_objective_and_violations_agree_with_scip(path):
    if path.name == DAMAGED:
        run(path, "--dry-run")
        pytest.skip("SCIP refuses this file")
    reading, rng = Reading(path), random.Random(path.name)
    feasible = reading.feasible_states(rng)
    states = [{name: int(rng.random() < share) for name in reading.bits} for share in (0.1, 0.5)]
    states += feasible
    states += [
        state | {name: 1 - state[name]}
        for state in feasible[-1:]
        for name in rng.sample(reading.bits, 2)
    ]
    write(
        "states.csv",
        "".join(
            ",".join(map(str, row)) + "\n" for row in [reading.bits, *map(dict.values, states)]
        ),
    )
    step = {"use": "replay", "file": "states.csv", "samples": len(states)}
    (record,) = experiment({"instances": {"files": str(path)}, "solve": step}, "--json").records
    assert record["sense"] == reading.model.getObjectiveSense()[:3]
    assert len(record["samples"]) == len({tuple(state.values()) for state in states})
    for read in record["samples"]:
        assert set(read["state"]) == set(reading.bits)
        broken = {name: round(size, 6) for name, size in read.get("violations", {}).items()}
        assert broken == reading.violations(read["state"])
        if not broken:
            reading.check_objective(read["state"], read["objective"])
    if not feasible:
        pytest.skip("the violations agree, but SCIP found no feasible state for the objective")
