"""A quantity's name ends in its unit: `N_Ed_kN`, `gamma_kN_m3`. A ratio has no suffix."""

import re
import unicodedata

_UNITS = {
    "kNs_m": "kN·s/m",
    "um_m": "µm/m",
    "mS_m": "mS/m",
    "m_mS": "m/mS",
    "km_h": "km/h",
    "kOhm": "kΩ",
    "Hz": "Hz",
    "Mt": "Mt",
    "J": "J",
    "kN_m3": "kN/m³",
    "kg_m3": "kg/m³",
    "kNm_m": "kNm/m",
    "kN_mm": "kN/mm",
    "kN_m": "kN/m",
    "kg_m": "kg/m",
    "per_MPa": "1/MPa",
    "per_m": "1/m",
    "kNm": "kNm",
    "kN": "kN",
    "MPa": "MPa",
    "kPa": "kPa",
    "mm4": "mm⁴",
    "mm3": "mm³",
    "mm2": "mm²",
    "mm": "mm",
    "m": "m",
    "deg": "°",
    "days": "days",
    "percent": "%",
}

# A letter alone could be a subscript, as in `A_s`, so it counts only after these words.
_AFTER_A_WORD = {"temperature_C": "°C", "voltage_V": "V"} | dict.fromkeys(("time_s", "period_s"), "s")
_UNITS |= _AFTER_A_WORD


def unit_of(name: str) -> str:
    """The unit that a name ends in, or "". Longer suffixes stand first, so `k_kN_mm` is not in mm."""
    return _UNITS.get(_suffix(name), "")


def without_unit(name: str, declared: str = "") -> str:
    """The name without its unit. A `declared` unit, such as rad/m, is removed even if it is not a known suffix."""
    if declared and declared != unit_of(name):
        words = re.findall(r"\w+", unicodedata.normalize("NFKC", declared))
        steps = name.split("_")
        while steps[1:] and steps[-1] in words:
            words.remove(steps.pop())
        return "_".join(steps)
    suffix = suffix[-1] if (suffix := _suffix(name)) in _AFTER_A_WORD else suffix
    return name.removesuffix(f"_{suffix}") if suffix else name


def _suffix(name: str) -> str:
    return next((suffix for suffix in _UNITS if f"_{name}".endswith(f"_{suffix}")), "")
