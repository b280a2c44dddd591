# How often annealing meets the constraints of a small assignment problem, and how near it comes to
# the proved optimum, for each penalty weight. It takes seconds. See doc/penalty-tutorial.md.
name: penalties
instances: {set: assignment, files: assignment.lp}
solve:
  - auto
  - use: anneal
    reads: 1000
    sweeps: 100
    transform: {use: penalize}
    grid: {transform.weight: [20, 25, 28, 30, 35, 50, 100, 300, auto, safe]}
compare:
  - {use: summary, runs: false}
  - html
  - csv
