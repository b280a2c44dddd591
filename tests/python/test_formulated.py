"""CQMs, polynomials and Pauli operators, against the packages that define them."""

import random

import chimera_run
import pytest

from tests.support.program import SOURCE

dimod = pytest.importorskip("dimod")

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LABELS = ["a b", ("x", 1), 7, frozenset([1]), "7"]


def random_cqm(rng):
    cqm = dimod.CQM()
    for label in LABELS:
        cqm.add_variable(rng.choice(["SPIN", "BINARY"]), label)
    cqm.set_objective([(*rng.sample(LABELS, k), rng.randint(-9, 9)) for k in (1, 1, 2, 2, 2)])
    for label in rng.sample([*LABELS, "a/b"], 3):
        terms = [(v, rng.randint(1, 3)) for v in rng.sample(LABELS, 3)]
        sense, weight = rng.choice(["<=", ">=", "=="]), rng.choice([None, None, 2.5])
        cqm.add_constraint(terms, sense, rng.randint(0, 4), label=label, weight=weight)
    return cqm


@pytest.mark.parametrize("seed", range(12))
def test_a_cqm_agrees_with_dimod(seed):
    cqm = random_cqm(random.Random(seed)) if seed else dimod.generators.random_knapsack(6, seed=1)
    truth = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    result = chimera_run.solve(cqm)
    if len(truth):
        assert (result.status, result.objective) == ("optimal", truth.first.energy)
        assert chimera_run.solve(cqm, start=result.state).objective == result.objective
    else:
        assert (result.status, result.objective, result.state) == ("infeasible", None, None)
    assert len(chimera_run.Sampler().sample_cqm(cqm)) == min(len(truth), 1)
    found = chimera_run.Sampler("anneal").sample_cqm(cqm, num_reads=20, num_sweeps=1, seed=1)
    if len(truth) or len(found):
        judged = dimod.SampleSet.from_samples_cqm(found, cqm)
        assert found.info["constraint_labels"] == judged.info["constraint_labels"]
        for key in ("energy", "is_feasible", "is_satisfied"):
            assert found.record[key].tolist() == judged.record[key].tolist()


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
