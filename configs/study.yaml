# The study's eleven families at their full counts: 1,445 instances. Each is proved if ten minutes
# suffice, and the heuristic then has 100 seconds to reach the best value. See doc/study.md.
name: study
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
  - {use: auto, time_limit: 10m}
  - {use: selby, target: best-known, time_limit: 100s}
# As in the study, percentages are of the Ising energy.
compare:
  - sizes
  - {use: summary, within: [30s, 100s], percent_of: energy}
  - {use: sizes, file: table1.tex}
  - {use: summary, within: [30s, 100s], file: table2.tex, percent_of: energy}
  - {use: html, within: [30s, 100s], percent_of: energy}
  - {use: csv, percent_of: energy}
