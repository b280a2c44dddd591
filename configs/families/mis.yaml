# Maximum independent set instances (section 7.4 of the study).
instances:
  - set: mis
    generate: {use: mis, size: 16, faults: nasa-2000q}
    count: 20
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
