"""Opens files as the fields of three kinds of calculation do."""

import pytest
from marshmallow import ValidationError

from stanchion.tables import Form, Measurements, sources
from stanchion_fastenings.common.request import columns as c

FIELD = Measurements("", Form((c.TIME, c.FORCE, c.DISPLACEMENT)))
STATIC = Measurements("", Form((c.FORCE, c.DISPLACEMENT)))
TREND = Measurements(
    "", Form((c.CYCLE, c.FORCE_MAX, c.FORCE_MIN), (c.DISPLACEMENT_MAX, c.DISPLACEMENT_MIN, c.TIME, c.TEMPERATURE))
)
HEAD = "Time [s];Force [kN];Stroke [mm]\n"


def opened(path, field=FIELD, **options):
    with sources.reading_from(sources.local):
        return field.read({"path": str(path), **options}).table


def refusal(read, content, **options):
    with pytest.raises(ValidationError) as error:
        read(content, **options)
    return str(error.value.messages[0].detail)
