"""A site's signing keys, and the tokens that PyJWT makes with them. The tests use this too."""
import base64
import functools
import json
import time
from pathlib import Path
from typing import Any

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from service import Json

ALGORITHMS = "HS256", "RS256", "ES256"
OPERATOR_TOKEN = "the-operator's-own"


def base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


@functools.cache
def private_key(algorithm: str, name: str = "first") -> Any:
    if algorithm == "RS256":
        return rsa.generate_private_key(65537, 2048)
    if algorithm == "ES256":
        return ec.generate_private_key(ec.SECP256R1())
    return name.encode().ljust(32, b"!")


def public_key(algorithm: str, name: str = "first") -> Json:
    key = private_key(algorithm, name)
    exporter = jwt.algorithms.get_default_algorithms()[algorithm]
    return json.loads(exporter.to_jwk(key if algorithm == "HS256" else key.public_key()))


def write_key_set(path: Path, keys: list[Json] | None = None) -> str:
    path.write_text(json.dumps({"keys": list(map(public_key, ALGORITHMS)) if keys is None
                                else keys}))
    return str(path)


def sign(user: Any, algorithm: str = "HS256", key: str = "first", header: Json | None = None,
         **claims: Any) -> str:
    """A claim of None is left out."""
    claims = {"sub": user, "exp": int(time.time()) + 3600, **claims}
    return jwt.encode({name: value for name, value in claims.items() if value is not None},
                      private_key(algorithm, key), algorithm, header)
