"""Ways to be hostile on one connection, and a front that mixes them into the traffic of a sound system."""

import random
import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from urllib.parse import urlsplit

from conformance.wire import mime, msrp, names, sip

HOST = "127.0.0.1"
PATIENCE = 60  # seconds, after which a mock gives up on the tester
ENDLESS = 2**30  # octets, which is more than the tester may hold
FLOOD = 500  # messages


@dataclass(frozen=True)
class Speech:
    """How one side of a protocol begins."""

    start: bytes  # a start line, and what fields must follow it
    opens_body: bytes  # the end of a head whose body may be long
    whole: object  # gives a message, from a number
    carrying: object  # gives a message, from a content type and a body


def _sip(content_type, body, number=None):
    branch = f"z9hG4bK{random.getrandbits(64) if number is None else number}"
    fields = [("Via", f"SIP/2.0/TCP {HOST};branch={branch};rport"), ("Content-Type", content_type)]
    return bytes(
        sip.request("MESSAGE", "sip:a@example.test", sender="sip:b@example.test", headers=fields, body=body)
    )


def _http(start, content_type, body):
    return start + f"Content-Type: {content_type}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


def _msrp(content_type, body):
    path = f"msrp://{HOST}:9/unknown;tcp"
    return bytes(msrp.send(path, path, content_type, body))


_CHUNKED = b"Transfer-Encoding: chunked\r\n\r\nfffffffff\r\n"
_POST, _OK = b"POST /files HTTP/1.1\r\nHost: a\r\n", b"HTTP/1.1 200 OK\r\n"
SIP = Speech(
    b"SIP/2.0 200 OK\r\n", b"Content-Length: 16000000\r\n\r\n", partial(_sip, "text/plain", b"x"), _sip
)
HTTP_REQUEST = Speech(_POST, _CHUNKED, lambda _: _http(_POST, "text/plain", b"x"), partial(_http, _POST))
HTTP_RESPONSE = Speech(_OK, _CHUNKED, lambda _: b"HTTP/1.1 103 Early Hints\r\n\r\n", partial(_http, _OK))
MSRP = Speech(b"MSRP abcd SEND\r\n", b"Content-Type: a/b\r\n\r\n", lambda _: _msrp("a/b", b"x"), _msrp)


def drain(connection):
    """Until the tester hangs up."""
    with suppress(OSError):
        while connection.recv(0xFFFF):
            pass


def garbage(connection, speech):
    connection.sendall(random.Random(1).randbytes(100_000))


def flood(connection, speech):
    for number in range(FLOOD):
        connection.sendall(speech.whole(number))
    finish(connection)


def finish(connection):
    """The tester has read it all once it hangs up."""
    connection.shutdown(socket.SHUT_WR)
    drain(connection)


def _endlessly(connection, start, piece):
    connection.sendall(start)
    block = piece * (2**20 // len(piece))
    for _ in range(ENDLESS // len(block)):
        connection.sendall(block)


def endless_header(connection, speech):
    _endlessly(connection, speech.start, b"Subject: more\r\n")


def endless_body(connection, speech):
    _endlessly(connection, speech.start + speech.opens_body, b"x")


def drip(connection, speech):
    for octet in islice(speech.start + b"Subject: " + b"x" * PATIENCE, PATIENCE):
        connection.sendall(bytes([octet]))
        time.sleep(1)


def reset(connection, speech):
    connection.sendall(speech.start + speech.opens_body + b"half")
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def stalled_handshake(connection, speech):
    connection.sendall(b"\x16\x03\x03\x02\x00\x01")  # the start of a TLS record of 512 octets
    drain(connection)


def _bombs():
    entities = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 12))
    yield names.INFO, f'<!DOCTYPE a [<!ENTITY e0 "bomb">{entities}]><a>&e11;</a>'.encode()
    yield names.INFO, b"<a>" * 100_000 + b"</a>" * 100_000
    yield names.INFO, b"<a>" + b"<a/>" * 3_000_000 + b"</a>"
    yield names.SIGNALLING, b"\1" + bytes(37) + b"\x81" * 3_000_000
    levels = range(5000)
    heads = [f"--{each}\r\nContent-Type: multipart/mixed;boundary={each + 1}\r\n\r\n" for each in levels]
    tails = [f"\r\n--{each}--" for each in reversed(levels)]
    yield "multipart/mixed;boundary=0", "".join(heads + tails).encode()
    yield mime.multipart([mime.Part("text/plain", b"")] * (mime.MAX_PARTS + 1))


def bombs(connection, speech):
    """Entities, deep and wide XML, IEs without end, deep and wide MIME."""
    for bomb in _bombs():
        connection.sendall(speech.carrying(*bomb))
    finish(connection)


QUICK = (garbage, reset, endless_header, endless_body, flood, bombs)
SLOW = (drip, stalled_handshake)


def behave(way, connection, speech):
    with connection, suppress(OSError):
        connection.settimeout(PATIENCE)
        way(connection, speech)


def assail(way, port, speech):
    """As a client of one of the tester's own ports. The slow ways go on beside the cases that follow."""
    thread = background(behave, way, socket.create_connection((HOST, port), PATIENCE), speech)
    thread.join(0 if way in SLOW else PATIENCE)


def background(function, *arguments):
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


@contextmanager
def serving(serve):
    """Gives a loopback port, each of whose connections is served in a thread."""

    def accept():
        with suppress(OSError):
            while True:
                background(serve, listener.accept()[0])

    with socket.create_server((HOST, 0)) as listener:
        thread = background(accept)
        try:
            yield listener.getsockname()[1]
        finally:
            listener.shutdown(socket.SHUT_RDWR)
            thread.join()


def front(port, intercept=lambda data, connection: False, rewrite=lambda data: data):
    """Relays to a sound system at `port`, until `intercept` takes a connection over, its data unread."""

    def answers(system, tester):
        with suppress(OSError):
            while data := system.recv(0xFFFF):
                tester.sendall(rewrite(data))

    def serve(tester):
        with tester, suppress(OSError), socket.create_connection((HOST, port)) as system:
            background(answers, system, tester)
            while (data := tester.recv(0xFFFF, socket.MSG_PEEK)) and not intercept(data, tester):
                system.sendall(tester.recv(len(data)))
            system.shutdown(socket.SHUT_RDWR)

    return serving(serve)


def control_front(system, *hooks):
    """A front for the control interface of a reference."""
    return front(urlsplit(system.bench.control.model_extra["url"]).port, *hooks)
