"""Structures as a job is given them."""

from typing import NamedTuple

from vapora._base.notes import Notes
from vapora._chem.structures import Batch


class Structures(NamedTuple):
    batch: Batch
    problems: Notes  # Why a row cannot be answered, whatever the method.
    cautions: Notes
