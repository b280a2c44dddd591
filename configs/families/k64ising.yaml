# Embedded Ising problems: 40 graphs, each twice (section 7.7 of the study).
instances:
  - set: k64ising
    generate: {use: k64ising, size: 16, faults: nasa-2000q}
    count: 80
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
