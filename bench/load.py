"""The service under load. All of it stays on loopback, and is bounded in count and time."""
import os
import re
import resource
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import median

import crashes
from planted import girvan_newman
from report import MEGABYTE, as_igraph, judged, median_time, public_graph, table, timed
from service import Service, edge_list, until

LONG_POLLS = 500
SMALL_JOBS = 10_000


def upload() -> None:
    body = public_graph("com-dblp")
    peer = median_time(lambda: as_igraph(body))
    times, growth, polls = [], [], []
    for _ in range(3):
        with Service() as server, ThreadPoolExecutor(1) as pool:
            job = server.run([[1, 2]])
            before = server.memory("VmRSS")
            sending = pool.submit(lambda: timed(lambda: server.post("/v1/graphs", body)))
            while not sending.done():
                polls.append(timed(lambda: server.look(job))[1])
                time.sleep(0.02)
            answer, seconds = sending.result()
            assert answer.status == 201
            times.append(seconds)
            growth.append((server.memory() - before) / len(body))
    ours = median(times)
    table([f"com-dblp, {len(body) / MEGABYTE:.0f} MB", "Measured"], [
        ["`json.load` and igraph", f"{peer:.2f} s"],
        ["Upload, stored on disk", judged(f"{ours:.2f} s, {ours / peer:.2f} of it", ours <= peer)],
        ["Memory added", judged(f"{max(growth):.1f} times the body", max(growth) <= 4)],
        ["A status poll meanwhile",
         f"median {1000 * median(polls):.1f} ms, slowest {1000 * max(polls):.0f} ms"]])


def wrk(url: str, clients: int = 16, token: str = "") -> tuple[float, float]:
    """Requests a second, and the 99th percentile in milliseconds. No request may fail."""
    header = ["-H", f"Authorization: Bearer {token}"] if token else []
    output = subprocess.check_output(
        ["wrk", "-t1", f"-c{clients}", "-d3s", "--latency", *header, url], text=True)
    rate = re.search(r"Requests/sec:\s+(\S+)", output)
    slow = re.search(r"99%\s+([\d.]+)(\w+)", output)
    assert rate and slow and "Non-2xx" not in output and "errors" not in output, output
    return float(rate[1]), float(slow[1]) * {"us": 0.001, "ms": 1, "s": 1000}[slow[2]]


def polls() -> None:
    def row(state: str, server: Service, path: str) -> list[str]:
        runs = [(*wrk(server.url + "/healthz"), *wrk(server.url + path)) for _ in range(3)]
        health, _, status, slow = (median(run[i] for run in runs) for i in range(4))
        return [state, f"{health:,.0f}", f"{status:,.0f}",
                judged(f"{status / health:.2f}", status >= health / 2),
                judged(f"{slow:.1f} ms", slow < 50)]

    with Service() as server, ExitStack() as clients:
        rows = [row("Idle", server, server.run([[1, 2]])["links"]["self"])]
        workers = len(os.sched_getaffinity(0))
        jobs = [server.submit(public_graph("com-dblp"), preset="best", seed=seed)
                for seed in range(workers)]
        path = jobs[0]["links"]["self"]
        for _ in range(LONG_POLLS):
            client = clients.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            client.sendall(f"GET {path}?wait=300 HTTP/1.0\r\n\r\n".encode())
        until(lambda: server.metric("http_waiting_clients") == LONG_POLLS)
        rows.append(row(f"Every worker busy, {LONG_POLLS} long polls", server, path))
        assert server.metric("jobs_running") == workers
    table(["Server", "`/healthz` a second", "Status polls a second", "Ratio", "99th percentile"],
          rows)


def connections() -> None:
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with Service() as server:
        runs = {count: wrk(server.url + "/healthz", count)
                for count in (1, 16, 127, 128, 256, 1000, 1900)}
    best = max(rate for rate, _ in runs.values())
    table(["Connections", "`/healthz` a second", "Share of the best", "99th percentile"],
          ([f"{count:,}", f"{rate:,.0f}", judged(f"{rate / best:.2f}", count < 16 or
                                                 rate >= best / 2), f"{slow:.1f} ms"]
           for count, (rate, slow) in runs.items()))


def fairness() -> None:
    small, large = public_graph("karate"), public_graph("email")
    with Service() as server:
        path = server.post("/v1/graphs", public_graph("astro-ph")).headers["Location"] + "/jobs"
        workers = len(os.sched_getaffinity(0))
        for seed in range(workers + 100):
            server.post(path, preset="best", seed=seed)
        waits = sorted(timed(lambda: server.run(small, include="partition"))[1] for _ in range(100))
        assert server.metric("queue_length") >= 100 - workers
    with Service() as server, ThreadPoolExecutor(8) as pool:
        def large_time() -> float:
            return median_time(lambda: server.run_cold(large, preset="best"))

        def stream() -> None:
            for _ in range(100_000):
                if done.is_set():
                    return
                server.run(small)

        done = threading.Event()
        alone = large_time()
        for _ in range(8):
            pool.submit(stream)
        crowded = large_time()
        done.set()
    table(["From submit to result", "Measured"], [
        ["Karate, with every worker on `best` and 100 queued: median; 99th percentile",
         judged(f"{median(waits):.2f} s; {waits[98]:.2f} s", waits[98] < 1)],
        ["`best` on email under 8 clients' endless small jobs, against alone",
         judged(f"{crowded / alone:.1f} times {alone:.1f} s", crowded <= 3 * alone)]])


def cancel() -> None:
    """How long a cancel leaves the worker busy, at several moments of each phase."""
    def row(server: Service, path: str, phase: str, options: dict[str, object]) -> list[str]:
        delays = []
        for moment in 0, 0.1, 0.25:
            job = server.post(path, None, **options).json
            server.await_phase(job, phase)
            time.sleep(moment)
            start = time.perf_counter()
            server.cancel(job)
            until(lambda: server.metric("memory_reserved_bytes") == 0)
            delays.append(time.perf_counter() - start)
        query = "&".join(f"{name}={value}" for name, value in options.items())
        return [phase, query and f"`{query}`", judged(f"{max(delays):.2f} s", max(delays) < 1)]

    cases: list[tuple[str, dict[str, object]]] = [
        ("prepare", {}), ("eigensolve", {"max_dimension": 128}),
        ("eigensolve", {"solver": "arpack"}), ("sweep", {}), ("sweep", {"linkage": "average"}),
        ("resolution", {"resolution": "auto"}), ("refine", {})]
    with Service("--workers", "1") as server:
        path = server.post("/v1/graphs", public_graph("com-dblp")).headers["Location"] + "/jobs"
        table(["Phase, on com-dblp", "Options", "Slowest cancel"],
              (row(server, path, *case) for case in cases))
        server.await_phase(server.post(path).json, "refine")
        print(f"SIGTERM during that job: exit after {timed(server.stop)[1]:.2f} s.\n")


def endurance() -> None:
    with Service() as server:
        ledger = crashes.survive(server, rounds=50, seed=0)
    print(f"50 rounds of `kill -9`: all {len(ledger.graphs):,} graphs and {len(ledger.jobs):,} "
          "jobs that were acknowledged are there, and every integrity check was clean.\n")
    edges, _ = girvan_newman(4, 0)
    step = SMALL_JOBS // 5
    sizes = []
    with Service() as server, ThreadPoolExecutor(8) as pool:
        for first in range(0, SMALL_JOBS, step):
            list(pool.map(lambda i: server.run(edge_list(edges + [(0, 128 + i)]), preset="fast"),
                          range(first, first + step)))
            sizes.append(f"{server.memory('VmRSS') / MEGABYTE:.1f}")
        done = server.metric('jobs_finished_total{status="succeeded"}')
    print(f"{done:,.0f} of {SMALL_JOBS:,} small jobs succeeded. Memory after each {step:,}: "
          f"{', '.join(sizes)} MB.\n")
