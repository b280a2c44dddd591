"""python3 -m tests.standin CONFIG [--machine chimera:16 | pegasus:16 | zephyr:12 | FILE]"""

import argparse
import contextlib
import json
import signal
from pathlib import Path

from tests.standin.machine import Machine, ideal_description
from tests.standin.server import StandIn


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m tests.standin")
    parser.add_argument("config", type=Path, help="a new dwave.conf to write, which leads here")
    parser.add_argument("--machine", default="pegasus:16", help="TOPOLOGY:SIZE, or a description")
    parser.add_argument("--sweeps", type=int, default=100)
    arguments = parser.parse_args()
    if arguments.config.exists():
        parser.error(f"{arguments.config} is there already, and may hold a token")
    topology, _, size = arguments.machine.partition(":")
    description = (
        ideal_description(topology, int(size))
        if size.isdigit()
        else json.loads(Path(arguments.machine).read_text())
    )
    # A shell starts a background job with SIGINT ignored.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with StandIn(Machine(description, "Stand-in", arguments.sweeps)) as server:
        arguments.config.write_text(server.config())
        print(f"Ready for DWAVE_CONFIG_FILE={arguments.config}; Ctrl-C ends it.", flush=True)
        with contextlib.suppress(KeyboardInterrupt):
            server.thread.join()
        arguments.config.unlink()


if __name__ == "__main__":
    main()
