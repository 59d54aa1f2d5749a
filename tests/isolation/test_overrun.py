"""Which time counts against a quick job."""

import importlib
import time
from functools import partial

import pytest

from stanchion.isolation import overrun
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


def test_a_first_import_does_not_count(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("from tests.isolation.guesses import spin\nspin(0.3)\nIS_LOADED = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert overrun.watched(partial(importlib.import_module, "slow_to_load")).IS_LOADED
