# The runs of a release's store that need COIN-OR and LAPACK.
instances:
  - {set: rfr, generate: {use: rfr, size: 2}}
  - {set: pegasus, generate: {use: glass, class: ran1, topology: pegasus, size: 2}}
  - {set: real, generate: {use: glass, class: gaussian, topology: complete, size: 16}}
  - {set: file, files: square.coo}
solve:
  - auto
  - {use: auto, as: certified, certificate: true}
  - {use: sdp, certificate: true}
  - {use: cbc, sets: [rfr, file]}
compare: [summary, verify]
