"""The units that Stanchion converts, and the ways in which files spell them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from stanchion.tables.columns.vocabulary import plain


class Unit(NamedTuple):
    """A unit. A value in this unit is `value * scale + shift` in the first unit of its `kind`."""

    symbol: str
    kind: str
    scale: float
    shift: float = 0.0


_LBF = 4.4482216152605e-3  # kN
_G = 9.80665  # m/s²

# Each unit is its symbol and then its other spellings.
_KINDS: dict[str, dict[str, float]] = {
    "time": {
        "s sec secs sek second seconds Sekunden secondes segundos secondi sekundy 秒": 1,
        "ms msec 毫秒": 1e-3,
        "min mins minutes Minuten minutos minuti minuty 分钟": 60,
        "h hr hours Stunden heures horas godz godziny 小时": 3600,
    },
    "force": {
        "kN kilonewton 千牛 千牛顿": 1,
        "N newton newtons 牛 牛顿": 1e-3,
        "daN": 1e-2,
        "lbf lb lbs": _LBF,
        "kip kips": 1e3 * _LBF,
        "kgf 千克力 公斤力": 9.80665e-3,
        "gf": 9.80665e-6,
        "µN uN": 1e-9,
    },
    "length": {
        "mm millimeter millimetres milímetros millimetri milimetry 毫米": 1,
        "µm um micron microns micras 微米": 1e-3,
        "cm 厘米": 10,
        "m 米": 1e3,
        "in inch inches": 25.4,
        "mil mils": 0.0254,
    },
    "moment": {"kNm kN-m 千牛米": 1, "Nm N-m 牛米": 1e-3, "daNm": 1e-2, "Nmm N-mm": 1e-6},
    "angle": {"deg ° degree degrees": 1, "rad 弧度": 180 / math.pi, "mrad": 0.18 / math.pi},
    "ratio": {
        "µm/m um/m um_m µε ue microstrain µstrain µdef microdef 微应变": 1,
        "mm/m": 1e3,
        "% percent M-% Gew-% Masse-% wt%": 1e4,
        "mm/mm m/m in/in": 1e6,
        "fraction": 1e6,
    },
    "stress": {"MPa N/mm2 MN/m2 兆帕": 1, "kPa kN/m2 千帕": 1e-3, "psi": 6.894757293168e-3},
    "acceleration": {
        "g": 1,
        "m/s2 m/sec2 m/seg2 米/秒2": 1 / _G,
        "cm/s2 cm/sec2 cm/seg2 gal 厘米/秒2": 0.01 / _G,
        "mm/s2": 0.001 / _G,
    },
    "voltage": {"V Vrms Veff volt volts voltios 伏 伏特": 1, "mV 毫伏": 1e-3, "kV": 1e3},
    "current": {"mA mArms mAeff 毫安": 1, "A ampere amperes amperios 安 安培": 1e3, "µA uA 微安": 1e-3},
    "resistance": {"kOhm kΩ kOhms 千欧": 1, "Ohm Ω Ohms ohmios 欧 欧姆": 1e-3},
    "temperature": {"°C C degC oC GradC celsius 摄氏度": 1},
}


def _key(text: str) -> str:
    return re.sub(r"[\s·⋅*.^]", "", plain(re.sub("[º˚]", "°", text)))


_UNITS = {
    _key(spelling): Unit(spellings.split()[0], kind, scale)
    for kind, units in _KINDS.items()
    for spellings, scale in units.items()
    for spelling in spellings.split()
}
_UNITS |= {_key(spelling): Unit("°F", "temperature", 1 / 1.8, -32 / 1.8) for spelling in ("°F", "degF")}

# Mega and milli differ by their case alone, so these are taken only as they are written here.
_BY_CASE = {
    "MN": Unit("MN", "force", 1e3),
    "mN": Unit("mN", "force", 1e-6),
    **dict.fromkeys(("MOhm", "MΩ"), Unit("MOhm", "resistance", 1e3)),
}

# These spellings have other meanings too, so each counts only beside a name with one of its words.
_BY_NAME = {
    "seg": ("s", "tiempo"),
    "grad": ("deg", "winkel|drehung"),
    "degres": ("deg", "angle|rotation"),
    "grados": ("deg", "angulo|rotacion|giro"),
    "gradi": ("deg", "angolo|rotazione"),
    "stopnie": ("deg", "kat|obrot"),
    "度": ("deg", "角"),
    "g": ("gf", "^(force|load|kraft)"),
    "kg": ("kgf", "^(force|load|kraft)"),
}

_NOT_CONVERTED = {
    "force": ("t", "tf", "kg", "tonnes", "tons"),
    "length": ("ft", "feet", "dm", "km"),
    "stress": ("pa", "gpa", "bar", "ksi", "psf"),
    "angle": ("gon",),
    "time": ("days", "years"),
}
"""Units that people write and that Stanchion does not convert. They must never pass for a remark in brackets."""

COUNTS = {
    Unit("cycles", "count", 1): "cycles cycle cyc zyklen lastspiele lastwechsel ciclos cicli cykle cykli 次 周次",
    Unit("segments", "count", 0.5): "segments segment segmente seg halfcycles halbzyklen segmentos segmenti segmenty",
}
"""A counter's units. They are kept from the others, since the same words also name the column."""

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("【】〔〕", "[][]")
BRACKETED = re.compile(r"(.*?)\s*[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]\s*:?", re.DOTALL)


def narrow(text: str) -> str:
    """Gives a text with ASCII in place of the full-width brackets, digits and letters of Chinese and Japanese."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def find_unit(text: str) -> Unit | None:
    """Gives the unit that a text spells, with or without brackets."""
    text = _unbracketed(text)
    return _BY_CASE.get(text) or _UNITS.get(_key(text))


@lru_cache(256)
def declared_unit(symbol: str) -> Unit | None:
    """Gives a field's own unit. One that Stanchion cannot convert, such as kN/m³, is a kind of its own."""
    return find_unit(symbol) or Unit(symbol, _key(symbol), 1) if symbol else None


def unit_for(wanted: Unit, text: str) -> Unit | None:
    """Gives the unit that a text spells, if it can be converted to the wanted one."""
    if unit := find_unit(text):
        return unit if unit.kind == wanted.kind else None
    return wanted if _key(_unbracketed(text)) == _key(wanted.symbol) else None


def count_unit(text: str) -> Unit | None:
    """Gives the counter's unit that a text spells."""
    spelling = _key(text).replace("-", "")
    return next((unit for unit, spellings in COUNTS.items() if spelling in spellings.split()), None)


def units_of(kind: str) -> list[str]:
    """Lists the symbols of the units of one kind."""
    return list(dict.fromkeys(unit.symbol for unit in (*_UNITS.values(), *_BY_CASE.values()) if unit.kind == kind))


def is_unit(text: str) -> bool:
    """Tells whether a cell belongs in a row of units, known or not."""
    return bool(find_unit(text) or ((found := BRACKETED.fullmatch(narrow(text))) and not found[1]))


def is_unconverted(text: str, kind: str | None = None) -> bool:
    """Tells whether a text is a unit that Stanchion does not convert: ft, or a compound such as kg/m³ or cm².

    With a `kind`, a simple unit counts only if it is of that kind, since the t of "Thickness (t)" is a symbol.
    """
    spelling = _key(_unbracketed(text))
    if any(spelling in units for own, units in _NOT_CONVERTED.items() if kind in (None, own)):
        return True
    parts = [part.rstrip("234") for part in spelling.split("/")]
    simple = {unit for units in _NOT_CONVERTED.values() for unit in units}
    return parts != [spelling] and not find_unit(text) and all(part in _UNITS or part in simple for part in parts)


def _unbracketed(text: str) -> str:
    text = narrow(text).strip()
    found = BRACKETED.fullmatch(text)
    return found[2] if found and not found[1] else text


def unit_beside(name: str, written: str) -> Unit | None:
    """Gives the unit that is `written` beside a column's name. The name decides for a spelling such as kg or Grad."""
    symbol, pattern = _BY_NAME.get(_key(written), (None, ""))
    return find_unit(symbol if symbol and re.search(pattern, plain(name)) else written)
