"""What replicas gain, and what one database sustains."""
import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from statistics import median

import cluster
from planted import equal_groups
from postgres import Postgres
from report import judged, public_graph, table, timed
from service import Service, edge_list

SMALL_JOBS = 2000
ROUNDS = 50


@contextmanager
def running(url: str, count: int, workers: int = 1) -> Iterator[list[Service]]:
    with ExitStack() as stack:
        flags = "--db", url, "--workers", str(workers), "--threads", "1"
        yield [stack.enter_context(Service(*flags)) for _ in range(count)]


def batch_seconds(postgres: Postgres, count: int) -> float:
    with running(postgres.new_database(), count) as (front, *_):
        graphs = [front.post("/v1/graphs", edge_list(equal_groups(8000, 8, 12, 0.25, seed)[0]))
                  for seed in range(16)]
        start = time.perf_counter()
        for job in [front.post(graph.headers["Location"] + "/jobs").json for graph in graphs]:
            assert front.look(job, wait=300)["status"] == "succeeded"
        return time.perf_counter() - start


def wake_delays(postgres: Postgres) -> list[float]:
    """From the end that the database recorded, by this machine's clock."""
    url = postgres.new_database()
    with running(url, 1) as (worker,), running(url, 1, 0) as (front,):
        delays = []
        for seed in range(20):
            job = worker.submit(public_graph("football"), seed=seed)
            ended = front.look(job, wait=60)["finished_at"]
            delays.append(time.time() - datetime.fromisoformat(ended).timestamp())
        return delays


def processor_seconds(pid: int) -> float:
    """With its children, living or not."""
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return (sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
            + sum(processor_seconds(int(child)) for child in children))


def small_jobs(postgres: Postgres) -> tuple[float, float]:
    """Jobs a second, and the database's processor seconds for each."""
    with running(postgres.new_database(), 8) as replicas, ThreadPoolExecutor(16) as pool:
        path = replicas[0].post("/v1/graphs", public_graph("karate")).headers["Location"] + "/jobs"

        def run(seed: int) -> None:
            job = replicas[seed % 8].post(path, seed=seed, preset="paper", wait=60).json
            assert job["status"] == "succeeded", job

        before = processor_seconds(postgres.process.pid)
        seconds = timed(lambda: list(pool.map(run, range(SMALL_JOBS))))[1]
        return SMALL_JOBS / seconds, (processor_seconds(postgres.process.pid) - before) / SMALL_JOBS


def throughput() -> None:
    with Postgres() as postgres:
        one, two = batch_seconds(postgres, 1), batch_seconds(postgres, 2)
        delays = wake_delays(postgres)
        rate, cost = small_jobs(postgres)
    table(["Replicas of one thread", "Measured"], [
        ["16 jobs on two replicas, against one",
         judged(f"{two:.1f} s against {one:.1f} s: {one / two:.2f} times as fast",
                one / two >= 1.7)],
        ["A long poll on another replica, after the job's end",
         judged(f"median {1000 * median(delays):.0f} ms, slowest {1000 * max(delays):.0f} ms",
                max(delays) <= 0.1)],
        ["Small jobs on 8 replicas", f"{rate:.0f} a second"],
        ["The database's processor time for each", f"{1000 * cost:.1f} ms"]])


def failures() -> None:
    with Postgres() as postgres:
        url = postgres.new_database()
        with running(url, 3) as replicas:
            jobs = cluster.survive(postgres, url, replicas, ROUNDS, seed=2)
    print(f"{jobs} jobs through {ROUNDS} rounds of kills, freezes and restarts of the database: "
          "none was lost or doubled, and each ended once.\n")
