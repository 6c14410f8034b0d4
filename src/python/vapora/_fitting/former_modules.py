"""The private modules that pickles of the first release name, for `pickle` to find again."""

import sys
from types import ModuleType, SimpleNamespace

from vapora._estimation.critical import CriticalConstants
from vapora._estimation.explain import Explanation, Term
from vapora._estimation.predict import MethodInfo
from vapora._fitting.fit_result import Fit
from vapora._parameters.parameter_set import Parameter

# Of a fit's equation only the name is read. Its functions need only resolve to something.
_CONVERSIONS = ("_antoine", "_dippr101", "_abrams", "_cox_series", "_chebyshev", "_moller")
_CONTENTS: dict[str, dict[str, object]] = {
    "vapora._critical": {"CriticalConstants": CriticalConstants},
    "vapora._equations": {"Equation": SimpleNamespace, **dict.fromkeys(_CONVERSIONS)},
    "vapora._explain": {"Explanation": Explanation, "Term": Term},
    "vapora._fitting.curve_fits": {"Fit": Fit, "_Solution": SimpleNamespace},
    "vapora._parameter_sets": {"Parameter": Parameter},
    "vapora._predict": {"MethodInfo": MethodInfo},
}


def register() -> None:
    for name, contents in _CONTENTS.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(contents)
