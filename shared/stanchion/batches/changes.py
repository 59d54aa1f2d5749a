"""Puts a case's changes into the base. The base itself is never altered: what changes is copied."""

from collections.abc import Iterator, Mapping
from typing import Any

from stanchion.batches.shapes import Shape, Steps, dotted
from stanchion.errors import InvalidInput, fault_at

_LONGEST_LISTED = 20


def merged(base: Any, changes: Any, shape: Shape) -> Any:
    """Merges a case's changes over the base. Objects are merged key by key. Anything else replaces the base's value."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    kept = _of_type(base, changes["type"], shape) if "type" in changes else base
    return kept | {key: merged(kept.get(key), item, shape.child(key)) for key, item in changes.items()}


def assigned(node: Any, steps: Steps, value: Any, shape: Shape, depth: int = 0) -> Any:
    """Gives `node` with `value` at the place `steps`. Objects and lists on the way are made as needed."""
    if depth == len(steps):
        return value
    step = steps[depth]
    if isinstance(step, str):
        members = node if isinstance(node, dict) else {}
        members = _of_type(members, value, shape) if step == "type" else members
        return members | {step: assigned(members.get(step), steps, value, shape.child(step), depth + 1)}
    items = list(node) if isinstance(node, list) else []
    if step > len(items):
        detail = f"{dotted((*steps[:depth], len(items)))} must be given before item {step} can be."
        raise InvalidInput([fault_at(steps, detail)])
    items[step : step + 1] = [assigned(value_at(items, (step,)), steps, value, shape.child(step), depth + 1)]
    return items


def in_order(steps: Steps) -> list[tuple[int, Any]]:
    """Sorts a whole before its parts, a `type` before the fields beside it, and a list's items by index."""
    return [(0, 0) if step == "type" else (1, step) if isinstance(step, int) else (2, step) for step in steps]


def value_at(node: Any, steps: Steps) -> Any:
    """Gives the value at a place, or None if there is none."""
    for step in steps:
        if isinstance(node, list) and isinstance(step, int) and step < len(node):
            node = node[step]
        else:
            node = node.get(step) if isinstance(node, dict) else None
    return node


def leaves(node: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yields each value with its dotted path. A list is one value, unless it is a short list of objects."""
    for step, item in node.items() if type(node) is dict or isinstance(node, Mapping) else enumerate(node):
        is_group = type(item) is dict or (
            type(item) is list and 0 < len(item) <= _LONGEST_LISTED and type(item[0]) is dict
        )
        if is_group:
            yield from leaves(item, f"{prefix}{step}.")
        else:
            yield f"{prefix}{step}", item


def _of_type(members: dict[str, Any], tag: object, shape: Shape) -> dict[str, Any]:
    """An object whose `type` changes keeps the fields that the new type has too.

    It drops those that only the old type requires, since an encased profile must not become a tube's core.
    """
    if members.get("type", tag) == tag or not (new := shape.form_of(tag)):
        return members
    unasked = set(shape.form_of(members["type"]).get("required", ())) - set(new["required"])
    return {key: item for key, item in members.items() if key in new["properties"] and key not in unasked}
