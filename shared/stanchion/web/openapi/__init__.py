"""The OpenAPI 3.1 document, made from the calculations' declarations."""

import re
from collections.abc import Sequence
from typing import Any

from stanchion import documents
from stanchion.batches.schemas import BATCH_REQUEST, MAX_CASES
from stanchion.calculation import Calculation
from stanchion.version import __version__
from stanchion.web.calculations import MAX_IDEMPOTENCY_KEY
from stanchion.web.openapi import routes
from stanchion.web.openapi.operations import MINIMAL, WAIT, Node, header, json_answer, operation, with_location
from stanchion.web.openapi.schemas import common_components, components_of, ref

_DESCRIPTION = f"""Checkable calculations for civil engineers. Every accepted request is a stored job of the team whose
key it carries.

A name ends in its unit, and a ratio has none. Unknown fields are refused. A body may hold
{documents.MAX_BYTES // 2**20} MiB, nested {documents.MAX_DEPTH} deep. A large answer is compressed if the request has
`Accept-Encoding: gzip`.

A request may leave out every field that has a default. Tell openapi-typescript so with `--default-non-nullable=false`.
"""

_BATCH = f"Runs up to {MAX_CASES:,} cases as one job. Give one of `cases`, `sweep` and `table`. A bad case fails alone."

_HEADERS = [
    header("Prefer", f"`respond-async` sends the job to a worker, however quick it is. {WAIT} {MINIMAL}"),
    header(
        "Idempotency-Key",
        "The same key with the same request returns the first job. With another request it is a 422.",
        pattern=f"^[ -~]{{1,{MAX_IDEMPOTENCY_KEY}}}$",
    ),
]


def document(calculations: Sequence[Calculation[Any]]) -> Node:
    """Describes the routes of these calculations and those of the platform."""
    schemas = common_components() | {"BatchRequest": BATCH_REQUEST.json_schema()}
    paths = {}
    for calculation in calculations:
        name = "".join(word.capitalize() for word in re.split("[/_-]", calculation.name))
        schemas |= components_of(calculation, name)
        paths[f"/v1/{calculation.name}"] = _single_path(calculation, name)
        paths[f"/v1/{calculation.name}/batch"] = _batch_path(calculation, name)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Stanchion", "version": __version__, "description": _DESCRIPTION},
        "security": [{"key": []}],
        "paths": paths | routes.paths(),
        "components": {"schemas": schemas, "securitySchemes": {"key": {"type": "http", "scheme": "bearer"}}},
    }


def _single_path(calculation: Calculation[Any], name: str) -> Node:
    description = f"{calculation.description}\n\n{calculation.standard}"
    body = {"schema": ref(f"{name}Request"), "example": calculation.example}
    return _run(name, calculation.service, calculation.title, description, body)


def _batch_path(calculation: Calculation[Any], name: str) -> Node:
    example = {"base": calculation.example, "cases": [{"label": "A"}, {"label": "B"}]}
    body = {"schema": ref("BatchRequest"), "example": example}
    return _run(f"{name}Batch", calculation.service, f"{calculation.title}: many cases", _BATCH, body)


def _run(name: str, service: str, title: str, description: str, body: Node) -> Node:
    job = ref(f"{name}Job")
    answers = {
        "200": with_location(json_answer("The job has ended.", job)),
        "202": with_location(json_answer("The job went to a worker.", job)),
    }
    post = operation(
        f"run{name}",
        service,
        title,
        answers,
        [400, 408, 413, 422],
        description=description,
        parameters=_HEADERS,
        requestBody={"required": True, "content": {"application/json": body}},
    )
    return {"post": post}
