# D-Wave's simulated annealer against the proved optimum. It needs: pip install dwave-samplers
instances:
  - {set: mgw-c4, generate: {use: mgw, size: 4}, count: 2}
solve:
  - auto
  - use: exec
    as: neal
    command: [python3, dimod_sampler.py, dwave.samplers.SimulatedAnnealingSampler, num_reads=20]
