"""Structures that are typed, rather than read from a file."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast

import numpy as np

from vapora._base.errors import Hinted, StructureError, shorten
from vapora._base.notes import Notes
from vapora._chem import lookup
from vapora._chem.lookup import Named
from vapora._chem.structures import is_structure, why_invalid
from vapora._io.formats import format_of
from vapora._io.roles import ROLES
from vapora._jobs.prediction import Prediction, Structures
from vapora._jobs.results import Columns
from vapora._jobs.summary import Summary


def is_file(text: str) -> bool:
    """Whether an argument is meant as a file, which need not exist."""
    if text == "-" or format_of(text) is not None:
        return True
    try:
        return bool(text) and Path(text).exists() and not Path(text).is_dir()
    except (OSError, ValueError):  # Too long for a path, as a SMILES may be.
        return False


def to_structure(text: str, notify: Callable[[str], None] | None = None) -> str:
    """A SMILES or InChI stands for itself. Other text is looked up as a name or CAS number."""
    if _is_written(text):
        return text
    named = lookup.find(text)
    if named.smiles is None:
        raise StructureError(f"{shorten(text)}: {why_invalid(text)}; and {named.remark}")
    if named.remark and notify:
        notify(named.remark)
    return named.smiles


def typed_structures(texts: Sequence[str]) -> Structures:
    """Text that is a valid SMILES is a SMILES: CO is methanol."""
    if len(texts) == 1:
        to_structure(texts[0])  # Its error says more than a failed row would.
    found = [Named(text) if _is_written(text) else lookup.find(text) for text in texts]
    remarks = Notes.of([named.remark for named in found])
    is_found = np.array([named.smiles is not None for named in found])
    return Structures(
        tuple(named.smiles for named in found), remarks.only(~is_found), remarks.only(is_found)
    )


def _is_written(text: str) -> bool:
    return is_structure(text) or not text.strip()


def predict_typed(job: Prediction, texts: Sequence[str]) -> tuple[Columns, Summary]:
    job.roles()
    for role in job.missing_roles(()):
        text = f"this needs the {role}, as the column {ROLES[role].header} of a file or as a value"
        raise ValueError(Hinted(text, set=f"{role}=VALUE"))
    texts = [text.encode(errors="replace").decode() for text in texts]
    structures = typed_structures(texts)
    index, results = job.run(structures, job.with_values({}, len(texts)))
    given = {} if all(map(_is_written, texts)) else {"name": Notes.of(texts)}
    given["smiles"] = Notes.of([str(each or "") for each in structures.batch])

    status, reason, source = (cast(Notes, results[name]) for name in ("status", "reason", "source"))
    failed = np.flatnonzero(status.equals("failed")).tolist()
    summary = Summary(names_rows=False)
    summary.add(
        Summary(
            rows=len(index),
            failed=len(failed),
            cautions=int(status.equals("caution").sum()),
            corrected=sum(job.points.label in text for text in source.to_array())
            if job.points
            else 0,
            first_failures=[f"{shorten(texts[index[row]])}: {reason.text(row)}" for row in failed],
        )
    )
    return {name: notes.take(index) for name, notes in given.items()} | results, summary
