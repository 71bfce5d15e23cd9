import os
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.register_assert_rewrite("checked", "service", "crashes")

from checked import CheckedService  # noqa: E402


@pytest.fixture(scope="session")
def server():
    """Shared, for the tests that need no flags and no empty database."""
    with CheckedService() as shared:
        yield shared


@pytest.fixture
def start():
    with ExitStack() as stack:
        yield lambda *flags, **env: stack.enter_context(CheckedService(*flags, env=env))


@pytest.fixture(scope="session")
def data():
    """Reads a file of the public data, which is not part of the project."""
    if not os.environ.get("EIGENCUT_DATA"):
        pytest.skip("EIGENCUT_DATA is not set")
    return lambda name: (Path(os.environ["EIGENCUT_DATA"]) / name).read_bytes()
