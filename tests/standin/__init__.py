"""A stand-in for D-Wave's Solver API, on loopback. It samples by simulated annealing."""
