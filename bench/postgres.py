"""A PostgreSQL of the system's package, in a temporary folder on loopback."""
import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from service import until


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Postgres:
    PASSWORD = "s3cret-of-the-store"

    def __init__(self) -> None:
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"),
                            key=lambda path: int(path.parent.name))
        self.folder = Path(tempfile.mkdtemp(prefix="eigencut-postgres-"))
        self.port = free_port()
        self.numbers = itertools.count()
        self.owner: dict[str, Any] = {"cwd": self.folder}
        (self.folder / "password").write_text(self.PASSWORD)
        if os.geteuid() == 0:  # whom PostgreSQL refuses
            self.owner |= {"user": "postgres", "group": "postgres", "extra_groups": []}
            shutil.chown(self.folder, "postgres")
        subprocess.run([self.programs / "initdb", "--no-sync", "--auth=scram-sha-256",
                        "--no-locale", "--encoding=UTF8", "--username=eigencut",
                        "--pwfile=password", "data"],
                       check=True, stdout=subprocess.DEVNULL, **self.owner)
        self.start()

    def start(self) -> None:
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port),
                 "-k", "", "-N", "250"], stderr=log, **self.owner)
        until(lambda: subprocess.call([self.programs / "pg_isready", "-q", "-h", "127.0.0.1", "-p",
                                       str(self.port)]) == 0)

    def stop(self, how: signal.Signals = signal.SIGINT) -> None:
        """With SIGQUIT it stops as in a crash, and recovers from its log."""
        self.process.send_signal(how)
        self.process.wait(60)

    def __enter__(self) -> "Postgres":
        return self

    def __exit__(self, *details: object) -> None:
        self.stop(signal.SIGQUIT)
        shutil.rmtree(self.folder)

    def url(self, database: str) -> str:
        return f"postgresql://eigencut:{self.PASSWORD}@127.0.0.1:{self.port}/{database}"

    def query(self, url: str, sql: str) -> list[str]:
        return subprocess.check_output([self.programs / "psql", "-XAtq", "-c", sql, url],
                                       text=True).splitlines()

    def new_database(self) -> str:
        name = f"store_{next(self.numbers)}"
        self.query(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)
