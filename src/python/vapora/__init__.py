"""Vapour pressure of organic compounds from their structure. Units are kelvin, pascal and J/mol."""

from vapora._curves import Curves
from vapora._errors import StructureError, VaporaWarning
from vapora._explain import Explanation, explain
from vapora._predict import methods, predict, vapor_pressure

__version__ = "0.1.0"

__all__ = [
    "Curves",
    "Explanation",
    "StructureError",
    "VaporaWarning",
    "explain",
    "methods",
    "predict",
    "vapor_pressure",
]
