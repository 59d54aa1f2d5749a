"""Reads a stored result of `walls/check` for its figures."""

import math

import numpy as np

from stanchion.results import Array
from stanchion.schema import Data


def rows(result: Data, table: str) -> list[Data]:
    """The rows of a table, or none if the result lacks it."""
    columns = result["tables"].get(table, {})
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def pressure(result: Data, combination: str) -> tuple[Array, Array, Array]:
    """y, p and u from the top down. They are empty for a combination that is out of scope."""
    own = [row for row in rows(result, "pressure") if row["combination"] == combination]
    y, p, u = (np.array([row[name] for row in own], float) for name in ("y_m", "p_kPa", "u_kPa"))
    return y, p, u


def kind(check: Data) -> str:
    """The id of a check without the combination."""
    return str(check["id"]).removeprefix(f"{check['combination']}_")


def severity(check: Data) -> float:
    """The utilisation of a check. It is infinite if the check fails without one, and −1 if it was not made."""
    if check["utilisation"] is None:
        return math.inf if check["verdict"] == "fail" else -1.0
    return float(check["utilisation"])
