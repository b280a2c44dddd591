# The comparison of Tasseff et al. (arXiv:2210.04291) on new draws of their class CBFM-P, from P2
# to P16. They had 50 instances of each size, and this has 5.
#
# To add an annealer, whose time costs money:
#
# 1. Fetch the machine's description, which spends nothing. The message names its file:
#        chimera-run --solver dwave -o max_qpu_time=0 problem.coo
#    Put that path in place of `none` below, so that the instances lie on its working graph.
# 2. Take the # from the dwave step. --dry-run then estimates the machine time. Raise
#    max_qpu_time to what you will pay.
name: pegasus
instances:
  - set: cbfm-p
    generate: {use: glass, class: cbfm-p, topology: pegasus, faults: none}
    grid: {size: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}
    count: 5
# As drawn, most fields point one way. A random gauge hides that from the solvers.
transform: gauge
solve:
  - {use: auto, certificate: true, time_limit: 30s}
  - {use: graft, time_limit: 1s, repeat: 3}
  - {use: anneal, reads: 128, grid: {sweeps: [4, 16, 64, 256, 1024, 4096, 16384, 65536]}}
  - use: anneal
    as: tempering
    method: tempering
    reads: 64
    grid: {sweeps: [4, 16, 64, 256, 1024, 4096, 16384]}
  # - {use: dwave, reads: 2560, anneal_time: 62.5us, gauges: 26, max_qpu_time: 0}
compare:
  - verify
  - {use: summary, within: [100ms, 1s]}
  # Samplers seldom reach the optimum of the large sizes, so the goal is to come within 0.5% of it.
  - {use: scaling, within_percent: 0.5, leave_out: auto}
  - {use: html, within_percent: 0.5, leave_out: auto, within: [100ms, 1s]}
  - csv
