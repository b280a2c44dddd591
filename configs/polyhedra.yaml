# The study's three codes that rest on linear programming, and the cut loop alone.
name: polyhedra
instances:
  - set: mgw-c4
    generate: {use: mgw, size: 4, extra_faults: 18}
    count: 3
solve:
  - {use: cbc, as: chimeramaxcut, time_limit: 10s}
  - {use: cbc, as: generalmaxcut, transform: reduce, time_limit: 10s}
  - {use: stdlin, as: qubostdlin, time_limit: 500ms}
  - {use: clp, as: cycles-only, cuts: cycles}
