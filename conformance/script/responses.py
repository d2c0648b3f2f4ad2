"""A case's expectations of the responses to its requests."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from uuid import UUID

from conformance.checks.registry import Judgement
from conformance.net.errors import BadResponse, NetError, Timeout
from conformance.script.events import Answered
from conformance.script.expect import abandon, conclude
from conformance.script.record import running

SUCCESS = range(200, 300)
REFUSAL = range(400, 700)


@dataclass(frozen=True)
class Transaction:
    """A request on its way."""

    description: str
    future: Future[Answered]
    overdue: Callable[[], bool]  # whether a time-out is the system's fault
    # By warning number: the set-up step of which that warning shows that it had no effect.
    premises: Mapping[int, str] = field(default_factory=dict, kw_only=True)
    carries: UUID | None = field(default=None, kw_only=True)  # the Message ID of short data or an offer


def expect_response(
    transaction: Transaction,
    status: int | range,
    *steps: str,
    warning: int | tuple[int, ...] | None = None,
) -> Answered:
    """The final response has this status, and a Warning with this number or one of these."""
    record = running.get()
    statuses = range(status, status + 1) if isinstance(status, int) else status
    numbers = (warning,) if isinstance(warning, int) else warning or ()
    expected = {SUCCESS: "a 2xx response", REFUSAL: "a refusal"}.get(
        statuses, " or ".join(map(str, statuses))
    )
    expected += f" with Warning {' or '.join(map(str, numbers))}" if numbers else ""
    wants_refusal = statuses.start >= REFUSAL.start
    record.needs_control |= wants_refusal

    answer = _final(transaction, expected, steps)
    refused = answer.response.status not in SUCCESS
    ok = answer.response.status in statuses and (
        not numbers or not set(numbers).isdisjoint(answer["warnings"])
    )
    observed = f"{answer}{'' if ok else _deviation(answer, statuses)}"
    # A system that refuses the control too says nothing by its choice of refusal here.
    conclude(
        steps, Judgement(ok, expected, observed), answer.frame, confirmed=not (wants_refusal and refused)
    )
    if refused and not wants_refusal:
        raise abandon(f"{transaction.description} was refused")
    return answer


def _deviation(answer: Answered, statuses: range) -> str:
    """Names the wrong responses after which the system has still done the right thing."""
    status = answer.response.status
    if status == 200 and list(statuses) == [202]:
        return ": accepted, but with 200 for 202"
    if status in statuses and status in REFUSAL and not answer["warnings"]:
        unnumbered = answer.response.headers.get("Warning")
        return ": the right refusal, but without its Warning" + (
            f" (no MCData warning number starts the text of {unnumbered})" if unnumbered else ""
        )
    return ""


def response_to(transaction: Transaction, *steps: str) -> Answered:
    """The final response, whatever it is, for a case that judges it field by field."""
    answer = _final(transaction, "a final response", steps)
    if steps:
        conclude(steps, Judgement(True, "", ""), answer.frame)
    return answer


def _final(transaction: Transaction, expected: str, steps: tuple[str, ...]) -> Answered:
    record = running.get()
    try:
        answer = transaction.future.result()
    except Timeout:
        waited = record.bench.timers.response
        observed = record.unanswered = f"no final response to {transaction.description} within {waited:g} s"
        if not transaction.overdue():
            raise record.inconclusive(f"{observed} (timers.response)") from None
        conclude(steps, Judgement(False, expected, observed), None)
        raise abandon(observed) from None
    except BadResponse as error:
        raise abandon(str(error)) from None
    except NetError as error:
        record.unanswered = str(error)
        raise record.inconclusive(str(error)) from None
    for number in set(answer["warnings"]).intersection(transaction.premises):
        record.signed_off = True
        raise record.inconclusive(
            f"{transaction.premises[number]} evidently had no effect: {transaction.description} got {answer}"
        )
    if transaction.carries and answer.response.status in SUCCESS:
        record.accepted[transaction.carries] = answer
    return answer
