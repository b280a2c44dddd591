# The annealer's pipeline, at no cost and with simulated results. From the source folder:
#
#     python3 -m tests.standin stand-in.conf &
#     DWAVE_CONFIG_FILE=stand-in.conf build/chimera-run configs/stand-in/annealer.yaml
#
# No real machine has the name below, so this experiment cannot spend anything.
name: stand-in
instances:
  - set: mgw-c4
    generate: {use: mgw, size: 4}
    count: 2
  - set: mgw-p3
    generate: {use: mgw, topology: pegasus, size: 3}
solve:
  - {use: auto, time_limit: 20s}
  - {use: dwave, machine: Stand-in, reads: 100, gauges: 2, max_qpu_time: 1s}
