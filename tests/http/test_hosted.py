"""Replicas on PostgreSQL as it is hosted: behind a pooler, with standbys and with role settings."""
import http.client
import shutil
import signal
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress

import pytest
import yaml

import cluster
from checked import KARATE, LES_MISERABLES, connect, medium_graph, problem, start_slow_job
from postgres import Pooler, Postgres
from service import BINARY, ROOT, request, until
from tls_proxy import tls_proxy

pytestmark = pytest.mark.own_store
slow = pytest.mark.extra

MOST_CONNECTIONS = 20  # and one for each worker


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def pooled(postgres):
    with ExitStack() as stack:
        yield lambda *arguments, **settings: stack.enter_context(
            Pooler(postgres, *arguments, **settings))


@pytest.fixture(params=["direct", "transaction"])
def address(request, pooled, url):
    return url if request.param == "direct" else pooled(size=60).url(url)


def name_of(url):
    return url.rsplit("/", 1)[1]


def set_for_role(postgres, url, setting):
    postgres.query(url, f"ALTER ROLE eigencut IN DATABASE {name_of(url)} SET {setting}")


def before_insert(postgres, url, table, statement):
    postgres.query(url, f"""
        CREATE FUNCTION on_{table}() RETURNS trigger LANGUAGE plpgsql
            AS $$ BEGIN {statement}; RETURN NEW; END $$;
        CREATE TRIGGER on_{table} BEFORE INSERT ON {table}
            FOR EACH ROW EXECUTE FUNCTION on_{table}()""")


@contextmanager
def holding(postgres, url, statement):
    """The locks of a statement, in a transaction that stays open."""
    with subprocess.Popen([postgres.programs / "psql", "-XAtq", url], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as psql:
        psql.stdin.write(f"SET statement_timeout = 0; BEGIN; {statement}; SELECT 'held';\n")
        psql.stdin.flush()
        assert "held\n" in iter(psql.stdout.readline, "")
        yield


def backends(postgres, url, condition="true"):
    return int(postgres.query(postgres.url("postgres"), f"""
        SELECT count(*) FROM pg_stat_activity
        WHERE datname = '{name_of(url)}' AND application_name = 'eigencut' AND {condition}""")[0])


def is_ready(server):
    return server.get("/readyz").status == 200


@pytest.mark.concurrent
@pytest.mark.parametrize("mode, size", [("transaction", 2), ("session", 60)])
def test_answers_are_right_behind_a_pooler(start, postgres, pooled, url, mode, size):
    pooler = pooled(mode, size)
    servers = [start("--db", pooler.url(url), "--workers", "1") for _ in range(2)]

    def use(number):
        first, second = servers[number % 2], servers[1 - number % 2]
        if number % 10 == 5 and mode == "transaction":
            pooler.command("RECONNECT")
        job = first.run(KARATE, seed=number, preset="paper", max_dimension=8)
        assert second.look(job) == job and job["result"]["community_count"] == 5
        assert second.get("/v1/jobs", limit=3).status == 200
        if number % 3 == 0:
            assert first.request("DELETE", job["links"]["self"]).status == 204
            problem(second.get(job["links"]["self"]), 404)
            return None
        return job["id"]

    with ThreadPoolExecutor(4) as pool:
        kept = set(pool.map(use, range(30))) - {None}
    assert set(postgres.query(url, "SELECT id FROM jobs")) == kept


def test_nothing_is_left_on_a_pooled_session(start, postgres, pooled, url):
    address = pooled(size=1).url(url)
    start("--db", address).run(KARATE)
    assert postgres.query(address, """
        SELECT name FROM pg_prepared_statements UNION ALL SELECT pg_listening_channels() UNION ALL
        SELECT name FROM pg_settings WHERE source = 'session'
            AND name NOT IN ('application_name', 'client_encoding')""") == []


@pytest.mark.concurrent
def test_jobs_start_and_long_polls_end_with_no_notification(start, postgres, url, address):
    start("--db", address, "--workers", "1")
    front, other = (start("--db", address, "--workers", "0") for _ in range(2))
    postgres.query(url, "ALTER TABLE jobs DISABLE TRIGGER announce_job")
    assert front.submit(KARATE, wait=30)["status"] == "succeeded"
    job = start_slow_job(front)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(other.get, job["links"]["self"], wait=300)
        until(lambda: other.metric("http_waiting_clients") == 1)
        front.request("DELETE", job["links"]["self"])
        assert waiting.result(20).json["status"] in ("cancelled", 404)


@slow
def test_it_follows_the_host_that_takes_writes(start):
    with Postgres() as primary:
        url = primary.new_database()
        with Postgres(primary) as standby:
            primary.await_standby_on_commit()
            server = start("--db", url.replace("@", f"@127.0.0.1:{standby.port},"))
            job = server.run(KARATE)
            primary.stop(signal.SIGQUIT)
            for _ in range(3):
                problem(server.get("/readyz"), 503)
                problem(server.post("/v1/jobs", KARATE), 503)
            standby.promote()
            until(lambda: is_ready(server), 20)
            assert server.look(job) == job and server.run(LES_MISERABLES)


@slow
def test_a_pooler_that_leads_to_a_standby_gives_no_stale_answer(start):
    with Postgres() as primary, Pooler(primary) as pooler:
        url = primary.new_database()
        server = start("--db", pooler.url(url))
        with Postgres(primary) as standby:
            standby.query(standby.url("postgres"), "SELECT pg_wal_replay_pause()")
            job = server.run(KARATE)
            pooler.lead_to(standby)
            for path in job["links"]["self"], "/readyz":
                problem(server.get(path), 503)
            pooler.lead_to(primary)
            until(lambda: is_ready(server), 20)


@slow
def test_it_is_not_ready_while_the_database_is_read_only(start):
    with Postgres() as postgres:
        server = start("--db", postgres.new_database())
        postgres.configure("default_transaction_read_only", "on")
        problem(server.get("/readyz"), 503)
        problem(server.post("/v1/jobs", KARATE), 503)
        postgres.configure("default_transaction_read_only", "off")
        until(lambda: is_ready(server), 20)
        server.run(KARATE)


def test_a_job_ends_when_its_result_is_always_cut_short(start, postgres, url, address):
    set_for_role(postgres, url, "statement_timeout = '300ms'")
    server = start("--db", address)
    before_insert(postgres, url, "result_chunks", "PERFORM pg_sleep(1)")
    job = server.submit(KARATE, wait=60)
    assert job["error"]["code"] == "database-timeout"
    assert "statement timeout" in job["error"]["detail"]


@slow
def test_a_job_ends_when_the_pooler_cuts_its_result_short(start, postgres, pooled, url):
    server = start("--db", pooled(query_timeout=1).url(url))
    before_insert(postgres, url, "result_chunks", "PERFORM pg_sleep(3)")
    assert server.submit(KARATE, wait=60)["error"]["code"] == "database-timeout"


@pytest.mark.parametrize("setting, timeout, code", [
    ("statement_timeout = '300ms'", 600, "database-timeout"),
    pytest.param("statement_timeout = 0", 1, "database-busy", marks=slow)])
def test_a_job_ends_when_its_graph_cannot_be_read(start, postgres, url, setting, timeout, code):
    set_for_role(postgres, url, setting)
    server = start("--db", url)
    path = server.post("/v1/graphs", KARATE).headers["Location"]
    with holding(postgres, url, "LOCK graph_chunks"):
        assert server.post(f"{path}/jobs", wait=60, timeout=timeout).json["error"]["code"] == code


@slow
def test_a_locked_table_leaves_no_backends_behind(start, postgres, url, address):
    server = start("--db", address, "--workers", "1")
    job = server.run(KARATE)
    most = 0
    end = time.monotonic() + 32  # past the patience for a write

    def ask(number):
        while time.monotonic() < end:
            with suppress(TimeoutError):
                target = ("GET", job["links"]["self"], None) if number % 4 else \
                    ("POST", "/v1/jobs", KARATE)
                assert request(server.port, *target, None, timeout=3).status == 503

    with holding(postgres, url, "LOCK jobs"), ThreadPoolExecutor(8) as pool:
        asking = pool.map(ask, range(8))
        while time.monotonic() < end:
            most = max(most, backends(postgres, url))
            time.sleep(0.5)
        list(asking)
    assert 4 < most <= MOST_CONNECTIONS + 1
    until(lambda: is_ready(server), 20)
    assert server.look(job) == job and server.run(LES_MISERABLES)


@slow
def test_a_slow_statement_ends_with_its_connection(start, postgres, url, address):
    server = start("--db", address)
    postgres.query(url, """ALTER TABLE graphs RENAME TO stored_graphs;
        CREATE VIEW graphs AS SELECT * FROM stored_graphs WHERE (SELECT pg_sleep(99)) IS NULL""")
    problem(server.get("/v1/graphs"), 503)
    until(lambda: backends(postgres, url, "wait_event = 'PgSleep'") == 0, 20)


@pytest.mark.parametrize("lock", [
    "SELECT FROM jobs WHERE id = '{}' FOR UPDATE", "LOCK result_chunks"], ids=["row", "result"])
def test_one_job_that_is_held_up_holds_up_no_lease(start, postgres, url, lock):
    server = start("--db", url, "--workers", "3", "--threads", "3")
    running = [start_slow_job(server) for _ in range(2)]
    with holding(postgres, url, lock.format(running[0]["id"])):
        if "result" in lock:
            running[0] = server.submit(KARATE)
            server.await_phase(running[0], "store")
        leases = f"SELECT lease_until FROM jobs WHERE id = '{running[1]['id']}'"
        seen = set()
        until(lambda: seen.update(postgres.query(url, leases)) or len(seen) > 2, 10)
        assert all(server.look(job)["status"] == "running" for job in running)
    assert postgres.query(url, "SELECT max(attempts) FROM jobs") == ["1"]


@slow
def test_a_result_may_take_longer_to_write_than_a_lease_lasts(start, postgres, url):
    servers = [start("--db", url, "--workers", "2") for _ in range(2)]
    before_insert(postgres, url, "result_chunks", "PERFORM pg_sleep(18)")
    kept, cancelled = (servers[0].submit(KARATE, seed=seed) for seed in (1, 2))
    until(lambda: backends(postgres, url, "wait_event = 'PgSleep'") == 2)
    assert servers[1].cancel(cancelled)["status"] == "cancelled"
    assert backends(postgres, url, "wait_event = 'PgSleep'") == 2
    while servers[0].look(kept, wait=0.2)["status"] == "running":
        assert all(map(is_ready, servers))
        assert postgres.query(url, "SELECT 1 FROM jobs WHERE status = 'running' AND "
                                   "lease_until < now_ms() + 5000") == []
    until(lambda: backends(postgres, url, "backend_xid IS NOT NULL") == 0)
    assert postgres.query(url, "SELECT job_id FROM result_chunks") == [kept["id"]]
    assert postgres.query(url, "SELECT max(attempts) FROM jobs") == ["1"]


def test_no_answer_stalls_in_a_full_tls_record(start, postgres, url, tmp_path):
    direct = start("--db", url)
    jobs = [direct.run([[f"{size:0{size}}", "b"]]) for size in range(1, 1000, 25)][::-1]
    with tls_proxy(postgres.port, tmp_path) as port:
        address = url.replace(f":{postgres.port}/", f":{port}/") + "?sslmode=require"
        # Whether bytes stay behind depends on an answer's size, and on the size of libpq's buffer.
        server = start("--db", address, "--workers", "0")
        for limit in range(1, len(jobs) + 1):
            answer = server.get("/v1/jobs", limit=limit)
            assert answer.status == 200 and answer.json["items"] == jobs[:limit]
        assert server.run(medium_graph(), preset="fast", include="partition")["partition"]
        server.stop()


@pytest.mark.parametrize("form", [
    "{host}/{name}?user={role}&password={password}", "{host}?user={role}&dbname={name}",
    "nobody:a?b@{host}/{name}?password={password}&user={role}", "?host=127.0.0.1&user={role}"])
def test_an_address_may_have_an_at_sign_in_its_query(start, postgres, url, form):
    name, role, password = name_of(url), f"{name_of(url)}@site", "p@ss"
    postgres.query(url, f"""CREATE ROLE "{role}" LOGIN PASSWORD '{password}';
                            GRANT CREATE ON SCHEMA public TO "{role}" """)
    address = form.format(host=f"127.0.0.1:{postgres.port}", name=name, role=role,
                          password=password)
    start("--db", f"postgresql://{address}", PGPASSWORD=password, PGDATABASE=name,
          PGPORT=str(postgres.port)).run(KARATE)
    assert postgres.query(url, "SELECT tableowner FROM pg_tables WHERE tablename = 'jobs'") == [
        role]


def test_the_keyword_form_means_postgres(start, postgres, url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job = start("--db", f"host=127.0.0.1 port = {postgres.port} dbname={name_of(url)}",
                PGUSER="eigencut", PGPASSWORD=postgres.PASSWORD).run(KARATE)
    assert postgres.query(url, "SELECT id FROM jobs") == [job["id"]]
    for address in f"hots=127.0.0.1 dbname={name_of(url)}", f"host={tmp_path} dbname=a":
        run = subprocess.run([BINARY, "--db", address], capture_output=True, timeout=60)
        assert run.returncode == 1 and b"database" in run.stderr
    assert not list(tmp_path.iterdir())


def test_a_file_that_was_made_of_the_keyword_form_still_opens(start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = start("--db", "./host=a dbname=b")
    job = first.run(KARATE)
    first.stop()
    server = start("--db", "host=a dbname=b")
    assert server.look(job) == job and "file-named-as-address" in server.log.read_text()


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII", "EUC_JP"])
def test_any_text_works_in_any_encoding(start, postgres, encoding):
    name = encoding.lower()
    postgres.query(postgres.url("postgres"),
                   f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    graph = 'από,προς,重さ\né,🙂,2\n🙂,"\\é",1\nÉ,é,1\n'
    query = {"source": "από", "target": "προς", "weight": "重さ", "include": "partition"}
    server = start("--db", postgres.url(name))
    job, again = (server.request("POST", "/v1/jobs", graph, {"Idempotency-Key": "ключ".encode()},
                                 wait=60, **query).json for _ in range(2))
    expected = start().run(graph, **query)
    assert job == again
    assert all(job[field] == expected[field] for field in ("read_as", "warnings", "partition"))
    problem(server.get("/v1/jobs/%F0%9F%99%82"), 404)
    assert server.get("/v1/jobs", graph_id="🙂").json["items"] == []


def test_a_role_that_can_create_nothing_runs_jobs(start, postgres, url):
    role = f"user_of_{name_of(url)}"
    postgres.query(url, f"CREATE ROLE {role} LOGIN PASSWORD '{postgres.PASSWORD}'")
    address = url.replace("//eigencut:", f"//{role}:")
    run = subprocess.run([BINARY, "--db", address], capture_output=True, timeout=60)
    assert run.returncode == 1 and b"permission denied" in run.stderr
    start("--db", url).stop()
    postgres.query(url, "GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public "
                        f"TO {role}")
    server = start("--db", address)
    job = server.run(medium_graph())
    assert server.request("DELETE", job["links"]["graph"]).status == 204
    assert "level=warn" not in server.log.read_text()


def test_jobs_run_under_a_strict_role(start, postgres, url, address):
    for setting in ("default_transaction_isolation = serializable", "lock_timeout = '1ms'",
                    "idle_in_transaction_session_timeout = '1ms'", "extra_float_digits = -10",
                    "bytea_output = escape", "plan_cache_mode = force_generic_plan"):
        set_for_role(postgres, url, setting)
    with ThreadPoolExecutor(4) as pool:
        servers = list(pool.map(lambda _: start("--db", address), range(2)))
        jobs = list(pool.map(lambda seed: servers[seed % 2].run(KARATE, seed=seed), range(12)))
    assert all(job["result"]["modularity"] == pytest.approx(0.419790, abs=1e-6) for job in jobs)


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_each_job_of_a_page_has_its_place_in_the_queue(start, postgres, url, store):
    server = start(*(["--db", url] if store == "postgres" else []), "--workers", "1")
    running = start_slow_job(server)
    # None of these starts: the worker is busy, and in PostgreSQL they fit no replica.
    fill = f"""
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 3000)
        INSERT INTO jobs (id, graph_id, status, created_at, options, warnings, is_small, due_at,
                          memory)
        SELECT 'job' || n, '{running["graph_id"]}', CASE n % 7 WHEN 0 THEN 'cancelled' ELSE
            'queued' END, 1, '{{}}', '[]', n % 2 * {int(store == "postgres")}, n * 37 % 101, 1e15
        FROM numbers"""
    if store == "postgres":
        postgres.query(url, fill)
    else:
        with closing(sqlite3.connect(server.database)) as database, database:
            database.execute(fill)
    queues = {}
    for n in sorted(range(1, 3001), key=lambda n: n * 37 % 101):
        if n % 7:
            queues.setdefault(n % 2 if store == "postgres" else 0, []).append(f"job{n}")
    places = {job: place for queue in queues.values() for place, job in enumerate(queue, 1)}
    for query in {}, {"status": "queued"}, {"graph_id": running["graph_id"], "cursor": 1500}:
        jobs = server.get("/v1/jobs", limit=1000, **query).json["items"]
        assert len(jobs) == 1000
        assert all(job["queue_position"] == places.get(job["id"]) for job in jobs)


@pytest.mark.parametrize("chunked", [False, True])
def test_the_proxy_keeps_no_body(start, chunked):
    server = start("--max-body", "1M", EIGENCUT_TOKEN="open-sesame")

    def post(body, **headers):
        return request(port, "POST", "/v1/jobs?wait=60", iter([body]) if chunked else body, headers)

    with cluster.proxy([server.port]) as (port, folder):
        shutil.rmtree(folder / "client_body")  # so that nginx would fail with 500
        problem(post(b"1 2\n" * 2_000_000), 401)
        problem(post(b"1 2\n" * 2_000_000, Authorization="Bearer open-sesame"), 413)
        assert post(medium_graph(), Authorization="Bearer open-sesame").status == 200


def test_the_proxy_passes_on_an_early_refusal(start):
    with cluster.proxy([start(EIGENCUT_TOKEN="open-sesame").port]) as (port, _):
        proxy = type("Proxy", (), {"port": port})
        with connect(proxy, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n"
                            f"Content-Length: {1 << 40}\r\n\r\n1 2\n") as client:
            answer = http.client.HTTPResponse(client)
            answer.begin()
            assert answer.status == 401


@pytest.mark.parametrize("setting, wanted", [("off", "on"), ("remote_apply", "remote_apply")])
def test_commits_are_durable_whatever_the_role_says(start, postgres, url, address, setting, wanted):
    set_for_role(postgres, url, f"synchronous_commit = {setting}")
    server = start("--db", address)
    postgres.query(url, "CREATE TABLE commits (setting TEXT)")
    for table in "graphs", "jobs", "result_chunks":
        before_insert(postgres, url, table,
                      "INSERT INTO commits VALUES (current_setting('synchronous_commit'))")
    server.run(KARATE)
    assert postgres.query(url, "SELECT setting FROM commits") == [wanted] * 3


@slow
def test_a_crash_loses_no_accepted_job(start):
    with Postgres() as postgres:
        url = postgres.new_database()
        set_for_role(postgres, url, "synchronous_commit = off")
        postgres.configure("wal_writer_delay", "10s")
        server = start("--db", url, "--workers", "0")
        accepted = {server.submit(KARATE, seed=seed)["id"] for seed in range(20)}
        postgres.stop(signal.SIGQUIT)
        postgres.start()
        assert set(postgres.query(url, "SELECT id FROM jobs")) == accepted


@slow
def test_no_job_is_accepted_while_the_synchronous_standby_is_away(start):
    with Postgres() as postgres:
        url = postgres.new_database()
        server = start("--db", url, "--workers", "0")
        postgres.configure("synchronous_standby_names", "*")
        problem(server.request("POST", "/v1/jobs", KARATE, {"Idempotency-Key": "once"}), 503)
        assert backends(postgres, url, "wait_event = 'SyncRep'") == 0
        postgres.configure("synchronous_standby_names", "")
        until(lambda: is_ready(server), 20)
        job = server.request("POST", "/v1/jobs", KARATE, {"Idempotency-Key": "once"}).json
        assert postgres.query(url, "SELECT id FROM jobs") == [job["id"]]


@slow
def test_replicas_survive_a_failover_behind_a_pooler(start):
    with Postgres() as postgres, Pooler(postgres) as pooler:
        url = postgres.new_database()
        replicas = [start("--db", pooler.url(url), "--workers", "1") for _ in range(3)]
        assert cluster.survive_failover(pooler, url, replicas, rounds=4, seed=1) > 10


@slow
@pytest.mark.parametrize("file, volumes", [
    ("compose.yaml", ["eigencut"]), ("compose.cluster.yaml", ["eigencut-cluster_database"])])
def test_compose_reads_the_file_and_the_volumes_keep_their_names(file, volumes, monkeypatch):
    monkeypatch.setenv("POSTGRES_PASSWORD", "any")
    settled = yaml.safe_load(subprocess.check_output(
        ["/usr/bin/docker-compose", "-f", ROOT / "docker" / file, "config"]))
    assert [volume["name"] for volume in settled["volumes"].values()] == volumes
