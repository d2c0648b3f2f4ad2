"""Ways to speak that are legal but unusual. A tester must pass each of them with no finding."""

from dataclasses import dataclass

from ..steps import Change
from . import bodies, conduct, headers, mbms, media

__all__ = ["STYLES", "Style"]


@dataclass(frozen=True)
class Style:
    name: str
    changes: tuple[Change, ...]  # each wraps those before it, so the last sees a message first


STYLES: dict[str, Style] = {
    style.name: style
    for style in (
        Style(
            "terse",
            (
                headers.COMPACT,
                headers.JOINED_LISTS,
                headers.LOWER_CASE_ESCAPES,
                bodies.REORDERED,
                conduct.ABSOLUTE_FORM,
                conduct.MANDATORY_DOWNLOAD_ADDED,
                media.ACTIVE_ANSWERER,
                media.OPEN_RANGES,
                mbms.MCDATA_SPELLING,
                mbms.ONE_WIDE_RANGE,
            ),
        ),
        Style(
            "ornate",
            (
                headers.FOLDED,
                headers.UPPER_CASE_NAMES,
                bodies.QUOTED_BOUNDARY,
                bodies.PREFIXED_XML,
                conduct.TRYING,
                conduct.TUNNEL,
                conduct.HEAD_BEFORE_GET,
                media.RINGING,
                *media.EXTRA_ATTRIBUTES,
                media.SECURE,
                media.SUCCESS_REPORTS,
            ),
        ),
        Style(
            "restless",
            (
                bodies.UTF_16_XML,
                *conduct.REPEATED_DATAGRAMS,
                conduct.LATE_RESPONSE,
                *conduct.CHUNKED,
                media.SESSION_PROGRESS,
                media.SMALL_CHUNKS,
                mbms.EARLY_REPORTS,
                *mbms.GAP_BY_GAP,
            ),
        ),
    )
}
