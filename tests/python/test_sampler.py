"""chimera_run.Sampler, by dimod's own tests and within its neighbours."""

import itertools
import unittest

import chimera_run
import pytest

dimod = pytest.importorskip("dimod")


def short_annealer():
    return chimera_run.Sampler("anneal", reads=8, sweeps=10)


@pytest.mark.lengthy
@dimod.testing.load_sampler_bqm_tests(chimera_run.Sampler)
class TestProving(unittest.TestCase):
    pass


@pytest.mark.lengthy
@dimod.testing.load_sampler_bqm_tests(short_annealer)
class TestSampling(unittest.TestCase):
    pass


def test_it_gives_reads_with_counts_or_a_proof():
    model = dimod.generators.ran_r(3, 12, seed=1)
    best = dimod.ExactSolver().sample(model).first.energy
    dimod.testing.assert_sampler_api(chimera_run.Sampler())
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        proof = chimera_run.Sampler().sample(model, num_reads=5)
    assert (proof.first.energy, proof.info["status"], proof.info["bound"]) == (
        best,
        "optimal",
        best,
    )
    reads = chimera_run.Sampler("anneal").sample(model, num_reads=100, num_sweeps=2)
    assert reads.record.num_occurrences.sum() == 100 and len(reads) == len(reads.aggregate()) > 1
    with pytest.raises(chimera_run.Error, match="did you mean 'anneal'"):
        chimera_run.Sampler("aneal")


def test_it_works_inside_composites():
    model = dimod.generators.ran_r(3, 10, seed=2)
    best = dimod.ExactSolver().sample(model).first.energy
    composite = dimod.TruncateComposite(dimod.TrackingComposite(chimera_run.Sampler()), 1)
    assert composite.sample(model, time_limit=10).first.energy == best
    cubic = dimod.HigherOrderComposite(chimera_run.Sampler())
    assert cubic.sample_hubo({"abc": -2, "a": 1}, penalty_strength=5).first.energy == -1


@pytest.mark.lengthy
def test_it_solves_the_subproblems_of_a_hybrid_workflow():
    hybrid = pytest.importorskip("hybrid")
    model = dimod.generators.ran_r(3, 24, seed=3)
    start = hybrid.State.from_sample(hybrid.min_sample(model), model)
    embedding = hybrid.QPUSubproblemAutoEmbeddingSampler
    structured = dimod.StructureComposite(short_annealer(), list(range(24)), list(model.quadratic))
    proving = hybrid.HybridSubproblemRunnable(chimera_run.Sampler())
    for sampler in (proving, embedding(num_reads=4, qpu_sampler=structured)):
        step = hybrid.EnergyImpactDecomposer(size=12) | sampler | hybrid.SplatComposer()
        final = hybrid.Loop(step, max_iter=3).run(start).result()
        assert final.samples.first.energy < start.samples.first.energy


def test_every_read_is_returned_and_calls_are_independent():
    model = dimod.generators.ran_r(3, 60, seed=4)
    sampler = chimera_run.Sampler("anneal", num_reads=5, sweeps=1)

    def count(**options):
        return sampler.sample(model, **options).record.num_occurrences.sum()

    many = sampler.sample(model, num_reads=5000, seed=1)
    assert len(many) > 1000 and many.record.num_occurrences.sum() == 5000
    assert (count(), count(reads=9), count(repeat=3)) == (5, 9, 15)
    first = sampler.sample(model)
    for seed in (None, first.info["seed"]):
        states = sampler.sample(model, seed=seed).record.sample.tolist()
        assert (states == first.record.sample.tolist()) == (seed is not None)


def test_an_unknown_keyword_of_a_call_gets_a_warning():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="label"):
        assert short_annealer().sample_ising({"a": 1}, {}, label="x").first.energy == -1
    with pytest.raises(chimera_run.Error, match="no option 'time_limt'"):
        chimera_run.Sampler(time_limt=1)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_reads_begin_at_the_initial_states(vartype):
    pairs = dict.fromkeys(itertools.combinations("abcde", 2), -1)
    model = dimod.BQM(dict.fromkeys("abcde", 0.5), pairs, 0, "SPIN").change_vartype(vartype)
    cold = chimera_run.Sampler("anneal", hot=0.02, cold=0.01, sweeps=2)
    states = ([[1] * 5, [1] * 5, [-1] * 5], "edcba")
    for reads, counts in ((None, {-7.5: 2, -12.5: 1}), (30, {-7.5: 20, -12.5: 10})):
        record = cold.sample(model, initial_states=states, num_reads=reads).record
        assert dict(zip(record.energy, record.num_occurrences, strict=True)) == counts


def test_no_composite_is_given_a_figure_that_it_would_make_false():
    model = dimod.generators.ran_r(3, 8, seed=5)
    scaled = (
        pytest.importorskip("dwave.preprocessing")
        .ScaleComposite(chimera_run.Sampler())
        .sample(model, scalar=0.5)
    )
    assert scaled.first.energy == dimod.ExactSolver().sample(model).first.energy
    assert not {"bound", "status"} & set(scaled.info)
