"""Finds the installed services by their entry points, and imports one only when it is asked for."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from stanchion.calculation import Calculation
from stanchion.errors import SetupError, UnknownCalculation
from stanchion.schema import suggest

GROUP = "stanchion.services"
_RESERVED = {"calculations", "files", "jobs"}


@cache
def _entry_points() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name)}


@cache
def _calculations_of(service: str) -> dict[str, Calculation[Any]]:
    found = {calculation.name: calculation for calculation in _entry_points()[service].load()}
    if service in _RESERVED:
        raise SetupError(f"A service cannot be named {service!r}: the platform has that route.")
    if strays := [name for name, calculation in found.items() if calculation.service != service]:
        raise SetupError(f"Service {service!r} declares {strays[0]!r}; its names must start with '{service}/'.")
    return found


def services(only: Iterable[str] = ()) -> list[str]:
    """The names of all installed services, or those in `only`. Raises `SetupError` if one is not installed."""
    chosen = list(dict.fromkeys(only))
    if unknown := [name for name in chosen if name not in _entry_points()]:
        raise SetupError(f"No service {unknown[0]!r} is installed. There are: {', '.join(_entry_points())}.")
    return chosen or list(_entry_points())


def calculations(only: Iterable[str] = ()) -> list[Calculation[Any]]:
    """The calculations of all installed services, or of the services in `only`."""
    return [calculation for service in services(only) for calculation in _calculations_of(service).values()]


def find(name: str) -> Calculation[Any]:
    """The calculation of that name. Raises `UnknownCalculation`, which suggests the nearest name."""
    service = name.partition("/")[0]
    if service in _entry_points() and name in _calculations_of(service):
        return _calculations_of(service)[name]
    known = [calculation.name for calculation in calculations()]
    raise UnknownCalculation(f"Unknown calculation {name[:80]!r}.{suggest(name, known)}")
