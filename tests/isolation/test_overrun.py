"""Which time counts against a quick job."""

import importlib
import logging
import time
from functools import partial

import pytest

from stanchion.isolation import overrun
from stanchion.jobs.uploads.team_files import TeamFiles
from stanchion.settings import Settings
from tests.isolation.guesses import spin


@pytest.fixture(autouse=True)
def short_allowance(monkeypatch):
    monkeypatch.setattr(overrun, "SECONDS", 0.1)


def test_a_loop_is_stopped_although_it_swallows_errors():
    def stubborn():
        for _ in range(1000):
            try:
                spin(0.01)
            except Exception:  # noqa: BLE001
                continue

    with pytest.raises(overrun.Overrun):
        overrun.watched(stubborn)
    assert overrun.watched(lambda: "the thread goes on") == "the thread goes on"


def test_time_in_which_the_thread_does_not_run_does_not_count():
    assert overrun.watched(partial(time.sleep, 0.3)) is None


def test_paused_code_is_not_stopped_but_the_code_after_it_is():
    reached = []

    def work():
        with overrun.paused():
            spin(0.3)
            reached.append("the end of the pause")
        spin(10)

    with pytest.raises(overrun.Overrun):
        overrun.watched(work)
    assert reached == ["the end of the pause"]


def test_a_line_of_the_log_is_never_cut_off():
    """The log's lock would stay taken, and every other thread would wait for it."""
    written = []

    class Slow(logging.Handler):
        def emit(self, record):
            spin(0.3)
            written.append(record.getMessage())

    logger = logging.Logger("slow")
    logger.addHandler(Slow())
    overrun.watched(partial(logger.warning, "all of it"))
    assert written == ["all of it"]


def test_a_quick_batch_is_not_stopped_while_it_locates_a_file(monkeypatch, tmp_path):
    """Locating a file can write to the database, under its locks."""
    monkeypatch.setattr(TeamFiles, "path", lambda files, file_id: spin(0.3) or tmp_path)
    files = TeamFiles(None, Settings(tmp_path), 1)
    assert overrun.watched(partial(files.locate, {"file": "0" * 64})) == tmp_path


def test_a_first_import_does_not_count(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("from tests.isolation.guesses import spin\nspin(0.3)\nIS_LOADED = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert overrun.watched(partial(importlib.import_module, "slow_to_load")).IS_LOADED
