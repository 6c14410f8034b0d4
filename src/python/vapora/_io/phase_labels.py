"""The labels by which tables say what a pressure was measured over."""

import re
from typing import NamedTuple

_OVER_GAS = r"(?: ?(?:g|gas|v|vapou?r))?"
_LIQUID = re.compile(
    rf"(?:(?:sub|super|under) ?cooled|metastable|saturated|sat)? ?(?:l|lq|liq|liquid){_OVER_GAS}"
    r"|scl|(?:sub|super) ?cooled|melt|vle|vap|vapou?ri[sz]ation|evap|evaporation"
)
_SOLID = re.compile(
    r"(?P<before>metastable )?(?:s|sol|solid|c|cr|crys|cryst|crystal|crystalline|ice"
    r"|sub|subl|sublimation|sve)"
    rf"(?: ?(?:form )?(?P<form>\d|i{{1,3}}|iv|alpha|beta|gamma|[αβγ]))?(?: of unknown type)?"
    rf"{_OVER_GAS}|(?P<glass>glass)"
)


class PhaseLabel(NamedTuple):
    phase: str  # "liquid" or "solid".
    form: str = ""  # Of a solid that has several.


def read_phase(label: str) -> PhaseLabel | None:
    words = " ".join(re.findall(r"[^\W_]+", label.lower()))
    if _LIQUID.fullmatch(words):
        return PhaseLabel("liquid")
    if found := _SOLID.fullmatch(words):
        form = [found["before"], found["form"] and f"form {found['form']}", found["glass"]]
        return PhaseLabel("solid", " ".join(part.strip() for part in form if part))
    return None
