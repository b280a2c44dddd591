# The study with an annealer. Machine time costs money, so two values are yours to set:
#
# 1. Fetch the machine's description, which spends nothing. The message names its file:
#        chimera-run --solver dwave -o max_qpu_time=0 problem.coo
#    Put that path in place of `none` below. Every instance is then made on the machine's own
#    working graph, and runs qubit for qubit.
# 2. --dry-run estimates the machine time. Raise max_qpu_time to what you will pay.
#
# An Advantage machine holds C15, and cliques of about 56 nodes. See doc/study.md.
name: study-dwave
instances:
  - set: mgw-c8-sparse
    generate: {use: mgw, size: 8, faults: &graph none, extra_faults: 68}
    count: 100
  - {set: mgw-c8, generate: {use: mgw, size: 8, faults: *graph}, count: 20}
  - {set: mgw-c15, generate: {use: mgw, size: 15, faults: *graph}, count: 20}
  - {set: rfr, generate: {use: rfr, size: 15, faults: *graph}, count: 20}
  - {set: selby-c8, generate: {use: selby, size: 8, faults: *graph}, count: 20}
  - {set: selby-c15, generate: {use: selby, size: 15, faults: *graph}, count: 20}
  - {set: mis, generate: {use: mis, size: 15, faults: *graph}, count: 20}
  - {set: pga, generate: {use: gates, size: 15, faults: *graph}, count: 1035}
  - set: lga
    generate:
      use: gates
      size: 15
      faults: *graph
      min_variables: 50
      max_variables: 90
      min_gates: 8
      max_gates: 9
      connections: 0.6
      chain_strength: torque
      gamma: 10
    count: 30
  - {set: k56ising, generate: {use: k64ising, nodes: 56, size: 15, faults: *graph}, count: 80}
  - {set: k56maxcut, generate: {use: k64maxcut, nodes: 56, size: 15, faults: *graph}, count: 80}
solve:
  - {use: auto, time_limit: 10m}
  - {use: selby, target: best-known, time_limit: 100s}
  - {use: dwave, reads: 10000, anneal_time: 20us, max_qpu_time: 0}
# As in the study, percentages are of the Ising energy.
compare:
  - sizes
  - {use: summary, within: [30s, 100s], percent_of: energy}
  - tts
  - {use: tts, time: access}
  - {use: tts, within_percent: 0.5, percent_of: energy}
  - {use: html, within: [30s, 100s], percent_of: energy}
  - {use: csv, percent_of: energy}
