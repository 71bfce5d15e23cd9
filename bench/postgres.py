"""PostgreSQL and PgBouncer of the system's packages, in temporary folders on loopback."""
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


def owned_folder(name: str) -> tuple[Path, dict[str, Any]]:
    """A new folder, and how to run a program in it. PostgreSQL and PgBouncer refuse root."""
    folder = Path(tempfile.mkdtemp(prefix=f"eigencut-{name}-"))
    if os.geteuid() != 0:
        return folder, {"cwd": folder}
    shutil.chown(folder, "postgres")
    return folder, {"cwd": folder, "user": "postgres", "group": "postgres", "extra_groups": []}


class Postgres:
    PASSWORD = "s3cret-of-the-store"

    def __init__(self, primary: "Postgres | None" = None) -> None:
        """With a primary, it is a standby of that one."""
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"),
                            key=lambda path: int(path.parent.name))
        self.folder, self.owner = owned_folder("postgres")
        self.port = free_port()
        self.numbers = itertools.count()
        (self.folder / "password").write_text(self.PASSWORD)
        if primary:
            command = ["pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf",
                       "--dbname", primary.url("postgres"), "--pgdata=data"]
        else:
            command = ["initdb", "--no-sync", "--auth=scram-sha-256", "--no-locale",
                       "--encoding=UTF8", "--username=eigencut", "--pwfile=password", "data"]
        subprocess.run([self.programs / command[0], *command[1:]], check=True,
                       stdout=subprocess.DEVNULL, **self.owner)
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

    def configure(self, name: str, value: str) -> None:
        url = self.url("postgres")
        self.query(url, f"ALTER SYSTEM SET {name} = '{value}'")
        self.query(url, "SELECT pg_reload_conf()")
        until(lambda: self.query(url, f"SHOW {name}") == [value])

    def await_standby_on_commit(self) -> None:
        self.configure("synchronous_standby_names", "*")
        until(lambda: self.query(self.url("postgres"), "SELECT sync_state FROM pg_stat_replication")
              == ["sync"])

    def promote(self) -> None:
        assert self.query(self.url("postgres"), "SELECT pg_promote()") == ["t"]


class Pooler:
    def __init__(self, postgres: Postgres, mode: str = "transaction", size: int = 20,
                 **settings: object) -> None:
        self.folder, owner = owned_folder("pgbouncer")
        self.port = free_port()
        self.settings = {
            "listen_addr": "127.0.0.1", "listen_port": self.port, "unix_socket_dir": "",
            "auth_type": "scram-sha-256", "auth_file": "users", "admin_users": "eigencut",
            "pool_mode": mode, "default_pool_size": size, "max_client_conn": 500,
            "server_login_retry": 1, "log_connections": 0, "log_disconnections": 0, **settings}
        (self.folder / "users").write_text(f'"eigencut" "{Postgres.PASSWORD}"\n')
        self.write_settings(postgres)
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(["/usr/sbin/pgbouncer", "pgbouncer.ini"], stderr=log,
                                            **owner)
        until(lambda: "process up" in (self.folder / "log").read_text(), 20)

    def write_settings(self, postgres: Postgres) -> None:
        self.postgres = postgres
        lines = [f"{name} = {value}" for name, value in self.settings.items()]
        (self.folder / "pgbouncer.ini").write_text("\n".join(
            ["[databases]", f"* = host=127.0.0.1 port={postgres.port}", "[pgbouncer]", *lines, ""]))

    def __enter__(self) -> "Pooler":
        return self

    def __exit__(self, *details: object) -> None:
        self.process.kill()
        self.process.wait(60)
        shutil.rmtree(self.folder)

    def url(self, direct: str) -> str:
        return direct.replace(f":{self.postgres.port}/", f":{self.port}/")

    def command(self, command: str) -> None:
        self.postgres.query(self.url(self.postgres.url("pgbouncer")), command)

    def lead_to(self, postgres: Postgres) -> None:
        self.write_settings(postgres)
        self.command("RELOAD")
