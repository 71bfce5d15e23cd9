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

from checked import KARATE, problem
from keys import ALGORITHMS, base64url, private_key, public_key, sign, write_key_set
from service import BINARY, until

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
    good = sign("ann", algorithm, nbf=now - 1, aud="anything", big=10 ** 30)
    assert server.as_caller(good).run(KARATE)["owner"] == "ann"
    head, payload, signature = good.split(".")
    bad = [
        sign("ann", algorithm, exp=now - 1), sign("ann", algorithm, nbf=now + 60),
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
        assert answer.headers["WWW-Authenticate"] == "Bearer"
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


def test_keys_rotate_and_a_broken_file_changes_nothing(site, key_file):
    server = site()
    old, new = sign("ann", "ES256"), sign("ann", "ES256", "second", {"kid": "b"})
    assert [status_with(server, old), status_with(server, new)] == [200, 401]
    second = {**public_key("ES256", "second"), "kid": "b", "use": "sig"}
    write_key_set(key_file, [public_key("ES256"), {"kty": "OKP", "x": "AA"}, second])
    assert [status_with(server, old), status_with(server, new)] == [200, 200]
    write_key_set(key_file, [second, {**public_key("ES256"), "use": "enc"}])
    until(lambda: status_with(server, old) == 401, 5)
    for text, cause in (('{"keys": [{"k": "hush', "not JSON"), ("[]", "Key Set"),
                        ('{"keys": [{"kty": "oct", "k": "hush"}]}', "32 to"),
                        ('{"keys": [1]}', "none of its keys"), (None, "No such file")):
        key_file.write_text(text) if text else key_file.unlink()
        until(lambda: cause in server.log.read_text(), 5)
        assert status_with(server, new) == 200
        assert status_with(server, sign("bob", "ES256", "second")) == 200
    assert "hush" not in server.log.read_text()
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
