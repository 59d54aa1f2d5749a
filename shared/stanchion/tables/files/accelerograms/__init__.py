"""Accelerograms in the formats of the strong-motion databases, and as bare values."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from stanchion.results import Array
from stanchion.tables.cells import Row
from stanchion.tables.columns.headers import header
from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import at2, bare, cosmos, csmip, esm, knet, parsing
from stanchion.tables.files.accelerograms.record import Accelerogram
from stanchion.tables.files.encodings import START_BYTES, decoded_roughly
from stanchion.tables.files.formats.channels import SAMPLE_ROWS, Channel, ChannelSheet
from stanchion.tables.files.options import Options, chosen_parts
from stanchion.tables.files.sheet import Sheet

MOST_BYTES = 32 * 2**20
MOST_COMPONENTS = 200

_Reader = Callable[[list[str], str | None], list[Accelerogram]]
_FORMATS: tuple[tuple[Callable[[list[str]], bool], _Reader], ...] = (
    (knet.is_knet, knet.read_knet),
    (cosmos.is_cosmos, cosmos.read_cosmos),
    (csmip.is_csmip, csmip.read_csmip),
    (esm.is_esm, esm.read_esm),
    (at2.is_at2, at2.read_at2),
)

_TIME = header("Time", "s")


def is_accelerogram(path: Path) -> bool:
    """Tells whether a file is in the format of one of the databases."""
    with path.open("rb") as file:
        return _reader(decoded_roughly(file.read(START_BYTES))) is not None


def open_accelerogram(path: Path, start: str, options: Options) -> list[Sheet] | None:
    """Opens each component, or the one that `sheet` names. `start` is the text with which the file begins.

    It gives None if the file is of no known format and the request does not describe bare values.
    """
    reader = _reader(start)
    is_described = options.dt_s is not None or options.unit is not None
    if reader and is_described:
        raise BadFile('This file states its own time step and unit. Leave out "dt_s" and "unit".')
    if reader:
        records = reader(_lines(path), options.decimal)
    elif not is_described:
        return None
    elif options.dt_s is None or options.unit is None:
        raise BadFile('Bare values need both "dt_s" and "unit".')
    else:
        records = bare.read_bare(_lines(path), options.decimal, options.dt_s, options.unit)
    if len(records) > MOST_COMPONENTS:
        raise BadFile(f"The file has more than {MOST_COMPONENTS} components. Keep the one that is needed.")
    names = _distinct([record.name or "1" for record in records])
    places = _chosen(names, options)
    return [AccelerogramSheet(records[place], names[place], names) for place in places]


def _reader(start: str) -> _Reader | None:
    first_lines = parsing.split_lines(start)
    return next((read for is_format, read in _FORMATS if is_format(first_lines)), None)


def _lines(path: Path) -> list[str]:
    if path.stat().st_size > MOST_BYTES:
        raise BadFile(f"An accelerogram's file may have {MOST_BYTES // 2**20} MiB. Keep one component of it.")
    return parsing.split_lines(decoded_roughly(path.read_bytes()))


def _distinct(names: list[str]) -> list[str]:
    """Files of two stations may be joined, and then repeat a channel's name."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def _chosen(names: list[str], options: Options) -> list[int]:
    """A name such as "2: Up" may be given by its number alone, or by its direction alone."""
    wanted = (options.sheet or "").strip().casefold()
    fitting = [place for place, name in enumerate(names) if wanted in name.casefold().split(": ")]
    return fitting if wanted and len(fitting) == 1 else chosen_parts(names, options, "component")


class AccelerogramSheet(ChannelSheet):
    """Shows the time of each value, although the file states only the step.

    `name` is one of the `names` of the file's components.
    """

    def __init__(self, record: Accelerogram, name: str, names: Sequence[str]) -> None:
        self.record = record
        count = len(record.values)
        channels = [Channel(_TIME, count, is_time=True), Channel(header("Acceleration", record.unit), count)]
        sample = [
            Row(record.first_line, [round(index * record.dt_s, 9), value])
            for index, value in enumerate(record.values[:SAMPLE_ROWS].tolist())
        ]
        component = f" Its component is {record.name}." if record.name and not record.is_vertical else ""
        summary = f"This {record.kind} record has {count} values in {record.unit}, {record.dt_s:g} s apart."
        notes = [summary + component, *record.notes, *record.findings.values()]
        if len(names) > 1:
            notes.append(f"The file has {len(names)} components to choose from.")
        super().__init__(channels, sample, {"format": "accelerogram", "sheet": name if len(names) > 1 else None}, notes)

    def _read(self, wanted: list[int], may_be_empty: Collection[int], reference: Channel) -> Iterator[dict[int, Array]]:
        values = self.record.values
        columns = [self.record.dt_s * np.arange(len(values), dtype=float), values]
        yield {index: columns[index] for index in wanted}
