from tests.cli.constraints import test_exact_solvers as t
def test_fuzz():
    t.case_count=lambda a,b:1500
    t.test_every_claim_of_every_exact_solver_is_true()
