"""The types of what is given for each compound: plain values for one, and arrays for several."""

from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from vapora._base.arrays import Bools, Floats, Texts, read_only

if TYPE_CHECKING:  # Python 3.11 knows no defaults, which let a bare `Curves` stand for both.
    from typing_extensions import TypeVar

    Number = TypeVar("Number", covariant=True, bound=float | Floats, default=float | Floats)
    Truth = TypeVar("Truth", covariant=True, bound=bool | Bools, default=bool | Bools)
    Text = TypeVar("Text", covariant=True, bound=str | Texts, default=str | Texts)
else:
    from typing import TypeVar

    Number, Truth, Text = (TypeVar(name, covariant=True) for name in ("Number", "Truth", "Text"))


def shaped(values: NDArray[Any], single: bool) -> Any:
    """Without the axis of the compounds, if there is a single one."""
    if not single:
        return read_only(values)
    return values.item() if values.ndim == 1 else read_only(values[0])
