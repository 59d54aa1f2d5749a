"""The base field and schema: defaults, rules across fields, and faults that know their place."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

import marshmallow
from marshmallow import ValidationError

from stanchion.documents import MAX_FAULTS
from stanchion.units import unit_of

Data = dict[str, Any]
JsonSchema = dict[str, Any]

REQUIRED: Any = marshmallow.missing

T = TypeVar("T")
RuleMethod = TypeVar("RuleMethod", bound=Callable[..., None])


@dataclass(frozen=True)
class Derived:
    """A default that a rule computes from other fields. `text` says how."""

    text: str


class Loaded(dict[str, Any]):
    """A loaded object. `given` are the keys that the request had; the others are defaults."""

    __slots__ = ("given",)
    given: Collection[str]


class Fault(NamedTuple):
    """What is wrong at one place of a request. `detail` is turned into text only if the fault is reported."""

    path: tuple[object, ...]
    detail: object


class Report(Protocol):
    def __call__(self, path: str, detail: str) -> None:
        """Records a fault at a path below the schema, such as "bars/2/d_mm"; "" is the object itself."""


def refuse(detail: str) -> ValidationError:
    """Makes the error that a field raises for a value that it does not take."""
    return ValidationError([Fault((), detail)])


def faults_of(error: ValidationError, *path: object) -> list[Fault]:
    """Flattens marshmallow's nested messages."""

    def flatten(messages: Any, at: tuple[object, ...]) -> Iterable[Fault]:
        if isinstance(messages, Fault):
            yield Fault((*at, *messages.path), messages.detail)
        elif isinstance(messages, dict):
            for key, inner in messages.items():
                yield from flatten(inner, at if key == marshmallow.exceptions.SCHEMA else (*at, key))
        elif isinstance(messages, list):
            for inner in messages:
                yield from flatten(inner, at)
        else:
            yield Fault(at, messages)

    return list(flatten(error.messages, path))


def shown(value: object) -> str:
    """Describes a user's value for a message, briefly and in JSON's words."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, str):
        return f"the text {value[:40]!r}"
    return "a number of over 18 digits" if isinstance(value, int) and abs(value) > 1e18 else str(value)[:40]


def suggest(word: str, known: Iterable[str], most: int = 1) -> str:
    """Gives a sentence that names the known words nearest to a mistyped one, or "" if none is near."""
    by_key = {name.lower(): name for name in known}
    word = word[:80].lower()
    without_unit = [key for key in by_key if key.startswith(word + "_")]
    near = without_unit[:most] or get_close_matches(word, by_key, most, 0.55)
    return f" Nearest: {', '.join(by_key[key] for key in near)}." if near else ""


class _UnknownField(NamedTuple):
    name: str
    known: tuple[str, ...]

    def __str__(self) -> str:
        hint = suggest(self.name, self.known) or f" Known here: {', '.join(self.known)}."
        return f"Unknown field {self.name[:80]!r}.{hint}"


class Field(marshmallow.fields.Field[T]):
    """A field that takes nothing by coercion and describes itself.

    `default` is a value, `Derived(...)`, or None for a field that may be left out; without one it is required.
    JSON's null is refused: programs write it for NaN, and it must not fall back on a default.
    """

    def __init__(self, description: str, *, default: Any = REQUIRED) -> None:
        self.description = description
        self.fallback = default
        load_default: Any = marshmallow.missing
        if isinstance(default, dict | list):
            load_default = partial(self.read, default)
        elif default is not REQUIRED and default is not None and not isinstance(default, Derived):
            load_default = self.read(default)
        super().__init__(
            required=default is REQUIRED,
            load_default=load_default,
            error_messages={
                "required": "This field is required.",
                "null": "null is not a value. Give a value"
                + ("." if default is REQUIRED else ", or leave the field out."),
            },
        )

    def read(self, value: Any) -> T:
        """Gives the loaded value. Raises `ValidationError`."""
        raise NotImplementedError

    def constraints(self) -> JsonSchema:
        """Gives the JSON Schema of the values that `read` takes."""
        raise NotImplementedError

    def json_schema(self, name: str = "") -> JsonSchema:
        """Gives the field's JSON Schema, with its description, its unit and its default."""
        schema = self.constraints()
        notes = [self.description, schema.pop("description", "")]
        if unit := schema.setdefault("x-unit", unit_of(name)):
            notes.append(f"Unit: {unit}.")
        else:
            del schema["x-unit"]
        if isinstance(self.fallback, Derived):
            schema["x-default"] = self.fallback.text
            notes.append(f"Default: {self.fallback.text}.")
        elif self.fallback is not REQUIRED and self.fallback is not None:
            schema["default"] = self.fallback
        return {"description": " ".join(filter(None, notes)), **schema}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> T:
        return self.read(value)


def rule(*needs: str) -> Callable[[RuleMethod], RuleMethod]:
    """Marks a schema's method `(self, data, fault)` as a rule across fields.

    A rule fills derived defaults into `data` and reports through `fault`. Rules run in the order written, each
    unless a field that it `needs` is at fault, so one mistake hides no other and raises no false ones.
    """

    def mark(method: RuleMethod) -> RuleMethod:
        method.__dict__["needs"] = frozenset(needs)
        return method

    return mark


class Schema(marshmallow.Schema):
    """An object of `Field`s. Unknown keys are refused with the nearest known name.

    A schema sets `notices_defaults` if its calculation reads `Loaded.given`, so that a field that is left out differs
    from one that states the default. The OpenAPI document then keeps generated clients from sending the defaults.
    """

    notices_defaults: ClassVar[bool] = False

    class Meta:
        unknown = marshmallow.EXCLUDE  # reported by `_across_fields`, with a suggestion
        register = False

    def read(self, value: Any) -> Loaded:
        """Loads one object, or raise a flat list of faults that carries no half-loaded data."""
        data = self.read_sound(value) if type(value) is dict else None
        loaded = Loaded(self.read_fully(value) if data is None else data)
        loaded.given = value.keys()
        return loaded

    def read_fully(self, value: Any) -> Data:
        """Loads an object with marshmallow's own `load`, which goes on past a fault to find the others."""
        if not isinstance(value, Mapping):
            raise refuse(f"Expected an object, not {shown(value)}.")
        try:
            data: Data = self.load(value)
        except ValidationError as error:
            raise ValidationError(faults_of(error)) from None
        return data

    def read_sound(self, value: Data) -> Data | None:
        """Loads a valid object several times faster, with the same fields and rules. Gives None at the first fault."""
        if self._plan is None or not value.keys() <= self.typed_fields.keys():
            return None
        data = {}
        try:
            for name, read, default in self._plan:
                if name in value:
                    data[name] = read(value[name])
                elif default is REQUIRED:
                    return None
                elif default is not None:
                    data[name] = default() if callable(default) else default
            for _, method in self._rules:
                method(data, _give_up)
        except ValidationError:
            return None
        return data

    def json_schema(self) -> JsonSchema:
        """Gives the JSON Schema of the object."""
        schema: JsonSchema = {
            "type": "object",
            "properties": {name: field.json_schema(name) for name, field in self.typed_fields.items()},
            "additionalProperties": False,
        }
        if required := [name for name, field in self.typed_fields.items() if field.required]:
            schema["required"] = required
        if self.notices_defaults:
            schema["x-notices-defaults"] = True
        return schema

    @cached_property
    def typed_fields(self) -> dict[str, Field[Any]]:
        members = {name: field for name, field in self.fields.items() if isinstance(field, Field)}
        if plain := self.fields.keys() - members.keys():
            raise TypeError(f"{type(self).__name__} needs fields of stanchion.schema for {sorted(plain)}.")
        return members

    @cached_property
    def _rules(self) -> list[tuple[frozenset[str], Callable[[Data, Report], None]]]:
        methods = {name: item for cls in reversed(type(self).__mro__) for name, item in vars(cls).items()}
        return [(item.needs, getattr(self, name)) for name, item in methods.items() if hasattr(item, "needs")]

    @cached_property
    def _plan(self) -> list[tuple[str, Callable[[Any], Any], Any]] | None:
        """Each field's name, reader and default. None if the schema has marshmallow hooks, which only `load` runs."""
        members = [item for cls in type(self).__mro__ if cls is not Schema for item in vars(cls).values()]
        if any(hasattr(item, "__marshmallow_hook__") for item in members):
            return None
        return [
            (name, field.read, field.load_default if field.required or field.load_default is not REQUIRED else None)
            for name, field in self.typed_fields.items()
        ]

    @marshmallow.validates_schema(pass_original=True, skip_on_field_errors=False)
    def _across_fields(self, data: Data, original: Mapping[str, Any], **_: Any) -> None:
        members = self.typed_fields
        unknown = [key for key in original if key not in members][:MAX_FAULTS]
        faults = [Fault((key,), _UnknownField(str(key), tuple(members))) for key in unknown]
        at_fault = {name for name in members if name not in data and (name in original or members[name].required)}

        def report(path: str, detail: str) -> None:
            steps = tuple(filter(None, path.split("/")))
            faults.append(Fault(steps, detail))
            at_fault.update(steps[:1])

        for needs, method in self._rules:
            if needs.isdisjoint(at_fault):
                method(data, report)
        if faults:
            raise ValidationError(faults)


def _give_up(path: str, detail: str) -> None:
    raise refuse(detail)
