"""PostgreSQL, PgBouncer, Redis and nginx as real processes on loopback."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import pytest

from stanchion.serving.parts import broker_program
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

    def start(self, *flags):
        words = [self._bin / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", *flags]
        self.process = subprocess.Popen(words, stderr=subprocess.DEVNULL, **self._as)
        until(lambda: self.execute("SELECT 1"), 60)

    def restart_as_standby(self):
        """It stays in recovery, as a former primary does after a failover, until `SELECT pg_promote()`."""
        self.stop()
        (self._folder / "data" / "standby.signal").touch()
        self.start()

    def restart_with_tls(self, certificate, key):
        self.stop()
        for source, name in ((certificate, "server.crt"), (key, "server.key")):
            target = Path(shutil.copy(source, self._folder / "data" / name))
            target.chmod(0o600)
            if "user" in self._as:
                shutil.chown(target, "nobody")
        self.start("-c", "ssl=on")

    @contextmanager
    def frozen(self):
        """Every process of the server is stopped by SIGSTOP. Its connections stay open."""
        master = psutil.Process(self.process.pid)
        master.suspend()
        children = master.children()
        try:
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.suspend()
            yield
        finally:
            for process in (*children, master):
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(60)

    def remove(self):
        self.process.send_signal(signal.SIGQUIT)  # with no last checkpoint, which takes seconds
        self.process.wait(60)
        shutil.rmtree(self._folder)

    def new_database(self, template="template1"):
        name = f"test_{secrets.token_hex(6)}"
        assert self.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://stanchion@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        """Returns whether the server could be reached."""
        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            return bool(connection.execute(statement))
        return False


class PgBouncer:
    """In transaction mode, with so few sessions that every client moves between them."""

    def __init__(self, postgres, sessions=3):
        words = [program("pgbouncer", "/usr/sbin"), *(["-u", "nobody"] if os.geteuid() == 0 else []), "pgbouncer.ini"]
        self._folder = Path(tempfile.mkdtemp(prefix="pgbouncer-"))
        self._behind = postgres.port
        self.port = free_port()
        lines = [
            "[databases]",
            f"* = host=127.0.0.1 port={postgres.port} user=stanchion",
            "[pgbouncer]",
            "listen_addr = 127.0.0.1",
            f"listen_port = {self.port}",
            "unix_socket_dir =",
            "auth_type = any",
            "pool_mode = transaction",
            f"default_pool_size = {sessions}",
            "server_round_robin = 1",
        ]
        (self._folder / "pgbouncer.ini").write_text("\n".join(lines) + "\n")
        self._folder.chmod(0o755)
        self.process = subprocess.Popen(words, cwd=self._folder, stderr=subprocess.DEVNULL)
        until(lambda: listens(self.port))

    def before(self, url):
        """The address of that database through the pooler."""
        return url.replace(f":{self._behind}/", f":{self.port}/")

    def stop(self):
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self._folder)


def certificate(folder, name, host=None, authority=None):
    """Returns the files of a new certificate and its key. It signs itself unless an `authority` is given."""
    files = folder / f"{name}.crt", folder / f"{name}.key"
    words = [program("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    words += ["-days", "2", "-subj", f"/CN={name}", "-out", files[0], "-keyout", files[1]]
    if host:
        words += ["-addext", f"subjectAltName={host}", "-addext", "basicConstraints=critical,CA:FALSE"]
    else:
        words += ["-addext", "keyUsage=critical,keyCertSign"]
    if authority:
        words += ["-CA", authority[0], "-CAkey", authority[1]]
    subprocess.run(words, check=True, capture_output=True)
    return files


class Redis:
    """Over TCP, with a password, and with nothing kept. With the files of a `certificate` it speaks TLS alone."""

    def __init__(self, folder, tls=None):
        self.port, self.password, self._folder = free_port(), secrets.token_hex(12), folder
        self.url = f"{'rediss' if tls else 'redis'}://:{self.password}@127.0.0.1:{self.port}/0"
        self.tls = tls
        self.start()

    def start(self):
        if self.tls:  # the embedded broker is built without TLS
            words = [program("redis-server"), "--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no"]
            words += ["--tls-cert-file", self.tls[0], "--tls-key-file", self.tls[1]]
        else:
            words = [broker_program(), "--port", str(self.port)]
        words += ["--bind", "127.0.0.1", "--save", "", "--requirepass", self.password]
        self.process = subprocess.Popen(words, cwd=self._folder, stdout=subprocess.DEVNULL)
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
