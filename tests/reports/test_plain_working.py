"""The PDF of a very long working."""

import io

from pypdf import PdfReader

from stanchion import registry
from stanchion.reports import plain_working
from tests.support import sheets


def test_a_very_long_working_is_printed_whole_as_plain_text(monkeypatch):
    monkeypatch.setattr(plain_working, "MOST_SET_LINES", 10)
    job = sheets.printed("beams/studs", registry.find("beams/studs").example)
    pdf = sheets.document(job, "pdf")
    words = " ".join(word for page in PdfReader(io.BytesIO(pdf)).pages for word in page.extract_text().split())
    assert "written as plain text" in words
    working = job.job["result"]["working"]
    assert len(working) > 10
    assert [line for line in working if "_" not in line["title"] and f"{line['title']}:" not in words] == []
