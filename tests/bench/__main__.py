"""`make bench`, or `make bench PARTS="throughput command"` for some of it. Prints Markdown."""

import sys

from tests.bench import embedding, reading, throughput, time_to_value
from tests.support.program import published_instances

PARTS = {
    "throughput": throughput.throughput,
    "command": throughput.whole_command,
    "values": time_to_value.values,
    "reading": reading.reading,
    "peer": time_to_value.beside_peer,
    "embedding": embedding.beside_minorminer,
}


def main(names: list[str]) -> None:
    if not set(names) <= set(PARTS):
        sys.exit(f"the parts are: {' '.join(PARTS)}")
    for name in names or PARTS:
        print(f"\n## {PARTS[name].__doc__}", flush=True)
        if name in ("throughput", "reading") or published_instances():
            PARTS[name]()
        else:
            print("Not measured: set CHIMERA_DATA to the public instances; see doc/benchmarks.md.")


if __name__ == "__main__":
    main(sys.argv[1:])
