"""The `{"path": ...}` tables of a request, which the caller's side reads or uploads."""

from collections.abc import Callable
from typing import Any

from stanchion.errors import InvalidInput, fault_at


def with_paths(node: Any, replace: Callable[[str], dict[str, str]], path: tuple[object, ...] = ()) -> Any:
    """Copies a request. In the copy, each `path` gives way to the keys that `replace` gives for it."""
    if isinstance(node, list | tuple):
        if not any(isinstance(item, dict | list) for item in node):
            return node
        return [with_paths(item, replace, (*path, index)) for index, item in enumerate(node)]
    if not isinstance(node, dict):
        return node
    copy = {key: with_paths(item, replace, (*path, key)) for key, item in node.items()}
    if isinstance(copy.get("path"), str) or hasattr(copy.get("path"), "__fspath__"):
        name = str(copy.pop("path"))
        try:
            copy |= replace(name)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InvalidInput([fault_at(path, f"Cannot read {name!r}: {cause}.")]) from None
    return copy
