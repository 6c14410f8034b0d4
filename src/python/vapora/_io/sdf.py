"""SD files: a row for each record, with its name, its structure as SMILES, and its data fields."""

import itertools
import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from vapora._base.errors import StructureError
from vapora._base.notes import Notes
from vapora._chem import rdkit_route
from vapora._io.source import File, Rows, Source, unique_names
from vapora._io.text import Lines

_BATCH_RECORDS = 5_000


def read_sdf(file: File) -> Source:
    # Records differ in their fields, so a first pass collects the columns.
    lines = Lines(file)
    fields = list(dict.fromkeys(name for record in _records(lines) for name in _fields(record)))
    lines.rewind()
    *named, name_column, smiles_column = unique_names([*fields, "name", "smiles"])
    schema = dict.fromkeys([name_column, smiles_column, *named], pl.String)

    def batches() -> Iterator[Rows]:
        records, done = _records(lines), 0
        while batch := list(itertools.islice(records, _BATCH_RECORDS)):
            smiles, problems = zip(*map(_structure, batch), strict=True)
            rows = [
                [record.partition("\n")[0], text, *map(_fields(record).get, fields)]
                for record, text in zip(batch, smiles, strict=True)
            ]
            yield Rows(
                pl.DataFrame(rows, schema, orient="row"),
                np.arange(len(batch)) + done + 1,
                Notes.of(problems),
            )
            done += len(batch)

    rest = batches()
    first = next(rest, None)
    if first is None:
        raise ValueError(f"{file.name} is empty")
    return Source(file.name, first, rest, {"smiles": smiles_column})


def _records(lines: Lines) -> Iterator[str]:
    record: list[str] = []
    for line in itertools.chain.from_iterable(lines):
        if line.startswith("$$$$"):
            yield "\n".join(record)
            record = []
        else:
            record.append(line)
    if any(line.strip() for line in record):
        yield "\n".join(record)


def _fields(record: str) -> dict[str, str]:
    data = record.partition("M  END")[2]
    return {
        name: value.strip("\n")
        for name, value in re.findall(r"^>[^<\n]*<([^>\n]*)>.*\n((?:.+\n?)*)", data, re.M)
    }


def _structure(record: str) -> tuple[str, str]:
    """A SMILES, or the reason that there is none."""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        mol = Chem.MolFromMolBlock(record + "\n", sanitize=False, removeHs=False)
        if mol is None:
            return "", "not a valid structure: RDKit cannot read the record"
        try:
            rdkit_route.check_size(mol)
        except StructureError as error:
            return "", str(error)
        # What RDKit will not sanitise is passed on as it is drawn, and refused with its reason.
        return Chem.MolToSmiles(Chem.MolFromMolBlock(record + "\n") or mol), ""
