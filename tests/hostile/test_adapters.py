"""An adapter that hangs or babbles. Its cases get `error`, which names it, and the others their verdicts."""

import asyncio
import sys
from contextlib import contextmanager
from threading import Event

import pytest

from conformance.adapters.drivers.command import CommandDriver
from conformance.adapters.drivers.http import HttpDriver
from conformance.model.bench import Control
from conformance.model.driver import ControlError
from support import hostile
from support.capped import capped_run
from support.hostile import HOST, behave, control_front, serving
from support.runs import changed, run_cases

NEEDS_CONTROL, DOES_NOT = "controlling/10.2.4.4.2/queued", "controlling/10.2.4.4.2/one-to-one"
HANGS = """
import json, sys, time
if json.load(sys.stdin)["action"] != "capabilities":
    time.sleep(60)
print(json.dumps({"actions": ["set_load"]}))
"""
BABBLES = "import time; print('x' * 2**26, flush=True); time.sleep(60)"


def assert_costs_one_case(system, control, cause):
    victim, other = capped_run(system.bench_path, NEEDS_CONTROL, DOES_NOT, control=control)
    assert victim["verdict"] == "error" and cause in victim["reason"]
    assert other["verdict"] == "pass"


def test_a_command_that_hangs(reference):
    control = {"driver": "command", "url": None, "command": [sys.executable, "-c", HANGS]}
    assert_costs_one_case(reference("controlling"), control, "did not end within")


def test_an_http_adapter_that_drips(reference):
    system = reference("controlling")

    def intercept(data, connection):
        if acts := b"set_load" in data:
            behave(hostile.drip, connection, hostile.HTTP_RESPONSE)
        return acts

    with control_front(system, intercept) as port:
        assert_costs_one_case(system, {"url": f"http://{HOST}:{port}"}, "no complete answer")


@contextmanager
def faltering(system, sign, *, for_good):
    """Control keys for an adapter that hangs up on a request with `sign`, and `for_good` on all after it."""
    broke = Event()

    def intercept(data, connection):
        hangs_up = for_good if broke.is_set() else sign(data)
        if hangs_up:
            broke.set()
        return hangs_up

    with control_front(system, intercept) as port:
        yield {"url": f"http://{HOST}:{port}"}
    assert broke.is_set()


def later_poll(data):
    return data.startswith(b"GET /events") and b"after=0&" not in data


@pytest.mark.parametrize("for_good", [False, True])
def test_events_that_an_adapter_loses_fail_no_client(reference, for_good):
    system = reference("client")
    with faltering(system, later_poll, for_good=for_good) as control:
        cases = capped_run(system.bench_path, "client/9.2.3", "client/10.2.1.2.1", control=control)
    verdicts = [each["verdict"] for each in cases]
    assert set(verdicts) - {"error"} == {"pass"}
    assert verdicts.count("error") > 2 if for_good else verdicts.count("error") <= 1


def test_an_adapter_that_never_gives_events_costs_only_the_cases_that_use_it(reference):
    system = reference("client")
    with control_front(system, lambda data, _: data.startswith(b"GET /events")) as port:
        selectors = [
            "client/5.3/user-and-group",
            "client/9.2.1/no-disposition",
            "client/10.2.1.2.1/two-payloads",
        ]
        keys = {"control": {"url": f"http://{HOST}:{port}"}, "setup": []}
        cases = capped_run(system.bench_path, *selectors, **keys)
    assert [each["verdict"] for each in cases] == ["error", "pass", "error"]


@pytest.mark.parametrize(("for_good", "verdict"), [(False, "pass"), (True, "inconc")])
def test_a_load_that_the_adapter_did_not_lift_fails_no_later_case(reference, for_good, verdict):
    system = reference("controlling")
    with faltering(system, lambda data: b'"normal"' in data, for_good=for_good) as control:
        victim, other = capped_run(system.bench_path, NEEDS_CONTROL, DOES_NOT, control=control)
    assert (victim["verdict"], other["verdict"]) == ("error", verdict)
    assert (f"still be as {NEEDS_CONTROL} left it" in other["reason"]) == for_good


def test_nor_does_one_whose_answer_was_lost_with_the_adapter(reference):
    system, taken = reference("controlling"), Event()

    def intercept(data, connection):
        is_gone = taken.is_set()
        if b'"queueing"' in data:
            taken.set()
        return is_gone

    with control_front(system, intercept, lambda data: b"?\r\n\r\n" if taken.is_set() else data) as port:
        keys = {"url": f"http://{HOST}:{port}"}
        victim, other = capped_run(system.bench_path, NEEDS_CONTROL, DOES_NOT, control=keys)
    assert (victim["verdict"], other["verdict"]) == ("error", "inconc")


def test_cases_with_keys_that_need_no_action_run_without_an_adapter(reference):
    system = reference("client", protect=True)
    (tampered,) = run_cases(changed(system.bench, control=Control()), "client/6.5/tampered")
    assert tampered.verdict == "pass"


def test_a_command_that_babbles_is_stopped_before_its_time_is_up():
    driver = CommandDriver({"command": [sys.executable, "-c", BABBLES]}, 30)
    with pytest.raises(ControlError, match="printed more than the limit"):
        asyncio.run(driver.capabilities())


def test_an_http_adapter_that_babbles():
    with (
        serving(lambda connection: behave(hostile.endless_body, connection, hostile.HTTP_RESPONSE)) as port,
        pytest.raises(ControlError, match=f"over the limit of {2**26} octets"),
    ):
        asyncio.run(HttpDriver({"url": f"http://{HOST}:{port}"}, 30).capabilities())
