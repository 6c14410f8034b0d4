"""Vapour pressure of organic compounds from their structure. Units are kelvin, pascal and J/mol."""

from vapora import qspr
from vapora._base.errors import StructureError, VaporaWarning
from vapora._base.version import VERSION as _VERSION
from vapora._curves.curves import Curves
from vapora._estimation.analogues import similar
from vapora._estimation.critical import critical_constants
from vapora._estimation.explain import Explanation, explain
from vapora._estimation.parameter_choice import load_parameters
from vapora._estimation.predict import methods, predict, vapor_pressure
from vapora._fitting.banks import build_bank
from vapora._fitting.curve_fit import fit
from vapora._fitting.derived import convert, fit_boiling_point, fit_fusion
from vapora._fitting.fit_result import Fit
from vapora._fitting.former_modules import register as _register_former_modules
from vapora._fitting.refits import Group, refit
from vapora._io.table import read_table
from vapora._parameters.bank import Bank, load_bank
from vapora._parameters.parameter_set import ParameterSet

__version__ = _VERSION
_register_former_modules()

__all__ = [
    "Bank",
    "Curves",
    "Explanation",
    "Fit",
    "Group",
    "ParameterSet",
    "StructureError",
    "VaporaWarning",
    "build_bank",
    "convert",
    "critical_constants",
    "explain",
    "fit",
    "fit_boiling_point",
    "fit_fusion",
    "load_bank",
    "load_parameters",
    "methods",
    "predict",
    "qspr",
    "read_table",
    "refit",
    "similar",
    "vapor_pressure",
]
