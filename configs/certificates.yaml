# Proves ground states, and has the proofs checked by code that the solver does not share.
name: certificates
instances:
  - set: mgw-c8-507
    generate: {use: mgw, size: 8, faults: nasa-2000q}
    count: 3
solve:
  - {use: lagrange, certificate: true}
compare: [summary, verify]
