"""What the tests of the warnings share."""

import numpy as np

from stanchion import calculate, registry
from tests.fastenings.rig import table
from tests.support import checker

EVERY_THOUSAND = np.arange(1000, 3_000_001, 1000)


def example(name):
    return registry.find(f"fastenings/{name}").example


def run(name, request):
    result = calculate(f"fastenings/{name}", request)
    checker.follow(result)
    return result


def warned(result):
    return {item["id"]: item["message"] for item in result["warnings"] if item["id"] != "unconfirmed_default"}


def assert_warns(result, expected, verdict="pass"):
    """`expected` has, for each warning and no others, some words of its message."""
    found = warned(result)
    assert (result["verdict"], found.keys()) == (verdict, expected.keys())
    for id, words in expected.items():
        assert words in found[id]


def trend(numbers=EVERY_THOUSAND, high=83.0, low=5.0, **more):
    ones = np.ones(len(numbers))
    return table({"cycle": numbers * ones, "force_max_kN": high * ones, "force_min_kN": low * ones} | more)
