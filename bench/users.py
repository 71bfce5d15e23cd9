"""What users' tokens and other users' jobs cost."""
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from keys import ALGORITHMS, OPERATOR_TOKEN, sign, write_key_set
from load import wrk
from postgres import Postgres
from replicas import copy_jobs
from report import judged, public_graph, table, timed
from service import Service

OTHERS_JOBS = 100_000
OTHERS = 50
AUDIENCE = "eigencut"


@contextmanager
def site(*flags: str) -> Iterator[Service]:
    with TemporaryDirectory() as folder, Service(
            "--jwt-keys", write_key_set(Path(folder) / "keys"), "--jwt-audience", AUDIENCE, *flags,
            env={"EIGENCUT_TOKEN": OPERATOR_TOKEN}) as server:
        yield server


def polls() -> None:
    def row(server: Service, algorithm: str) -> list[str]:
        token = sign("ann", algorithm, aud=AUDIENCE)
        url = server.url + server.as_caller(token).run([[1, 2]])["links"]["self"]
        runs = [(wrk(url, token=OPERATOR_TOKEN)[0], wrk(url, token=token)[0]) for _ in range(5)]
        ratio = median(user / operator for operator, user in runs)
        return [algorithm, *(f"{median(rates):,.0f}" for rates in zip(*runs)),
                judged(f"{ratio:.2f}", ratio >= 0.8)]

    with site() as server:
        table(["Algorithm", "The operator's polls a second", "A user's", "Ratio"],
              (row(server, algorithm) for algorithm in ALGORITHMS))


@contextmanager
def user_among(postgres: Postgres | None, others: dict[str, str]) -> Iterator[Service]:
    """She has 22 jobs, of which one waits. `others` has the columns of others' jobs, if any."""
    url = postgres.new_database() if postgres else ""
    with site("--workers", "1", "--threads", "1", *(["--db", url] if url else [])) as server:
        server.as_caller(sign("bob", aud=AUDIENCE)).run([[1, 2]])
        ann = server.as_caller(sign("ann", aud=AUDIENCE))
        for seed in range(20):
            ann.run([[1, 2]], seed=seed)
        running, _ = (ann.submit(public_graph("astro-ph"), preset="best") for _ in range(2))
        ann.await_phase(running, "refine")
        if others:
            copy_jobs(server, postgres, url, OTHERS_JOBS, owner=f"'user' || n % {OTHERS}", **others)
        if postgres:
            postgres.query(url, "ANALYZE")
        yield ann


def list_times(postgres: Postgres | None, others: dict[str, str]) -> Iterator[list[float]]:
    """Alone and among the others, for each filter. The two servers are asked in turn."""
    with user_among(postgres, others) as crowded, user_among(postgres, {}) as alone:
        graph_id = alone.get("/v1/graphs").json["items"][-1]["id"]
        for query in "", "?status=succeeded", f"?graph_id={graph_id}":
            rounds = [[timed(lambda: ann.get("/v1/jobs" + query))[1] for ann in (alone, crowded)]
                      for _ in range(201)]
            yield [median(times) for times in zip(*rounds)]


def lists() -> None:
    def row(store: str, postgres: Postgres | None, state: str, others: dict[str, str]) -> list[str]:
        return [store, state, *(
            judged(f"{1000 * crowded:.1f} ms, {crowded / alone:.2f} times", crowded <= 2 * alone)
            for alone, crowded in list_times(postgres, others))]

    states = {"Finished": {"status": "'succeeded'", "finished_at": "created_at"},
              "Queued": {"turn": f"2 * (n / {OTHERS})"}}
    with Postgres() as postgres:
        table(["Store", f"{OTHERS_JOBS:,} jobs of others", "A user's list", "By status",
               "By graph"],
              (row(name, store, *state) for name, store in (("SQLite", None),
                                                            ("PostgreSQL", postgres))
               for state in states.items()))
