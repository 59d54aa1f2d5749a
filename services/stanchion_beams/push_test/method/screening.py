"""The platform's checks on the force and the slip of one specimen. The thresholds are Stanchion's own."""

from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.tables import Columns, Table
from stanchion_beams.push_test.method.records import Record, direction, record_from
from stanchion_beams.push_test.request import FORCE, SLIP, Series, fault_of

_LOADED = 0.6
"""Below this share of its peak force, a specimen is being preloaded or has failed."""

_AT_PEAK = 0.01
_MOST_AT_REST = 0.075
_LEAST_SLIP_SPIKE_MM = 0.3
_PLAUSIBLE_CONNECTOR_KN = (0.5, 5000.0)
_MOST_SLIP_MM = 100.0


def read(series: Series, context: Context) -> tuple[list[Record], list[Finding]]:
    """The records without their spikes and overflow markers, and the faults of their channels."""
    tables = {f"specimen_{number}": table for number, table in enumerate(series.tables, 1)}
    records = []
    findings = []
    for index, (specimen, table) in enumerate(tables.items()):
        columns = table.whole(context.part(index, len(tables)))
        if cause := fault_of(columns):
            raise table.invalid(cause)
        columns, outliers = _screened(columns, specimen)
        if cause := fault_of(columns):
            raise table.invalid(f"Spikes and overflow markers are left out. {cause}")
        records.append(record_from(columns))
        findings += outliers + _other_faults(records[-1], table, specimen, series.n_connectors)
    return records, findings + evidence.used_twice(tables)


def _screened(columns: Columns, specimen: str) -> tuple[Columns, list[Finding]]:
    """The columns without overflow markers and spikes, and the findings about those. `specimen` names the record."""
    force, findings = evidence.without_markers(Channel(FORCE.name, columns[FORCE.name], specimen))
    force, at_ends = _without_end_spikes(force, *_raised_ends(force.values), least=0.0)
    smooth = evidence.without_spikes(force)[0].values
    sign = direction(smooth)
    peak = float(np.abs(smooth).max())
    # One row may hold a whole preloading cycle, or the dip as a connector breaks. Neither can raise a result.
    is_low = sign * force.values <= np.maximum(sign * smooth, _LOADED * peak)
    is_harmless = is_low & (sign * force.values >= -_MOST_AT_REST * peak)
    is_event = is_harmless & (smooth != force.values)
    force, spikes = evidence.without_spikes(force, natural=is_harmless)
    findings += at_ends + spikes

    found = {FORCE.name: force.values}
    has_failed = np.arange(len(smooth)) >= _loaded_rows(sign * force.values)
    for name in SLIP.names:
        if name in columns:
            slip, markers = evidence.without_markers(Channel(name, columns[name], specimen))
            slip, at_ends = _without_end_spikes(slip, False, not has_failed[-1], _LEAST_SLIP_SPIKE_MM)
            slip, spikes = evidence.without_spikes(slip, least=_LEAST_SLIP_SPIKE_MM, natural=is_event | has_failed)
            found[name] = slip.values
            findings += markers + at_ends + spikes
    return found, findings


def _other_faults(record: Record, table: Table, specimen: str, n_connectors: int) -> list[Finding]:
    """The other faults of the record, which was read from this `table` and has been screened."""
    names = [name for name in SLIP.names if name in table.names]
    slips = [Channel(name, values, specimen) for name, values in zip(names, record.channels, strict=True)]
    found = _of_force(Channel(FORCE.name, record.force, specimen), record.slip, n_connectors)
    found += _of_slips(slips, record)
    found += evidence.left_out(table, specimen)
    remedy = (
        "Give the slip of transducers on the specimen. If this column is such a slip, add "
        '"measured_on": "specimen" to its entry in the map.'
    )
    return found + [evidence.machine_travel(slip, remedy) for slip in slips if slip.name in table.machine_travel]


def _raised_ends(force: Array) -> tuple[bool, bool]:
    """Whether the first and the last row show a loaded specimen, and more force than the third row from that end."""
    size = np.abs(force)
    if len(size) < 5:
        return False, False
    least = _LOADED * size[2:-2].max()
    return bool(size[0] > max(least, size[2])), bool(size[-1] > max(least, size[-3]))


def _without_end_spikes(channel: Channel, first: bool, last: bool, least: float) -> tuple[Channel, list[Finding]]:
    """Removes a spike from the `first` rows and from the `last` rows, where that argument is true."""
    findings: list[Finding] = []
    if first:
        channel, findings = evidence.without_first_spike(channel, least=least)
    if last:
        backwards, spikes = evidence.without_first_spike(channel.with_values(channel.values[::-1]), least=least)
        channel = channel.with_values(backwards.values[::-1])
        end = len(channel.values) - 1
        findings += [replace(spike, rows=[(end - high, end - low) for low, high in spike.rows]) for spike in spikes]
    return channel, findings


def _loaded_rows(force: Array) -> int:
    """The number of rows up to the last one that is loaded."""
    return len(force) - int((force[::-1] >= _LOADED * force.max()).argmax())


def _of_force(force: Channel, slip: Array, n_connectors: int) -> list[Finding]:
    # Preloading cycles with one row for each turn look like noise, but the slip follows them.
    if dead := evidence.dead(force, slip if np.ptp(slip) else None, stuck=None):
        return dead
    peak = float(force.values.max())
    low, high = _PLAUSIBLE_CONNECTOR_KN
    found = evidence.wrong_unit(force, "The peak on one connector", peak / n_connectors, "kN", low=low, high=high)
    found += evidence.clipped(force, sides=(1,))
    found += evidence.cut_off(force, near=_AT_PEAK)
    least = int(force.values.argmin())
    if force.values[least] > 0:
        remedy = "Export the record from before the first loading, with the load cell zeroed."
        found += evidence.offset(force, [(least, least)], _MOST_AT_REST * peak, remedy)
    return found


def _of_slips(slips: list[Channel], record: Record) -> list[Finding]:
    """What a transducer shows after the specimen has failed does not count."""
    count = _loaded_rows(record.force)
    found = []
    live = []
    for channel in slips:
        slip = channel.with_values(channel.values[:count])
        if dead := evidence.dead(slip):
            found += dead
            continue
        live.append(slip)
        found += evidence.clipped(slip, [record.force[:count]], sides=(1,))
        travel = float(np.abs(slip.values).max())
        found += evidence.wrong_unit(slip, "The slip under load", travel, "mm", high=_MOST_SLIP_MM)
    return found + (evidence.little_travel(live, [(0, count - 1)]) if live else [])
