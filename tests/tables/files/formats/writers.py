"""Writes synthetic files in the layouts of LabVIEW and catman."""

import io
import struct
from typing import NamedTuple

import numpy as np


class Wave(NamedTuple):
    name: str
    unit: str
    values: object
    step: float = 0.01
    start: float = 0.0


FORCE = Wave("Force", "Newtons", 1000.0 * np.arange(12))
TRAVEL = Wave("LVDT", "mm", 0.25 * np.arange(12))


def lvm_segment(waves, x_columns="No", clock=0.0, packets=1):
    """The rows are written in so many equal packets under the one header."""
    gap = "\t\t" if x_columns == "Multi" else "\t"
    tags = {
        "Samples": [len(wave.values) // packets for wave in waves],
        "Date": ["2024/03/01"] * len(waves),
        "Time": [f"10:{int(clock // 60):02}:{clock % 60:09.6f}"] * len(waves),
        "Y_Unit_Label": [wave.unit for wave in waves],
        "X_Dimension": ["Time"] * len(waves),
        "X0": [f"{wave.start:.16E}" for wave in waves],
        "Delta_X": [f"{wave.step:.6f}" for wave in waves],
    }
    lines = ["\t", f"Channels\t{len(waves)}\t"]
    lines += [f"{tag}\t{gap.join(map(str, cells))}\t" for tag, cells in tags.items()]
    names = ("\tX_Value\t" if x_columns == "Multi" else "\t").join(wave.name for wave in waves)
    lines += ["***End_of_Header***\t\t", f"X_Value\t{names}\tComment"]
    leader = max(waves, key=lambda wave: len(wave.values))
    for packet in range(packets):
        for row in range(len(leader.values) // packets):
            cells = []
            for wave in waves:
                samples = len(wave.values) // packets
                index = packet * samples + row
                if x_columns == "Multi":
                    cells.append(f"{wave.start + wave.step * index:.6f}" if row < samples else "")
                cells.append(f"{wave.values[index]:.6f}" if row < samples else "")
            x = leader.start + leader.step * (packet * len(leader.values) // packets + row)
            lines.append("\t".join({"No": [""], "One": [f"{x:.6f}"], "Multi": []}[x_columns] + cells))
    return "\n".join(lines) + "\n"


def lvm(*segments, x_columns="No"):
    """Each segment is a list of waves, or the text of `lvm_segment`."""
    header = (
        "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n"
        f"Multi_Headings\t{'Yes' if len(segments) > 1 else 'No'}\nX_Columns\t{x_columns}\nTime_Pref\tRelative\n"
        "Date\t2024/03/01\nTime\t10:00:00\n***End_of_Header***\t\n"
    )
    return header + "".join(item if isinstance(item, str) else lvm_segment(item, x_columns) for item in segments)


def tdms(*segments):
    """Each segment maps a group's name to its channels: waves, or triples of name, values and properties."""
    from nptdms import ChannelObject, TdmsWriter

    file = io.BytesIO()
    with TdmsWriter(file) as writer:
        for segment in segments:
            writer.write_segment(
                [ChannelObject(group, *_tdms_channel(item)) for group, items in segment.items() for item in items]
            )
    return file.getvalue()


def _tdms_channel(item):
    if not isinstance(item, Wave):
        return item
    start = np.datetime64("2024-03-01T10:00:00") + np.timedelta64(round(item.start * 1e6), "us")
    return item.name, item.values, {"unit_string": item.unit, "wf_increment": item.step, "wf_start_time": start}


def catman(waves, storage=0, file_id=5012):
    """`storage` is catman's export format: 0 for 8-byte, 1 for 4-byte and 2 for 2-byte values."""
    blocks = [_catman_values(np.asarray(wave.values, float), storage) for wave in waves]
    offset = 4096
    header = struct.pack("<hi", file_id, offset) + _text("") + _text(str(offset + sum(map(len, blocks))))
    header += _text(" ") * 31 + struct.pack("<hi", len(waves), 0) + bytes(4 * len(waves) + 4)
    for number, wave in enumerate(waves):
        extended = bytearray(148)
        struct.pack_into("<d", extended, 8, 1000 * wave.step)
        extended[140] = storage
        header += struct.pack("<hi", number, len(wave.values)) + _text(wave.name) + _text(wave.unit) + _text("")
        header += struct.pack("<hhdi", 0, 8, 45352.0, 148) + extended + bytes(5) + _text("")
        header += struct.pack("<i", 68) + bytes(68)
    return header.ljust(offset, b"\0") + b"".join(blocks)


def _catman_values(values, storage):
    if storage < 2:
        return values.astype(("<f8", "<f4")[storage]).tobytes()
    steps = np.round(32767 * (values - values.min()) / np.ptp(values))
    return struct.pack("<dd", values.min(), values.max()) + steps.astype("<i2").tobytes()


def _text(text):
    return struct.pack("<h", len(text)) + text.encode("cp1252")
