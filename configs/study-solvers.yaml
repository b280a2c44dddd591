# Each of the study's sets with the solvers that the study used on it. It gave an exact solver ten
# hours and more, and the heuristic 80 threads. Even with the limits below, this takes days.
name: study-solvers
instances:
  - set: mgw-c8-439
    generate: {use: mgw, size: 8, faults: nasa-2000q, extra_faults: 68}
    count: 100
  - {set: mgw-c8-507, generate: {use: mgw, size: 8, faults: nasa-2000q}, count: 20}
  - {set: mgw-c16-2031, generate: {use: mgw, size: 16, faults: nasa-2000q}, count: 20}
  - {set: rfr, generate: {use: rfr, size: 16, faults: nasa-2000q}, count: 20}
  - {set: selby-c8, generate: {use: selby, size: 8, faults: nasa-2000q}, count: 20}
  - {set: selby-c16, generate: {use: selby, size: 16, faults: nasa-2000q}, count: 20}
  - {set: mis, generate: {use: mis, size: 16, faults: nasa-2000q}, count: 20}
  - {set: pga, generate: {use: gates, size: 16, faults: nasa-2000q}, count: 1035}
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
    count: 30
  - {set: k64ising, generate: {use: k64ising, size: 16, faults: nasa-2000q}, count: 80}
  - {set: k64maxcut, generate: {use: k64maxcut, size: 16, faults: nasa-2000q}, count: 80}
solve:
  - use: cbc
    as: chimeramaxcut
    time_limit: &exact-limit 10m
    sets: [mgw-c8-439, mgw-c8-507, mgw-c16-2031, rfr, selby-c8, selby-c16, lga]
  - use: cbc
    as: generalmaxcut
    transform: reduce
    time_limit: *exact-limit
    sets: [mis, pga, k64ising, k64maxcut]
  - {use: sdp, as: sdpmaxcut, time_limit: *exact-limit, sets: [selby-c8, lga]}
  - {use: stdlin, as: qubostdlin, time_limit: *exact-limit, sets: [mgw-c8-439, mgw-c8-507]}
  - {use: selby-exact, time_limit: *exact-limit, sets: [mgw-c8-439, mgw-c8-507, selby-c8]}
  - {use: selby, as: selby-paper, variant: paper, target: best-known, time_limit: 100s}
# As in the study, percentages are of the Ising energy.
compare:
  - {use: summary, within: [30s, 100s], percent_of: energy}
  - {use: html, within: [30s, 100s], percent_of: energy}
  - {use: csv, percent_of: energy}
