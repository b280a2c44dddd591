# Random instances over the full range of weights (section 7.2 of the study).
instances:
  - set: rfr
    generate: {use: rfr, size: 16, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
