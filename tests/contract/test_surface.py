"""A program that was written against a release keeps working in every later one."""

from tests.contract import surface

TODAY, RELEASED = surface.lines(), surface.stored()


def test_nothing_is_removed_or_renamed():
    assert sorted(line for line in RELEASED - TODAY if not line.endswith(" required")) == []


def test_an_object_that_was_released_needs_no_new_field():
    def is_in_a_released_object(line):
        owner, _, path = line.removesuffix(" required").partition(" ")
        parent = path.rpartition(".")[0]
        return f"{owner} {parent}" in RELEASED if parent else any(old.startswith(f"{owner} ") for old in RELEASED)

    assert [line for line in TODAY - RELEASED if line.endswith(" required") and is_in_a_released_object(line)] == []


def test_what_is_new_is_recorded():
    assert sorted(TODAY - RELEASED) == [], "run `make surface`"
