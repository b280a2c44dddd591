# Small flight-gate assignment problems, on a synthetic schedule (section 7.5 of the study).
instances:
  - set: pga
    generate: {use: gates, size: 16, faults: nasa-2000q}
    count: 1035
solve: selby
compare: [sizes, {use: summary, percent_of: energy}]
