"""How teams share the places of a pool."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from stanchion.isolation.errors import NoTurn
from stanchion.isolation.turns import Turns
from tests.support.server import until


def take_all(turns, stack, team, **options):
    """Counts the places that a team gets without waiting."""
    for count in range(100):
        try:
            stack.enter_context(turns.turn(team, 0, **options))
        except NoTurn:
            return count
    raise AssertionError("There is no end of places.")


@pytest.mark.parametrize("places", [2, 3, 4, 9])
def test_a_team_leaves_a_place_for_another(places):
    turns = Turns(places)
    with ExitStack() as stack:
        assert take_all(turns, stack, 1) == places - 1
        assert take_all(turns, stack, 2, is_bulk=True) == 1
        assert take_all(turns, stack, 3) == 0
    assert turns.waiting() == 0


def test_downloads_leave_a_place_for_the_teams_own_forms():
    turns = Turns(4)
    with ExitStack() as stack:
        assert take_all(turns, stack, 1, is_bulk=True) == 2
        assert take_all(turns, stack, 1) == 1
        assert take_all(turns, stack, 2) == 1


def test_teams_take_turns_and_a_form_goes_before_the_teams_downloads():
    turns = Turns(1)
    served = []

    def ask(team, what):
        with turns.turn(team, 30, is_bulk=what == "pdf"):
            served.append((team, what))

    asked = [(1, "pdf"), (1, "pdf"), (1, "pdf"), (1, "form"), (2, "pdf"), (2, "pdf")]
    with ThreadPoolExecutor(len(asked)) as threads, turns.turn(1, 0):
        for count, request in enumerate(asked, 1):
            threads.submit(ask, *request)
            until(lambda count=count: turns.waiting() == count, every=0.001)
    assert served == [(2, "pdf"), (1, "form"), (2, "pdf"), (1, "pdf"), (1, "pdf"), (1, "pdf")]
