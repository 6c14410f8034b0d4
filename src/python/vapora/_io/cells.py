"""Reads a cell that holds more than a plain number: a unit, a range, an error or a pressure."""

import math
import re
from dataclasses import dataclass

from vapora._base.units import PRESSURE, TEMPERATURE, Dimension, Unit
from vapora._io.headers import normalized

_LONGEST = 80
_UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_UNIT = r"[°A-Za-zμ][°A-Za-zμ0-9/·^ -]*?"
_REMARK = re.compile(
    r"^(?:~|≈|ca\.?|approx\.?|about)\s*|\s*\(?\b(?:lit|exp)\b\.?\)?$", re.IGNORECASE
)
_POWER_OF_TEN = re.compile(r"(?<=[0-9.])\s*[x×*·]\s*10\s*(?:\^\s*|(?=-))([+-]?[0-9]+)")
_AT_PRESSURE = re.compile(
    rf"\s*(?:[(\[]\s*(?:at\s|@)?|/|@|\bat\s)\s*(?P<p>{_UNSIGNED})"
    r"\s*(?P<unit>[A-Za-z][A-Za-z ]*)?[)\]]?$"
)
_VALUE = re.compile(
    rf"(?P<first>[+-]?{_UNSIGNED})(?:(?<=[0-9])(?P<digits>\([0-9]{{1,2}}\)))?\s*(?P<first_unit>{_UNIT})??"
    rf"(?:\s*(?:(?P<error>±|\+/?-)|-|–|—|~|to\s|\.\.\.)\s*(?P<second>[+-]?{_UNSIGNED})\s*(?P<unit>{_UNIT})?)?"
)
# Between the ends of a range: in kelvin, and for other quantities as a share of the value.
_WIDEST_TEMPERATURES, _WIDEST_SHARE = 15.0, 0.2


@dataclass(frozen=True)
class Cell:
    number: float
    unit: Unit | None  # Where the cell states its own,
    pressure: float = math.nan  # and in Pa, where it states one that the value was found at.


def read_cell(text: str, dimension: Dimension, pressure_unit: Unit | None = None) -> Cell | None:
    """From a text with decimal points, as `110-111 °C`, `68.7 ± 0.1` or `88 (10 mmHg)`.

    A range counts as its middle, and `pressure_unit` serves a cell like `88/10`. None, if any part
    is not understood.
    """
    if len(text) > _LONGEST:
        return None
    text, pressure = _POWER_OF_TEN.sub(r"e\1", _REMARK.sub("", normalized(text))), math.nan
    try:
        found = _AT_PRESSURE.search(text) if dimension is TEMPERATURE else None
        if found and (unit := found["unit"] or (pressure_unit and pressure_unit.name)):
            text, pressure = text[: found.start()], PRESSURE.parse(f"{found['p']} {unit}")
        if (found := _VALUE.fullmatch(text)) is None:
            return None
        units = {dimension.unit(found[key]) for key in ("first_unit", "unit") if found[key]}
    except ValueError:
        return None

    number = float(found["first"])
    if found["second"] and not found["error"]:
        last = float(found["second"])
        widest = _WIDEST_TEMPERATURES if dimension is TEMPERATURE else _WIDEST_SHARE * abs(last)
        number = (number + last) / 2 if abs(last - number) <= widest else math.nan
    # 1.25(3) has an uncertainty in its last digit, but 88(10) may be a boiling point at 10 mmHg.
    is_ambiguous = found["digits"] and (
        "." not in found["first"] or (dimension is TEMPERATURE and len(found["digits"]) > 3)
    )
    if len(units) > 1 or is_ambiguous or not math.isfinite(number):
        return None
    return Cell(number, next(iter(units), None), pressure)
