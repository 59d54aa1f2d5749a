"""What a request may hold at each place, read from its JSON Schema so that every kind of field is covered."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property, reduce
from typing import Any

from stanchion.schema import Request, suggest
from stanchion.schema.base import JsonSchema

Steps = tuple[str | int, ...]
"""A dotted path, taken apart. An integer indexes a list."""


class BadPath(ValueError):
    """A dotted path names no place of the request."""


class Shape:
    """The forms that one place of a request may take. With none, there is no such place."""

    def __init__(self, schemas: Iterable[JsonSchema]) -> None:
        self._forms = [form for schema in schemas for form in _forms(schema)]

    def __bool__(self) -> bool:
        return bool(self._forms)

    @cached_property
    def kinds(self) -> set[str]:
        """The JSON types that this place takes."""
        stated = [form.get("type", []) for form in self._forms]
        return {kind for kinds in stated for kind in ([kinds] if isinstance(kinds, str) else kinds)}

    @property
    def unit(self) -> str:
        return next((form["x-unit"] for form in self._forms if "x-unit" in form), "")

    @property
    def options(self) -> list[str]:
        """The words that this place takes, if it is a choice."""
        return [str(option) for form in self._forms for option in form.get("enum", ())]

    def child(self, step: str | int) -> "Shape":
        """Gives the shape of a key or of a list's item."""
        return self._item if isinstance(step, int) else self._members.get(step, self._any_member)

    def form_of(self, tag: object) -> JsonSchema:
        """Gives the form that a `type` selects, or an empty one if there is none."""
        wanted = tag.strip().lower() if isinstance(tag, str) else ""
        return next(
            (form for form in self._forms if form.get("properties", {}).get("type", {}).get("const") == wanted), {}
        )

    def find(self, path: str) -> tuple[Steps, "Shape"]:
        """Gives the place that a dotted path names, and its shape. `loads[0]` means `loads.0`. Raises `BadPath`."""
        shape = self
        steps: list[str | int] = []
        for step in _steps_of(path):
            if not shape.child(step):
                raise BadPath(shape._why_not(step, tuple(steps)))
            shape = shape.child(step)
            steps.append(step)
        return tuple(steps), shape

    def has(self, path: str) -> bool:
        """Tells whether a dotted path names a place."""
        return bool(reduce(Shape.child, _steps_of(path), self))

    def places_beside(self, path: str) -> Iterator[Steps]:
        """Yields the places that a path could name if its letter case, its last word or its unit were otherwise."""
        step, *rest = _steps_of(path)
        if isinstance(step, int):
            children: dict[str | int, Shape] = {step: self._item} if self._item else {}
        else:
            children = {name: child for name, child in self._members.items() if name.casefold() == step.casefold()}
            yield from ((name,) for name in self._members)
        for name, child in children.items():
            yield (name,)
            if rest:
                yield from ((name, *below) for below in child.places_beside(dotted(rest)))

    def _why_not(self, step: str | int, at: Steps = ()) -> str:
        if "array" in self.kinds and not self._members:
            return f"{dotted(at)} is a list. Give an item's index from 0, as in {dotted((*at, 0))}."
        if not self._members:
            return f"{dotted(at)} holds one value, and no fields."
        word = str(step)
        deeper = next((dotted((*at, *found)) for found in self._places_of(word)), None)
        hint = f" Nearest: {deeper}." if deeper else suggest(word, self._members)
        return f"Unknown field {word[:80]!r}." + (hint or f" Known here: {', '.join(self._members)}.")

    def unknown_keys(self, node: Any, at: Steps = ()) -> Iterator[tuple[Steps, str]]:
        """Yields the keys of a partial request that no form knows, each with a message."""
        if isinstance(node, Mapping) and self._members:
            for key, item in node.items():
                if child := self.child(key):
                    yield from child.unknown_keys(item, (*at, key))
                else:
                    yield (*at, key), self._why_not(key, at)
        elif isinstance(node, list) and self._item._members:
            for index, item in enumerate(node):
                yield from self._item.unknown_keys(item, (*at, index))

    def paths(self, node: Any, at: Steps = ()) -> Iterator[str]:
        """Yields the places that hold one value. A list has as many items as in `node`, and at least one."""
        if self.kinds - {"object", "array"}:
            yield dotted(at)
        for name, child in self._members.items():
            if name not in ("map", "columns"):
                yield from child.paths(node.get(name) if isinstance(node, dict) else None, (*at, name))
        for index, item in enumerate(node[:20] if isinstance(node, list) and node else [None]) if self._item else ():
            yield from self._item.paths(item, (*at, index))

    def _places_of(self, name: str) -> Iterator[Steps]:
        children: list[tuple[str | int, Shape]] = [*self._members.items(), (0, self._item)]
        for step, child in children:
            if step == name:
                yield (step,)
            elif child:
                yield from ((step, *rest) for rest in child._places_of(name))

    @cached_property
    def _members(self) -> dict[str, "Shape"]:
        listed = [form["properties"] for form in self._forms if "properties" in form]
        names = dict.fromkeys(name for members in listed for name in members)
        return {name: Shape(members[name] for members in listed if name in members) for name in names}

    @cached_property
    def _any_member(self) -> "Shape":
        return self._under("additionalProperties")

    @cached_property
    def _item(self) -> "Shape":
        return self._under("items")

    def _under(self, keyword: str) -> "Shape":
        return Shape(form[keyword] for form in self._forms if isinstance(form.get(keyword), dict))


@cache
def shape_of(schema: Request) -> Shape:
    """Gives the shape of a whole request."""
    return Shape([schema.json_schema()])


def dotted(steps: Iterable[str | int]) -> str:
    return ".".join(map(str, steps))


def _steps_of(path: str) -> list[str | int]:
    words = re.sub(r"\[([0-9]+)\]", r".\1", path.strip()).split(".")
    return [int(word) if re.fullmatch("[0-9]{1,6}", word) else word for word in words]


def _forms(schema: JsonSchema) -> Iterator[JsonSchema]:
    if alternatives := schema.get("anyOf") or schema.get("oneOf"):
        for alternative in alternatives:
            yield from _forms(alternative)
    else:
        yield schema
