"""The private modules that pickles of the first release name, for `pickle` to find again."""

import functools
import pkgutil
import sys
from types import ModuleType

# Of a fit's equation only the name is read. Its functions need only resolve to something.
_PLAIN = "types:SimpleNamespace"
_CONVERSIONS = ("_antoine", "_dippr101", "_abrams", "_cox_series", "_chebyshev", "_moller")
_CONTENTS = {
    "vapora._critical": {"CriticalConstants": "vapora._estimation.critical:CriticalConstants"},
    "vapora._equations": dict.fromkeys(("Equation", *_CONVERSIONS), _PLAIN),
    "vapora._explain": {
        name: f"vapora._estimation.explain:{name}" for name in ("Explanation", "Term")
    },
    "vapora._fitting.curve_fits": {"Fit": "vapora:Fit", "_Solution": _PLAIN},
    "vapora._parameter_sets": {"Parameter": "vapora._parameters.parameter_set:Parameter"},
    "vapora._predict": {"MethodInfo": "vapora._estimation.predict:MethodInfo"},
}


def _find(contents: dict[str, str], name: str) -> object:
    if name not in contents:
        raise AttributeError(name)
    return pkgutil.resolve_name(contents[name])


def register() -> None:
    for name, contents in _CONTENTS.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name])["__getattr__"] = functools.partial(_find, contents)
