"""The inputs on a sheet, with their units. What the request left to a default is marked."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from stanchion.reports import text
from stanchion.reports.blocks import Block, Grid, alignment, cell, is_number
from stanchion.reports.naming import Naming, alternatives, form_of, item_label, naming, words
from stanchion.reports.sheet_results import header_of, in_bands
from stanchion.reports.sheet_working import given_digits
from stanchion.reports.text import Text
from stanchion.schema.base import JsonSchema

MOST_ROWS = 1000
_LONGEST_LIST = 40
_ABSENT: Any = object()


class Entry(NamedTuple):
    """One value of a request. `group` names the objects that hold it.

    `is_derived` marks a default that was computed from other values.
    """

    path: tuple[str | int, ...]
    group: tuple[str, ...]
    naming: Naming
    value: Any
    is_default: bool
    is_derived: bool = False


def entries(
    node: Any, sent: Any, schema: JsonSchema, path: tuple[str | int, ...] = (), group: tuple[str, ...] = ()
) -> Iterator[Entry]:
    """Each value of an input. An object's own values come before those of its parts. A TABLE is one value."""
    members = alternatives(schema)[form_of(schema, node)].get("properties", {})
    for key, value in sorted(node.items(), key=lambda pair: _is_nested(pair[1]) and not _is_table(pair[1])):
        own = members.get(key, {})
        given = sent.get(key, _ABSENT) if isinstance(sent, dict) else _ABSENT
        named = naming(key, {"description": "Type."} if key == "type" else own)
        if not _is_nested(value) or _is_table(value):
            if (path or key != "label") and value is not None:
                is_default = given is _ABSENT
                yield Entry((*path, key), group, named, value, is_default, is_default and "default" not in own)
        elif isinstance(value, dict):
            yield from entries(value, given, own, (*path, key), (*group, str(named.label)))
        else:
            listed = alternatives(own)[form_of(own, value)]
            item = listed.get("items", {})
            first = listed.get("x-first", 0)
            for index, inner in enumerate(value):
                was = given[index] if isinstance(given, list) and index < len(given) else _ABSENT
                where = (*path, key, index), (*group, str(item_label(named.label, first + index)))
                if isinstance(inner, dict) and not _is_table(inner):
                    yield from entries(inner, was, item, *where)
                else:
                    label = Naming(item_label(named.label, first + index), None, named.unit, named.help)
                    yield Entry(where[0], group, label, inner, was is _ABSENT, was is _ABSENT)


def in_words(entry: Entry, name_of: Callable[[str], str | None]) -> Entry:
    """The entry with a TABLE described in a sentence. `name_of` gives an upload's name from its id."""
    return entry._replace(value=_table(entry.value, name_of)) if _is_table(entry.value) else entry


def blocks(entries: Iterable[Entry]) -> Iterator[Block]:
    """One table of the inputs, and a further table for each list of several objects."""
    found = [in_words(entry, lambda _: None) for entry in entries]
    lists: dict[tuple[str | int, ...], dict[int, list[Entry]]] = {}
    for entry in found:
        if len(entry.path) > 2 and isinstance(index := entry.path[-2], int):
            lists.setdefault(entry.path[:-2], {}).setdefault(index, []).append(entry)
    lists = {path: items for path, items in lists.items() if len(items) > 1}
    rows = list[Sequence[Text]]()
    group = tuple[str, ...]()
    single = [entry for entry in found if not (entry.path[:-2] in lists and isinstance(entry.path[-2], int))]
    for entry in single[:MOST_ROWS]:
        if entry.group != group:
            rows.append([text.plain(" › ".join(group := entry.group))])
        value = _value(entry.value, entry.is_default) + text.plain(
            f" {entry.naming.unit}" if _has_numbers(entry.value) else ""
        )
        symbol = entry.naming.symbol or text.plain("")
        rows.append([entry.naming.label, symbol, value, text.faint("default" * entry.is_default)])
    headers = list(map(text.plain, ("Input", "Symbol", "Value", "")))
    yield Grid(None, "wlwl", headers, rows, _cut(len(single), "inputs"))
    for path, items in lists.items():
        yield from _listed(path, items)


def _listed(path: Sequence[str | int], items: Mapping[int, Sequence[Entry]]) -> Iterator[Block]:
    rows = [{entry.path[-1]: entry for entry in item} for item in list(items.values())[:MOST_ROWS]]
    named = {key: entry.naming for row in rows for key, entry in row.items()}
    groups = next(iter(rows[0].values())).group[:-1]
    numbers = [text.plain(next(iter(row.values())).group[-1].rpartition(" ")[2]) for row in rows]
    columns = [(text.plain("No."), "r", numbers)]
    for key, name in named.items():
        own = [row.get(key) for row in rows]
        cells = [
            _value(item.value, item.is_default) + text.faint(" def." * item.is_default) if item else text.plain("")
            for item in own
        ]
        columns.append((header_of(name), alignment([item and item.value for item in own]), cells))
    has_defaults = any(entry.is_default for row in rows for entry in row.values())
    note = text.plain("“def.” marks a default value. " * has_defaults) + (_cut(len(items), "rows") or text.plain(""))
    yield from in_bands(text.plain(" › ".join([*groups, words(str(path[-1]))])), columns, note)


def _value(value: Any, is_default: bool = False) -> Text:
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return text.plain(f"{len(value):,} values: {_value(value[:5])} … {_value(value[-1])}")
    if isinstance(value, list):
        return text.plain("; ".join(str(_value(item)) for item in value) or "none")
    return cell(value, given_digits(value) if is_default and is_number(value) else 8)


def _has_numbers(value: Any) -> bool:
    return is_number(value[0] if isinstance(value, list) and value else value)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(x, dict | list) for x in value[:1]))


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and not value.keys().isdisjoint(("columns", "file", "path"))


def _table(table: Mapping[str, Any], name_of: Callable[[str], str | None]) -> str:
    if isinstance(columns := table.get("columns"), dict) and all(isinstance(item, list) for item in columns.values()):
        return f"{max(map(len, columns.values()), default=0):,} rows of {', '.join(columns)}, given in the request"
    if "path" in table:
        return "File " + str(table["path"]).replace("\\", "/").rpartition("/")[2]
    return f"File {name_of(digest := str(table.get('file'))) or 'uploaded'}, SHA-256 {digest[:16]}…"


def _cut(count: int, what: str) -> Text | None:
    if count <= MOST_ROWS:
        return None
    return text.plain(f"The sheet shows the first {MOST_ROWS:,} of {count:,} {what}. The stored job has all of them.")
