# Selby's instances on C8 (section 7.3 of the study).
instances:
  - set: selby-c8
    generate: {use: selby, size: 8, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
