"""All the numbers of a method."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vapora._parameters.network import Network
from vapora._parameters.network_outputs import LIQUID_OUTPUTS
from vapora._parameters.tables import Table


@dataclass(frozen=True)
class Parameters:
    """All the numbers of a method: the published ones, or a refit's."""

    tables: Mapping[str, Table]  # The method's own comes first.
    constants: Mapping[str, float] = field(default_factory=dict)
    network: Network | None = None

    @property
    def variant(self) -> str:
        """How they differ from the published ones, if they have intervals of their own."""
        if self.network is not None and self.network.outputs == LIQUID_OUTPUTS:
            return "of the liquid alone"
        return "refit" if any(table.is_refit for table in self.tables.values()) else ""
