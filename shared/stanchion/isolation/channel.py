"""Messages between a web process and its own isolated processes, over a private pair of sockets."""

import os
import pickle
import selectors
import socket
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

_LENGTH = struct.Struct("!Q")
_MOST_DESCRIPTORS = 4


@dataclass(frozen=True)
class Ended:
    """The last message on a process's channel. A negative `code` is the signal that ended the process."""

    code: int


@dataclass(frozen=True)
class OutOfMemory:
    """Takes the place of a reply when the work was refused an allocation."""


def send(channel: socket.socket, message: Any, descriptors: Sequence[int] = ()) -> None:
    """Sends any value that can be pickled, and with it some open files or sockets."""
    data = pickle.dumps(message)
    socket.send_fds(channel, [_LENGTH.pack(len(data))], descriptors)
    channel.sendall(data)


def receive(channel: socket.socket) -> tuple[Any, list[int]]:
    """Waits for a message and its descriptors. Raises `EOFError` if the other end has closed."""
    head, descriptors, _, _ = socket.recv_fds(channel, _LENGTH.size, _MOST_DESCRIPTORS)
    for descriptor in descriptors:
        os.set_inheritable(descriptor, False)
    (size,) = _LENGTH.unpack(head + _exactly(channel, _LENGTH.size - len(head)))
    return pickle.loads(_exactly(channel, size)), descriptors


def has_message(channel: socket.socket, seconds: float) -> bool:
    """Waits at most `seconds` for a message, or for the other end to close."""
    with selectors.PollSelector() as selector:
        selector.register(channel, selectors.EVENT_READ)
        return bool(selector.select(seconds))


def _exactly(channel: socket.socket, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        block = channel.recv(size - len(data))
        if not block:
            raise EOFError
        data += block
    return bytes(data)
