"""The Solver API's calls, apart from HTTP."""

import threading
import uuid
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

from tests.standin.machine import Json, Machine, Refusal

Query = dict[str, str]
Result = tuple[int, Any]


def error(code: int, message: str) -> Json:
    return {"error_code": code, "error_msg": message}


NOT_FOUND: Result = 404, error(404, "No such problem or solver.")


def now() -> str:
    return datetime.now(timezone.utc).isoformat().replace("+00:00", "Z")


@dataclass
class Job:
    request: Json
    status: Json
    answer: Json | None = None


class Service:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.jobs: dict[str, Job] = {}
        self.lock = threading.RLock()
        # While this is clear, jobs stay pending.
        self.is_running = threading.Event()
        self.is_running.set()
        # What becomes of the next jobs: "refused", "failed", or "" for the usual.
        self.fates: list[str] = []

    def solvers(self, name: str, query: Query) -> Result:
        load = {"identity": self.machine.identity, "status": self.machine.status, "avg_load": 0}
        wanted = query.get("filter", "all")
        solver = {} if wanted.startswith("none") else self.machine.description()
        solver |= {} if "-status" in wanted else load
        if not name:
            return 200, [solver]
        return (200, solver) if name == self.machine.identity["name"] else NOT_FOUND

    def submit(self, request: Json) -> Json:
        fate = self.fates.pop(0) if self.fates else ""
        try:
            if fate == "refused":
                raise Refusal("This job is refused.")
            self.machine.check(request)
        except Refusal as refusal:
            return error(400, str(refusal))
        status: Json = {key: request.get(key) for key in ("solver", "type", "label")}
        status |= {"id": str(uuid.uuid4()), "status": "PENDING", "submitted_on": now()}
        if fate == "failed":
            status |= {"status": "FAILED", "error_message": "It overheated.", "solved_on": now()}
        self.jobs[status["id"]] = Job(request, status)
        return status | {"status": "PENDING"}

    def work_on(self, job: Job) -> Json:
        with self.lock:
            if job.status["status"] == "PENDING" and self.is_running.is_set():
                seed = list(self.jobs).index(job.status["id"])
                job.answer = self.machine.answer(job.request, seed)
                job.status |= {"status": "COMPLETED", "solved_on": now()}
        return job.status

    def poll(self, query: Query) -> Result:
        if "id" not in query:
            statuses = [job.status for job in list(self.jobs.values())]
            return 200, [s for s in statuses if query.get("label", "") in (s["label"] or "")]
        if not set(query["id"].split(",")) <= set(self.jobs):
            return NOT_FOUND
        jobs = [self.jobs[name] for name in query["id"].split(",")]
        if all(job.status["status"] == "PENDING" for job in jobs):
            self.is_running.wait(min(int(query.get("timeout", 1)), 30))
        return 200, [self.work_on(job) for job in jobs]

    def fetch(self, name: str) -> Result:
        job = self.jobs.get(name)
        if not job:
            return NOT_FOUND
        return 200, self.work_on(job) | ({"answer": job.answer} if job.answer else {})

    def cancel(self, name: str) -> Json:
        with self.lock:
            job = self.jobs.get(name)
            if not job or job.status["status"] != "PENDING":
                return error(409, "It has finished.") if job else error(404, "No such problem.")
            job.status |= {"status": "CANCELLED", "solved_on": now()}
            return job.status
