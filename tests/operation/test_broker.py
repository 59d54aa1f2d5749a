"""A broker over TLS, and what an operator is told when the broker cannot be used."""

import socket
import ssl
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import redis

from stanchion.errors import SetupError
from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.store.parts import Queued
from stanchion.settings import Settings
from tests.support.outside import Redis, certificate
from tests.support.server import command, until

PASSWORD = "the-brokers-password"


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    authority = certificate(folder, "authority")
    return {
        "authority": authority,
        "right": certificate(folder, "right", "IP:127.0.0.1", authority),
        "other name": certificate(folder, "other", "DNS:other.example", authority),
        "self-signed": certificate(folder, "own", "IP:127.0.0.1"),
    }


@pytest.fixture
def authority(certificates):
    return str(certificates["authority"][0])


def received_by(files, use):
    """What a TLS listener with that certificate reads while `use(its address)` runs, and what `use` returns."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*files)
    received = b""
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as pool:
        listener.settimeout(0.05)
        used = pool.submit(use, f"rediss://:{PASSWORD}@127.0.0.1:{listener.getsockname()[1]}/0")
        while not used.done():
            with suppress(OSError), listener.accept()[0] as plain:
                plain.settimeout(5)
                with context.wrap_socket(plain, server_side=True) as connection:
                    received += connection.recv(4096)
    return received, used.result()


@pytest.mark.parametrize(
    ("name", "is_trusted", "query", "refusal"),
    [
        ("right", True, "", None),
        ("right", True, "?ssl_cert_reqs=CERT_REQUIRED", None),
        ("right", False, "?ssl_ca_certs={authority}", None),
        ("right", False, "", "unable to get local issuer certificate"),
        ("self-signed", True, "", "self-signed certificate"),
        ("self-signed", False, "?ssl_cert_reqs=none", None),
        ("other name", True, "", "another host name"),
        ("other name", True, "?ssl_cert_reqs=required", "another host name"),
        ("other name", False, "?ssl_ca_certs={authority}", "another host name"),
        ("other name", True, "?ssl_check_hostname=false", None),
    ],
)
def test_the_password_goes_only_to_a_verified_server(
    certificates, authority, tmp_path, name, is_trusted, query, refusal
):
    def use(url):
        url += query.format(authority=authority)
        broker = Broker(Settings(tmp_path, broker_url=url, broker_ca_file=authority if is_trusted else None))
        broker.ring(Queued("0" * 32, "rig"))
        return broker.fault()

    received, fault = received_by(certificates[name], use)
    if refusal:
        assert (received, refusal in fault.reason) == (b"", True), fault
    else:
        assert PASSWORD.encode() in received


def test_a_server_tells_of_a_wrong_certificate_and_works_with_the_right_one(certificates, authority, launch, tmp_path):
    broker = Redis(tmp_path, certificates["other name"])
    try:
        server = launch(env={"STANCHION_BROKER_URL": broker.url, "STANCHION_BROKER_CA_FILE": authority})
        api = server.team("a")
        job_id = api.post("/v1/rig/wait", {}, Prefer="respond-async").json()["id"]
        ready = api.get("/readyz").json()
        assert (ready["status"], ready["broker"]) == ("degraded", "down")
        assert ready["broker_fault"] == "The broker's certificate was refused: it is for another host name."

        def complainers():
            return {line["pid"] for line in server.lines() if "CERTIFICATE_VERIFY_FAILED" in line["message"]}

        until(lambda: {server.popen.pid, server.child("celery").pid} < complainers(), 60)
        with redis.Redis.from_url(broker.url, ssl_cert_reqs="none", protocol=2) as client:
            assert client.info("commandstats")["cmdstat_auth"]["calls"] == 1  # this one
            assert "cmdstat_hello" not in client.info("commandstats")
        broker.stop()
        broker.tls = certificates["right"]
        broker.start()
        assert api.job(job_id, wait=60)["status"] == "succeeded"
        assert "broker_fault" not in api.get("/readyz").json()
        assert broker.password not in server.output
    finally:
        broker.stop()


def test_a_fault_names_its_cause_and_no_password(tmp_path):
    broker = Redis(tmp_path)
    try:
        for url, cause in (
            (broker.url.replace(broker.password, PASSWORD), "refused the password"),
            (broker.url.replace(f":{broker.password}@", ""), "needs one"),
            (broker.url + "99", "DB index is out of range"),
            (broker.url + "?colour=red", "unknown option"),
        ):
            fault = str(Broker(Settings(tmp_path, broker_url=url)).fault())
            assert (cause in fault, PASSWORD in fault, broker.password in fault) == (True, False, False), fault
    finally:
        broker.stop()
    assert "refused" in Broker(Settings(tmp_path, broker_url=broker.url)).fault().detail


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("amqp://:secret@127.0.0.1", "must be a redis://"),
        ("redis://:secret/secret@127.0.0.1", "write / as %2F"),
        ("redis://:1/secret@127.0.0.1", "write / as %2F"),
        ("redis://:1?secret@127.0.0.1", "write / as %2F"),
        ("redis://:secret#secret@127.0.0.1", "write / as %2F"),
        ("redis://:secret;secret@127.0.0.1", "write / as %2F"),
        ("redis://:secret@127.0.0.1:port", "HOST:PORT"),
        ("rediss://:secret@127.0.0.1?ssl_cert_reqs=yes", "required, optional or none"),
    ],
)
def test_a_wrong_address_is_refused_without_quoting_it(tmp_path, url, message):
    with pytest.raises(SetupError, match=message) as caught:
        Broker(Settings(tmp_path, broker_url=url))
    assert "secret" not in str(caught.value)


def test_an_authority_that_cannot_be_used_is_refused(tmp_path, authority):
    (tmp_path / "empty.pem").write_text("nothing")
    for scheme, file, message in (
        ("rediss", tmp_path / "missing.pem", "cannot read"),
        ("rediss", tmp_path / "empty.pem", "holds no certificate"),
        ("redis", authority, "not a rediss://"),
    ):
        with pytest.raises(SetupError, match=message):
            Broker(Settings(tmp_path, broker_url=f"{scheme}://127.0.0.1", broker_ca_file=str(file)))


def test_an_old_redis_package_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(redis, "VERSION", (6, 0, 0))
    monkeypatch.setattr(redis, "__version__", "6.0.0")
    with pytest.raises(SetupError, match=r"redis has version 6\.0\.0, which is too old"):
        Broker(Settings(tmp_path))


def test_an_embedded_broker_that_cannot_start_is_quoted(tmp_path):
    Settings(tmp_path).broker_socket().mkdir()
    try:
        failed = command("serve", "--port", 0, "--data", tmp_path, timeout=60)
    finally:
        Settings(tmp_path).broker_socket().rmdir()
    assert failed.returncode == 3
    assert "The broker stopped as it started" in failed.stderr
    assert "Failed opening Unix socket" in failed.stderr
