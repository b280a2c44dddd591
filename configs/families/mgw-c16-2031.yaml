# McGeoch-Wang instances on 2031 qubits of C16 (section 7.1 of the study).
instances:
  - set: mgw-c16-2031
    generate: {use: mgw, size: 16, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
