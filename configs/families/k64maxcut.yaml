# Embedded MaxCut problems: 40 graphs, each twice (section 7.8 of the study).
instances:
  - set: k64maxcut
    generate: {use: k64maxcut, size: 16, faults: nasa-2000q}
    count: 80
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
