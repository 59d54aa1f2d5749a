"""Declares one of the eight tests as a calculation, with everything that a test report needs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from stanchion.calculation import Calculation, Context, Correction, Outputs
from stanchion.figures import Plot
from stanchion.file_corrections import OF_RECORD_FILES
from stanchion.schema import Data, Loaded, Request
from stanchion_fastenings.common.method.assessment import Outcome
from stanchion_fastenings.common.report import figures, notes, particulars
from stanchion_fastenings.common.request.fields import Reported

EXAMPLES = Path(__file__).parents[1] / "examples"

Reduce = Callable[[Loaded, Context], Outcome]


def declare(
    *,
    name: str,
    title: str,
    standard: str,
    description: str,
    schema: type[Request],
    solve: particulars.Solve,
    values: Outputs,
    tables: Mapping[str, Outputs],
    plots: Callable[[Data, Data], dict[str, Plot]],
    corrections: Sequence[Correction],
) -> Calculation[Any]:
    """The calculation of a test. Its input is the loaded request, which knows the fields that were given."""
    return Calculation(
        name=f"fastenings/{name}",
        title=title,
        standard=standard,
        description=description,
        schema=type(schema.__name__, (Reported, schema), {})(),
        build=lambda data: data,
        solve=partial(particulars.solved, solve),
        example_file=EXAMPLES / f"{name.replace('-', '_')}.json",
        values={**values, **notes.ASSUMED},
        tables={**tables, "digests": particulars.DIGESTS},
        check_keys=notes.CHECK_KEYS,
        result_keys=notes.RESULT_KEYS,
        figures=partial(figures.with_findings, plots),
        listings=particulars.listings,
        facts=particulars.facts,
        corrections=(*corrections, *OF_RECORD_FILES),
    )


def without_limit(reduce: Reduce) -> particulars.Solve:
    """The `solve` of a test whose result is only reported."""
    return lambda data, context: reduce(data, context).result(data)
