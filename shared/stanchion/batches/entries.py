"""A batch's cases as its result and its pages show them."""

from collections.abc import Mapping
from typing import Any

from stanchion import answers

MOST_IN_FULL = 1000
"""The result of a larger batch has its cases in short."""

_SHORT = tuple(answers.ShortCase.__annotations__)
_FULL = tuple(answers.CaseSummary.__annotations__)


def in_short(brief: Mapping[str, Any]) -> dict[str, Any]:
    """Gives a case as the result of a large batch shows it."""
    return {key: brief[key] for key in _SHORT}


def in_full(brief: Mapping[str, Any], result: Any) -> dict[str, Any]:
    """Gives a case with its result or its error."""
    return {key: brief[key] for key in _FULL} | {"result": result, "error": brief["error"]}
