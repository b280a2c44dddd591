import os,random
from tests.cli.constraints import test_exact_solvers as t
def test_cbc():
    for d in os.environ['D'].split():
        rng=random.Random(d); print(d)
        t.judge([getattr(t,d)(rng) for _ in range(int(os.environ['K']))],"auto",t.BARE_CBC)
def test_all():
    t.case_count=lambda a,b:300
    t.test_every_claim_of_every_exact_solver_is_true()
