# Large flight-gate assignment problems, on a synthetic schedule (section 7.6 of the study).
instances:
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
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
