# The published heuristic at each subgraph width. The instances are also written out in the
# format of Selby's own program.
name: selby-widths
instances:
  - set: no-field-c8
    generate: {use: mgw, size: 8, field: false}
    count: 5
solve:
  - {use: selby, as: fast}
  - use: selby
    variant: paper
    grid: {width: [1, 2, 3]}
    target: best-known
    time_limit: 500ms
    repeat: 3
compare:
  - summary
  - {use: export, format: selby}
