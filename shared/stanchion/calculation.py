"""What a calculation is. Its route, OpenAPI, worker task and command all come from this one declaration."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from stanchion.figures import Listing, Plot
from stanchion.results import Result
from stanchion.schema import Data, Request
from stanchion.working import Working

Input = TypeVar("Input")

Progress = Callable[[float], None]
"""Takes the share of the work that is done, 0 to 1. It raises once the job is cancelled: let that through."""

QUICK_SECONDS = 0.25
"""A calculation whose cost estimate is above this goes to a worker."""


@dataclass(frozen=True)
class Context:
    """What a running calculation may talk to."""

    working: Working
    progress: Progress

    def part(self, index: int, count: int) -> Progress:
        return part_of(self.progress, index, count)


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """Progress within one of `count` equal parts of the work."""
    return lambda share: progress((index + share) / count)


@dataclass(frozen=True)
class Split(Generic[Input]):
    """A `solve` that comes in independent parts, which a server spreads over its workers.

    `count` says how many there are. `part` takes one's index and returns plain JSON data, and `combine` makes the
    result from all of those, in order. Called as a function, it does all of that in this process.
    """

    count: Callable[[Input], int]
    part: Callable[[Input, int, Progress], Any]
    combine: Callable[[Input, list[Any], Context], Result]

    def __call__(self, input: Input, context: Context) -> Result:
        count = self.count(input)
        return self.combine(input, [self.part(input, k, context.part(k, count)) for k in range(count)], context)


@dataclass(frozen=True)
class Output:
    """Describes a value or a column that is not a plain number, or whose name does not tell its unit."""

    description: str
    type: str = "number"
    unit: str | None = None

    @classmethod
    def text(cls, description: str) -> "Output":
        return cls(description, "string")


Outputs = Mapping[str, "str | Output | Outputs"]
"""Names with their descriptions. A plain description is that of a number; a mapping is a group or a table."""


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A fault that gave wrong results before the Stanchion `version` that corrected it.

    `inputs` says which requests were affected, and `fault` says what was wrong. Both are full sentences. `direction`
    is `unsafe` if the old result was too favourable, `conservative` if it was too unfavourable, and else `either`.
    """

    version: str
    inputs: str
    fault: str
    direction: Literal["unsafe", "conservative", "either"]

    @property
    def effect(self) -> str:
        """The direction, in words for a reader."""
        return {"unsafe": "Unsafe", "conservative": "Too cautious", "either": "Unsafe or too cautious"}[self.direction]


@dataclass(frozen=True, kw_only=True)
class WarmUp:
    """Slow preparation that a calculation's first job would otherwise do, such as compiling a solver.

    When a worker starts it calls `is_needed`, which must be quick. If that is true, the worker calls `run` in a
    separate process of low priority, which may be killed at any moment. `run` must leave its results on disk, and no
    job may depend on it or wait for it. Calculations that have the same `WarmUp` share one run.
    """

    is_needed: Callable[[], bool]
    run: Callable[[], None]


def all_values(result: Data) -> Any:
    return result["values"]


@dataclass(frozen=True, kw_only=True)
class Calculation(Generic[Input]):
    """`schema` validates a request, `build` freezes it and `solve` answers it, with no side effects.

    `name` is `<service>/<calculation>` and `cost` estimates CPU seconds. `values` and `tables` describe the result,
    and `check_keys` and `result_keys` the keys that its checks and the result itself have beyond the usual.
    `main_values` picks from a result what a batch's spreadsheet shows of it.

    `figures` and `listings` take a job's input and result, for its sheet. `sketch` takes an input alone, and is drawn
    beside the form as it is filled in. `facts` takes an input too, and gives more lines for the head of the sheet by
    their names. One that is named "Method" replaces the `standard` there.

    `corrections` are shown on the pages of jobs that an earlier version solved. `answers` names the main values that
    `stanchion recheck` compares beside the verdict and the utilisation, such as a chosen size. `*` is a wildcard.

    `warm_up` prepares in the background what the first job would wait for.
    """

    name: str
    title: str
    standard: str
    description: str
    schema: Request
    build: Callable[[Data], Input]
    solve: Callable[[Input, Context], Result]
    example_file: Path
    cost: Callable[[Input], float] = lambda _: 0.001
    values: Outputs = field(default_factory=dict)
    tables: Mapping[str, Outputs] = field(default_factory=dict)
    check_keys: Outputs = field(default_factory=dict)
    result_keys: Outputs = field(default_factory=dict)
    main_values: Callable[[Data], Mapping[str, Any]] = all_values
    figures: Callable[[Data, Data], Mapping[str, Plot]] = lambda _input, _result: {}
    listings: Callable[[Data, Data], Sequence[Listing]] = lambda _input, _result: ()
    sketch: Callable[[Data], Plot] | None = None
    facts: Callable[[Data], Mapping[str, str]] = lambda _input: {}
    sheet_title: str = "Calculation sheet"
    corrections: Sequence[Correction] = ()
    answers: Sequence[str] = ()
    warm_up: WarmUp | None = None

    def corrections_since(self, version: str) -> list[Correction]:
        """The corrections that were made after that version of Stanchion."""
        return [item for item in self.corrections if _release(item.version) > _release(version)]

    @property
    def service(self) -> str:
        return self.name.partition("/")[0]

    @cached_property
    def request_schema(self) -> dict[str, Any]:
        return self.schema.json_schema()

    @cached_property
    def example(self) -> Any:
        return json.loads(self.example_file.read_text(encoding="utf-8"))


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", version)[:3]]
