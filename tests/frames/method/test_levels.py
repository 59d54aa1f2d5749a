"""Masses on supports, and supports at several heights."""

import pytest

from tests.frames import samples
from tests.frames.support import I_Y, E, oscillator, run, warned

K = 3 * E * I_Y / 3**3
RECORD = samples.shaking(1, 0.1, 1)


def with_mass(model, node):
    return model | {"masses": [*model["masses"], {"node": node, "m_t": 20}]}


def stepped(foot):
    """A portal, one of whose feet is at this height."""
    model = oscillator()
    model["nodes"] += [{"id": "c", "x_m": 4, "z_m": 3}, {"id": "d", "x_m": 4, "z_m": foot}]
    model["members"] += [{"id": ends, "from": ends[0], "to": ends[1], "section": "s"} for ends in ("bc", "dc")]
    model["supports"].append({"node": "d", "fix": "fixed"})
    return model


def test_a_mass_at_the_base_adds_nothing_to_a_pushover():
    result = run("pushover", model=with_mass(oscillator(), "a"), pattern="uniform", max_drift=0.001)
    assert result["values"]["K_e_kN_mm"] == pytest.approx(K / 1000, rel=1e-4)
    assert result["values"]["m_star_t"] == 20
    assert "mass_at_base" in warned(result)


def test_nor_to_a_history():
    plain, laden = (
        run("time-history", model=own, record=RECORD) for own in (oscillator(), with_mass(oscillator(), "a"))
    )
    assert laden["values"] == plain["values"]
    assert warned(laden) - warned(plain) == {"mass_at_base"}


def test_but_it_counts_in_the_total_mass_of_the_modes():
    assert run("modal", model=with_mass(oscillator(), "a"))["tables"]["modes"]["mass_ratio_x"] == pytest.approx([0.5])


def test_a_mass_on_a_higher_support_is_warned_of():
    assert "held_mass" in warned(run("pushover", model=with_mass(stepped(1), "d"), max_drift=0.001))


@pytest.mark.parametrize(("foot", "is_short"), [(0, False), (1, True)])
def test_a_column_that_is_shorter_than_its_storey_is_warned_of(foot, is_short):
    assert ("short_column" in warned(run("time-history", model=stepped(foot), record=RECORD))) == is_short
