# Selby's instances on C16 (section 7.3 of the study).
instances:
  - set: selby-c16
    generate: {use: selby, size: 16, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
