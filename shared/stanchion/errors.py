"""What can go wrong, as exceptions and as RFC 9457 problems."""

from collections.abc import Iterable

from stanchion.answers import Fault, Problem

PROBLEM_TYPE = "urn:stanchion:problem:"


def problem(status: int, title: str, detail: str) -> Problem:
    """Builds a problem, whose type follows from its title."""
    kind = PROBLEM_TYPE + title.lower().replace(" ", "-")
    return {"type": kind, "title": title, "status": status, "detail": detail}


def pointer(path: Iterable[object]) -> str:
    """The RFC 6901 pointer to a place in a request. Keys are users' text, so the unprintable is escaped."""
    steps = (str(step)[:200].replace("~", "~0").replace("/", "~1") for step in path)
    return "".join("/" + (step if step.isprintable() else ascii(step)[1:-1]) for step in steps)


def fault_at(path: Iterable[object], detail: str) -> dict[str, str]:
    """Builds one of the errors of an `InvalidInput`."""
    return {"pointer": pointer(path), "detail": detail}


class StanchionError(Exception):
    """The base of every error that Stanchion raises on purpose."""


class UnknownCalculation(StanchionError, LookupError):
    """No installed service has a calculation of that name."""


class InvalidInput(StanchionError, ValueError):
    """The request is malformed or physically impossible. `errors` holds a `pointer` and a `detail` for each fault."""

    def __init__(self, errors: list[dict[str, str]]) -> None:
        super().__init__(errors)
        self.errors = errors

    def __str__(self) -> str:
        return "\n".join(f"{error['pointer'] or '(request)'}: {error['detail']}" for error in self.errors)

    @property
    def problem(self) -> Problem:
        count = "1 fault" if len(self.errors) == 1 else f"{len(self.errors)} faults"
        faults = [Fault(pointer=error["pointer"], detail=error["detail"]) for error in self.errors]
        return {**problem(422, "Invalid input", f"The request has {count}."), "errors": faults}


class CalculationFailed(StanchionError):
    """The input is valid but has no trustworthy answer, as when a solver does not converge."""

    @property
    def problem(self) -> Problem:
        return problem(500, "Calculation failed", str(self))


class ServerError(StanchionError):
    """A server refused a request or could not be reached. `status` is None if it never answered."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class SetupError(StanchionError):
    """The installation cannot start as it is set up. The message is for its operator."""
