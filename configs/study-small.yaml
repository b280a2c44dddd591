# The first instances of the study's eleven families, in under five minutes on one core. Simulated
# annealing takes the annealer's place as the sampler.
name: study-small
instances:
  - set: mgw-c8-439
    generate: {use: mgw, size: 8, faults: nasa-2000q, extra_faults: 68}
    count: 10
  - {set: mgw-c8-507, generate: {use: mgw, size: 8, faults: nasa-2000q}, count: 5}
  - {set: mgw-c16-2031, generate: {use: mgw, size: 16, faults: nasa-2000q}, count: 5}
  - {set: rfr, generate: {use: rfr, size: 16, faults: nasa-2000q}, count: 5}
  - {set: selby-c8, generate: {use: selby, size: 8, faults: nasa-2000q}, count: 5}
  - {set: selby-c16, generate: {use: selby, size: 16, faults: nasa-2000q}, count: 2}
  - {set: mis, generate: {use: mis, size: 16, faults: nasa-2000q}, count: 5}
  - {set: pga, generate: {use: gates, size: 16, faults: nasa-2000q}, count: 50}
  - set: lga
    generate:
      use: gates
      size: 16
      faults: nasa-2000q
      min_variables: 50
      max_variables: 90
      min_gates: 8
      max_gates: 9
      connections: 0.6
      chain_strength: torque
      gamma: 10
    count: 3
  - {set: k64ising, generate: {use: k64ising, size: 16, faults: nasa-2000q}, count: 10}
  - {set: k64maxcut, generate: {use: k64maxcut, size: 16, faults: nasa-2000q}, count: 10}
solve:
  - {use: auto, time_limit: 30s}
  - {use: selby, target: best-known, time_limit: 1s, repeat: 5}
  - {use: selby, as: selby-paper, variant: paper, target: best-known, time_limit: 2s}
  - {use: anneal, reads: 1000, sweeps: 1000}
# As in the study, percentages are of the Ising energy.
compare:
  - sizes
  - {use: summary, within: [100ms, 1s], percent_of: energy}
  - tts
  - {use: html, within: [100ms, 1s], percent_of: energy}
