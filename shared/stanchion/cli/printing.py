"""Results and progress in a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import click

from stanchion.rounding import significant, utilisation_text

_COLOURS = {"pass": "green", "fail": "red", "out_of_scope": "yellow", "incomplete": "yellow"}


def plain(text: str) -> str:
    """A user's text without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    """Columns two spaces apart; those in `right` are aligned to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row)).rstrip()
        for row in rows
    )


def summary(name: str, label: str | None, result: Mapping[str, Any]) -> str:
    """A result for a terminal: its checks, its values if they are few, its notes, and last its verdict."""
    checks = result["checks"]
    blocks = [f"{name}: {plain(label)}" if label else name]
    if checks:
        blocks.append(_checks(checks))
    values = [(key, _cell(value)) for key, value in _flat(result["values"])]
    is_analysis = result["utilisation"] is None and result["verdict"] != "fail"
    if is_analysis or len(values) <= _FEW_VALUES:
        blocks.append(table(values, right=[1]))
    if is_analysis:
        blocks += _tables(result["tables"])
    notes = [f"{check['id']}: {check['reason']}" for check in checks if check["reason"]]
    deviations = result.get("deviations") or ()
    notes += map(_deviation, deviations)
    notes += [f"Warning {warning['id']}: {warning['message']}" for warning in result["warnings"]]
    for file in result["files"]:
        used = ", ".join(
            f"{item['name']} = {item['column']}" + (f" in {item['unit']}" if item["unit"] else "")
            for item in file["columns"]
        )
        notes.append(" ".join([f"Read {file['pointer']}, {file['rows']} rows: {used}.", *file["notes"]]))
    notes += [f"{title}: {' '.join(result[key])}" for title, key in _NOTES if result[key]]
    blocks.append("\n".join(map(_wrapped, notes)))
    blocks.append("\n".join(map(_wrapped, _slips(result))))
    if verdict := result["verdict"]:
        line = f"Verdict: {click.style(verdict, fg=_COLOURS[verdict], bold=True)} ({result['governing']})"
        if result["utilisation"] is not None:
            line += f", utilisation {utilisation_text(result['utilisation'])}"
        if deviations:
            line += f", with {len(deviations)} deviation{'s' * (len(deviations) > 1)}"
        blocks.append(line)
    return "\n\n".join(filter(None, blocks))


def _slips(result: Mapping[str, Any]) -> list[str]:
    """A sentence for each line of the working whose formula does not give its value."""
    from stanchion.working_check import VISIBLE_DIFFERENCE, disagreements

    return [
        f"Do not rely on this result: the formula of {line['symbol']} gives {significant(found)}, "
        f"but the calculation used {significant(line['value'])}."
        for line, found in disagreements(result["working"], VISIBLE_DIFFERENCE)
    ]


def _deviation(item: Mapping[str, Any]) -> str:
    """One of a result's `deviations`. A deviation that the laboratory only states has no reason."""
    accepted = "" if item["reason"] is None else f" Accepted because: {item['reason']}"
    return f"Deviation: {item['title']}. {item['finding'] or ''}{accepted}"


def batch_summary(name: str, result: Mapping[str, Any], listed: Sequence[Mapping[str, Any]]) -> str:
    """A batch for a terminal: some cases that did not pass, the warnings, the counts, and last the verdict."""
    counts = dict(result["values"])
    total = counts.pop("cases")
    solved = [case for case in listed if not case["error"]]
    blocks = [f"{name}: {total:,} case{'s' * (total != 1)}"]
    if solved:
        place = ("Case", "index") if solved[0]["row"] is None else ("Row", "row")
        rows = [(place[0], "Label", "Verdict", "Utilisation", "Governing")]
        for case in solved:
            outcome = case["verdict"], utilisation_text(case["utilisation"]), case["governing"] or ""
            rows.append((str(case[place[1]]), plain(case["label"] or "")[:60], *outcome))
        blocks.append(table(rows, right=[0, 3]))
    notes = [case["error"]["detail"] for case in listed if case["error"]]
    if (more := total - len(listed) - sum(counts[key] for key in ("pass", "no_verdict", "not_run"))) > 0:
        notes.append(f"{more:,} more did not pass.")
    notes += [f"Warning {warning['id']}: {warning['message']}" for warning in result["warnings"]]
    blocks.append("\n".join(map(_wrapped, notes)))
    lines = [
        ", ".join(
            f"{count:,} {'error' if (kind, count) == ('errors', 1) else kind}"
            for kind, count in counts.items()
            if count
        )
    ]
    if verdict := result["verdict"]:
        largest = (
            "" if result["utilisation"] is None else f", utilisation up to {utilisation_text(result['utilisation'])}"
        )
        lines.append(f"Verdict: {click.style(verdict, fg=_COLOURS[verdict], bold=True)}{largest}")
    return "\n\n".join(filter(None, [*blocks, "\n".join(lines)]))


_FEW_VALUES = 20
_MOST_ROWS = 10
_NOTES = (("Assumed", "assumptions"), ("Not checked", "not_checked"))


def _checks(checks: Sequence[Mapping[str, Any]]) -> str:
    rows = [("Check", "Demand", "Capacity", "Unit", "Utilisation", "Verdict", "Clause")]
    for check in checks:
        sides = significant(check["demand"]), significant(check["capacity"]), check["unit"]
        rows.append((check["id"], *sides, utilisation_text(check["utilisation"]), check["verdict"], check["clause"]))
    return table(rows, right=[1, 2, 4])


def _tables(tables: Mapping[str, Mapping[str, Sequence[Any]]]) -> list[str]:
    """Short tables are transposed, with a line for each column. Long tables are only named."""
    blocks = []
    long = []
    for name, columns in tables.items():
        if (count := max(map(len, columns.values()))) > _MOST_ROWS:
            long.append(name)
        elif count:
            rows = [(key, *map(_cell, column)) for key, column in columns.items()]
            blocks.append(f"{name}\n" + textwrap.indent(table(rows, right=range(1, count + 1)), "  "))
    return [*blocks, _wrapped(f"Printed with --json: {', '.join(long)}.")] if long else blocks


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return plain(value) if isinstance(value, str) else significant(value)


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _wrapped(text: str) -> str:
    return textwrap.fill(plain(text), min(shutil.get_terminal_size((110, 0)).columns, 110), subsequent_indent="  ")


@contextmanager
def progress_bar(title: str, *, shown: bool = True) -> Iterator[Callable[[float], None]]:
    """Shows progress on standard error, if that is a terminal."""
    with click.progressbar(
        length=1000, label=title, file=sys.stderr, hidden=not (shown and sys.stderr.isatty())
    ) as bar:
        yield lambda share: bar.update(max(0, int(1000 * share) - bar.pos))
        bar.update(1000 - bar.pos)
