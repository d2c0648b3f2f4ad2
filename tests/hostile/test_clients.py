"""The tester is the server, and a system assails its ports in the midst of a run."""

import signal
import socket
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count, groupby

import pytest

from conformance.adapters.reference.loopback import spare_address
from support import hostile
from support.capped import assert_contained, capped_run
from support.hostile import HOST, assail, control_front, front

# For each role, the later cases use each of the three ports.
CASES = {
    "controlling": [f"controlling/{clause}/one-to-one" for clause in ("9.2.2.4", "9.2.3", "10.2.4.4.2")],
    "client": ["client/9.2.2.2/send-one-to-one", "client/9.2.3/connects", "client/10.2.2/upload"],
}


def hoard(port, held):
    """Many connections, each with most of a large message."""
    for _ in range(64):
        connection = held.enter_context(socket.create_connection((HOST, port), hostile.PATIENCE))
        with suppress(OSError):
            connection.sendall(hostile.SIP.start + hostile.SIP.opens_body + bytes(15_000_000))


def spray(port):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.connect((HOST, port))
        for number in range(hostile.FLOOD):
            for data in (b"", b"\xff" * 60_000, hostile.SIP.whole(number)[: number % 400]):
                udp.send(data)


@contextmanager
def held_up(system, intercept, sign):
    """The keys of a bench whose way to the system leads through a front: its SIP, or a client's control."""
    if system.bench.system.role == "client":
        with control_front(system, lambda data, _: sign in data and intercept()) as port:
            yield {"control": {"url": f"http://{HOST}:{port}"}}
    else:
        with front(system.bench.system.sip.address.port, lambda *_: intercept()) as port:
            yield {"system": {"sip": f"{HOST}:{port};transport=tcp"}}


def assailed(system, assaults):
    """They hold up a request of the first case. All but the slow are over before the second."""
    media, tester = spare_address(HOST), system.bench.tester
    waiting = assaults(tester.sip.address.port, tester.http.port, media.port)

    def intercept():
        while waiting:
            waiting.pop(0)()

    with held_up(system, intercept, b"send_sds") as keys:
        keys |= {"tester": {"msrp": str(media)}, "timers": {"response": "200s"}}
        cases = capped_run(system.bench_path, *CASES[system.bench.system.role], **keys)
    assert not waiting
    assert_contained(cases, victims=1)
    return cases[0]


@pytest.mark.parametrize("role", CASES)
def test_every_way_at_every_port(reference, role):
    def assaults(sip, http, msrp):
        speeches = {sip: hostile.SIP, http: hostile.HTTP_REQUEST, msrp: hostile.MSRP}
        ways = (*hostile.QUICK, *hostile.SLOW)
        others = [partial(assail, way, *target) for way in ways for target in speeches.items()]
        return [partial(spray, sip), partial(hoard, sip, held), *others]

    with ExitStack() as held:
        victim = assailed(reference(role, transport="tcp"), assaults)
    assert victim["verdict"] == "fail"


@pytest.mark.parametrize("role", CASES)
def test_sound_messages_of_more_octets_than_the_memory_holds(reference, role):
    def flood(connection, speech):
        for _ in range(30):  # each is held with a copy of its body
            connection.sendall(speech.carrying("text/plain", bytes(16_000_000)))
        hostile.finish(connection)

    system = reference(role, transport="tcp")
    victim = assailed(system, lambda sip, http, msrp: [partial(assail, flood, sip, hostile.SIP)])
    assert victim["verdict"] in ("inconc", "fail")


@pytest.mark.parametrize("earlier", ["client/6.2.2.1/*application-id", "client/7.2 client/9.2.2.2/send-*"])
def test_a_client_that_freezes_with_its_adapter_ends_the_run(reference, earlier):
    """The cases that it had answered begin with an action, or quote the set-up: a poor way to make sure."""
    system, actions = reference("client"), count()
    process = system._process._process

    def freeze():
        if next(actions) == 1:
            process.send_signal(signal.SIGSTOP)

    selectors = [*earlier.split(), "client/10.2.1"]
    try:
        with held_up(system, freeze, b"send_sds") as keys:
            timers = {"response": "1280ms", "t1": "20ms"}  # at Timer F, silence would fail
            cases = capped_run(system.bench_path, *selectors, timers=timers, **keys)
    finally:
        process.send_signal(signal.SIGCONT)
    assert [verdict for verdict, _ in groupby(each["verdict"] for each in cases)] == ["pass", "inconc"]
    assert "not run: the system has stopped answering" in cases[-1]["reason"]
