"""Wording that refusals, warnings and the working share."""

from collections.abc import Iterable

_MOST_LISTED = 8


def listed(items: Iterable[object]) -> str:
    words = list(map(str, items))
    return ", ".join(words[:_MOST_LISTED]) + ", …" * (len(words) > _MOST_LISTED)
