"""JSON Schemas of what the server answers, derived from `stanchion.answers` and the calculations' outputs."""

import json
from collections.abc import Mapping
from functools import partial
from types import UnionType
from typing import Annotated, Any, Literal, NotRequired, Union, get_args, get_origin, is_typeddict

from stanchion import answers
from stanchion.batches.tally import COUNTED
from stanchion.calculation import Calculation, Output, Outputs
from stanchion.schema.base import JsonSchema
from stanchion.units import unit_of

_COMPONENTS = (
    answers.File,
    answers.FileRead,
    answers.Reading,
    answers.Problem,
    answers.Check,
    answers.Step,
    answers.Result,
    answers.JobSummary,
    answers.Job,
)
_SCALARS = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}
_NULL = {"type": "null"}

# Generators of clients need to be told what a list holds, and that an object may have any keys.
_ANY_CONTENT: dict[str, JsonSchema] = {"array": {"items": {}}, "object": {"additionalProperties": True}}


def ref(name: str) -> JsonSchema:
    """Refers to a component of the document."""
    return {"$ref": f"#/components/schemas/{name}"}


def record(description: str, /, **properties: JsonSchema) -> JsonSchema:
    """Describes an object that always has these keys. Later versions may add more."""
    return {"type": "object", "description": description, "properties": properties, "required": list(properties)}


def schema_of(hint: Any) -> JsonSchema:
    """Describes the JSON values of a type. A declaration that is a component is referred to."""
    origin = get_origin(hint)
    arguments = get_args(hint)
    if hint is Any:
        return {}
    if hint in _COMPONENTS:
        return ref(hint.__name__)
    if hint is answers.BatchResult:
        return _batch_result(ref("Result"))
    if is_typeddict(hint):
        return _declared(hint)
    if origin is NotRequired:
        return schema_of(arguments[0])
    if origin is Annotated:
        schema = schema_of(arguments[0])
        for note in arguments[1:]:
            schema |= {"description": note} if isinstance(note, str) else dict([note])
        return schema
    if origin in (Union, UnionType):
        return _any_of([schema_of(argument) for argument in arguments])
    if origin is Literal:
        return {"type": "string", "enum": list(arguments)}
    if origin is list:
        return {"type": "array", "items": schema_of(arguments[0])}
    if origin is dict:
        return {"type": "object", "additionalProperties": schema_of(arguments[1]) or True}
    return {"type": _SCALARS[hint]}


def common_components() -> dict[str, JsonSchema]:
    """Gives the components that do not depend on a calculation."""
    components = {declaration.__name__: _declared(declaration) for declaration in _COMPONENTS}
    # A generator names a class by its title, and has a class `File` of its own for what is uploaded.
    components["File"]["title"] = "StoredFile"
    return components


def components_of(calculation: Calculation[Any], name: str) -> dict[str, JsonSchema]:
    """Gives the components of one calculation. Each of their names starts with `name`."""
    result = ref(f"{name}Result")
    return {
        f"{name}Request": _request(calculation.schema.json_schema()),
        f"{name}Result": _result(calculation),
        f"{name}Job": _declared(answers.Job, result=_any_of([result, _NULL])),
        f"{name}BatchJob": _declared(answers.Job, result=_any_of([_batch_result(result), _NULL])),
    }


def _request(schema: JsonSchema, *, hides_defaults: bool = False) -> JsonSchema:
    """Generated clients send every `default` as if their user had given it.

    Where a calculation tells the two apart, as for a limit that the engineer must confirm, the default is only named.
    """
    schema = dict(schema)
    if hides_defaults and "default" in schema:
        default = json.dumps(schema.pop("default"), ensure_ascii=False)
        schema["x-default"] = default
        schema["description"] += f" Default: {default}."
    hides_defaults |= schema.pop("x-notices-defaults", False)
    inner = partial(_request, hides_defaults=hides_defaults)
    if "properties" in schema:
        schema["properties"] = {name: inner(member) for name, member in schema["properties"].items()}
    if "items" in schema:
        schema["items"] = inner(schema["items"])
    for keyword in schema.keys() & {"anyOf", "oneOf"}:
        schema[keyword] = [inner(form) for form in schema[keyword]]
    return schema


def _declared(declaration: Any, /, **own: JsonSchema) -> JsonSchema:
    """Describes a typed dictionary. The `own` properties replace its keys, or are added as optional ones."""
    properties = {name: schema_of(hint) for name, hint in declaration.__annotations__.items()}
    required = [name for name in properties if name in declaration.__required_keys__]
    return record(declaration.__doc__, **properties | own) | {"required": required}


def _any_of(forms: list[JsonSchema]) -> JsonSchema:
    if len(forms) == 2 and forms[1] == _NULL:
        first = forms[0]
        if "enum" in first:
            return {"enum": [*first["enum"], None]}  # With a list of types, generators make a class for each type.
        if "type" in first and "properties" not in first:
            return first | {"type": [first["type"], "null"]}
    return {"anyOf": forms}


def _batch_result(result: JsonSchema) -> JsonSchema:
    counts = {name: schema_of(int) for name in ("cases", *COUNTED)}
    schema = _declared(answers.BatchResult, values=record("How many cases there are of each kind.", **counts))
    in_full = schema["properties"]["cases"]["items"]["anyOf"][0]
    in_full["properties"]["result"] = _any_of([result, _NULL])
    return schema


def _result(calculation: Calculation[Any]) -> JsonSchema:
    """The calculation's own keys are optional, since a result that an earlier version stored may lack them."""
    schema = _declared(answers.Result, **_members(calculation.result_keys))
    properties = schema["properties"]
    if calculation.check_keys:
        properties["checks"]["items"] = _declared(answers.Check, **_members(calculation.check_keys))
    own = {"values": _members(calculation.values), "tables": _members(calculation.tables, as_columns=True)}
    for name, members in own.items():
        properties[name] = {"type": "object", "description": properties[name]["description"], "properties": members}
    return schema | {"description": f"The result of {calculation.name}."}


def _members(outputs: Outputs, *, as_columns: bool = False) -> dict[str, JsonSchema]:
    members: dict[str, JsonSchema] = {}
    for name, output in outputs.items():
        if isinstance(output, Mapping):
            kind = "object" if as_columns else ["object", "null"]  # Like a value, a group of values may not exist.
            members[name] = {"type": kind, "properties": _members(output, as_columns=as_columns)}
        else:
            members[name] = _output(name, Output(output) if isinstance(output, str) else output, as_columns)
    return members


def _output(name: str, output: Output, is_column: bool) -> JsonSchema:
    schema: JsonSchema = {"type": [output.type, "null"], **_ANY_CONTENT.get(output.type, {})}
    if is_column:
        schema = {"type": "array", "items": schema}
    unit = unit_of(name) if output.unit is None else output.unit
    if unit:
        return schema | {"description": f"{output.description} Unit: {unit}.", "x-unit": unit}
    return schema | {"description": output.description}
