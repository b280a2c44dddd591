"""CQMs, polynomials and Pauli operators, against the packages that define them."""

import math
import random
from pathlib import Path

import chimera_run
import pytest

from tests.support.program import SOURCE

dimod = pytest.importorskip("dimod")

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LABELS = ["a b", ("x", 1), 7, frozenset([1]), "7"]


def random_cqm(rng, is_plain=False):
    """A plain one has binary variables and hard constraints."""
    cqm = dimod.CQM()
    for label in LABELS:
        cqm.add_variable("BINARY" if is_plain else rng.choice(["SPIN", "BINARY"]), label)
    cqm.set_objective([(*rng.sample(LABELS, k), rng.randint(-9, 9)) for k in (1, 1, 2, 2, 2)])
    for label in rng.sample([*LABELS, "a/b"], 3):
        terms = [(v, rng.randint(1, 3)) for v in rng.sample(LABELS, 3)]
        sense, weight = rng.choice(["<=", ">=", "=="]), rng.choice([None, None, 2.5])
        cqm.add_constraint(
            terms, sense, rng.randint(0, 4), label=label, weight=None if is_plain else weight
        )
    return cqm


def cqm_of(objective, *rows, **options):
    """The constraints are labelled ("row", 0), ("row", 1) and so on."""
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    for position, row in enumerate(rows):
        cqm.add_constraint(row, label=("row", position), **options)
    return cqm


def with_discrete_constraints():
    cqm = cqm_of(2 * A * B - A - B + 0.5 * C)
    cqm.add_discrete(["a", "c", "d"], label="one")
    cqm.add_discrete(["b", "e"], label="other")
    return cqm


def without_variables(side):
    cqm = dimod.CQM()
    cqm.objective.offset = 2.5
    cqm.add_constraint([], "<=", side, label="empty")
    return cqm


def check_samples(found, cqm):
    judged = dimod.SampleSet.from_samples_cqm(found, cqm)
    assert found.info["constraint_labels"] == judged.info["constraint_labels"]
    for key in ("energy", "is_feasible", "is_satisfied"):
        assert found.record[key].tolist() == judged.record[key].tolist()


A, B, C = dimod.Binaries("abc")
ODD_CYCLE = cqm_of(A + B, A + B == 1, B + C == 1, A + C == 1)
GENERATORS = dimod.generators
PROFITS = [[0, 2, 1], [2, 0, 5], [1, 5, 0]]
CQMS = {
    "knapsack": GENERATORS.random_knapsack(6, seed=1),
    "multi-knapsack": GENERATORS.random_multi_knapsack(4, 2, seed=1),
    "quadratic knapsack": GENERATORS.quadratic_knapsack([3, 1, 2], [2, 2, 3], PROFITS, 5),
    "quadratic multi-knapsack": GENERATORS.quadratic_multi_knapsack(
        [3, 1, 2], [2, 2, 3], PROFITS, [4, 3]
    ),
    "bin packing": GENERATORS.bin_packing([2, 3, 4], 5),
    "assignment": GENERATORS.quadratic_assignment(PROFITS, [[0, 3, 1], [3, 0, 2], [1, 2, 0]]),
    "discrete": with_discrete_constraints(),
    "squared": cqm_of(-3 * A - 4 * B - 5 * C, A + B + C <= 1, weight=1.5, penalty="quadratic"),
    "odd cycle": ODD_CYCLE,
    **{f"random {seed}": random_cqm(random.Random(seed), seed % 3 == 0) for seed in range(12)},
}


@pytest.mark.parametrize("name", CQMS)
def test_a_cqm_agrees_with_dimod(name):
    cqm = CQMS[name]
    truth = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    result, proved = chimera_run.solve(cqm), chimera_run.Sampler().sample_cqm(cqm)
    assert len(proved) == min(len(truth), 1)
    if len(truth):
        assert (result.status, result.objective) == ("optimal", truth.first.energy)
        assert chimera_run.solve(cqm, start=result.state).objective == result.objective
        check_samples(proved, cqm)
    else:
        assert (result.status, result.objective, result.state) == ("infeasible", None, None)
    annealed = chimera_run.Sampler("anneal").sample_cqm(cqm, num_reads=20, num_sweeps=1, seed=1)
    searched = chimera_run.Sampler("search").sample_cqm(cqm, time_limit=0.02, seed=1)
    for found in (annealed, searched):
        if len(truth) or len(found):
            check_samples(found, cqm)


def test_the_text_and_dimods_file_are_the_same_problem(monkeypatch):
    labels = [*LABELS, "é %20", "a\nb", "", "it's", "inf", "End", "x1", "c0", "constraint 1"]
    labels += ["\\ chimera-label x0 y", "x" * 70_000, (("a", 1), "b/c"), 1.5, -3, b"x"]
    rng = random.Random(1)
    weights = [0.1, 0.2, 1 / 3, -1e-7, 2.0**60, -(2.0**53) - 2, 123456789.123, -0.0]
    cqm = dimod.CQM()
    for label in labels:
        cqm.add_variable("BINARY", label)
    cqm.set_objective([(*rng.sample(labels, k % 3), rng.choice(weights)) for k in range(20)])
    for label in reversed(labels):
        terms = [(*rng.sample(labels, k), rng.choice(weights)) for k in (0, 1, 1, 1)]
        cqm.add_constraint(terms, rng.choice(["<=", ">=", "=="]), rng.choice(weights), label)
    options = {"reads": 20, "sweeps": 1, "samples": 20, "seed": 1, "sense": "max"}
    text = chimera_run.solve(cqm, "anneal", **options)
    monkeypatch.setattr("chimera_run._constrained.TERMS_PER_CONSTRAINT", 0)
    binary = chimera_run.solve(cqm, "anneal", **options)
    assert list(text.state) == labels and set(text.violation_counts) <= set(labels)
    assert text.samples == binary.samples and text.violation_counts == binary.violation_counts
    assert text.record["state"] == binary.record["state"]


@pytest.mark.parametrize("options", [{}, {"weight": 1}])
def test_large_whole_numbers_keep_their_digits(options):
    big = 2**60
    cqm = cqm_of(
        -float(big) * A - B - C, float(big) * A - float(big - 256) * B - 256 * C == 0, **options
    )
    assert chimera_run.solve(cqm).objective == -big - 2
    assert chimera_run.solve({(0, 1, 2): -big - 1, (): -2}).objective == -big - 3


def test_an_unknown_result_says_what_broke():
    result = chimera_run.solve(ODD_CYCLE, "anneal", reads=5)
    assert (result.status, result.objective) == ("unknown", None)
    assert result.violations == ODD_CYCLE.violations(result.state, skip_satisfied=True)
    assert sum(result.violation_counts.values()) >= 5
    assert set(result.violation_counts) <= set(ODD_CYCLE.constraints)
    assert "violations=<1 broken>, feasible_reads=<0 of 5>" in repr(result)


def test_tables_show_the_feasible_reads():
    pytest.importorskip("pandas")
    Path("odd.cqm").write_bytes(ODD_CYCLE.to_file().read())
    solvers = ["auto", {"use": "anneal", "reads": 5}]
    results = chimera_run.run({"instances": {"files": "odd.cqm"}, "solve": solvers})
    table = results.to_pandas().set_index("solver")
    assert table["status"].to_dict() == {"auto": "infeasible", "anneal": "unknown"}
    assert table["feasible_reads"]["anneal"] == 0
    assert not [name for name in table.columns if "violation" in name]
    assert "<td>feasible_reads</td>" in chimera_run.load(results.folder)._repr_html_()


def test_soft_constraints_lower_a_maximised_energy():
    cqm = cqm_of(A + B, A + B >= 4, weight=3)
    cqm.add_constraint(A + B >= 3)
    found = chimera_run.Sampler("anneal", sense="max").sample_cqm(cqm).first
    assert (found.sample, found.energy, found.is_feasible) == ({"a": 1, "b": 1}, 2 - 3 * 2, False)


def test_mixed_variables_get_a_warning_only_where_spins_come_back_as_bits():
    cqm = cqm_of(dimod.Spin("s") - A)
    assert chimera_run.solve(cqm).state == {"s": -1, "a": 1}
    Path("mixed.cqm").write_bytes(cqm.to_file().read())
    with pytest.warns(UserWarning, match="mixes spins"):
        assert chimera_run.solve("mixed.cqm").state == {"s": 0, "a": 1}


def test_models_without_variables():
    result = chimera_run.solve(without_variables(0))
    assert (result.status, result.objective, result.state) == ("optimal", 2.5, {})
    assert chimera_run.Sampler().sample_cqm(without_variables(0)).first.energy == 2.5
    assert chimera_run.solve(without_variables(-1)).status == "infeasible"
    constant = dimod.BinaryPolynomial({(): 3}, "SPIN")
    assert chimera_run.solve(constant).objective == 3
    assert chimera_run.Sampler().sample_poly(constant).info["bound"] == 3


@pytest.mark.parametrize(
    "model",
    [
        cqm_of(A - dimod.Spin("s"), A + B == 1),
        CQMS["knapsack"],
        dimod.BinaryPolynomial({"abc": 1}, "SPIN"),
    ],
)
def test_initial_states_reach_the_solver(model):
    state = chimera_run.solve(model).state
    sampler = chimera_run.Sampler("exec", command=["echo", "state {start}"])
    sample = sampler.sample_cqm if hasattr(model, "constraints") else sampler.sample_poly
    assert sample(model, initial_states=[state]).first.sample == state
    with pytest.raises(chimera_run.Error, match="no variable 'stray'"):
        sample(model, initial_states=[state | {"stray": 1}])


def test_hising_and_hubo_agree_with_dimod():
    terms = {(0, 1, 2): -3, (0, (0, 1, 2)): 2, ((0, 1, 2),): -1, (1, 2): 1}
    for method, arguments in (("sample_hubo", [terms]), ("sample_hising", [{0: 1, 2: -2}, terms])):
        found, truth = (
            getattr(sampler, method)(*arguments)
            for sampler in (chimera_run.Sampler(), dimod.ExactPolySolver())
        )
        assert found.first.sample in truth.lowest().samples()
        assert (found.first.energy, found.vartype) == (truth.first.energy, truth.vartype)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (cqm_of(A, math.nan * A <= 1), {}, "the constraint ('row', 0): this bias is not"),
        (cqm_of(A, dimod.sym.Le(A, math.nan)), {}, "the constraint ('row', 0): expected a number"),
        (cqm_of(math.inf * A, A <= 1), {}, "the objective: this bias is not"),
        (cqm_of(A, 1e30 * A + 1e-30 * B <= 1), {}, "the problem: the constraint ('row', 0) has"),
        (
            cqm_of(A, A * dimod.Binary(1.5) <= 1),
            {},
            "the problem: the constraint ('row', 0) is quadratic, in 1.5 and 'a'",
        ),
        (A + math.nan * B, {}, "the term ('b', 'b'): its weight is nan"),
        ([[0.0, math.inf], [0.0, 1.0]], {}, "the term (0, 1): its weight is inf"),
        ({(0, 1): 1, (): math.inf}, {}, "the term (): its weight is inf"),
        (cqm_of(A), {"problem": "ising"}, "this CQM is qubo"),
        ({("a", "b"): 1, ("a", "b", "c"): math.nan}, {}, "the term ('a', 'b', 'c'): its weight"),
        ({("a", "b", "a"): 1}, {"problem": "ising"}, "the term ('a', 'b', 'a'): this key repeats"),
        ({("a", "b", "c"): 1}, {"start": {"a": 1, "b": 0}}, "start: the variable 'c' has no"),
        ({("a", "b"): 1}, {"start": {"a": 1, "b": 0.5}}, "start: the variable 'b' cannot be 0.5"),
        (
            {("a", "b"): 1, ("b", "c"): 1, ("a", "c"): 1},
            {"solver": "selby"},
            "selby skipped: not a Chimera graph: the edge ('a', 'b')",
        ),
    ],
)
def test_errors_name_what_the_caller_gave(source, options, message):
    with pytest.raises(chimera_run.Error) as caught:
        chimera_run.solve(source, **options)
    assert str(caught.value).startswith(message)
    assert "stdin" not in str(caught.value)


def test_slacks_are_left_out_and_errors_name_the_callers_variable():
    x, slack = dimod.Binary("x"), dimod.Integer(("s", 1), upper_bound=3)
    cqm = dimod.CQM()
    cqm.set_objective(dimod.Integer("fixed", lower_bound=4, upper_bound=4) - x)
    cqm.add_constraint(x + slack == 2)
    assert chimera_run.solve(cqm).state == {"x": 1, "fixed": 4}
    cqm.set_objective(slack)
    with pytest.raises(chimera_run.Error, match=r"variable \('s', 1\)"):
        chimera_run.solve(cqm)


@pytest.mark.parametrize(("vartype", "problem"), [("SPIN", "ising"), ("BINARY", "qubo")])
def test_a_polynomial_agrees_with_dimod(vartype, problem):
    rng = random.Random(2)
    terms = {tuple(rng.sample(LABELS, k % 5)): rng.randint(-9, 9) for k in range(15)}
    polynomial = dimod.BinaryPolynomial(terms, vartype)
    best = dimod.ExactPolySolver().sample_poly(polynomial).first.energy
    found = chimera_run.Sampler().sample_poly(polynomial).first
    assert found.energy == polynomial.energy(found.sample) == best
    assert chimera_run.solve(terms, problem=problem).objective == best


def test_a_pauli_operator_agrees_with_its_matrix():
    operator_of = pytest.importorskip("qiskit.quantum_info").SparsePauliOp
    rng = random.Random(3)
    strings = ["".join(rng.choices("IZ", k=4)) for _ in range(20)]
    operator = operator_of(strings, [rng.randint(-9, 9) for _ in strings])
    diagonal, result = operator.to_matrix().diagonal().real, chimera_run.solve(operator)
    index = sum(bit << qubit for qubit, bit in result.state.items())
    assert result.objective == diagonal[index] == diagonal.min()
    for wrong in (operator_of("XZ"), operator_of("IZ", 1j)):
        with pytest.raises(chimera_run.Error, match="the term .Z"):
            chimera_run.solve(wrong)


def test_the_example_of_the_manual_prints_what_it_says(capsys):
    section = (SOURCE / "doc/python.md").read_text().split("## Constraints")[1]
    code = section.split("```python\n")[1].split("```")[0]
    exec(code, {})
    assert capsys.readouterr().out == code.split("# ")[-1]
