"""PostgreSQL, Redis and nginx as real processes on loopback."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest

from stanchion.serving.parts import _broker_program
from tests.support.server import ROOT, until


def program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed; see .ci/install")
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
        return True
    return False


class Postgres:
    def __init__(self):
        self._bin = Path(program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))).parent
        self._folder, self.port = Path(tempfile.mkdtemp(prefix="postgres-")), free_port()
        self._as = {"cwd": self._folder} | ({"user": "nobody"} if os.geteuid() == 0 else {})  # it refuses root
        if "user" in self._as:
            shutil.chown(self._folder, "nobody")
        words = [self._bin / "initdb", "-D", "data", "-U", "stanchion", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*words, "--no-locale"], check=True, capture_output=True, **self._as)
        self.start()

    def start(self):
        words = [self._bin / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.process = subprocess.Popen(words, stderr=subprocess.DEVNULL, **self._as)
        until(lambda: self._execute("SELECT 1"), 60)

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(60)

    def remove(self):
        self.stop()
        shutil.rmtree(self._folder)

    def new_database(self):
        name = f"test_{secrets.token_hex(6)}"
        assert self._execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://stanchion@127.0.0.1:{self.port}/{name}"

    def _execute(self, statement):
        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            return bool(connection.execute(statement))
        return False


class Redis:
    """Over TCP, with a password, and with nothing kept."""

    def __init__(self, folder):
        self.port, self.password, self._folder = free_port(), secrets.token_hex(12), folder
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        flags = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--requirepass", self.password]
        self.process = subprocess.Popen([_broker_program(), *flags], cwd=self._folder, stdout=subprocess.DEVNULL)
        until(lambda: listens(self.port))

    def stop(self):
        self.process.kill()
        self.process.wait()


class Nginx:
    """With deploy/nginx.conf, in which only the addresses are changed."""

    def __init__(self, folder, backends):
        port, text = free_port(), (ROOT / "deploy" / "nginx.conf").read_text()
        for name, url in backends.items():
            assert f" {name}:8000;" in text
            text = text.replace(f" {name}:8000;", f" {url.removeprefix('http://')};")
        assert ":8000;" not in text
        (folder / "nginx.conf").write_text(text.replace("listen 8080;", f"listen 127.0.0.1:{port};"))
        self.url, self.log = f"http://127.0.0.1:{port}", folder / "nginx.log"
        with self.log.open("a") as log:
            words = [program("nginx", "/usr/sbin"), "-p", folder, "-e", "stderr", "-c", folder / "nginx.conf"]
            self.process = subprocess.Popen(words, stdout=log, stderr=log)
        until(lambda: listens(port) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()

    def stop(self):
        self.process.terminate()
        self.process.wait(30)
