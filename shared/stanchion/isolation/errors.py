"""The ways in which isolated work can fail to give an answer."""

from stanchion.errors import StanchionError


class LimitBroken(StanchionError):
    """The work needed more time or memory than an isolated process may use."""

    @classmethod
    def of_time(cls, seconds: float) -> "LimitBroken":
        """Builds the error that states the time limit."""
        return cls._of(f"{seconds:g} s of processor time", "STANCHION_ISOLATED_SECONDS")

    @classmethod
    def of_memory(cls, size: int) -> "LimitBroken":
        """Builds the error that states the memory limit, which is `size` bytes."""
        return cls._of(f"{size / 2**20:,.0f} MiB of memory", "STANCHION_ISOLATED_MEMORY_MB")

    @classmethod
    def _of(cls, limit: str, setting: str) -> "LimitBroken":
        return cls(
            f"This request needs more than the limit of {limit}. "
            f"Use a smaller request or file, or ask an operator to raise {setting}."
        )


class ProcessLost(StanchionError):
    """An isolated process could not be started, or something else ended it. The request may be sent again."""


class NoTurn(StanchionError):
    """No isolated process became free in time."""
