# Frustrated loops. Their optimum is known by construction, and serves as the target.
instances:
  - set: planted-c8
    generate: {use: planted, size: 8, loop_density: 0.3, largest_weight: 3}
    count: 10
solve: {use: selby, target: best-known, time_limit: 10s}
