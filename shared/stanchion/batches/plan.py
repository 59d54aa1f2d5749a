"""A batch in the form that is stored and handed to workers, and the cases that it stands for."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import orjson

from stanchion.batches.changes import assigned, in_order, leaves, merged
from stanchion.batches.shapes import Shape, Steps, dotted
from stanchion.errors import InvalidInput, fault_at
from stanchion.schema.base import shown
from stanchion.tables.cells import number
from stanchion.tables.columns.units import declared_unit
from stanchion.tables.typed.cell_values import FLAGS, NO_VALUE, quantity

_LONGEST_LABEL = 500


@dataclass(frozen=True)
class Heading:
    """A schedule's column, for the field at `steps`. `kinds` are the JSON types that this field takes.

    `decimal` is the mark of numbers that are written as text, and `unit` is the field's unit. `factor` converts a bare
    number to that unit. It is None if each cell must state its own unit.
    """

    steps: Steps
    kinds: Sequence[str]
    decimal: str | None = None
    factor: float | None = 1
    unit: str = ""

    @property
    def takes_numbers(self) -> bool:
        return "number" in self.kinds or "integer" in self.kinds

    def value(self, cell: Any) -> Any:
        """Gives a cell as the value of its field. Raises `ValueError` with the cause."""
        if type(cell) not in (str, int, float):
            return cell
        text = cell if isinstance(cell, str) else f"{cell:.15g}"
        if NO_VALUE.fullmatch(text):
            number(text, self.decimal)  # which says what is wrong with it
        if text[0] in "[{" and ("array" in self.kinds or "object" in self.kinds):
            try:
                return orjson.loads(text)
            except orjson.JSONDecodeError as error:
                raise ValueError(f"{text[:40]!r} is not valid JSON: {error.msg}.") from None
        if self.takes_numbers:
            try:
                return quantity(cell, self.decimal, declared_unit(self.unit), self.factor)
            except ValueError:
                if "string" not in self.kinds:
                    raise
        if "boolean" in self.kinds and text.lower() in FLAGS:
            return FLAGS[text.lower()]
        if "string" in self.kinds:
            return text.replace("\N{NO-BREAK SPACE}", " ")
        wanted = "yes or no" if "boolean" in self.kinds else "a list or an object in JSON"
        raise ValueError(f"Expected {wanted}, not {text[:40]!r}.")


class Axis(NamedTuple):
    """One direction of a sweep. Each of its `points` has a value for each of its `paths`."""

    paths: Sequence[Steps]
    points: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Case:
    """One case of a batch. `varied` has what it changes by dotted path, and `row` is its row in a schedule.

    With `faults` the case could not be put together, and cannot run.
    """

    index: int
    row: int | None
    label: str | None
    varied: dict[str, Any]
    changes: Any
    faults: list[dict[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """What all the cases of a batch share. `warnings` tell how its schedule was read.

    Each case also has an item of its own. In a sweep the item is None. In a schedule it is the row's number, its cells
    under the `headings` and any fault of the row. Otherwise it is the object to merge over the base.
    """

    base: dict[str, Any]
    axes: Sequence[Axis] = ()
    headings: Sequence[Heading] = ()
    warnings: Mapping[str, str] = field(default_factory=dict)

    def dumps(self) -> str:
        stored = {"base": self.base, "axes": self.axes, "headings": self.headings, "warnings": self.warnings}
        return orjson.dumps(stored, default=list).decode()

    @classmethod
    def loads(cls, text: str) -> "Plan":
        found = orjson.loads(text)
        axes = [Axis(list(map(tuple, paths)), points) for paths, points in found["axes"]]
        headings = [Heading(**item | {"steps": tuple(item["steps"])}) for item in found["headings"]]
        return cls(found["base"], axes, headings, found.get("warnings", {}))

    def cases(self, first: int, items: Iterable[Any]) -> Iterator[Case]:
        """Yields the cases of some items, of which the first has the index `first`."""
        make = self._point if self.axes else self._row if self.headings else self._listed
        return (make(index, item) for index, item in enumerate(items, first))

    def request(self, case: Case, shape: Shape) -> Any:
        """Gives the request of the case's single run. Raises `InvalidInput`."""
        if case.faults:
            raise InvalidInput(case.faults)
        if not (self.axes or self.headings):
            return merged(self.base, case.changes, shape)
        request = self.base
        for steps in sorted(case.changes, key=in_order):
            request = assigned(request, steps, case.changes[steps], shape)
        return request

    def _listed(self, index: int, item: Any) -> Case:
        if not isinstance(item, dict):
            faults = [{"pointer": "", "detail": f"Expected an object, not {shown(item)}."}]
            return Case(index, None, None, {}, None, faults)
        varied = dict(leaves(item))
        return Case(index, None, self._label(varied), varied, item)

    def _point(self, index: int, _: None) -> Case:
        """Makes a case of a sweep. The last axis runs fastest."""
        changes: dict[Steps, Any] = {}
        stride = math.prod(len(axis.points) for axis in self.axes)
        for paths, points in self.axes:
            stride //= len(points)
            changes |= zip(paths, points[index // stride % len(points)], strict=True)
        varied = _by_path(changes)
        terms = dict.fromkeys(f"{self._names[steps]} = {_short(value)}" for steps, value in changes.items())
        label = self._label(varied) if "label" in varied else ", ".join(terms)[:_LONGEST_LABEL]
        return Case(index, None, label, varied, changes)

    @cached_property
    def _names(self) -> dict[Steps, str]:
        """The name of each path in a sweep's labels: its last word, unless another axis has that word too."""
        axes = Counter(word for paths, _ in self.axes for word in {steps[-1] for steps in paths})
        return {
            steps: steps[-1] if isinstance(steps[-1], str) and axes[steps[-1]] == 1 else dotted(steps)
            for paths, _ in self.axes
            for steps in paths
        }

    def _row(self, index: int, item: Any) -> Case:
        number, cells, fault = item
        changes: dict[Steps, Any] = {}
        faults = [{"pointer": "", "detail": fault}] if fault else []
        for heading, cell in zip(self.headings, cells, strict=True):
            if cell is None or cell == "":
                continue
            try:
                changes[heading.steps] = heading.value(cell)
            except ValueError as error:
                changes[heading.steps] = cell
                faults.append(fault_at(heading.steps, str(error)))
        varied = _by_path(changes)
        return Case(index, number, self._label(varied), varied, changes, faults)

    def _label(self, varied: Mapping[str, Any]) -> str | None:
        label = varied.get("label", self.base.get("label"))
        return label[:_LONGEST_LABEL] if isinstance(label, str) else None


def _by_path(changes: Mapping[Steps, Any]) -> dict[str, Any]:
    return dict(leaves({dotted(steps): value for steps, value in changes.items()}))


def _short(value: Any) -> str:
    return value if isinstance(value, str) else orjson.dumps(value)[:60].decode(errors="ignore")
