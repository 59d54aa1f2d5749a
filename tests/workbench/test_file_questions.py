"""The form opens the controls that a question about its file needs, and bounds the JSON that is typed into it."""

import re

import pytest

from stanchion import documents
from stanchion.reports.naming import naming
from stanchion.web.workbench.fields import Field

RECORD = ("/new/fastenings/static-stiffness", "/record@upload")
SCHEDULE = ("/new/columns/check", "batch/table@upload")
HEAD = "Force (kN);Displacement (mm)\n"


def offers_other_readings(page):
    return bool(re.search(r"<details[^>]* open>\s*<summary>Read it another way", page.html))


@pytest.mark.parametrize(
    ("form", "content", "advice"),
    [
        (RECORD, (HEAD + "1.500;1.250\n2.500;2.250\n3.500;3.250\n").encode(), "Choose the decimal mark below."),
        (SCHEDULE, "label;length_m\n桥台;4\n".encode("gbk"), "choose its encoding below."),
    ],
    ids=["decimal mark", "encoding"],
)
def test_a_question_opens_its_control(visitor, form, content, advice):
    path, field = form
    page = visitor.send(visitor.get(path), {field: ("a.csv", content)})
    assert advice in page.html
    assert offers_other_readings(page)


def test_a_header_that_reads_like_a_question_opens_nothing(visitor):
    path, field = RECORD
    page = visitor.send(visitor.get(path), {field: ("a.csv", b'Force (kN);The "decimal" one\n1;2\n2;3\n3;4\n')})
    assert '"decimal"' in page.faults[0]
    assert not offers_other_readings(page)


def test_json_with_too_many_values_is_a_fault_of_its_field(monkeypatch):
    monkeypatch.setattr(documents, "MAX_VALUES", 100)
    field = Field({}, naming("cases", {}), False)
    assert field.parsed("[" + "{}," * 98 + "{}]") == [{}] * 99
    with pytest.raises(ValueError, match="more than 100 objects"):
        field.parsed("[" + "{}," * 99 + "{}]")
