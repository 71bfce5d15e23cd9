import os
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.register_assert_rewrite("checked", "service", "crashes", "cluster")

from checked import CheckedService  # noqa: E402
from keys import OPERATOR_TOKEN, write_key_set  # noqa: E402
from postgres import Postgres  # noqa: E402


def pytest_addoption(parser):
    parser.addoption("--store", choices=["sqlite", "postgres"], default="sqlite")
    parser.addoption("--save-uploads", type=Path, metavar="FOLDER",
                     help="keep each upload there, for bench/sameness.py")


def pytest_configure(config):
    CheckedService.upload_folder = config.getoption("--save-uploads")


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


def store_flags(request):
    if request.config.getoption("--store") == "sqlite":
        return []
    return ["--db", request.getfixturevalue("postgres").new_database()]


@pytest.fixture(scope="session")
def server(request):
    """Shared, for the tests that need no flags and no empty database."""
    with CheckedService(*store_flags(request)) as shared:
        yield shared


@pytest.fixture
def start(request):
    with ExitStack() as stack:
        yield lambda *flags, **env: stack.enter_context(
            CheckedService(*store_flags(request), *flags, env=env))


@pytest.fixture
def key_file(tmp_path):
    write_key_set(tmp_path / "keys.json")
    return tmp_path / "keys.json"


@pytest.fixture
def site(start, key_file):
    """Starts a server that has users."""
    return lambda *flags: start("--jwt-keys", str(key_file), *flags, EIGENCUT_TOKEN=OPERATOR_TOKEN)


@pytest.fixture(scope="session")
def data():
    """Reads a file of the public data, which is not part of the project."""
    if not os.environ.get("EIGENCUT_DATA"):
        pytest.skip("EIGENCUT_DATA is not set")
    return lambda name: (Path(os.environ["EIGENCUT_DATA"]) / name).read_bytes()
