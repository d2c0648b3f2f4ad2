"""Keeps what went wrong in one case, at the adapter or in the set-up, from the cases after it."""

from conformance.model.driver import ControlError, Outcome
from conformance.model.verdict import Verdict
from conformance.peers.sockets import CannotRun
from conformance.peers.testbed import Testbed
from conformance.script.record import Record


class Recovery:
    def __init__(self, testbed: Testbed) -> None:
        self._testbed = testbed
        self._on_air = [user for user in testbed.users.values() if not user.failure]
        self._may_sign_on = True  # again: not twice without a pass in between
        self._left_behind = ""  # what could not be undone, until a reset

    def before(self, record: Record) -> None:
        """Raises CannotRun."""
        self._sign_on_if_forgotten(record)
        self._mend()
        record.excuse = self._left_behind

    def after(self, record: Record) -> None:
        """Undoes what the case did to the system. Raises CannotRun if an operator will not."""
        assert record.case is not None
        state, skipped = f"as {record.case.id} left it", ""
        self._mend()
        while record.cleanups:
            try:
                if isinstance(undone := record.cleanups.pop()(), Outcome) and undone.skipped:
                    skipped = undone.reason
            except ControlError as error:
                record.worsen(Verdict.ERROR, str(error))
                self._left_behind = f"the adapter broke, so the system may still be {state}"
                self._mend()
        if skipped:
            raise CannotRun(f"{skipped}, so the system is still {state}")

    def _mend(self) -> None:
        if self._testbed.control.mend():
            self._left_behind = ""

    def _sign_on_if_forgotten(self, record: Record) -> None:
        """A server that has restarted answers again, but knows none of our users."""
        last = self._testbed.board.current
        self._may_sign_on |= bool(last.case) and last.result(strict=False).verdict is Verdict.PASS
        if last.case and last.signed_off and self._may_sign_on and self._testbed.attachments:
            cause = f"the set-up did not hold in {last.case.id}"
        elif not (cause := self._lapse()):
            return
        self._may_sign_on = False
        record.notes.append(f"the users signed on again, since {cause}")
        self._testbed.sign_on_again()
        if lapse := self._lapse():
            raise CannotRun(f"the users cannot sign on again: {lapse}")

    def _lapse(self) -> str:
        return next((user.failure for user in self._on_air if user.failure), "")
