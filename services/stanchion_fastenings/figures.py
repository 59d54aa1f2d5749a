"""The figures of each test, and of an approval's tests."""

from collections.abc import Callable
from dataclasses import replace

from stanchion.figures import Plot
from stanchion.schema import Data
from stanchion_fastenings.approval.request import tests_of
from stanchion_fastenings.clamping import report as clamping_report
from stanchion_fastenings.electrical import report as electrical_report
from stanchion_fastenings.impact import report as impact_report
from stanchion_fastenings.repeated_load import report as repeated_load_report
from stanchion_fastenings.restraint import report as restraint_report
from stanchion_fastenings.stiffness import report as stiffness_report
from stanchion_fastenings.torsion import report as torsion_report

_OF: dict[str, Callable[[Data, Data], dict[str, Plot]]] = {
    "longitudinal_restraint": restraint_report.plots,
    "static_stiffness": stiffness_report.static_plots,
    "clamping_force": clamping_report.plots,
    "dynamic_stiffness": stiffness_report.dynamic_plots,
    "torsional_resistance": torsion_report.plots,
    "impact_attenuation": impact_report.plots,
    "electrical_resistance": electrical_report.plots,
    "repeated_load": repeated_load_report.plots,
}


def of_test(name: str, request: Data, result: Data) -> dict[str, Plot]:
    """The figures of one test. A result with no traces has none."""
    if not result.get("traces"):
        return {}
    found = [check for check in result.get("checks", ()) if check.get("where")]
    with_findings = {
        record: trace | {"findings": [check for check in found if check["where"]["record"] == record]}
        for record, trace in result["traces"].items()
        if isinstance(trace, dict)
    }
    return _OF[name](request, result | {"traces": result["traces"] | with_findings})


def of_approval(request: Data, result: Data) -> dict[str, Plot]:
    """Each test is given its own part of the result."""
    found = {}
    for path, name, test in tests_of(request):
        prefix, when = path.replace("/", "_"), path.partition("/")[2]
        own = {
            "traces": result.get("traces", {}).get(prefix),
            "checks": [check for check in result["checks"] if check["id"].startswith(f"{prefix}:")],
            "values": result["values"][name][when] if when else result["values"][name],
            "tables": {key.removeprefix(f"{prefix}_"): table for key, table in result["tables"].items()},
        }
        words = prefix.replace("_", " ").capitalize()
        for key, plot in of_test(name, test, own).items():
            found[f"{prefix}_{key}"] = replace(plot, title=f"{words}: {plot.title[0].lower()}{plot.title[1:]}")
    return found
