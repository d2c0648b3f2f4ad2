"""Systems that complete set-up, claim every control action, and then behave in one way only."""

import asyncio
import json
import re
import threading
from contextlib import contextmanager, suppress

from conformance.crypto import Key, Purpose, transport
from conformance.model import control
from conformance.model.bench import Control
from conformance.model.trace import Address
from conformance.model.values import SipAddress
from conformance.net import tls
from conformance.net.errors import NetError
from conformance.net.http import HttpResponse, HttpServer, fetch
from conformance.net.sip import Credentials, Hop, SipEndpoint, authenticated
from conformance.peers import keys
from conformance.peers.requests import with_parts
from conformance.wire import mikey, mime, sip
from support.runs import changed

ANY_PORT = Address("127.0.0.1", 0)


class Witless:
    def __init__(self, bench, status, downloads):
        self.bench = bench
        self.status = status  # None is silence
        self.downloads = downloads

    async def open(self):
        self.sip = await SipEndpoint.open(ANY_PORT, self.on_sip)
        self.http = await HttpServer.open(ANY_PORT, self.on_http, tls=None)

    async def close(self):
        await self.sip.close()
        await self.http.close()

    async def on_sip(self, incoming):
        request = incoming.request
        status = 200 if request.method in ("REGISTER", "PUBLISH") else self.status
        if status:
            incoming.respond(request.response(status))
        for url in re.findall(rb"https?://[\w./:-]+\.bin", request.body) if self.downloads else ():
            with suppress(NetError):
                token = self.bench.users["alice"].token
                await fetch(
                    "GET", url.decode(), timeout=5, token=token, tls=tls.client_context(self.bench.tester.ca)
                )

    async def on_http(self, request):
        route = request.target.partition("?")[0]
        if route == "/capabilities":
            return _json({"actions": list(control.ACTIONS), "events": list(control.EVENTS), "last": 0})
        if route == "/events":
            await asyncio.sleep(1)
            return _json({"events": []})
        if route == "/actions":
            action = json.loads(request.body)
            if action["action"] == "register":
                await self.sign_on()
            return _json({"id": action["id"], "status": "done"})
        if self.status is None:
            await asyncio.Event().wait()
        return HttpResponse(self.status)

    async def sign_on(self):
        alice, hop = self.bench.users["alice"], Hop(*self.bench.tester.sip)
        contact = [("Contact", f"<{self.sip.contact('alice')}>")]
        register = sip.request(
            "REGISTER", "sip:example.test", sender=alice.impu, to=alice.impu, headers=contact
        )
        await authenticated(self.sip, register, hop, Credentials(alice.username, alice.password))
        for event, parts in (("poc-settings", self.csk()), ("presence", [])):
            publish = with_parts("PUBLISH", self.bench.tester.psi, alice.impu, [("Event", event)], parts)
            await self.sip.request(publish, hop)

    def csk(self):
        """Without one, the tester could send a protected client nothing."""
        bench = self.bench
        if not bench.security.keys:
            return []
        ends = bench.users["alice"].mcdata_id, bench.tester.psi
        material = keys.read(bench.security.keys)
        message = transport.build(material, Key.new(Purpose.CSK), *ends, wrapping=bench.security.wrapping)
        return [mime.Part(mikey.MEDIA_TYPE, message.raw)]


def _json(content):
    return HttpResponse(200, body=json.dumps(content).encode())


@contextmanager
def witless(bench, status, downloads=False):
    """Gives `bench`, pointed at such a system."""
    system = Witless(bench, status, downloads)
    loop = asyncio.new_event_loop()
    loop.run_until_complete(system.open())
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    url = f"http://{system.http.address}"
    where = {"sip": SipAddress(system.sip.address, "udp"), "storage": bench.system.storage and f"{url}/files"}
    try:
        yield changed(bench, system=where, control=Control(driver="http", url=url))
    finally:
        asyncio.run_coroutine_threadsafe(system.close(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
