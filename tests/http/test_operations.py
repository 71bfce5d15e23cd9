"""Settings, access, logs and metrics."""
import shlex
import subprocess

import pytest
import yaml

from checked import KARATE, SPEC, problem
from service import BINARY, ROOT, until

TOKEN = "correct-horse"


def command(*flags):
    return subprocess.run([BINARY, *flags], capture_output=True, text=True, timeout=60)


def test_help_and_version():
    assert command("--version").stdout.startswith("eigencut ")
    flags = [line.split()[0] for line in command("--help").stdout.splitlines()
             if line.startswith("  --")]
    manual = (ROOT / "docs" / "operations.md").read_text()
    assert "--cors-origin" in flags and all(f"`{flag}" in manual for flag in flags)


@pytest.mark.parametrize("flags", [
    ["--colour"], ["--workers"], ["--workers", "0"], ["--threads=1.5"], ["--max-body", "1X"],
    ["--memory", "-1"], ["--cors-origin", "example.org"], ["--token-file", "/dev/null"],
    ["--allowed-host", "https://example.org"]])
def test_bad_flags(flags):
    run = command(*flags)
    assert run.returncode == 2 and flags[0].split("=")[0].removesuffix("-file")[2:] in run.stderr


def test_a_flag_wins_over_its_variable(start):
    server = start("--job-timeout", "7", EIGENCUT_JOB_TIMEOUT="9", EIGENCUT_MEMORY="1.5GiB")
    assert server.run(KARATE)["options"]["timeout"] == 7
    assert server.metric("memory_limit_bytes") == 1.5 * 2 ** 30


def test_health_check(start):
    server = start()
    flags = "--health-check", "--listen", f"127.0.0.1:{server.port}"
    assert command(*flags).returncode == 0
    server.stop()
    assert command(*flags).returncode == 1


def test_the_health_check_follows_the_servers_flag(start, tmp_path, monkeypatch):
    monkeypatch.setenv("EIGENCUT_ADDRESS_FILE", str(tmp_path / "address"))
    monkeypatch.setenv("EIGENCUT_LISTEN", "127.0.0.1:0")
    server = start()
    assert command("--health-check").returncode == 0
    assert command("--health-check", "--listen", "127.0.0.1:0").returncode == 1
    server.stop()
    assert command("--health-check").returncode == 1


def test_token(start, tmp_path):
    (tmp_path / "token").write_text(TOKEN + "\n")
    for server in start("--token-file", str(tmp_path / "token")), start(EIGENCUT_TOKEN=TOKEN):
        for path, item in SPEC["paths"].items():
            for method in item.keys() - {"parameters"}:
                answer = server.request(method.upper(), path.replace("{name}", "style.css")
                                        .replace("{id}", "x"))
                assert answer.status == (200 if item[method].get("security") == [] else 401)
        for wrong in f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}", "Bearer":
            answer = server.post("/v1/jobs", b"a b\n" * 500000, headers={"Authorization": wrong})
            challenge = "Bearer" if wrong.startswith("Basic") else 'Bearer error="invalid_token"'
            assert answer.status == 401 and answer.headers["WWW-Authenticate"] == challenge
        server.get("/v1/jobs", token=TOKEN)
        server.run(KARATE, headers={"Authorization": f"bearer {TOKEN}", "Host": "example.org"})
        server.stop()
        assert TOKEN[:-1] not in server.log.read_text()


def test_only_local_hosts_without_a_token(server):
    for host in "localhost", "LOCALHOST:80", "127.0.0.2:1", "[::1]:8080", "app.localhost":
        assert server.get("/v1/jobs", headers={"Host": host}, limit=1).status == 200
    for host in "example.org", "localhost.example.org", "127.0.0.1.example.org", "localhost:1@x":
        problem(server.get("/v1/jobs", headers={"Host": host}), 403, "host-not-allowed")


def test_allowed_hosts_guard_any_address(start):
    def statuses(server, *hosts, **headers):
        return {server.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}",
                                                **headers}).status for host in hosts}

    compose = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())["services"]
    [(name, service)] = compose.items()
    variable = {"EIGENCUT_ALLOWED_HOST": service["environment"]["EIGENCUT_ALLOWED_HOST"]}
    server = start("--listen", "0.0.0.0:0", **variable)
    assert statuses(server, f"{name}:8080", name.upper(), "localhost:1", "[::1]") == {200}
    assert statuses(server, "example.org", f"{name}.example.org", f"{name}:1@x") == {403}
    listed = start("--allowed-host", "a.example:1", "--allowed-host", "b.example,[fd00::1]")
    assert statuses(listed, "a.example:2", "b.example", "[fd00::1]:80") == {200}
    assert statuses(start("--listen", "0.0.0.0:0"), "example.org") == {200}
    assert statuses(start(EIGENCUT_TOKEN=TOKEN, **variable), "example.org",
                    Authorization=f"Bearer {TOKEN}") == {200}


def test_a_public_address_without_a_token_warns(start):
    assert "no-token" in start("--listen", "0.0.0.0:0").log.read_text()
    assert "no-token" not in start().log.read_text()


def test_cors(start):
    server = start()
    local = {"Origin": "http://localhost:5173"}
    for answer in server.get("/healthz", headers=local), server.post("/v1/jobs", headers=local):
        assert answer.headers["Access-Control-Allow-Origin"] == local["Origin"]
        assert answer.headers["Access-Control-Expose-Headers"] == "Location, Retry-After, ETag"
    for origin in "https://example.org", "null", "http://localhost.example.org":
        answer = server.post("/v1/jobs", KARATE, headers={"Origin": origin})
        assert problem(answer, 403) and "Access-Control-Allow-Origin" not in answer.headers
    assert server.get("/v1/graphs").json["items"] == []

    listed = start("--cors-origin", "https://a.example", "--cors-origin", "https://b.example/",
                   EIGENCUT_TOKEN=TOKEN)
    preflight = listed.request("OPTIONS", "/v1/jobs/x", headers={
        "Origin": "https://b.example", "Access-Control-Request-Method": "DELETE",
        "Access-Control-Request-Headers": "authorization"})
    assert preflight.status == 204 and "DELETE" in preflight.headers["Access-Control-Allow-Methods"]
    assert preflight.headers["Access-Control-Allow-Headers"] == "authorization"
    problem(listed.get("/healthz", headers=local), 403)
    assert listed.get("/healthz", headers={"Origin": listed.url}).status == 200
    assert start("--cors-origin", "*").get("/healthz", headers={"Origin": "null"}).status == 200


@pytest.mark.extra
def test_metrics_pass_promtool(server):
    server.run(KARATE)
    subprocess.run(["promtool", "check", "metrics"], input=server.get("/metrics").body, check=True)


def test_metrics_count_what_happened(start):
    server = start()
    server.run(KARATE)
    server.run(KARATE)
    server.get("/nowhere")
    assert server.metric("cache_hits_total") == server.metric("cache_misses_total") == 1
    assert server.metric('job_phase_seconds_count{phase="sweep"}') == 2
    assert server.metric('http_requests_total{method="POST",route="/v1/jobs",status="200"}') == 2
    assert server.metric("cache_bytes") > 0 == server.metric("queue_length")


def test_a_log_line_for_each_request_and_change(start):
    server = start()
    job = server.run(KARATE)
    server.get("/a%0Alevel=error%20%22")
    until(lambda: len(server.log.read_text().splitlines()) == 5)
    lines = [dict(field.split("=", 1) for field in shlex.split(line))
             for line in server.log.read_text().splitlines()]
    assert [line["status"] for line in lines if line.get("id") == job["id"]] == [
        "queued", "running", "succeeded"]
    assert [line["status"] for line in lines if line["event"] == "request"] == ["200", "404"]
    assert {line["level"] for line in lines} == {"info"}
