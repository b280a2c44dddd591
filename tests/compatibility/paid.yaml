# The runs of a release's store that would cost money. The stand-in takes the machine's place.
instances: {set: paid, files: triangle.coo}
solve: {use: dwave, reads: 10, transform: {use: embed, size: 2}, repeat: 2}
