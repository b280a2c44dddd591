# What does an annealer's limited precision cost? Each solver sees the weights rounded to its own
# gamma, and its states are scored on the true weights.
name: precision
instances:
  - set: uneven-c8
    generate:
      use: mgw
      size: 8
      weights: [-1, -0.83, -0.57, -0.31, -0.14, 0.07, 0.22, 0.46, 0.69, 0.94]
    count: 4
solve:
  - {use: selby, as: true-weights}
  - {use: selby, as: gamma-1, transform: {use: quantize, gamma: 1}}
  - {use: selby, as: gamma-3, transform: {use: quantize, gamma: 3}}
  - {use: selby, as: gamma-10, transform: {use: quantize, gamma: 10}}
  - {use: selby, as: gamma-30, transform: {use: quantize, gamma: 30}}
