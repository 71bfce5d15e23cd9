"""Large graphs, in units of two iterations of igraph's Leiden."""
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any

import igraph
from scipy.sparse.linalg import eigsh

from large_graphs import GRAPHS, as_text, planted
from report import MEGABYTE, cold_seconds, judged, public_graph, table, timed
from service import Json, Service
from speed import laplacian

ROOMY = ("--max-body", "4G")
TARGETS = {"fast": 0.25, "balanced": 0.7}
FAST_WITH_HUBS = 0.2


def measure(body: bytes, threads: int, **options: Any) -> Json:
    """A job's result on a new server, with the seconds of its upload and the server's peak."""
    reading = {name: options.pop(name) for name in ("directed", "negative") if name in options}
    with Service(*ROOMY, "--threads", str(threads)) as server:
        answer, seconds = timed(lambda: server.post("/v1/graphs", body, **reading))
        job = server.post(f"/v1/graphs/{answer.json['id']}/jobs", **options).json
        while not job["finished_at"]:
            job = server.look(job, wait=300)
        return {**job["result"], "total": job["result"]["seconds"]["total"], "upload": seconds,
                "peak": server.memory(), "nodes": answer.json["node_count"]}


def read_by_igraph(body: bytes) -> tuple[igraph.Graph, float]:
    with tempfile.NamedTemporaryFile() as file:
        file.write(body)
        file.flush()
        return timed(lambda: igraph.Graph.Read_Edgelist(file.name, False))


def compare(name: str, repeats: int) -> list[str]:
    body = as_text(GRAPHS[name]())
    graph, reading = read_by_igraph(body)
    quick, unit = timed(lambda: graph.community_leiden("modularity", n_iterations=2))
    floors = {"fast": quick.modularity, "balanced": graph.community_leiden(
        "modularity", n_iterations=8, initial_membership=quick.membership).modularity}
    runs = {preset: sorted((measure(body, 2, preset=preset) for _ in range(repeats)),
                           key=lambda run: run["total"])[repeats // 2] for preset in TARGETS}
    allowed = 100 * graph.ecount() + 200 * graph.vcount() + 30 * MEGABYTE
    cells = [name, f"{unit:.1f} s"]
    for preset, run in runs.items():
        share, lead = run["total"] / unit, run["modularity"] - floors[preset]
        target = FAST_WITH_HUBS if preset == "fast" and "hubs" in name else TARGETS[preset]
        cells += [judged(f"{share:.2f}", share <= target),
                  judged(f"{run['modularity']:.5f}, {lead:+.5f}", lead > -5e-6),
                  judged(f"{run['peak'] / MEGABYTE:.0f} MB, {run['peak'] / allowed:.2f}",
                         run["peak"] <= allowed)]
    share = min(run["upload"] for run in runs.values()) / reading
    return [*cells, judged(f"{share:.2f}", share <= 1)]


HEADER = ["Graph", "Unit", "`fast`", "Q, lead", "Memory", "`balanced`", "Q, lead", "Memory",
          "Upload"]


def million() -> None:
    table(HEADER, (compare(name, 3) for name in GRAPHS if "10 million" not in name))


def ten_million() -> None:
    table(HEADER, (compare(name, 1) for name in GRAPHS if "10 million" in name))


def seconds_of_fast(body: bytes, servers: int, threads: int) -> float:
    """Of the same job on so many servers at once."""
    with ThreadPoolExecutor(servers) as pool:
        return median(pool.map(lambda _: float(measure(body, threads, preset="fast")["total"]),
                               range(servers)))


def threads() -> None:
    def row(name: str) -> list[str]:
        body = as_text(GRAPHS[name]())
        # In turns, since what the host gives two virtual cores changes by the minute.
        rounds = [[seconds_of_fast(body, *setup) for setup in ((1, 1), (1, 2), (2, 1))]
                  for _ in range(5)]
        one, two, apart = (median(seconds[setup] for seconds in rounds) for setup in range(3))
        serial = 2 * two / one - 1
        growth = [measure(body, 16, preset=preset)["peak"] / measure(body, 2, preset=preset)["peak"]
                  for preset in TARGETS]
        return [name, judged(f"{one / two:.2f}", one / two >= 1.6), f"{2 * one / apart:.2f}",
                judged(f"{serial:.0%}", serial <= 0.15),
                *(judged(f"{ratio:.2f}", ratio <= 1.5) for ratio in growth)]

    table(["Graph", "`fast`, two threads against one", "Two servers against one",
           "Serial share, by Amdahl's law", "Memory of 16 threads against 2, `fast`", "`balanced`"],
          map(row, ("com-dblp", "planted, 1 million")))


def longest_standstill(server: Service, job: Json) -> float:
    longest, seen, since = 0.0, None, time.monotonic()
    while (now := server.look(job))["status"] in ("queued", "running"):
        if now["progress"] != seen:
            seen, since = now["progress"], time.monotonic()
        longest = max(longest, time.monotonic() - since)
        time.sleep(0.05)
    return longest


def cancel_seconds(server: Service, job: Json, after: float) -> float:
    time.sleep(after)
    server.cancel(job)
    start = time.monotonic()
    while server.metric("memory_reserved_bytes"):
        time.sleep(0.005)
    return time.monotonic() - start


def responsiveness() -> None:
    body = as_text(GRAPHS["planted, 10 million"]())

    def rows(server: Service, jobs: str) -> Iterator[list[str]]:
        for preset in TARGETS:
            cancel = max(cancel_seconds(server, server.post(jobs, preset=preset).json, after)
                         for after in (0.2, 1, 3, 7))
            still = longest_standstill(server, server.post(jobs, preset=preset).json)
            yield [f"`{preset}`", judged(f"{cancel:.2f} s", cancel <= 1),
                   judged(f"{still:.2f} s", still <= 2)]

    with Service(*ROOMY) as server:
        graph = server.post("/v1/graphs", body).json["id"]
        table(["10 million edges", "Slowest of four cancels", "Longest standstill of progress"],
              rows(server, f"/v1/graphs/{graph}/jobs"))


def estimates() -> None:
    def row(name: str, preset: str) -> list[str]:
        with Service(*ROOMY) as server:
            graph = server.post("/v1/graphs", as_text(GRAPHS[name]())).json["id"]
            server.forget_peak()
            idle = server.memory("VmRSS")
            job = server.post(f"/v1/graphs/{graph}/jobs", preset=preset).json
            estimate = 0.0
            while server.look(job)["status"] in ("queued", "running"):
                estimate = max(estimate, server.metric("memory_reserved_bytes"))
                time.sleep(0.05)
            ratio = estimate / (server.memory() - idle)
        return [name, f"`{preset}`", judged(f"{ratio:.2f}", 1 <= ratio <= 1.5)]

    table(["Graph", "Preset", "Estimate over the job's peak"],
          (row(name, preset) for name in GRAPHS if "10 million" not in name for preset in TARGETS))


def arpack() -> None:
    body = public_graph("power")
    matrix = laplacian(body)
    _, peer = timed(lambda: eigsh(matrix, 41, which="SA"))
    with Service() as server:
        ours = cold_seconds(server, body, "eigensolve", 3, preset="paper", solver="arpack",
                            max_dimension=40)
    print(f"40 dimensions of the power grid: {judged(f'{ours:.1f} s', ours <= peer)}, and "
          f"{peer:.1f} s for SciPy.\n")


def hundred_million() -> None:
    run = measure(as_text(planted(10 ** 8)), 2, preset="fast")
    print(f"Upload {run['upload']:.0f} s, job {run['total']:.0f} s, Q = {run['modularity']:.4f}, "
          f"{run['community_count']} communities, peak {run['peak'] / MEGABYTE:.0f} MB.\n")
