"""Other legal ways to write a usage document, to report, and to repair a file."""

from collections.abc import Callable

from conformance.net.content import Content
from conformance.wire.xml.mbms import MBS, MBS_MCDATA

from ..client.mbms import announcements, files, reports
from ..client.mbms.state import Announced, Cause
from ..steps import Change
from ..usage import spelt

_MOST_GAPS = 16


async def _gap_by_gap(step: files.Repair, coming: files.Download) -> Content | None:
    content = None
    asked: set[object] = set()
    while content is None and coming.file.missing not in asked and len(asked) < _MOST_GAPS:
        asked.add(coming.file.missing)
        content = await step(coming)
    return content


def asking_for(rewrite: Callable[[files.Gaps], files.Gaps]) -> Change:
    return files.range_request.around(lambda step, offer, gaps: step(offer, rewrite(gaps)))


def _report_at_once(news: Announced) -> None:
    if not news.element.is_cancellation(news.flavour):
        reports.listening(news, Cause.ANNOUNCEMENT, True)


EARLY_REPORTS = announcements.take.preceded_by(_report_at_once)
MCDATA_SPELLING = spelt.gives(MBS_MCDATA).when(lambda flavour: flavour == MBS)
GAP_BY_GAP = (files.repair.around(_gap_by_gap), asking_for(lambda gaps: gaps[-1:]))
ONE_WIDE_RANGE = asking_for(lambda gaps: ((gaps[0][0], gaps[-1][1]),))
