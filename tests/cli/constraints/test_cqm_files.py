"""dimod's CQM files, against dimod itself."""

import itertools
import json
import random
from pathlib import Path

import pytest

from tests.support.cqm_files import as_version_1
from tests.support.problems import experiment, write
from tests.support.program import run, solve

dimod = pytest.importorskip("dimod")


def save(model, name="p", **keys):
    return write(name, model.to_file(**keys).read())


def text_of(label):
    return label if isinstance(label, str) else json.dumps(label)


def optimum_of(model):
    record = dimod.ExactCQMSolver().sample_cqm(model).record
    return min(record.energy[record.is_feasible], default=None)


def check(model, record):
    optimum = optimum_of(model)
    assert record["status"] == ("infeasible" if optimum is None else "optimal")
    if optimum is None:
        return
    assert record["objective"] == pytest.approx(optimum, abs=1e-9)
    if len(record["state"]) == len(model.variables):
        low = {v: -1 if model.vartype(v) is dimod.SPIN else 0 for v in model.variables}
        state = {v: 1 if record["state"][text_of(v)] > 0 else low[v] for v in model.variables}
        (judged,) = dimod.SampleSet.from_samples_cqm(state, model).data()
        assert judged.is_feasible and judged.energy == pytest.approx(optimum, abs=1e-9)


def draw_model(rng, kinds):
    """With soft and discrete constraints, a fixed variable and a slack."""
    model, labels = dimod.CQM(), rng.sample(["é", 3, (1, "x"), -2, "a b", 'q"'], 5)
    variables = [rng.choice(kinds)(label) for label in labels]
    variables.append(dimod.Integer("fixed", lower_bound=3, upper_bound=3))
    pairs = rng.sample(list(itertools.combinations(variables, 2)), 6)
    objective = sum(rng.randint(-20, 20) / 10 * v for v in variables)
    model.set_objective(objective + sum(rng.randint(-9, 9) * u * v for u, v in pairs) + 0.5)
    for k, penalty in enumerate([None, "linear", "quadratic"]):
        lhs = sum(rng.randint(-8, 8) / 2 * v for v in rng.sample(variables[:5], 3)) + k
        weight = penalty and rng.randint(1, 30) / 10
        sense = rng.choice(["<=", ">=", "=="])
        keys = {"weight": weight, "penalty": penalty} if penalty else {}
        model.add_constraint(lhs, sense, rng.randint(-1, 2), [7, "é", ("row", 1)][k], **keys)
    slack = dimod.Integer("slack", upper_bound=rng.randint(2, 4))
    model.add_constraint(sum(variables[:3]) + variables[5] + slack == 5, label="range")
    if dimod.Binary in kinds:
        model.add_discrete(["d0", "d1"], label="one")
        model.objective.set_linear("d1", -1)
    return model


def drawn_models():
    rng = random.Random(1)
    kinds = [[dimod.Binary], [dimod.Spin], [dimod.Binary, dimod.Spin]]
    return [draw_model(rng, kinds[k % 3]) for k in range(9)]


def generated_models():
    generators = dimod.generators
    return [
        generators.random_knapsack(8, seed=1),
        generators.random_multi_knapsack(4, 2, seed=2),
        generators.random_bin_packing(3, seed=3),
        generators.quadratic_knapsack([1, 2, 3], [2, 2, 3], [[0, 4, 1], [4, 0, 2], [1, 2, 0]], 4),
        generators.quadratic_assignment(
            [[0, 1, 3], [1, 0, 2], [3, 2, 0]], [[0, 5, 1], [5, 0, 2], [1, 2, 0]]
        ),
    ]


def solve_each(models, files):
    for model, record in zip(models, solve(*files, solver="auto"), strict=True):
        check(model, record)


def test_models_have_the_optimum_of_dimods_exact_solver():
    models = generated_models() + drawn_models()
    solve_each(models, [save(m, f"p{k:02}", compress=k % 2) for k, m in enumerate(models)])


def test_files_of_version_1_mean_what_they_mean_to_dimod():
    models = generated_models()[:3] + drawn_models()[:3]
    contents = [as_version_1(model, min(k, 3)) for k, model in enumerate(models)]
    files = [write(f"p{k}", content) for k, content in enumerate(contents)]
    solve_each([dimod.CQM.from_file(content) for content in contents], files)


def judged(model):
    """The energy of each feasible state of the spins and binary variables."""
    answer, result = dimod.ExactCQMSolver().sample_cqm(model), {}
    kept = sorted((v for v in model.variables if v not in ("fixed", "slack")), key=text_of)
    for read in answer.filter(lambda read: read.is_feasible).data():
        result[tuple(read.sample[v] > 0 for v in kept)] = read.energy
    return kept, result


def test_dimod_reads_the_written_files_with_the_same_energies_and_feasibility():
    models = generated_models()[:2] + drawn_models()[:6]
    files = [str(save(model, f"p{k}")) for k, model in enumerate(models)]
    experiment({"instances": {"files": files}, "compare": {"use": "export", "format": "dimod-cqm"}})
    for k, model in enumerate(models):
        (path,) = Path().glob(f"results/e/instances/*/p{k}.cqm")
        copy = dimod.CQM.from_file(path.read_bytes())
        (labels, energies), (own_labels, own_energies) = judged(model), judged(copy)
        assert own_labels == labels and own_energies == pytest.approx(energies)
        assert set(model.constraints) - set(copy.constraints) <= {"range"}


def test_constraints_keep_their_labels():
    model = dimod.CQM()
    for label in ("a/é", 7, ("row", 1)):
        model.add_constraint(dimod.Binary("x") >= 2, label=label, weight=1)
    files = {"files": str(save(model))}
    plan = {
        "instances": files,
        "solve": "auto",
        "compare": {"use": "export", "format": "dimod-cqm"},
    }
    (record,) = experiment(plan, "--json").records
    assert record["soft_violations"] == {"a/é": 1, "7": 1, '["row", 1]': 1}
    (path,) = Path().glob("results/e/instances/*/p.cqm")
    assert set(dimod.CQM.from_file(path.read_bytes()).constraints) == set(model.constraints)


def test_a_real_slack_and_a_fixed_variable_leave_the_state():
    x, y, z = dimod.Binaries("xyz")
    model = dimod.CQM()
    model.set_objective(-x - 2 * y - 4 * z + dimod.Integer("i", upper_bound=1))
    model.add_constraint(x + y + z + dimod.Real("r", lower_bound=0.5, upper_bound=9) == 3)
    model.fix_variable("z", 1)
    (record,) = solve(save(model), solver="auto")
    assert (record["objective"], record["state"]) == (-6, {"x": 0, "y": 1, "i": 0})


X, Y = dimod.Binaries("xy")
COUNT, AMOUNT = dimod.Integer("n", upper_bound=5), dimod.Real("r", upper_bound=5)


@pytest.mark.parametrize(
    ("objective", "rows", "keys", "message"),
    [
        (X + COUNT, [], {}, "the integer variable 'n' stands in the objective"),
        (X, [X + AMOUNT <= 2, Y - AMOUNT <= 0], {}, "real variable 'r' stands in several"),
        (X, [X + COUNT == 2], {"weight": 2}, "variable 'n' stands in a soft constraint"),
        (X, [X + Y + 3 * COUNT == 3], {}, "variable 'n' is an integer slack whose steps leave"),
        (X, [X * Y <= 0], {}, "the constraint 'c0' is quadratic, in 'y' and 'x'"),
    ],
)
def test_what_the_model_cannot_hold_is_named(objective, rows, keys, message):
    model = dimod.CQM()
    model.set_objective(objective)
    for k, row in enumerate(rows):
        model.add_constraint(row, label=f"c{k}", **keys)
    assert message in run(save(model), status=2).err


@pytest.mark.parametrize("compress", [False, True])
def test_a_damaged_file_is_refused(compress):
    content = save(generated_models()[0], compress=compress).read_bytes()
    assert "cut short" in run(write("p", content[:-30]), status=2).err
    at = content.index(b"objective") + 60
    changed = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
    assert "is damaged" in run(write("p", changed), status=2).err
