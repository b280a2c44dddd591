# How near did the annealer Advantage 4.1 come to the optimum? This proves the 750 instances of
# Tasseff et al. (arXiv:2210.04291), and holds their published states against the proofs.
#
# Download github.com/lanl-ansi/arXiv-2210.04291, and name its folder by a link beside this file:
#
#     ln -s /path/to/that/folder configs/arXiv-2210.04291
#
# The whole set takes days on one core. Give --jobs, --shard I/N and then --reports-only, or
# --slurm. After a stop, the same command goes on within each proof. So it does with a longer
# time_limit, but then proves anew what was proved before.
#
# The figure is results/tasseff/plots/deviation-by-size.svg. A mark is filled where all 50 optima
# of a size are proved.
name: tasseff
instances:
  - set: cbfm-p
    grid:
      size:
        2: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-2/*.json}
        3: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-3/*.json}
        4: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-4/*.json}
        5: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-5/*.json}
        6: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-6/*.json}
        7: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-7/*.json}
        8: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-8/*.json}
        9: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-9/*.json}
        10: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-10/*.json}
        11: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-11/*.json}
        12: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-12/*.json}
        13: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-13/*.json}
        14: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-14/*.json}
        15: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-15/*.json}
        16: {files: arXiv-2210.04291/data/instances/Pegasus-Lattice_Size-16/*.json}
solve:
  - {use: auto, certificate: true, time_limit: 30m}
  # The best of 2,560 reads with an anneal time of 62.5 µs, which is published for every size.
  - use: replay
    as: annealer
    by_name: true
    file: arXiv-2210.04291/data/results/*/qa0625_dwave_0002560/*/*.stdout
compare: [verify, summary, csv, {use: html, time: access, leave_out: auto}]
slurm: {shards: 50, time: 9h}
