"""Whether time and memory stay in proportion to the input, on graphs of extreme shapes."""
import ctypes
import json
import sqlite3
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, partial

import shape_cases
from report import MEGABYTE, judged, table
from service import Answer, Json, Service
from shape_cases import GRAPH, Case
from shape_files import SHAPES, Graph, Writer, make_graph

MAX_GROWTH = 3  # Of the time for each unit of size. Linear is 1, and quadratic 10.
MIN_SECONDS = 0.1  # The larger run must take this long for its growth to be judged.
MIN_PEAK = 8 * MEGABYTE  # A request must take this much for its memory to be judged.
UNCHARGED = 4 * MEGABYTE  # For the database's cache and the stacks, which --memory leaves out.
MAX_SECONDS = 3  # A job is cancelled after this much processor time.
TIMEOUT = 120  # By the clock on the wall, which on a busy machine says little about the job.
# With one thread, none spends processor time in waiting for another.
FLAGS = ("--threads", "1", "--workers", "1")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


@dataclass
class Cost:
    answer: Answer
    seconds: float
    peak: int
    size: int = 0  # In bytes, where that may grow faster than the graph.
    allowed: int = 0  # The memory that the server set aside, or 0 if it is not judged.
    error: str = ""


@dataclass
class Finding:
    name: str
    growth: float
    memory: float
    faults: list[str]


def processor_seconds(server: Service) -> float:
    """Unlike the files in /proc, this clock is precise and also counts threads that have ended."""
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(server.process.pid, ctypes.byref(clock)):
        raise OSError("The server's processor clock cannot be read.")
    return time.clock_gettime(clock.value)


def restart(server: Service, *flags: str) -> None:
    """Memory that a server has freed but still holds would hide what the next request takes."""
    server.stop()
    server.flags = (*FLAGS, *flags)
    server.start()


def measure(server: Service, send: Callable[[], Answer]) -> Cost:
    server.forget_peak()
    idle, code = server.memory("VmRSS"), server.memory("RssFile")
    start = processor_seconds(server)
    answer = send()
    seconds = processor_seconds(server) - start
    peak = server.memory() - idle - (server.memory("RssFile") - code)
    return Cost(answer, seconds, peak, error=answer.json["detail"] if answer.status >= 400 else "")


def measure_request(attempt: Callable[..., Cost]) -> Cost:
    """Repeats the request with two thirds of the memory that it took. Whether the server refuses
    it or not, it must stay within that limit. `attempt` takes the server's flags."""
    cost = attempt()
    if cost.peak >= MIN_PEAK:
        limit = cost.peak * 2 // 3
        cost.peak = attempt("--memory", str(limit)).peak
        cost.allowed = limit + UNCHARGED
    return cost


def query_for(case: Case, graph: Graph) -> Json:
    return {name: value(len(graph.ids)) if callable(value) else value
            for name, value in case.query.items()}


def upload_cost(case: Case, graph: Graph) -> Cost:
    body = case.write(graph)

    def attempt(*flags: str) -> Cost:
        with Service(*FLAGS, *flags, env=ONE_THREAD) as server:
            return measure(server, lambda: server.post("/v1/graphs", body, **case.query))

    return replace(measure_request(attempt), size=len(body))


def upload_costs(cases: list[Case], graph: Graph) -> Iterator[Cost]:
    return (upload_cost(case, graph) for case in cases)


def run_job(server: Service, graph_id: str, **options: object) -> Answer:
    deadline = processor_seconds(server) + MAX_SECONDS
    answer = server.post(f"/v1/graphs/{graph_id}/jobs", wait=0.2, timeout=TIMEOUT, **options)
    while answer.status < 400 and not answer.json["finished_at"]:
        if processor_seconds(server) > deadline:
            server.cancel(answer.json)
        answer = server.get(answer.json["links"]["self"], wait=0.2)
    return answer


def job_cost(server: Service, graph_id: str, query: Json) -> Cost:
    # The test of significance runs by default only on small graphs, and would hide the growth.
    query = {"significance": "false", **query}
    if "start" in query:
        query["start"] = run_job(server, graph_id, preset="fast", significance="false").json["id"]
    restart(server, "--cache-size", "0")
    cost = measure(server, lambda: run_job(server, graph_id, **query))
    if cost.error:
        return cost
    job = cost.answer.json
    if job["status"] != "succeeded":
        cost.error = job["error"]["detail"] if job["error"] else "It was cancelled unfinished."
    # A short job ends before /metrics can show its estimate.
    with closing(sqlite3.connect(server.database)) as database:
        row = database.execute("SELECT memory FROM jobs WHERE id = ?", [job["id"]]).fetchone()
    return replace(cost, allowed=row[0] + UNCHARGED)


def job_costs(cases: list[Case], graph: Graph) -> Iterator[Cost]:
    with Service(*FLAGS, "--cache-size", "0", env=ONE_THREAD) as server:
        @cache
        def store(write: Writer, *reading: tuple[str, str]) -> str:
            return server.post("/v1/graphs", write(graph), **dict(reading)).json["id"]

        for case in cases:
            yield job_cost(server, store(case.write, *case.reading.items()), query_for(case, graph))


def view_cost(server: Service, send: Callable[[], Answer], *flags: str) -> Cost:
    restart(server, *flags)
    return measure(server, send)


def view_costs(cases: list[Case], graph: Graph) -> Iterator[Cost]:
    labels = "node,label\n" + "".join(f"{name},{node // 3}\n"
                                      for node, name in enumerate(graph.ids))
    with Service(*FLAGS, env=ONE_THREAD) as server:
        job = server.run(cases[0].write(graph), max_dimension=8, significance="false")
        for case in cases:
            path = case.path.format(id=job["graph_id" if case.path == GRAPH else "id"], number=0)
            method, body = ("POST", labels) if path.endswith("/compare") else ("GET", None)
            if "other_k" in case.query:
                body = json.dumps({"job": job["id"]})
            send = partial(server.request, method, path, body, **query_for(case, graph))
            cost = measure_request(partial(view_cost, server, send))
            cost.size = len(cost.answer.body)
            cost.answer.body = b""
            # A tree may be too deep to nest, and small components have few dimensions.
            has_limit = case.query.get("format") == "tree" or "dimensions" in case.query
            if has_limit and cost.answer.status == 422:
                cost.error = ""
            yield cost


def judge(name: str, small: Cost, large: Cost) -> Finding:
    scale = max(10, large.size / small.size if small.size else 0)
    growth = large.seconds / small.seconds / scale if large.seconds >= MIN_SECONDS else 0
    memory, worst = max(((cost.peak / cost.allowed if cost.allowed else 0, cost)
                         for cost in (small, large)), key=lambda pair: pair[0])
    faults = []
    if growth > MAX_GROWTH or small.error or large.error:
        faults.append(f"{small.seconds:.3f} s, then {large.seconds:.3f} s. "
                      f"{small.error or large.error}".strip())
    if memory > 1:
        faults.append(f"A peak of {worst.peak / MEGABYTE:.0f} MB, where "
                      f"{worst.allowed / MEGABYTE:.0f} MB were allowed.")
    return Finding(name, growth, memory, faults)


@dataclass
class Group:
    cases: Callable[[], Iterator[Case]]
    size: int  # The edges of the smaller graph.
    costs: Callable[[list[Case], Graph], Iterator[Cost]]


GROUPS = {
    "Readers": Group(shape_cases.readers, 6000, upload_costs),
    "Options of reading": Group(shape_cases.reading_options, 6000, upload_costs),
    "Options of jobs": Group(shape_cases.job_options, 2500, job_costs),
    "Views": Group(shape_cases.views, 6000, view_costs),
}


def run_shape(group_name: str, shape: str) -> list[Finding]:
    group = GROUPS[group_name]
    cases = [case for case in group.cases() if shape in case.shapes]
    findings = []
    for size in sorted({case.size for case in cases}):
        chosen = [case for case in cases if case.size == size]
        small, large = (group.costs(chosen, make_graph(shape, times * (size or group.size)))
                        for times in (1, 10))
        findings += [judge(f"`{case.name}`, {shape}", *costs)
                     for case, *costs in zip(chosen, small, large, strict=True)]
    return findings


def summary(name: str, findings: list[Finding]) -> list[object]:
    steepest = max(findings, key=lambda finding: finding.growth)
    largest = max(findings, key=lambda finding: finding.memory)
    return [name, len(findings), sum(bool(finding.faults) for finding in findings),
            judged(f"{steepest.growth:.1f}", steepest.growth <= MAX_GROWTH), steepest.name,
            judged(f"{largest.memory:.2f}", largest.memory <= 1), largest.name]


def growth_and_memory() -> None:
    for group in GROUPS.values():
        list(group.cases())  # A case that is missing stops the suite before anything runs.
    with ProcessPoolExecutor(2) as pool:
        runs = {name: pool.map(partial(run_shape, name), SHAPES) for name in GROUPS}
        results = {name: [finding for shape in run for finding in shape]
                   for name, run in runs.items()}
    table(["Group", "Cases", "Failed", "Worst growth", "Its case", "Worst memory", "Its case"],
          (summary(name, findings) for name, findings in results.items()))
    for findings in results.values():
        for finding in findings:
            if finding.faults:
                print(f"- {finding.name}: {' '.join(finding.faults)}")
    print()
