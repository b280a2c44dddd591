# McGeoch-Wang instances on 439 qubits of C8 (section 7.1 of the study).
instances:
  - set: mgw-c8-439
    generate: {use: mgw, size: 8, faults: nasa-2000q, extra_faults: 68}
    count: 100
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
