"""Clients on loopback that send a part of a request and then wait, or go on slowly."""

import http.client
import json
import select
import socket
import time
from urllib.parse import urlsplit

LONGEST_SECONDS = 90


def connect(url, sent=b"", receive_buffer=None):
    """Opens a connection to a server of the tests and sends some bytes."""
    address = urlsplit(url)
    assert address.hostname == "127.0.0.1"
    connection = socket.socket()
    if receive_buffer:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
    connection.settimeout(LONGEST_SECONDS)
    connection.connect((address.hostname, address.port))
    connection.sendall(sent)
    return connection


def head(method, path, key=None, **headers):
    """Gives the bytes of a request up to its body."""
    lines = [f"{method} {path} HTTP/1.1", "Host: 127.0.0.1"]
    lines += [f"{name.replace('_', '-')}: {value}" for name, value in headers.items()]
    if key:
        lines.append(f"Authorization: Bearer {key}")
    return "\r\n".join([*lines, "", ""]).encode()


def begin_upload(url, key, size=10**6):
    """Announces an upload and sends its first byte."""
    return connect(url, head("POST", "/v1/files", key, Content_Length=size) + b"1")


def answer_of(connection):
    """Reads an answer, and gives it with its body as `data`."""
    with http.client.HTTPResponse(connection) as answer:
        answer.begin()
        answer.data = answer.read()
    return answer


def problem_of(connection):
    """Reads an answer that must be a problem."""
    answer = answer_of(connection)
    assert answer.headers["Content-Type"] == "application/problem+json"
    content = json.loads(answer.data)
    assert content["status"] == answer.status
    return content


def answered(connections):
    """Gives the connections on which something can be read now."""
    poll = select.poll()
    for connection in connections:
        poll.register(connection, select.POLLIN)
    ready = dict(poll.poll(0))
    return [connection for connection in connections if connection.fileno() in ready]


def trickle(connections, piece):
    """Sends the piece five times a second on each connection, until that has an answer."""
    deadline = time.monotonic() + LONGEST_SECONDS
    waiting = set(connections)
    while waiting := waiting.difference(answered(waiting)):
        assert time.monotonic() < deadline, f"{len(waiting)} connections got no answer"
        for connection in waiting:
            connection.sendall(piece)
        time.sleep(0.2)
