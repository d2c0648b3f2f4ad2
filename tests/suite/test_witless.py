"""A system that does not implement MCData earns no passes."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from conformance.model.bench import ROLES
from conformance.peers.control import load_driver
from conformance.plugin.reference import SETTINGS, Setting
from conformance.plugin.selection import suite
from support.runs import changed, run_cases
from support.witless import witless

IMPATIENT = {"reaction": 0.05, "quiet": 0.01, "t1": 0.004, "response": 0.256, "tolerance": 0.05}
SYSTEM_TIMERS = dict.fromkeys(("tdu1", "tdu2", "tmu1", "tdp1", "tdc1", "default_file_availability"), 0.05)
SYSTEM_TIMERS["max_file_availability"] = 0.3  # far enough from the default for a case to aim between them
SET_UP = ["client/6.6.1/csk-sent"]  # which these systems do complete
ONLY_A_200 = {
    "client/12.4.4/answered",
    *(f"client/{clause}/sound-key" for clause in ("19.3.2", "19A.2.2")),
    *(
        f"client/{clause}/{name}"
        for clause in ("19.3.4", "19A.2.4")
        for name in ("sound-musik", "hidden-identity")
    ),
    "client/19.3.4/no-musik",  # with a warning
    "participating/D.5.3/unknown-content",
    "participating/D.8.4/unknown-content",
    "participating/D.X.3/unknown-content",
}


def bench_for(setting, folder, **timers):
    with setting.reference(folder / "bench.yaml") as reference:
        return changed(reference.bench, timers=IMPATIENT | SYSTEM_TIMERS | timers)


@pytest.fixture(scope="module", autouse=True)
def _patient_with_the_control_interface():
    """It shares timers.response, which is too short here for a busy machine."""

    def patient(bench):
        return load_driver(changed(bench, timers={"response": 32}))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("conformance.peers.testbed.load_driver", patient)
        yield


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """By the status with which the system answers, in all settings. The runs only wait, so they overlap."""
    homes = {
        setting: cases
        for setting in SETTINGS
        if (cases := [case for case in suite() if setting.demonstrates(case) and setting.is_home_of(case)])
    }

    def run(job):
        status, setting = job
        # Only silence is waited out. On a busy machine, a request to a storage takes a while to go out.
        patience = {"response": 5} if status else {"response": 1} if setting.role == "storage" else {}
        with witless(bench_for(setting, tmp_path_factory.mktemp("witless"), **patience), status) as bench:
            return [(status, each) for each in run_cases(bench, cases=homes[setting], persistent=True)]

    jobs = [(status, setting) for status in (None, 403, 200) for setting in homes]
    with ThreadPoolExecutor(len(ROLES)) as pool:
        found = [pair for pairs in pool.map(run, jobs) for pair in pairs]
    return lambda wanted: [each for status, each in found if status == wanted]


@pytest.mark.parametrize("status", [None, 403, 200])
def test_the_cases_really_start(results, status):
    assert {each.id for each in results(status)} == {case.id for case in suite()}
    assert [(each.id, each.reason) for each in results(status) if each.verdict == "error"] == []
    assert [(each.id, each.reason) for each in results(status) if not (each.trace or each.checked)] == []


@pytest.mark.parametrize("status", [None, 403])
def test_silence_and_refusal_pass_nothing(results, status):
    assert [each.id for each in results(status) if each.verdict == "pass"] == SET_UP


def test_a_bare_200_passes_only_cases_that_ask_for_no_more(results):
    passed = [each.id for each in results(200) if each.verdict == "pass"]

    assert set(passed) == {*ONLY_A_200, *SET_UP}
    assert len(passed) <= 0.05 * len(results(200))


def test_a_client_that_downloads_everything_fails_the_discard_cases(tmp_path):
    discards = [
        *(
            f"client/10.2.1.2.1/{name}"
            for name in ("wrong-message", "two-payloads", "three-payloads", "wrong-type")
        ),
        "client/10.2.1.2.[23]/unknown-*",
        "client/10.2.1.2.3/waits-for-the-user",
    ]
    patient = bench_for(Setting("client"), tmp_path, quiet=1, t1=0.5, response=32)
    with witless(patient, 200, downloads=True) as bench:
        results = run_cases(bench, *discards)
        without_a_file = run_cases(bench, "client/10.2.1.2.1/no-payload", "client/10.2.1.2.3/reject")

    assert [each.verdict for each in results] == ["fail"] * 9
    assert "pass" not in [each.verdict for each in without_a_file]
