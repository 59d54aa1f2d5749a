"""Work that is tried in the web process."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from stanchion.isolation import light, overrun
from tests.isolation.guesses import spin


def test_only_an_attempt_is_given_up():
    with pytest.raises(light.Heavy):
        light.attempt(light.needs_isolation)
    assert light.needs_isolation() is None


def test_validation_that_takes_long_is_heavy(monkeypatch):
    monkeypatch.setattr(overrun, "SECONDS", 0.05)
    with pytest.raises(light.Heavy):
        light.attempt(partial(light.bounded, partial(spin, 10)))


def test_a_team_computes_in_one_thread_and_does_not_hold_up_another():
    inside = []
    counts = []

    def compute(team):
        with light.turn(team):
            inside.append(team)
            spin(0.01)
            counts.append(inside.count(team))
            inside.remove(team)

    def hold_a_turn_while_another_team_computes():
        with light.turn(1), ThreadPoolExecutor(6) as threads:
            list(threads.map(light.attempt, [partial(compute, 2)] * 6))

    light.attempt(hold_a_turn_while_another_team_computes)
    assert counts == [1] * 6
