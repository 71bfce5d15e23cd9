"""Which tokens let a user in. PyJWT makes them."""
import hashlib
import hmac
import json
import socket
import subprocess
import time

import jwt
import pytest
from cryptography.hazmat.primitives import serialization

import cluster
from checked import KARATE, medium_graph, problem
from keys import ALGORITHMS, OPERATOR_TOKEN, base64url, private_key, public_key, sign, write_key_set
from service import BINARY, request, until

pytestmark = pytest.mark.own_store


def status_with(server, token):
    return server.as_caller(token).get("/v1/jobs").status


def by_hand(header, claims, secret):
    """HS256, over what PyJWT would refuse to sign."""
    signed = ".".join(base64url(part if isinstance(part, bytes) else json.dumps(part).encode())
                      for part in (header, claims))
    return f"{signed}.{base64url(hmac.digest(secret, signed.encode(), hashlib.sha256))}"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_only_a_whole_signed_and_current_token_passes(site, algorithm):
    server = site()
    now = int(time.time())
    good = sign("ann", algorithm, nbf=now + 60, aud="anything", big=10 ** 30)
    assert server.as_caller(good).run(KARATE)["owner"] == "ann"
    head, payload, signature = good.split(".")
    bad = [
        sign("ann", algorithm, exp=now - 1), sign("ann", algorithm, nbf=now + 90),
        sign("ann", algorithm, exp=None), sign("ann", algorithm, exp=str(now + 60)),
        sign("ann", algorithm, nbf="0"), sign("ann", algorithm, key="second"),
        sign("ann", algorithm, header={"crit": ["exp"]}),
        *(sign(user, algorithm) for user in (None, "", 7, ["ann"], "a\0b", "a\nb", "é" * 128)),
        jwt.encode({"sub": "ann", "exp": now + 60}, None, "none"),
        f"{head}.{sign('bob').split('.')[1]}.{signature}", f"{head}.{payload}.",
        f"{head}.{payload}", f"{good}.{signature}", good[:-4],
        f"{good}AAAA", "..", "", "\xff.\xff.\xff"]
    for token in bad:
        answer = server.as_caller(token).get("/v1/jobs")
        problem(answer, 401, "unauthorized")
        assert answer.headers["WWW-Authenticate"] == 'Bearer error="invalid_token"'
    assert server.get("/v1/jobs").headers["WWW-Authenticate"] == "Bearer"
    log = server.log.read_text()
    assert "user=ann" in log and payload not in log and signature not in log
    assert all(line.startswith("time=") for line in log.splitlines())


def test_a_token_cannot_choose_its_key(site, key_file):
    write_key_set(key_file, [public_key("RS256")])
    server = site()
    claims = {"sub": "ann", "exp": time.time() + 60}
    public = private_key("RS256").public_key().public_bytes(
        serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
    assert status_with(server, by_hand({"alg": "HS256"}, claims, public)) == 401
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/keys"
        header = {"jwk": public_key("RS256", "second"), "jku": address, "x5u": address}
        assert status_with(server, sign("ann", "RS256", "second", header)) == 401
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_claim_given_twice_is_refused(site):
    once, twice = (by_hand({"alg": "HS256"}, b'{%s"sub": "ann", "exp": 1e11}' % more,
                           private_key("HS256")) for more in (b"", b'"sub": "bob", '))
    server = site()
    assert [status_with(server, once), status_with(server, twice)] == [200, 401]


def test_a_token_that_has_passed_still_expires(site):
    server = site()
    end = time.time() + 1
    token = sign("ann", exp=end)
    until(lambda: status_with(server, token) == 401, 5)
    assert time.time() >= end - 0.001


def test_audience_and_issuer(site):
    server = site("--jwt-audience", "graphs", "--jwt-issuer", "site")
    for audience, issuer, status in (
            ("graphs", "site", 200), (["mail", "graphs"], "site", 200), ("graphs2", "site", 401),
            (["mail"], "site", 401), (None, "site", 401), ("graphs", None, 401),
            ("graphs", "Site", 401), ("graphs", ["site"], 401)):
        assert status_with(server, sign("ann", aud=audience, iss=issuer)) == status


def test_client_id_counts_only_where_there_is_no_aud(site):
    server = site("--jwt-audience", "graphs")
    for audience, client, status in (
            (None, "graphs", 200), (None, "mail", 401), (None, ["graphs"], 401),
            ("mail", "graphs", 401), ([], "graphs", 401), ("graphs", "mail", 200)):
        assert status_with(server, sign("ann", aud=audience, client_id=client)) == status


@pytest.mark.parametrize("setting, claim", [("audience", "aud"), ("issuer", "iss")])
def test_audience_and_issuer_are_repeatable(start, key_file, setting, claim):
    def accepted(*flags):
        server = start("--jwt-keys", str(key_file), *flags,
                       **{f"EIGENCUT_JWT_{setting.upper()}": "c,, d"})
        return [name for name in ("one", "a,b", "a", "b", "c,, d", "c", "d", "", None)
                if status_with(server, sign("ann", **{claim: name})) == 200]

    assert accepted(f"--jwt-{setting}", "one", f"--jwt-{setting}", "a,b") == ["one", "a,b"]
    assert accepted() == ["c,, d", "c", "d"]


def test_weak_settings_are_warned_of(start, site):
    def warnings(server):
        return {event for event in ("no-jwt-audience", "user-limits-ignored")
                if f"level=warn event={event}" in server.log.read_text()}

    assert warnings(site()) == {"no-jwt-audience"}
    assert warnings(site("--jwt-audience", "a", "--user-max-jobs", "1")) == set()
    assert warnings(start()) == set()
    assert warnings(start("--user-max-jobs", "1")) == {"user-limits-ignored"}
    assert warnings(start(EIGENCUT_USER_MAX_STORAGE="1M")) == {"user-limits-ignored"}


def test_a_token_of_16_kb_passes_the_proxy(site):
    token = sign("ann", "RS256", aud="graphs", groups=[f"{group:060}" for group in range(200)])
    assert 16 * 1024 < len(token) < 17 * 1024
    headers = {"Authorization": f"Bearer {token}", "Cookie": "a" * 4000}
    with cluster.proxy([site("--jwt-audience", "graphs").port]) as (port, _):
        job = request(port, "POST", "/v1/jobs?wait=60&preset=fast", medium_graph(), headers).json
        assert (job["status"], job["owner"]) == ("succeeded", "ann")
        assert request(port, "GET", job["links"]["partition"], None, headers).status == 200


def key_metrics(server):
    return [server.as_caller(OPERATOR_TOKEN).metric(f"jwt_keys{name}")
            for name in ("", "_skipped", "_broken")]


def test_unusable_keys_are_passed_over(site, key_file):
    unusable = [{"kty": "oct", "k": "hush", "kid": "short"}, {"kty": "RSA", "n": 7}, None,
                {**public_key("RS256"), "n": base64url(b"\xff" * 128)}, {"kty": "OKP"}]
    write_key_set(key_file, [*unusable, public_key("ES256"), public_key("HS256")])
    server = site()
    removed, kept = sign("ann", "ES256"), sign("ann")
    assert [status_with(server, removed), status_with(server, kept)] == [200, 200]
    log = server.log.read_text()
    assert log.count("jwt-key-skipped") == 5 and "key=1 kid=short" in log and "hush" not in log
    assert key_metrics(server) == [2, 5, 0]
    write_key_set(key_file, [*unusable, public_key("HS256")])
    until(lambda: key_metrics(server) == [1, 5, 0], 5)
    assert [status_with(server, removed), status_with(server, kept)] == [401, 200]
    write_key_set(key_file, unusable)
    until(lambda: key_metrics(server) == [0, 5, 1], 5)
    assert status_with(server, kept) == 401 and "jwt-keys-dropped" not in server.log.read_text()


def test_keys_outlast_a_broken_file_only_briefly(site, key_file):
    server = site()
    token, unknown = sign("ann"), sign("ann", key="second")
    key_file.write_text('{"keys": [{"k": "hush')
    # A token that no key verifies makes the server read the file at once.
    assert [status_with(server, unknown), status_with(server, token)] == [401, 200]
    assert key_metrics(server) == [3, 0, 1]
    until(lambda: status_with(server, token) == 401, 10)
    for text, cause in ("[]", "Key Set"), (None, "No such file"):
        key_file.write_text(text) if text else key_file.unlink()
        until(lambda: cause in server.log.read_text(), 5)
    assert status_with(server, token) == 401 and key_metrics(server) == [0, 0, 1]
    log = server.log.read_text()
    assert "not JSON" in log and "hush" not in log and log.count("jwt-keys-dropped") == 1
    failures = server.as_caller(OPERATOR_TOKEN).metric("jwt_keys_reload_failures_total")
    assert failures == log.count("jwt-keys-broken") >= 3
    write_key_set(key_file)
    assert status_with(server, token) == 200 and key_metrics(server) == [3, 0, 0]


def test_keys_rotate(site, key_file):
    server = site()
    old, new = sign("ann", "ES256"), sign("ann", "ES256", "second", {"kid": "b"})
    assert [status_with(server, old), status_with(server, new)] == [200, 401]
    second = {**public_key("ES256", "second"), "kid": "b", "use": "sig"}
    write_key_set(key_file, [public_key("ES256"), {"kty": "OKP", "x": "AA"}, second])
    assert [status_with(server, old), status_with(server, new)] == [200, 200]
    write_key_set(key_file, [second, {**public_key("ES256"), "use": "enc"}])
    until(lambda: status_with(server, old) == 401, 5)
    assert status_with(server, new) == 200
    write_key_set(key_file, [])
    until(lambda: status_with(server, new) == 401, 5)


def test_keys_alone_leave_no_way_in_without_a_token(start, key_file):
    server = start("--jwt-keys", str(key_file))
    assert server.get("/v1/jobs").status == server.get("/metrics").status == 401
    assert status_with(server, "") == 401 and status_with(server, sign("ann")) == 200


def test_without_keys_a_users_token_is_a_wrong_one(start):
    assert status_with(start(EIGENCUT_TOKEN="secret"), sign("ann")) == 401


def test_bad_settings_stop_the_start(tmp_path):
    for flags, cause in ((["--jwt-keys", tmp_path / "absent"], "absent: No such file"),
                         (["--jwt-audience", "graphs"], "need --jwt-keys")):
        ended = subprocess.run([BINARY, "--db", tmp_path / "db", "--listen", "127.0.0.1:0", *flags],
                               capture_output=True, text=True, timeout=60)
        assert ended.returncode != 0 and cause in ended.stderr
