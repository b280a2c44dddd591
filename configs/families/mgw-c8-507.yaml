# McGeoch-Wang instances on 507 qubits of C8 (section 7.1 of the study).
instances:
  - set: mgw-c8-507
    generate: {use: mgw, size: 8, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
