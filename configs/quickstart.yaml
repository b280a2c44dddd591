# Instances on a quarter of the study's annealer, and on all of its 2031 qubits. `auto` proves their
# ground states; the heuristic `selby` and simulated annealing then try to reach them.
name: quickstart
description: Proved ground states on C8 and C16, and two heuristics measured against them.
instances:
  - {set: mgw-c8-507, generate: {use: mgw, size: 8, faults: nasa-2000q}, count: 8}
  - {set: mgw-c16-2031, generate: {use: mgw, size: 16, faults: nasa-2000q}, count: 8}
  - {set: rfr, generate: {use: rfr, size: 16, faults: nasa-2000q}, count: 8}
solve:
  - {use: auto, time_limit: 5s}
  - {use: selby, target: best-known, time_limit: 200ms, repeat: 5}
  - {use: anneal, reads: 256, sweeps: 1000}
compare: [summary, html]
