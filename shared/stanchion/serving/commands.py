"""What `stanchion serve`, `web` and `worker` do."""

import fcntl
import http.client
import json
import logging
import shlex
import socket
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from stanchion import logs, registry
from stanchion.errors import SetupError
from stanchion.jobs.database import Database, ReadOnly
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.teams.keys import Teams
from stanchion.jobs.teams.sign_ins import SignIns
from stanchion.serving import parts, warming
from stanchion.serving.supervisor import Supervisor
from stanchion.serving.worker import Worker
from stanchion.settings import Settings
from stanchion.version import __version__

_FIRST_TEAM = "default"
_QUOTED_LINES = 10


def serve(settings: Settings, host: str, port: int, processes: int | None) -> None:
    """Runs the broker, a worker and the web server until a signal stops them."""
    with parts.listen(host, port) as listener, _sole_use(settings), _supervisor(settings) as supervisor:
        database = Database.open(settings)
        worker = Worker(settings, database, registry.services(), processes)
        if settings.broker_url is None:
            _start_embedded_broker(supervisor, worker.broker, settings)
        else:
            _warn_without(worker.broker, settings)
        supervisor.start(worker.child)
        worker.look_after()
        supervisor.start(parts.web_server(settings, listener, ()))
        supervisor.wait_until(lambda: _answers(listener), "web server")
        if not supervisor.is_stopping:
            print(_welcome(settings, _address(listener), Teams(database)), flush=True)
        warming.start(supervisor, settings, registry.services())
        supervisor.run(worker.look_after)


def web(settings: Settings, services: Sequence[str], host: str, port: int) -> None:
    """Runs only the web server."""
    services = registry.services(services)
    with parts.listen(host, port) as listener, _supervisor(settings) as supervisor:
        Database.open(settings).engine.dispose()
        _warn_without(Broker(settings), settings)
        supervisor.start(parts.web_server(settings, listener, services))
        supervisor.wait_until(lambda: _answers(listener), "web server")
        if not supervisor.is_stopping:
            print(f"Stanchion {__version__} serves {', '.join(services)} at {_address(listener)}", flush=True)
        supervisor.run()


def worker(settings: Settings, services: Sequence[str], processes: int | None) -> None:
    """Runs only a worker, with its reconciler."""
    services = registry.services(services)
    with _supervisor(settings) as supervisor:
        celery = Worker(settings, Database.open(settings), services, processes)
        _warn_without(celery.broker, settings)
        supervisor.start(celery.child)
        if not supervisor.is_stopping:
            print(f"Stanchion {__version__} works for {', '.join(services)}", flush=True)
        warming.start(supervisor, settings, services)
        supervisor.run(celery.look_after)


def _supervisor(settings: Settings) -> Supervisor:
    logs.set_up(settings.log_level)
    return Supervisor({"STANCHION_DATA": str(settings.data)})


@contextmanager
def _sole_use(settings: Settings) -> Iterator[None]:
    """Two servers on one data folder would take each other's broker socket."""
    try:
        lock = (settings.data_folder() / "serve.lock").open("w")
    except OSError as error:
        raise SetupError(f"Cannot write in the data folder {settings.data}: {error.strerror}.") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(f"Another Stanchion is already serving {settings.data}.") from None
        yield


def _start_embedded_broker(supervisor: Supervisor, broker: Broker, settings: Settings) -> None:
    """The broker writes to a file of its own, so a failure to start quotes what it wrote there."""
    log = settings.data / "broker.log"
    earlier = len(_text_of(log))
    supervisor.start(replace(parts.embedded_broker(settings), stops_last=True))
    try:
        supervisor.wait_until(broker.is_up, "broker")
    except SetupError as error:
        if lines := _text_of(log)[earlier:].splitlines()[-_QUOTED_LINES:]:
            raise SetupError("\n  ".join([f"{error} It wrote to {log}:", *lines])) from None
        raise SetupError(f"{error} Its own messages, if any, are above. {broker.fault() or ''}") from None


def _text_of(file: Path) -> str:
    try:
        return file.read_text(errors="replace")
    except OSError:
        return ""


def _warn_without(broker: Broker, settings: Settings) -> None:
    if fault := broker.fault():
        hint = "" if settings.broker_url else " Set STANCHION_BROKER_URL, or run `stanchion serve` on this data folder."
        logging.warning("%s Queued jobs wait.%s", fault, hint)


def _local(listener: socket.socket) -> tuple[str, int]:
    """Gives the address at which this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def _address(listener: socket.socket) -> str:
    host, port = _local(listener)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _answers(listener: socket.socket) -> bool:
    with closing(http.client.HTTPConnection(*_local(listener), timeout=1)) as connection:
        try:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


def _welcome(settings: Settings, address: str, teams: Teams) -> str:
    """Keys are stored hashed, so only the first start can show one. A later one shows how to make another."""
    lines = ["", f"Stanchion {__version__} is running. Ctrl-C stops it.", ""]
    lines += [f"  Address  {address}", f"  Docs     {address}/docs", f"  Data     {settings.data}"]
    if names := teams.names():
        script = Path(sys.executable).with_name("stanchion")
        program = [str(script)] if script.exists() else [sys.executable, "-m", "stanchion"]
        add_key = shlex.join([*program, "keys", "add", names[0], "--data", str(settings.data)])
        key = f"${{STANCHION_API_KEY:=$({add_key})}}"
        make_link = [*program, "keys", "link", names[0], "--address", address, "--data", str(settings.data)]
        lines += [
            "",
            f"A link that signs a browser in is made by: {shlex.join(make_link)}",
            "Keys are shown only when they are made. The line below makes one unless STANCHION_API_KEY is set.",
        ]
    else:
        try:
            key = teams.add_key(_FIRST_TEAM)
        except ReadOnly as error:
            return "\n".join([*lines, "", f"There is no team yet, and none can be made now. {error}", ""])
        lines += [
            f"  Key      {key}",
            f"  Sign in  {SignIns(teams.database).link_for(_FIRST_TEAM, address)}",
            "",
            f'This is the key of team "{_FIRST_TEAM}". Keep it: it is shown only this once. The link works once.',
        ]
    calculation = registry.calculations(registry.services()[:1])[0]
    body = shlex.quote(json.dumps(calculation.example))
    curl = f'curl {address}/v1/{calculation.name} -H "Authorization: Bearer {key}" -d {body}'
    return "\n".join([*lines, "Try it:", "", curl, ""])
