"""Set-up that got 200 and had no effect is no ground for failing the cases that depend on it."""

from contextlib import ExitStack, closing

import pytest

from conformance.model.bench import Control
from conformance.plugin.reference import Reference
from conformance.plugin.runner import Runner
from conformance.plugin.selection import select, suite
from conformance.wire import sip
from support.runs import changed, run_cases
from support.witless import Witless, witless

ONE_TO_ONE = "controlling/9.2.2.4/one-to-one"


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    with Reference("server", tmp_path_factory.mktemp("setup") / "bench.yaml") as reference:
        return changed(reference.bench, timers={"reaction": 0.05, "quiet": 0.01})


@pytest.fixture
def refused(bench, monkeypatch):
    """Runs a case against a server that answers set-up with 200, and all else with this refusal."""

    def run(selector, status, warning):
        async def on_sip(self, incoming):
            request = incoming.request
            if request.method in ("REGISTER", "PUBLISH"):
                incoming.respond(request.response(200))
            else:
                headers = [("Warning", sip.warning("server.invalid", warning, "refused"))]
                incoming.respond(request.response(status, headers=headers))

        monkeypatch.setattr(Witless, "on_sip", on_sip)
        with witless(bench, status) as forgetful:
            (result,) = run_cases(forgetful, selector)
        return result

    return run


@pytest.mark.parametrize(
    ("selector", "status", "warning", "step"),
    [
        (ONE_TO_ONE, 404, 141, "the authorisation of alice"),
        ("controlling/7.4.2.5.2/every-member", 403, 120, "the affiliation of alice to 'normal'"),
        ("controlling/7.4.2.5.2/reports", 403, 198, "the affiliation of the other members of 'normal'"),
    ],
)
def test_a_dependent_case_is_inconclusive_and_names_the_step(refused, selector, status, warning, step):
    result = refused(selector, status, warning)

    assert (result.verdict, result.findings) == ("inconc", ())
    assert result.reason.startswith(f"{step} evidently had no effect")
    assert f"with Warning {warning}" in result.reason


def test_a_warning_about_a_step_that_the_case_does_not_depend_on_excuses_nothing(refused):
    result = refused(ONE_TO_ONE, 403, 120)

    assert result.verdict == "fail"
    assert "no effect" not in result.reason


def test_a_server_that_restarts_costs_one_case(tmp_path):
    cases = select(suite(), ["controlling/9.2.2.4"])[:4]
    with ExitStack() as stack:
        system = stack.enter_context(Reference("server", tmp_path / "bench.yaml"))
        runner = Runner(changed(system.bench, control=Control()), 1)
        runner.run(cases[0])
        system.close()
        again = Reference("server", tmp_path / "bench.yaml", sip=str(system.bench.system.sip.address))
        stack.enter_context(again)
        stack.callback(runner.close)
        results = [runner.run(case) for case in cases[1:]]

    assert [each.verdict for each in results] == ["inconc", "pass", "pass"]
    assert "signed on again" in results[1].notes[0]


def test_a_publication_that_the_server_has_forgotten_is_made_anew(bench, monkeypatch):
    conditional = []

    async def on_sip(self, incoming):
        request = incoming.request
        if request.method not in ("REGISTER", "PUBLISH"):
            headers = [("Warning", sip.warning("server.invalid", 141, "unknown"))]
            incoming.respond(request.response(404, headers=headers))
        elif "SIP-If-Match" in request.headers:
            conditional.append(request.headers.get("Expires"))
            incoming.respond(request.response(412))
        else:
            incoming.respond(request.response(200, headers=[("SIP-ETag", "1")]))

    monkeypatch.setattr(Witless, "on_sip", on_sip)
    with witless(bench, 404) as forgetful:
        results = run_cases(forgetful, "controlling/9.2.2.4/no*")

    assert set(conditional) > {"0"}
    assert all("evidently had no effect" in each.reason for each in results)
    assert [bool(each.notes) for each in results] == [False, True] + [False] * (len(results) - 2)


def test_a_run_stops_if_the_users_cannot_sign_on_again(bench, monkeypatch):
    refused = []

    async def on_sip(self, incoming):
        request = incoming.request
        if request.method in ("REGISTER", "PUBLISH"):
            incoming.respond(request.response(500 if refused else 200))
        else:
            refused.append(request)
            headers = [("Warning", sip.warning("server.invalid", 141, "unknown"))]
            incoming.respond(request.response(404, headers=headers))

    monkeypatch.setattr(Witless, "on_sip", on_sip)
    first, second = select(suite(), ["controlling/9.2.2.4"])[:2]
    with witless(bench, 404) as forgetful, closing(Runner(forgetful, 1)) as runner:
        assert [runner.attempt(case) for case in (first, second)] == [True, False]

    assert runner.stopped.startswith("the users cannot sign on again: the registration of alice")
    assert first.id in runner.unfinished
