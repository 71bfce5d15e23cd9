"""What replicas gain, and what one database sustains."""
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path
from statistics import median

import cluster
from planted import equal_groups
from postgres import Pooler, Postgres
from report import judged, median_time, public_graph, table, timed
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


def wake_delays(url: str) -> list[float]:
    """From the end that the database recorded, by this machine's clock."""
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


def small_jobs(postgres: Postgres, url: str) -> tuple[float, float]:
    """Jobs a second, and the database's processor seconds for each."""
    with running(url, 8) as replicas, ThreadPoolExecutor(16) as pool:
        path = replicas[0].post("/v1/graphs", public_graph("karate")).headers["Location"] + "/jobs"

        def run(seed: int) -> None:
            job = replicas[seed % 8].post(path, seed=seed, preset="paper", wait=60).json
            assert job["status"] == "succeeded", job

        before = processor_seconds(postgres.process.pid)
        seconds = timed(lambda: list(pool.map(run, range(SMALL_JOBS))))[1]
        return SMALL_JOBS / seconds, (processor_seconds(postgres.process.pid) - before) / SMALL_JOBS


def measure_route(postgres: Postgres, route: Callable[[str], str]) -> list[str]:
    delays = wake_delays(route(postgres.new_database()))
    rate, cost = small_jobs(postgres, route(postgres.new_database()))
    return [judged(f"median {1000 * median(delays):.0f} ms, slowest {1000 * max(delays):.0f} ms",
                   max(delays) <= 0.1), f"{rate:.0f}", f"{1000 * cost:.1f} ms"]


def throughput() -> None:
    with Postgres() as postgres, Pooler(postgres) as pooler:
        one, two = batch_seconds(postgres, 1), batch_seconds(postgres, 2)
        rows = [["Direct", *measure_route(postgres, lambda url: url)],
                ["PgBouncer, transaction mode", *measure_route(postgres, pooler.url)]]
    print("16 jobs on two replicas of one thread, against one:", judged(
        f"{two:.1f} s against {one:.1f} s, {one / two:.2f} times as fast.\n", one / two >= 1.7))
    table(["Connection", "A long poll on another replica, after the job's end",
           "Small jobs a second, on 8 replicas", "The database's processor time for each"], rows)


def copy_jobs(server: Service, postgres: Postgres | None, url: str, count: int,
              **columns: str) -> None:
    """Adds copies of the first job straight to the database. `columns` are SQL, over n."""
    values = {name: name for name in ("graph_id", "created_at", "options", "warnings")} | columns
    fill = f"""
        WITH RECURSIVE numbers (n) AS
            (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})
        INSERT INTO jobs (id, {", ".join(values)}) SELECT 'job' || n, {", ".join(values.values())}
        FROM numbers, (SELECT * FROM jobs ORDER BY seq LIMIT 1) AS first"""
    if postgres:
        postgres.query(url, fill)
    else:
        with closing(sqlite3.connect(server.database)) as database, database:
            database.execute(fill)


def page_seconds(postgres: Postgres | None, queued: int) -> float:
    """Of a page of 1,000 jobs. They are put behind a running one, so that none of them starts."""
    url = postgres.new_database() if postgres else ""
    with Service("--workers", "1", *(["--db", url] if url else [])) as server:
        running = server.submit(public_graph("astro-ph"), preset="best")
        server.await_phase(running, "refine")
        copy_jobs(server, postgres, url, queued)
        return median_time(lambda: server.get("/v1/jobs", limit=1000), 7)


def pages() -> None:
    def row(name: str, postgres: Postgres | None) -> list[str]:
        short, long = page_seconds(postgres, 1000), page_seconds(postgres, 50_000)
        return [name, f"{1000 * short:.0f} ms", f"{1000 * long:.0f} ms",
                judged(f"{long / short:.1f}", long <= 15 * short)]

    with Postgres() as postgres:
        table(["A page of 1,000 jobs", "From a queue of 1,000", "Of 50,000", "Times as long"],
              [row("SQLite", None), row("PostgreSQL", postgres)])


def failures() -> None:
    with Postgres() as postgres, Pooler(postgres) as pooler:
        url = postgres.new_database()
        with running(pooler.url(url), 3) as replicas:
            jobs = cluster.survive_failover(pooler, url, replicas, ROUNDS, seed=2)
    print(f"{jobs} jobs through {ROUNDS} rounds of kills, freezes and restarts of the database, "
          "behind PgBouncer in transaction mode, with a synchronous standby promoted midway: none "
          "was lost or doubled, and each ended once.\n")
