"""Vapour pressure of organic compounds from their structure. Units are kelvin, pascal and J/mol."""

from vapora import qspr
from vapora._critical import critical_constants
from vapora._curves import Curves
from vapora._errors import StructureError, VaporaWarning
from vapora._explain import Explanation, explain
from vapora._fitting.curve_fits import Fit, fit
from vapora._fitting.derived import convert, fit_boiling_point, fit_fusion
from vapora._fitting.refits import Group, refit
from vapora._io.table import read_table
from vapora._parameter_sets import ParameterSet, load_parameters
from vapora._predict import methods, predict, vapor_pressure

__version__ = "0.1.0"

__all__ = [
    "Curves",
    "Explanation",
    "Fit",
    "Group",
    "ParameterSet",
    "StructureError",
    "VaporaWarning",
    "convert",
    "critical_constants",
    "explain",
    "fit",
    "fit_boiling_point",
    "fit_fusion",
    "load_parameters",
    "methods",
    "predict",
    "qspr",
    "read_table",
    "refit",
    "vapor_pressure",
]
