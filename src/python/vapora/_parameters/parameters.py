"""All the numbers of a method."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vapora import _core
from vapora._parameters.network import Network
from vapora._parameters.tables import Table

# A network that gives the liquid alone needs none of these.
ERROR_CONSTANTS = ("tm_error", "tm_error_growth", "hfus_error", "tc_error", "tc_error_growth")


@dataclass(frozen=True)
class Parameters:
    """All the numbers of a method: the published ones, or a refit's."""

    tables: Mapping[str, Table]  # The method's own comes first.
    constants: Mapping[str, float] = field(default_factory=dict)
    network: Network | None = None

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return Parameters, (self.tables, self.constants, self.network)

    @functools.cached_property
    def variant(self) -> str:
        """How they differ from the published ones, if they have intervals of their own."""
        if self.network is not None and self.network.is_of_the_liquid_alone:
            return "of the liquid alone"
        return "refit" if any(table.is_refit for table in self.tables.values()) else ""

    @functools.cached_property
    def network_constants(self) -> _core.NetworkConstants:
        return _core.NetworkConstants(
            {**dict.fromkeys(ERROR_CONSTANTS, math.nan), **self.constants}
        )
