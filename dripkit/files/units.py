"""Units in their usual spellings, and their size in the units of the fits: L/h, m, L, h, °C."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from dripkit.hydraulics.units import Array

_KPA_PER_M = 9.80665  # the conventional metre of water
MERCURY_DENSITY = 13.5951
_LITRES_PER_US_GALLON = 3.785411784
_SYNONYMS = {
    r"\b(per|por)\b": "/",
    r"\b(of |de )?(colu(m?)na de )?(water( column)?|agua|h2o)\b": "h2o",
    r"\b(of |de )?(colu(m?)na de )?(mercury|mercurio|hg)\b": "hg",
    r"\b(min[.,](ss?|se[cg])|mm?[.,]ss)\b": "m:ss",
}


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    factor: float
    zero: float = 0

    def convert(self, values: Array) -> Array:
        return (values - self.zero) * self.factor


def _spelled(dimension: str, *entries: tuple[str, float, str]) -> dict[str, Unit]:
    return {
        spelling: Unit(name, dimension, factor)
        for name, factor, others in entries
        for spelling in [squash(name), *others.split()]
    }


def plain(text: str) -> str:
    """Lower case, without accents or superscripts.

    >>> plain("VAZÃO m³ h⁻¹")
    'vazao m3 h-1'
    """
    letters = unicodedata.normalize("NFKD", text.replace("º", "°")).casefold()
    letters = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub("[−–‐]", "-", letters)


def squash(text: str) -> str:
    """One spelling for L/h, l / h, "L per h" and the like."""
    text = plain(text)
    for spellings, usual in _SYNONYMS.items():
        text = re.sub(spellings, usual, text)
    # Windows-1252 has no superscript minus, so Excel saves h⁻¹ as h?¹ or h¯¹.
    return re.sub(r"[\s_.·⋅*^{}()\[\]]", "", text).replace("?1", "-1")


_VOLUMES = _spelled(
    "volume",
    ("L", 1, "lt lts litro litros litre litres liter liters dm3"),
    ("mL", 1e-3, "cm3 cc millilitres milliliters mililitros"),
    ("m³", 1e3, ""),
    ("gal", _LITRES_PER_US_GALLON, "usgal gallon gallons"),
)
# Of water at 20 °C.
_WEIGHED = _spelled("volume", ("g", 1 / 998.2, "gramas gramos grams"), ("kg", 1 / 0.9982, ""))
_TIMES = _spelled(
    "time",
    ("h", 1, "hr hrs hora horas hour hours"),
    ("min", 1 / 60, "mins minuto minutos minute minutes"),
    ("s", 1 / 3600, "seg sec segundo segundos second seconds"),
)
_CLOCKS = _spelled(
    "time",
    ("m:ss", 1 / 60, "mm:ss min:s min:ss min:sec min:seg m:s"),
    ("h:mm", 1, "hh:mm h:min h:m"),
    ("h:mm:ss", 1, "hh:mm:ss h:min:s h:m:s"),
)
_COLUMNS = _spelled(
    "head",
    ("m", 1, "mca mwc mce mcda metro metros metre metres meter meters"),
    ("cm", 1e-2, "cmca"),
    ("mm", 1e-3, "mmca"),
    ("ft", 0.3048, "feet foot"),
    ("in", 0.0254, "inch inches inwc inwg iwc pol polca pulg"),
)
_HEADS = _spelled(
    "head",
    ("Pa", 1e-3 / _KPA_PER_M, ""),
    ("kPa", 1 / _KPA_PER_M, ""),
    ("MPa", 1e3 / _KPA_PER_M, ""),
    ("mbar", 0.1 / _KPA_PER_M, "hpa"),
    ("bar", 100 / _KPA_PER_M, "bars bares"),
    ("atm", 101.325 / _KPA_PER_M, ""),
    ("psi", 6.894757293 / _KPA_PER_M, "psig lbf/in2 lb/in2 lbf/pol2 lb/pol2"),
    ("kgf/cm²", 10, "kg/cm2 kgfcm-2"),
    ("torr", MERCURY_DENSITY / 1000, ""),
)
for _spelling, _unit in _COLUMNS.items():
    _HEADS[_spelling] = _HEADS[f"{_spelling}h2o"] = _unit
    _HEADS[f"{_spelling}hg"] = Unit(f"{_unit.name} Hg", "head", MERCURY_DENSITY * _unit.factor)
MERCURY_COLUMN_M = {"mm Hg": 1e-3, "cm Hg": 1e-2, "m Hg": 1.0, "in Hg": 0.0254}
LENGTHS = ("m", "cm", "mm", "ft", "in")
"""The units of head that may as well be those of a bore, a depth or a distance."""
_LENGTHS = _spelled("length", ("m", 1, "metro metre meter"), ("km", 1000, ""), ("ft", 0.3048, ""))


def _ratios(dimension: str, tops: dict[str, Unit], bottoms: dict[str, Unit]) -> dict[str, Unit]:
    return {
        spelling: Unit(f"{top.name}/{bottom.name}", dimension, top.factor / bottom.factor)
        for above, top in tops.items()
        for below, bottom in bottoms.items()
        for spelling in (f"{above}/{below}", f"{above}{below}-1", f"{above}{below}1")
    }


_FLOWS = _ratios("flow", _VOLUMES, _TIMES)
_SHORT_FLOWS = {
    **{"lph": "l/h", "lh": "l/h", "lpm": "l/min", "lmin": "l/min", "lps": "l/s"},
    **{"m3h": "m3/h", "m3s": "m3/s", "gph": "gal/h", "gpm": "gal/min"},
}
_UNITS = {
    **_VOLUMES,
    **_WEIGHED,
    **_TIMES,
    **_CLOCKS,
    **_HEADS,
    **_FLOWS,
    **{short: _FLOWS[full] for short, full in _SHORT_FLOWS.items()},
    **_ratios("gradient", _HEADS, _LENGTHS),
    **_spelled("gradient", ("%", 0.01, ""), ("‰", 0.001, "")),
    **_spelled("flow per metre", ("L/h/m", 1, "lh-1m-1 l/hm l/m/h lph/m")),
    **_spelled("velocity", ("m/s", 1, "ms-1"), ("cm/s", 0.01, ""), ("ft/s", 0.3048, "fps")),
    **_spelled("temperature", ("°C", 1, "c oc degc celsius grausc")),
    **dict.fromkeys(["°f", "f", "degf", "fahrenheit"], Unit("°F", "temperature", 5 / 9, 32)),
    **dict.fromkeys(["k", "kelvin"], Unit("K", "temperature", 1, 273.15)),
}

FIT_UNITS = {
    "flow": "L/h",
    "flow per metre": "L/h per m",
    "head": "m",
    "gradient": "m/m",
    "temperature": "°C",
    "volume": "L",
    "time": "h",
}
EXAMPLES = {
    "flow": "L/h, L/min, L/s, m3/h, m3/s, gph, gpm",
    "head": "m, mca, kPa, bar, psi, ft, in, cm, mm, mmHg, cmHg",
    "gradient": "m/m, m/100m, kPa/m, %",
    "temperature": "C, F, K",
    "volume": "mL, L, g",
    "time": "s, min, h, m:ss, h:mm",
}


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, if any.

    >>> find_unit("L h⁻¹").name, find_unit("m.c.a.").name, find_unit("m3_h").factor
    ('L/h', 'm', 1000.0)
    >>> find_unit("m/50 m").factor, find_unit("mL/3 min").factor
    (0.02, 0.02)
    """
    if (per := re.fullmatch(r"(.+)/([1-9]\d*)(\D.*)", squash(text))) and (
        unit := _UNITS.get(f"{per[1]}/{per[3]}")
    ):
        return Unit(
            unit.name.replace("/", f"/{per[2]} "), unit.dimension, unit.factor / int(per[2])
        )
    return _UNITS.get(squash(text.replace("_", "/"))) or _UNITS.get(squash(text))


def find_scaled_unit(text: str) -> Unit | None:
    """A unit that may have a factor before it.

    >>> find_scaled_unit("1e-3 m3/h")
    Unit(name='0.001 m³/h', dimension='flow', factor=1.0, zero=0)
    """
    scaled = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d+)?)[\s*x×]*(.+)", text.strip(), re.IGNORECASE)
    if not scaled or not (unit := find_unit(scaled[2])) or unit.zero or not float(scaled[1]):
        return find_unit(text)
    return Unit(f"{float(scaled[1]):g} {unit.name}", unit.dimension, float(scaled[1]) * unit.factor)
