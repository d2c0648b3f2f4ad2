"""What a slow system still owes one case is not taken for its answer in the next."""

import asyncio
import time
from unittest.mock import patch

from conformance.net.sip import SipEndpoint
from conformance.plugin.reference import Reference
from support.runs import changed, run_cases

REACTION = 2
CASES = ("participating/4.7A/groups-encrypted", "participating/4.7A/musik-replaced-and-revoked")


def test_a_key_that_comes_after_its_time_stays_with_its_case(tmp_path):
    received, held = SipEndpoint.received, []

    def release():
        for endpoint, flow, data in held:
            received(endpoint, flow, data, time.time())
        held[:] = [None]

    def inwards(endpoint, flow, data, arrival):
        if not data.startswith(b"MESSAGE") or held == [None]:
            return received(endpoint, flow, data, arrival)
        if not held:
            asyncio.get_running_loop().call_later(1.5 * REACTION, release)
        return held.append((endpoint, flow, data))

    with (
        Reference("participating", tmp_path / "bench.yaml", protect=True, transport="tcp") as reference,
        patch.object(SipEndpoint, "received", inwards),
    ):
        results = run_cases(changed(reference.bench, timers={"reaction": REACTION}), *CASES)

    assert [each.verdict for each in results] == ["inconc", "pass"]
