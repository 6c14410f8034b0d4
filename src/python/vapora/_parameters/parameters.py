"""All the numbers of a method."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vapora._parameters.network import Network
from vapora._parameters.tables import Table


@dataclass(frozen=True)
class Parameters:
    """All the numbers of a method: the published ones, or a refit's."""

    tables: Mapping[str, Table]  # The method's own comes first.
    constants: Mapping[str, float] = field(default_factory=dict)
    network: Network | None = None

    @property
    def is_refit(self) -> bool:
        return any(table.is_refit for table in self.tables.values())
