"""What a person is shown for a field's name: a label, a symbol, a unit and help. Forms and sheets agree on them."""

import re
from dataclasses import dataclass

from stanchion.reports import text
from stanchion.reports.text import Text
from stanchion.schema.base import JsonSchema
from stanchion.units import unit_of, without_unit

_ADDED = re.compile(r" ?(?:Unit: [^.]+\.)?(?: ?Default: .*)?$")
_OPENING = re.compile(r"[:;] |, |\. |\.$| \(")
_LONGEST_LABEL = 52
_KINDS = {list: ("array",), str: ("string",), bool: ("boolean",), int: ("number", "integer"), float: ("number",)}


@dataclass(frozen=True)
class Naming:
    """The label, symbol, unit and help text of a field."""

    label: Text
    symbol: Text | None
    unit: str
    help: Text

    @property
    def short(self) -> Text:
        """The symbol, or the label if there is no symbol."""
        return self.symbol or self.label


def naming(name: str, schema: JsonSchema) -> Naming:
    """How a field is shown.

    A name that is a symbol takes the opening words of its description as its label. A name that is a word is its own
    label, unless the opening words end in a colon.
    """
    unit = schema.get("x-unit", unit_of(name))
    opening = opening_words(schema)
    bare = without_unit(name, unit)
    description = _ADDED.sub("", schema.get("description", ""), count=1)
    symbol = text.symbol(bare) if text.is_symbol(bare) else None
    if not (0 < len(opening) <= _LONGEST_LABEL and (symbol or description.startswith(f"{opening}: "))):
        return Naming(symbol or text.plain(words(bare)), None, unit, text.subscripted(description))
    rest = description.removeprefix(opening).lstrip(".,:; ")
    rest = rest[0].upper() + rest[1:] if re.match("[a-z]{2,}(?![_0-9])", rest) else rest
    return Naming(text.subscripted(opening), symbol, unit, text.subscripted(rest))


def item_label(label: Text, index: int) -> Text:
    """The label of one item of a list: "Loads" gives "Load 0"."""
    return text.plain(f"{re.sub('(?<=[a-z][a-rt-z])s$', '', str(label))} {index}")


def spelled(bare: str) -> str:
    """A name without its unit, for running text: `φ_d`, or "base width"."""
    return "_".join(filter(None, text.symbol_parts(bare))) if text.is_symbol(bare) else bare.replace("_", " ")


def in_words(phrase: str) -> Text:
    """A phrase in which each field's name is replaced by its words or its symbol."""

    def named(found: re.Match[str]) -> str:
        if (bare := without_unit(found[0])) == found[0]:
            return bare
        return spelled(bare)

    return text.subscripted(re.sub(r"\w+_\w+", named, phrase))


def opening_words(schema: JsonSchema) -> str:
    """A field's description up to its first punctuation mark."""
    return _OPENING.split(schema.get("description", ""), maxsplit=1)[0]


def titles_in(schema: object, *, listed_only: bool = False) -> dict[str, str]:
    """The titles of all options in a request. With `listed_only`, only of the options that a list may hold."""
    if not isinstance(schema, dict | list):
        return {}
    found: dict[str, str] = {}
    if isinstance(schema, dict):
        found |= (schema.get("items", {}) if listed_only else schema).get("x-titles", {})
    for inner in schema.values() if isinstance(schema, dict) else schema:
        found |= titles_in(inner, listed_only=listed_only)
    return found


def option_words(option: str, schema: JsonSchema) -> str:
    """An option's title, or its own name in words."""
    if title := schema.get("x-titles", {}).get(option):
        return str(title)
    return words(option) if option.replace("_", "").isalpha() and option.islower() else option


def words(name: str) -> str:
    """`base_width` is "Base width". A designation such as `da1_2` or `en1992` stays as it is."""
    first, *others = name.split("_")
    if not (first.isalpha() and first.isascii()):
        return name
    return " ".join([first[0].upper() + first[1:] if len(first) > 1 else first, *others])


def alternatives(schema: JsonSchema) -> list[JsonSchema]:
    """The forms that a field may take. A TABLE is one form."""
    listed = () if schema.get("x-table") else schema.get("anyOf") or schema.get("oneOf") or ()
    return [form for item in listed for form in alternatives(item)] or [schema]


def form_of(schema: JsonSchema, value: object) -> int:
    """The index of the alternative that fits a value best."""

    def fit(form: JsonSchema) -> tuple[bool, bool, int, int]:
        members = form.get("properties", {})
        keys = set(value if isinstance(value, dict) else ())
        tag = members.get("type", {}).get("const")
        is_tagged = isinstance(value, dict) and tag == str(value.get("type")).strip().lower()
        return (
            form.get("type", "object") in _KINDS.get(type(value), ("object",)),
            is_tagged,
            -len(keys - set(members)),
            -len(set(form.get("required", ())) - keys),
        )

    forms = alternatives(schema)
    return max(range(len(forms)), key=lambda index: fit(forms[index]))
