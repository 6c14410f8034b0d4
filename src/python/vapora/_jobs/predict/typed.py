"""Applies a prediction to structures that are typed."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from vapora._base.errors import MessageWithOptions, shorten
from vapora._base.notes import Notes
from vapora._io.roles import ROLES
from vapora._jobs.predict.prediction import Prediction
from vapora._jobs.predict.results import ResultColumns
from vapora._jobs.predict.summary import Summary
from vapora._jobs.structures.typed import is_written, typed_structures


def predict_typed(job: Prediction, texts: Sequence[str]) -> tuple[ResultColumns, Summary]:
    job.roles()
    for role in job.missing_roles(()):
        text = f"this needs the {role}, as the column {ROLES[role].header} of a file or as a value"
        raise ValueError(MessageWithOptions(text, set=f"{role}=VALUE"))
    texts = [text.encode(errors="replace").decode() for text in texts]
    structures = typed_structures(texts)
    summary = Summary(names_rows=False)
    index, results = job.run(structures, job.with_values({}, len(texts)), summary)
    given = {} if all(map(is_written, texts)) else {"name": Notes.of(texts)}
    given["smiles"] = Notes.of([str(each or "") for each in structures.batch])

    status, reason = (cast(Notes, results[name]) for name in ("status", "reason"))
    failed = np.flatnonzero(status.equals("failed")).tolist()
    summary.add(
        Summary(
            rows=len(index),
            failed=len(failed),
            cautions=int(status.equals("caution").sum()),
            first_failures=[f"{shorten(texts[index[row]])}: {reason.text(row)}" for row in failed],
        )
    )
    return {name: notes.take(index) for name, notes in given.items()} | results, summary
