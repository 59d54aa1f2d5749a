"""The checks, values and tables on a sheet."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from stanchion.calculation import Output, Outputs
from stanchion.figures import Listing
from stanchion.reports import text
from stanchion.reports.blocks import Block, Grid, alignment, cell, column
from stanchion.reports.naming import Naming, naming, words
from stanchion.reports.text import Text
from stanchion.rounding import digits_apart, typeset, utilisation_text

MOST_ROWS = 120
"""A longer table is left to the spreadsheet."""

_SHORT_CLAUSE = 24
_PAGE_WIDTH = 112
"""In characters."""

_EVIDENCE_KEYS = ("acceptable", "accepted", "where")
"""A check on the evidence has these keys. Its reason already says where the fault is."""

Titles = Mapping[str, str]

Column = tuple[Text, str, Sequence[Text]]
"""Its header, its letter in a `Grid`, and its cells."""


def titled(value: Any, titles: Titles) -> Any:
    """The value, with each option replaced by its title."""
    if isinstance(value, list):
        return [titled(item, titles) for item in value]
    return titles.get(value, value) if isinstance(value, str) else value


def checks(result: Mapping[str, Any], extra_keys: Outputs, titles: Titles) -> Grid:
    """The table of checks."""
    rows = []
    for check in result["checks"]:
        sides = (check["demand"], check["capacity"])
        verdict = check["verdict"]
        digits = 4 if None in sides or verdict == "pass" else digits_apart(*sides)
        title = text.subscripted(check["title"])
        if check["id"] == result["governing"]:
            title += Text([("  governs", "bold")])
        shown = [key for key in extra_keys if check.get(key) is not None and key not in _EVIDENCE_KEYS]
        about = [f"{words(key)}: {cell(titled(check[key], titles))}." for key in shown]
        reason = check["reason"]
        if check.get("accepted") is not None:
            reason = "See the deviations."
        elif check.get("acceptable"):
            about.append(f"To accept this finding, give its id: {check['id']}")
        if notes := " ".join(filter(None, [reason, *about])):
            title += text.faint(f" {notes}")
        numbers = [*(typeset(side, digits) for side in sides), check["unit"], utilisation_text(check["utilisation"])]
        if check["utilisation"] is None and None not in sides and sides[0] != sides[1] and verdict != "fail":
            # The limit is a least value if the value passes above it, or breaks it from below.
            numbers[1] = f"{'≥' if (sides[0] > sides[1]) == (verdict == 'pass') else '≤'} {numbers[1]}"
        word = text.verdict_text(verdict) if check.get("accepted") is None else text.plain("Accepted", "caution")
        rows.append([title, text.faint(check["clause"]), *map(text.plain, numbers), word])
    headers = list(map(text.plain, ("Check", "Clause", "Demand", "Capacity", "Unit", "Utilisation", "Verdict")))
    has_limits = any(check["utilisation"] is None and check["capacity"] is not None for check in result["checks"])
    note = "A check without a utilisation compares a value with a limit, or tests a condition."
    has_long_clauses = any(len(check["clause"]) > _SHORT_CLAUSE for check in result["checks"])
    return Grid(
        None, "wwrrlrl" if has_long_clauses else "wlrrlrl", headers, rows, text.plain(note) if has_limits else None
    )


def deviation(item: Mapping[str, Any]) -> Text:
    """One of a result's `deviations`. A deviation that the laboratory only states has no reason."""
    line = Text([(text.printable(f"{item['title']}. "), "bold")]) + text.plain(item["finding"] or "")
    if item["reason"] is None:
        return line
    return line + Text([(" Accepted because: ", "bold")]) + text.plain(item["reason"])


def listing(own: Listing) -> Iterator[Block]:
    """A calculation's own table."""
    columns: list[Column] = []
    for place, header in enumerate(own.headers):
        values: list[Any] = [row[place] for row in own.rows]
        columns.append((text.subscripted(header), alignment(values), cells_under(header, values)))
    yield from in_bands(text.subscripted(own.title), columns, text.subscripted(own.note))


def cells_under(header: str, values: Sequence[Any]) -> list[Text]:
    """The cells of a column. The header says whether they are verdicts or utilisations."""
    if header.lower() == "verdict":
        return list(map(text.verdict_text, values))
    if "utilisation" in header.lower().split(".") and not any(isinstance(value, str) for value in values):
        return [text.plain(utilisation_text(value)) for value in values]
    return column(values)


def values(found: Mapping[str, Any], described: Outputs, titles: Titles) -> Grid:
    """The table of a result's values."""
    return Grid(
        None, "wlrl", list(map(text.plain, ("Result", "Symbol", "Value", ""))), list(_rows(found, described, titles))
    )


def _rows(
    found: Mapping[str, Any], described: Any, titles: Titles, group: tuple[str, ...] = ()
) -> Iterator[Sequence[Text]]:
    single = {key: value for key, value in found.items() if not isinstance(value, dict)}
    if single and group:
        yield [text.plain(" › ".join(group))]
    for key, value in single.items():
        name = output_naming(key, described)
        shown = cells_under(".".join((*group, key)), [value])[0] if "utilisation" in f"{group}{key}".lower() else None
        yield [name.label, name.symbol or text.plain(""), shown or cell(titled(value, titles)), text.plain(name.unit)]
    for key, value in found.items():
        if key not in single:
            inner = described.get(key) if isinstance(described, Mapping) else {}
            yield from _rows(value, inner, titles, (*group, titles.get(key) or words(key)))


def table(name: str, found: Mapping[str, Sequence[Any]], described: Outputs, titles: Titles) -> Iterator[Block]:
    """One of a result's tables. A table with few rows and many columns is transposed."""
    count = len(next(iter(found.values()), ()))
    title = text.plain(titles.get(name) or words(name))
    found = {key: own if key == "label" else titled(own[: MOST_ROWS + 1], titles) for key, own in found.items()}
    named = {key: output_naming(key, described) for key in found}
    if count > MOST_ROWS:
        yield Grid(title, "", [], [], text.plain(f"This table has {count:,} rows. They are in the job's spreadsheet."))
    elif 0 < count <= 4 and len(found) > 9:
        headers = [text.plain(word) for word in ("", "Symbol", *map(str, range(count)), "")]
        rows = [
            [item.label, item.symbol or text.plain(""), *cells_under(key, found[key]), text.plain(item.unit)]
            for key, item in named.items()
        ]
        yield Grid(title, "wl" + "r" * count + "l", headers, rows)
    elif count:
        columns = [(header_of(named[key]), alignment(own), cells_under(key, own)) for key, own in found.items()]
        yield from in_bands(title, columns, None)


def output_naming(key: str, described: Any) -> Naming:
    """How a result's value or column is shown."""
    found = described.get(key) if isinstance(described, Mapping) else None
    if isinstance(found, Output):
        return naming(key, {"description": found.description} | ({} if found.unit is None else {"x-unit": found.unit}))
    return naming(key, {"description": found if isinstance(found, str) else ""})


def naming_at(path: str, described: Any) -> Naming:
    """How the value at a dotted path is shown."""
    *groups, key = path.split(".")
    for group in groups:
        described = described.get(group) if isinstance(described, Mapping) else None
    return output_naming(key, described)


def header_of(name: Naming) -> Text:
    """A column's header: its symbol or label, and its unit."""
    return name.short + text.faint(f" {name.unit}" if name.unit else "")


def in_bands(title: Text | None, columns: Sequence[Column], note: Text | None) -> Iterator[Block]:
    """Splits columns that do not fit across a page into several tables. Each table repeats the first column."""

    def width(item: Column) -> int:
        longest_word = max(map(len, str(item[0]).replace("\u200b", " ").split()), default=0)
        return 3 + max(longest_word, min(max((len(str(own)) for own in item[2]), default=0), 24))

    bands = [[columns[0]]]
    for item in columns[1:]:
        if len(bands[-1]) > 1 and sum(map(width, bands[-1])) + width(item) > _PAGE_WIDTH:
            bands.append([columns[0]])
        bands[-1].append(item)
    for band in bands:
        headers, letters, cells = zip(*band, strict=True)
        is_last = band is bands[-1] and note is not None and bool(str(note))
        rows = list(zip(*cells, strict=True))
        yield Grid(title if band is bands[0] else None, "".join(letters), headers, rows, note if is_last else None)
