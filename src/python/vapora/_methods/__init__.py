"""The methods: each turns structures into the coefficients of an equation."""

from vapora._errors import shorten
from vapora._methods import moller
from vapora._methods.method import Method

METHODS = {method.name: method for method in (moller.METHOD,)}


def find_method(name: str) -> Method:
    if name == "auto":
        return moller.METHOD
    if name not in METHODS:
        raise ValueError(
            f"there is no method {shorten(name)!r}; choose from auto, {', '.join(METHODS)}"
        )
    return METHODS[name]
