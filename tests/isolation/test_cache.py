"""The folder of a team's kept documents."""

import io
import os
import threading
from concurrent.futures import ThreadPoolExecutor

from stanchion.isolation.cache import TeamCache, code_digest
from tests.support.server import install_service


def content(entry):
    found = entry.open()
    if found is None:
        return None
    with found[1] as file:
        return file.read()


def test_the_entry_used_longest_ago_makes_room(tmp_path):
    cache = TeamCache(tmp_path, 350)
    first, second, third, fourth = (cache.entry("job", number) for number in range(4))
    for age, entry in zip((30, 20, 10), (first, second, third), strict=True):
        entry.keep(io.BytesIO(b"x" * 100))
        os.utime(entry.path, (0, entry.path.stat().st_mtime - age))
    assert content(first) == b"x" * 100
    fourth.keep(io.BytesIO(b"y" * 100))
    assert [content(entry) is not None for entry in (first, second, third, fourth)] == [True, False, True, True]


def test_a_huge_document_does_not_push_all_others_out(tmp_path):
    cache = TeamCache(tmp_path, 350)
    cache.entry("job", "pdf").keep(io.BytesIO(b"small"))
    cache.entry("job", "xlsx").keep(io.BytesIO(b"x" * 349))
    assert content(cache.entry("job", "pdf")) == b"small"
    assert content(cache.entry("job", "xlsx")) is None


def test_what_is_unused_for_a_week_is_removed(tmp_path):
    cache = TeamCache(tmp_path, 350)
    entry = cache.entry("job")
    entry.keep(io.BytesIO(b"old"))
    os.utime(entry.path, (0, entry.path.stat().st_mtime - 8 * 86400))
    cache.trim()
    assert list(tmp_path.iterdir()) == []


def test_threads_that_ask_at_once_make_a_document_once(tmp_path):
    entry = TeamCache(tmp_path, 350).entry("job")
    together = threading.Barrier(8)
    made = []

    def ask(number):
        together.wait(30)
        with entry.making():
            if content(entry) is None:
                made.append(number)
                entry.keep(io.BytesIO(b"sheet"))
            return content(entry)

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(ask, range(8))) == [b"sheet"] * 8
    assert len(made) == 1
    assert list(tmp_path.iterdir()) == [entry.path]


def test_a_folder_that_cannot_be_written_keeps_nothing_and_stops_nothing(tmp_path):
    (tmp_path / "taken").write_text("A file is in the way.")
    cache = TeamCache(tmp_path / "taken" / "1", 350)
    entry = cache.entry("job")
    with entry.making():
        entry.keep(io.BytesIO(b"sheet"))
    cache.forget("job")
    assert content(entry) is None


def test_the_code_digest_changes_with_a_private_service(tmp_path, monkeypatch):
    source = tmp_path / "office_ties" / "__init__.py"
    source.parent.mkdir()
    source.write_text("CALCULATIONS = []\n")
    install_service(tmp_path, "ties", "office_ties:CALCULATIONS")
    monkeypatch.syspath_prepend(tmp_path)
    before = code_digest.__wrapped__()
    source.write_text("CALCULATIONS = []  # its next release\n")
    assert code_digest.__wrapped__() != before
