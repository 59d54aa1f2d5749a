"""A working for all loads at once, some of whose lines are only written for the few loads that are shown."""

from collections.abc import Callable

from stanchion.working import Working

Record = Callable[[Working, int], None]
"""Writes the lines of the load with this index."""


class LoadWorking(Working):
    def __init__(self, recording: bool) -> None:
        super().__init__(recording)
        self._later: list[tuple[int, str, Record]] = []

    def later(self, record: Record) -> None:
        """Keep this place for lines whose formulas differ from load to load."""
        if self.recording:
            self._later.append((len(self._lines), self._section, record))

    def of_load(self, index: int) -> Working:
        """With those places filled, for `Working.include`."""
        filled, start = Working(), 0
        for place, section, record in self._later:
            filled._lines += self._lines[start:place]
            filled.section(section)
            record(filled, index)
            start = place
        filled._lines += self._lines[start:]
        return filled
