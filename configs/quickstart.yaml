# The study's McGeoch-Wang instances at three sizes. The fast heuristic sets the mark, and the
# published algorithm then gets a second to reach it.
name: quickstart
seed: 4711
instances:
  - set: mgw-c8-439
    generate: {use: mgw, size: 8, faults: nasa-2000q, extra_faults: 68}
    count: 3
  - set: mgw-c8-507
    generate: {use: mgw, size: 8, faults: nasa-2000q}
    count: 3
  - set: mgw-c16-2031
    generate: {use: mgw, size: 16, faults: nasa-2000q}
    count: 3
solve:
  - {use: selby, as: fast, time_limit: 100ms}
  - {use: selby, as: paper, variant: paper, target: best-known, time_limit: 1s}
compare:
  - {use: summary, runs: false}
  - csv
