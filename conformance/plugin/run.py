"""One run under pytest: takes in the results of its cases, shows them, and writes the run folder."""

import importlib
import secrets
import shlex
import time
from collections.abc import Generator, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pytest

from conformance.model.errors import UsageError
from conformance.model.result import CaseResult, Results
from conformance.model.settings import settings
from conformance.plugin.gating import Gating
from conformance.plugin.journal import Earlier, Heading, Journal
from conformance.plugin.loading import load_bench
from conformance.plugin.news import News
from conformance.plugin.outcomes import restate
from conformance.plugin.performer import CASE_ATTRIBUTE, Performer
from conformance.plugin.plan import Plan
from conformance.plugin.proof import coverage
from conformance.plugin.runner import INTERRUPTED
from conformance.plugin.selection import SUITE, expectation, select, suite
from conformance.plugin.session import folders_of, own_cases, run_pytest
from conformance.plugin.staffing import seats_for
from conformance.plugin.tally import Tally
from conformance.report.console import Display, explain, outcome
from conformance.report.folder import new_folder as new_folder
from conformance.report.folder import write_run
from conformance.report.masking import Mask
from conformance.report.text import visible
from conformance.script.own import OwnRequirement, adopt

if TYPE_CHECKING:
    from conformance.plugin.jobs import Jobs

BAD_USAGE = 2


class Run:
    """A pytest plugin. Making one raises UsageError for a bad bench or baseline."""

    def __init__(
        self,
        bench_path: Path,
        out: Path | None = None,
        selectors: Sequence[str] = (),
        seed: int | None = None,
        *,
        strict: bool = False,
        keep_secrets: bool = False,
        repeat: int = 1,
        baseline: Path | None = None,
        write_baseline: Path | None = None,
        shuffle: bool = False,
        cases: Sequence[Path] = (),
        gateways: Sequence[str] = (),
    ) -> None:
        """With `gateways` of xdist, such as "popen", each has a worker that runs the cases."""
        if repeat < 1:
            raise UsageError(f"--repeat needs 1 or more, not {repeat}")
        whole = load_bench(bench_path)
        self._bench = bench = whole.model_copy(update={"workers": ()})
        self._seats = seats_for(whole, len(gateways)) if gateways else []
        seed = secrets.randbelow(100_000) if seed is None else seed
        self._gating = Gating(baseline, write_baseline)
        mask = Mask.of(bench)
        self.results = Results(
            bench.system.name,
            bench.system.role,
            bench.edition,
            str(bench_path),
            seed,
            strict,
            version("mcdata-conformance"),
            time.time(),
            selectors=tuple(selectors),
            repeat=repeat,
            shuffle=shuffle,
            jobs=len(gateways) or 1,
            case_folders=tuple(map(str, cases)),
            keep_secrets=keep_secrets,
            dialect=bench.dialect.in_force,
            settings={key: mask.text(value) for key, value in settings(bench).items()},
        )
        self._plan = Plan(
            seed=seed,
            selectors=tuple(selectors),
            strict=strict,
            keep_secrets=keep_secrets,
            repeat=repeat,
            shuffle=shuffle,
            cases=tuple(str(each.resolve()) for each in cases),
            baseline=str(baseline.absolute()) if baseline else "",
            write_baseline=str(write_baseline.absolute()) if write_baseline else "",
        )
        self._heading = Heading.of(self.results, bench_path, self._plan, gateways)
        self._out = out
        self._tally = Tally()
        self._source: Performer | Jobs  # of the results
        self._own_display = False
        self._display: Display | None = None
        self._journal: Journal | None = None  # there once the run has begun
        self._refusal: UsageError | None = None
        self._failed = 0  # of pytest's failures, those that are verdicts
        self._remarks: list[str] = []

    @classmethod
    def resuming(
        cls, folder: Path, bench_path: Path | None = None, gateways: Sequence[str] | None = None
    ) -> Self:
        """The rest of the run whose journal is in `folder`. By default its bench and jobs are as before."""
        earlier = Earlier.read(folder)
        before, plan = earlier.heading, earlier.heading.plan
        run = cls(
            bench_path or Path(before.bench),
            folder,
            plan.selectors,
            plan.seed,
            strict=plan.strict,
            keep_secrets=plan.keep_secrets,
            repeat=plan.repeat,
            baseline=Path(plan.baseline) if plan.baseline else None,
            write_baseline=Path(plan.write_baseline) if plan.write_baseline else None,
            shuffle=plan.shuffle,
            cases=[Path(each) for each in plan.cases],
            gateways=before.gateways if gateways is None else gateways,
        )
        run._heading = run._heading.after(before, folder)
        run._tally = tally = Tally(earlier.news)
        run._plan = replace(plan, finished=tuple(tally.results), unfinished=tuple(tally.unfinished))
        run.results.started, run.results.resumed = before.started, run._heading.resumed
        return run

    def execute(self) -> Results:
        """Runs the suite with our own display."""
        own = own_cases([Path(each) for each in self.results.case_folders])
        if self._plan.selectors:
            select([*suite(), *own], self._plan.selectors)
        arguments = ["-ppytest_metadata.plugin", "-ppytest_html.plugin", "--pyargs", SUITE]
        if gateways := self._heading.gateways:
            arguments += ["-pxdist.plugin", "-pconformance.plugin.hooks", "--dist=load"]
            arguments += [f"--tx={each}" for each in gateways]
        if set(gateways) <= {"popen"}:
            arguments.append(f"--rootdir={next(iter(importlib.import_module(SUITE).__path__))}")
        self._own_display = True
        run_pytest(arguments, self)
        if self._refusal:
            raise self._refusal
        if self._journal is None:
            raise UsageError("the run ended before its cases were loaded")
        return self.results

    def pytest_configure(self, config: pytest.Config) -> None:
        self._config = config
        if self._seats:
            from conformance.plugin.jobs import Jobs

            self._source = Jobs(self._seats, self._plan, self._hear, self._show_start)
        else:
            self._source = Performer(self._bench, self._plan, self._hear, self._show_start)
        config.pluginmanager.register(self._source)

    def _hear(self, news: News) -> None:
        try:
            if news.refusal:
                raise UsageError(news.refusal)
            if news.chosen is not None and not self._config.option.collectonly:
                adopt(*news.requirements)
                self._begin(news.chosen)
        except UsageError as error:
            self._refusal = error
            pytest.exit(str(error), BAD_USAGE)
        new = [each.id for each in news.results if each.id not in self._tally.results]
        entry = self._tally.take(news)
        if self._journal and (entry.results or entry.unfinished):
            self._journal.add(entry)
        for result in (self._tally.results[each] for each in new):
            if self._display and (result.ran or not news.stopped):
                self._display.verdict(result, self._alone(result))

    def _begin(self, chosen: tuple[CaseResult, ...]) -> None:
        tally = self._tally
        tally.chosen = chosen
        if not self._own_display:
            self.results.case_folders = folders_of([each.id for each in chosen], self._config.args)
        self._folder = new_folder(self._out, self.results.role)
        self._journal = Journal(
            self._folder, self._heading, tally.carried_over() if self.results.resumed else None
        )
        if self._own_display:
            self._display = Display(sum(each.id not in tally.results for each in chosen))

    def _show_start(self, case_id: str) -> None:
        if self._display:
            self._display.start(case_id)

    def _alone(self, result: CaseResult) -> Results:
        """The run as if it had this case only."""
        return replace(self.results, cases=[result], gate=self._gating.preview(result, self.results.strict))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> Generator[None, None, None]:
        if (case_id := getattr(report, CASE_ATTRIBUTE, None)) and not self._own_display:
            self._source.listen()
            restate(report, self._alone(self._tally.results[case_id]), recording=self._gating.records)
            self._failed += report.failed
        yield

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        if excinfo.type is KeyboardInterrupt:
            self._tally.stopped = INTERRUPTED

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._journal is None:
            return
        results = self.results
        try:
            self._source.finish()
        finally:
            results.cases = self._tally.final()
            results.stopped = self._tally.stopped
            results.seconds = self._heading.seconds + max(0.0, time.time() - self._heading.continued)
            self._conclude(self._journal)
        others_failed = session.testsfailed > self._failed
        session.exitstatus = BAD_USAGE if self._refusal else results.exit_code or int(others_failed)
        if self._display:
            for each in self._tally.amended():
                self._display.amended(each, results)
            self._display.finish(results, self._folder, *self._remarks)

    def _conclude(self, journal: Journal) -> None:
        """From the results alone: the gate, the baseline and the run folder."""
        results, folder = self.results, self._folder
        expected = expectation([case.id for case in results.cases], results.role, results.selectors)
        try:
            self._remarks.append(self._gating.conclude(results, expected))
        except UsageError as error:
            self._refusal = error
        try:
            ours = [each for each in coverage() if not isinstance(each.requirement, OwnRequirement)]
            write_run(results, folder, ours, self._config)
            if not (results.stopped or self._refusal):
                journal.remove()
                return
        except OSError as error:
            self._refusal = UsageError(f"{error.filename or folder}: cannot be written: {error.strerror}")
        if not results.command:
            resume = shlex.join(["mcdata-test", "run", "--resume", str(folder)])
            self._remarks += [journal.problem, f"To complete the run: {resume}"]

    @pytest.hookimpl(optionalhook=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self._journal is None:
            return
        for each in self._tally.amended():
            terminalreporter.write_line(f"Later in the run:\n{explain(each, self.results)}")
        for line in filter(None, [*outcome(self.results), *self._remarks, str(self._refusal or "")]):
            terminalreporter.write_line(visible(line))
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.results.counts.items())
        terminalreporter.write_sep(
            "-", f"verdicts: {counts or 'none'}; report: {self._folder / 'report.html'}"
        )
