"""The helper of the solver `python`. For each run it reads a line of JSON, and the problem as coo.

It prints the lines of doc/exec.md, and six more. `sampling` asks for leave to call the sampler, and
is answered by `y` or `n`. `batch SECONDS CPU_SECONDS` comes before that call's samples, `paid` says
that calls may cost money, `warn TEXT` is for the user, and `end` or `fail REASON` ends the run.
`end ready` offers to take another.
"""

import functools
import importlib
import inspect
import json
import math
import os
import random
import sys
import time
import traceback
from collections.abc import Iterable
from typing import Any, BinaryIO, TextIO

Keywords = dict[str, Any]

# With shorter batches than this, the cost of a call would show in the time for a read.
BATCH_SECONDS = 0.25
SEED_LIMIT = 2**31 - 1
# Hybrid services, annealers, and workflows that make an annealer for themselves have these.
PAID_KEYWORDS = {"time_limit", "annealing_time", "qpu_sampler"}
# A limit of 3 s arrives a little short, and a service may take no less.
SET_UP_SECONDS = 0.05
PROBE_SPINS = 16
PAID_BEFORE = (
    "the sampler may cost money, and an earlier release stored this run before its problem or "
    "sampler changed; to run it again, give --force"
)


class Stopped(Exception):
    """The run needs no further batch."""


class Host:
    """The plugin at the other end."""

    def __init__(self, requests: BinaryIO, out: TextIO) -> None:
        self.requests, self.out = requests, out
        self.may_cost_money = self.has_connected = False

    def say(self, line: str) -> None:
        self.out.write(line + "\n")
        self.out.flush()

    def wait_for_leave(self) -> None:
        self.say("sampling")
        if self.requests.read(1) != b"y":
            raise Stopped

    def note_cost(self) -> None:
        if os.environ.get("CHIMERA_UNASKED_REPEAT"):
            self.say(f"skip {PAID_BEFORE}")
            os._exit(0)  # the sampler could catch an exception, and try again
        if not self.may_cost_money:
            self.may_cost_money = True
            self.say("paid")

    def notice_network(self, event: str, details: tuple[Any, ...]) -> None:
        """Python calls this before it connects. The address of a Unix socket is no tuple."""
        if event == "socket.connect" and isinstance(details[1], tuple):
            self.has_connected = True
            self.note_cost()


def dimod() -> Any:
    """Imported late, so that its absence gets a `fail` line."""
    return importlib.import_module("dimod")


def read_problem(text: str) -> Any:
    """dimod's own reader passes over weights with an exponent."""
    terms = [line.split() for line in text.splitlines() if not line.startswith("#")]
    model = dimod().BinaryQuadraticModel("SPIN")
    model.add_linear_from((v, 0) for v in sorted({int(v) for term in terms for v in term[:2]}))
    model.add_linear_from((int(u), float(weight)) for u, v, weight in terms if u == v)
    model.add_quadratic_from((int(u), int(v), float(weight)) for u, v, weight in terms if u != v)
    return model


def make_sampler(name: str, arguments: Keywords) -> Any:
    module, _, path = name.partition(":") if ":" in name else name.rpartition(".")
    found: Any = functools.reduce(getattr, path.split("."), importlib.import_module(module))
    is_made = hasattr(found, "sample") and not inspect.isclass(found)
    return found if is_made else found(**arguments)


def keywords_of(sampler: Any) -> set[str]:
    """Not every sampler lists all of them, as dimod asks."""
    try:
        in_signature = set(inspect.signature(sampler.sample).parameters)
    except ValueError:  # it is compiled
        in_signature = set()
    return in_signature | set(getattr(sampler, "parameters", None) or ())


def parts_of(sampler: Any) -> list[Any]:
    """The sampler, and those that it holds at any depth, be it a proper composite or not."""
    parts = [sampler]
    for part in parts:
        held = [getattr(part, "children", None), *getattr(part, "__dict__", {}).values()]
        for value in held:
            for item in value if isinstance(value, list | tuple) else [value]:
                is_sampler = inspect.isroutine(getattr(type(item), "sample", None))
                if is_sampler and not any(item is known for known in parts):
                    parts.append(item)
    return parts


def repeats_one_read(samples: Any) -> bool:
    rows = samples.record.sample
    return bool(samples.record.num_occurrences.sum() > 1 and (rows == rows[0]).all())


def warn_of_unknown(sampler: Any, parameters: Iterable[str], host: Host) -> None:
    """Many samplers take any keyword, and pass over a misspelt one in silence."""
    listed = list(getattr(sampler, "parameters", None) or ())
    for name in sorted(set(parameters) - keywords_of(sampler)) if listed else ():
        host.say(f"warn the sampler lists no parameter {name!r}, only {listed}")


def cause_of(error: Exception) -> str:
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    if isinstance(error, ModuleNotFoundError):
        return f"{cause} in {sys.executable}; install it there, or name another 'interpreter'"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename[0] != "<"]
    return f"{cause} ({frames[-1].filename}:{frames[-1].lineno})" if frames else cause


class Run:
    def __init__(self, sampler: Any, model: Any, request: Keywords, host: Host) -> None:
        parameters = json.loads(request["parameters"])
        self.sampler, self.model, self.parameters, self.host = sampler, model, parameters, host
        self.start = dict(zip(model.variables, request["start"], strict=bool(request["start"])))
        self.keywords = keywords_of(sampler)
        self.limit = float(os.environ["CHIMERA_TIME_LIMIT"] or math.inf)
        self.has_limit = self.limit < math.inf
        self.keeps_own_time = self.has_limit and "time_limit" in self.keywords - set(parameters)
        self.has_goal = self.has_limit or bool(os.environ["CHIMERA_TARGET"])
        self.is_seeded = "seed" in self.keywords
        self.is_seed_trusted = "seed" in (getattr(sampler, "parameters", None) or ())
        parts = parts_of(sampler)
        self.selects = any(isinstance(part, dimod().TruncateComposite) for part in parts)
        self.seconds, self.reads, self.batches = 0.0, 0, 0
        if PAID_KEYWORDS & set(parameters).union(*map(keywords_of, parts)):
            host.note_cost()

    def wants_more(self, max_calls: int) -> bool:
        most = max_calls or (1 if self.host.may_cost_money else math.inf)
        is_open = self.has_goal and not self.keeps_own_time and self.seconds < self.limit
        return is_open and self.batches < most

    def batch_size(self) -> int:
        """One read shows how many fit the time."""
        if self.reads == 0:
            return 1 if self.has_limit else int(self.parameters.get("num_reads", 1))
        per_read = max(self.seconds / self.reads, 1e-7)
        wanted = self.parameters.get("num_reads", min(BATCH_SECONDS / per_read, 10 * self.reads))
        return max(1, math.ceil(min(wanted, (self.limit - self.seconds) / per_read)))

    def start_parameters(self, chosen: Keywords) -> Keywords:
        """Every read is to begin at the start. dimod would draw all states but the first."""
        if "initial_states_generator" in self.keywords:
            return {"initial_states": self.start, "initial_states_generator": "tile"}
        if "initial_states" in self.keywords:
            reads = chosen.get("num_reads") or 1
            return {"initial_states": [self.start] * reads if reads > 1 else self.start}
        # An annealer refuses a state without the schedule of a reverse anneal.
        lacks_schedule = "anneal_schedule" in self.keywords - set(chosen)
        has_keyword = "initial_state" in self.keywords and not lacks_schedule
        return {"initial_state": self.start} if has_keyword else {}

    def next_parameters(self) -> Keywords:
        chosen = dict(self.parameters)
        if self.is_seeded:
            seed = chosen.get("seed", int(os.environ["CHIMERA_SEED"]) % SEED_LIMIT)
            later_seed = random.Random(f"{seed} {self.batches}").randrange(SEED_LIMIT)
            chosen["seed"] = later_seed if self.batches else seed
        if self.keeps_own_time:
            whole = math.ceil(self.limit)
            chosen["time_limit"] = whole if whole - self.limit < SET_UP_SECONDS else self.limit
        elif self.has_goal and "num_reads" in self.keywords and not self.host.may_cost_money:
            chosen["num_reads"] = self.batch_size()
        if self.start and not {"initial_states", "initial_state"} & set(chosen):
            chosen = self.start_parameters(chosen) | chosen
        return chosen

    def call(self, model: Any, parameters: Keywords) -> tuple[Any, float, float]:
        """The samples, and the wall-clock and processor seconds."""
        self.host.wait_for_leave()
        started, cpu_started = time.perf_counter(), time.process_time()
        samples = self.sampler.sample(model, **parameters)
        samples.resolve()
        return samples, time.perf_counter() - started, time.process_time() - cpu_started

    def seed_repeats_reads(self, samples: Any) -> bool:
        """Some samplers seed each read alike. Equal reads may also mean an easy problem, so a
        problem with many ground states decides."""
        if self.is_seed_trusted or self.host.may_cost_money or not repeats_one_read(samples):
            return False
        self.is_seed_trusted = True
        pairs = {(spin, spin + 1): -1 for spin in range(0, PROBE_SPINS, 2)}
        try:
            probe = self.call(dimod().BQM({}, pairs, 0, "SPIN"), {"num_reads": 4, "seed": 1})[0]
        except Stopped:
            raise
        except Exception:  # it takes only problems of its own kind
            return True
        return repeats_one_read(probe)

    def take_batch(self) -> None:
        parameters = self.next_parameters()
        samples, seconds, cpu_seconds = self.call(self.model.copy(), parameters)
        if self.is_seeded and self.seed_repeats_reads(samples):
            self.is_seeded = False
            self.parameters.pop("seed", None)
            self.host.say("warn with a seed this sampler repeats one read, so it gets none")
            self.take_batch()
            return
        count = int(samples.record.num_occurrences.sum())
        if count <= 0:
            raise ValueError("the sampler returned no samples")
        drawn = samples.info.get("num_reads") or parameters.get("num_reads") or 0
        is_best_in_time = "time_limit" in parameters and not drawn and count > 1
        self.selects |= count < drawn or is_best_in_time
        self.seconds += seconds
        self.reads += max(count, drawn)
        self.batches += 1
        self.host.say(f"batch {seconds} {cpu_seconds}")
        self.print_samples(samples)
        self.host.say(f"read_time {0 if self.selects else self.seconds / self.reads}")
        self.host.say(f"statistic batches {self.batches}")

    def print_samples(self, samples: Any) -> None:
        """The best of many reads say nothing about the rate of success, so they are mere states."""
        columns = [samples.variables.index(variable) for variable in self.model.variables]
        counts = samples.record.num_occurrences
        text = importlib.import_module("numpy").full(2 * len(columns), ord(" "), dtype="u1")
        for row, count in zip(samples.record.sample[counts > 0], counts[counts > 0], strict=True):
            text[1::2] = ord("0") + (row[columns] > 0)
            word = "state" if self.selects else f"sample {count}"
            self.host.out.write(f"{word}{text.tobytes().decode()}\n")


def carry_out(request: Keywords, host: Host) -> None:
    os.environ.update(request["environment"])
    host.may_cost_money = False
    name, problem, run = request["sampler"], host.requests.read(request["bytes"]).decode(), None
    try:
        sampler = make_sampler(name, json.loads(request["arguments"]))
        run = Run(sampler, read_problem(problem), request, host)
        warn_of_unknown(sampler, run.parameters, host)
        run.take_batch()
        while run.wants_more(request["max_calls"]):
            run.take_batch()
    except Stopped:
        pass
    except Exception as error:
        has_paid_answers = host.may_cost_money and run and run.batches > 0
        host.say(f"{'warn' if has_paid_answers else 'fail'} {name}: {cause_of(error)}")
    sys.stdout.flush()
    # Another run could use the same connection, and so cost money unnoticed.
    host.say("end" if host.has_connected else "end ready")


def main() -> None:
    sys.path.insert(0, os.getcwd())  # for a sampler that lies beside the experiment
    sys.dont_write_bytecode = True  # a cache can miss an edit within the same second
    # Whatever the sampler prints or reads must not be one of our lines.
    with (
        os.fdopen(os.dup(0), "rb") as requests,
        os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace") as out,
    ):
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        host = Host(requests, out)
        sys.addaudithook(host.notice_network)
        for line in requests:
            carry_out(json.loads(line), host)


if __name__ == "__main__":
    main()
