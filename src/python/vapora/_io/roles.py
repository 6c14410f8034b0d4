"""What a column is for, as far as its header tells."""

import re
import unicodedata
from dataclasses import dataclass

from vapora._base.units import (
    MOLAR_ENERGY,
    MOLAR_HEAT_CAPACITY,
    MOLAR_VOLUME,
    NUMBER,
    PRESSURE,
    TEMPERATURE,
    Dimension,
    Unit,
)


@dataclass(frozen=True)
class Role:
    name: str
    header: str  # The header that we write, and that outranks any other.
    spellings: str  # A regular expression for the others, in lower case and without separators.
    dimension: Dimension | None = None


_TEMPERATURE = "(t|temp|temperature)"
_PRESSURE = "(p|press?|pressure)"

ROLES = {
    role.name: role
    for role in (
        Role(
            "smiles",
            "smiles",
            r"(canonical|isomeric|can|iso|rdkit|std|input|parent|mol|compound)*(smiles?|smi)(string|code)?|structure",
        ),
        Role("inchi", "inchi", r"(std|standard)?inchi"),
        Role("cas", "cas", r"cas(rn|nr|no|number|registrynumber)?"),
        Role(
            "name",
            "name",
            r"(compound|substance|chemical|component|molecule|species|iupac|common)?(name)?",
        ),
        Role(
            "tb",
            "tb_K",
            r"tb|tboil|n?bp|bpt|(normal)?boiling(point|pt|temp|temperature)",
            TEMPERATURE,
        ),
        Role("temperature", "temperature_K", _TEMPERATURE, TEMPERATURE),
        Role(
            "pressure",
            "pressure_Pa",
            rf"(vapou?r|sat|saturation|saturatedvapou?r)?{_PRESSURE}|vp|p(s|v|sat|vap)",
            PRESSURE,
        ),
        Role(
            "anchor_temperature",
            "anchor_temperature_K",
            rf"anchor{_TEMPERATURE}|{_TEMPERATURE}anchor",
            TEMPERATURE,
        ),
        Role(
            "anchor_pressure",
            "anchor_pressure_Pa",
            rf"anchor{_PRESSURE}|{_PRESSURE}anchor",
            PRESSURE,
        ),
        Role("tm", "tm_K", r"tm|tmelt|tfus|mp|mpt|melting(point|pt|temp|temperature)", TEMPERATURE),
        Role(
            "hfus",
            "hfus_J_mol",
            r"(d|δ|delta)?(h(fus|m)|fush)|(enthalpy|heat)of(fusion|melting)",
            MOLAR_ENERGY,
        ),
        Role("dcp", "dcp_J_mol_K", r"(d|δ|delta)cp", MOLAR_HEAT_CAPACITY),
        Role("tc", "tc_K", r"tc|critical(temp|temperature)", TEMPERATURE),
        Role("pc", "pc_Pa", r"pc|criticalpressure", PRESSURE),
        Role("omega", "omega", r"ω|acentricfactor", NUMBER),
        Role("molar_volume", "molar_volume_m3_mol", r"molarvolume|vm", MOLAR_VOLUME),
        Role(
            "uncertainty",
            "uncertainty_Pa",
            rf"(u|uncertainty){_PRESSURE}?|{_PRESSURE}uncertainty",
            PRESSURE,
        ),
        Role("phase", "phase", r"state"),
        Role("doi", "doi", r"doi"),
        Role("source", "source", r"reference|ref|dataset|series|paper"),
    )
}


@dataclass(frozen=True)
class Header:
    role: Role
    unit: Unit | None  # None if the header states none, or one that we do not know.
    is_exact: bool


def _squeeze(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).lower()


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to read a header as a name and a unit, the shortest name first."""
    text = unicodedata.normalize("NFKC", header).strip()
    cuts = [match.start() for match in re.finditer(r"[\s_/,(\[°-]", text)]
    units = (re.sub(r"^[\s_/,-]*(in\s+)?|[\s()\[\]]", "", text[cut:]) for cut in cuts)
    return [*((text[:cut], unit) for cut, unit in zip(cuts, units, strict=True)), (text, "")]


def unit_in(header: str, dimension: Dimension) -> Unit | None:
    """The unit that a header ends in, whatever its name."""
    found = (dimension.find(unit) for _, unit in _splits(header[:200]))
    return next((unit for unit in found if unit is not None), None)


def recognize(header: str) -> Header | None:
    """The role that a header names, as in `Boiling point (°C)`, `T/K` or `p [mmHg]`."""
    if len(header) > 80 or not _squeeze(header):
        return None
    for role in ROLES.values():
        is_exact = header.strip().casefold() == role.header.casefold()
        if role.dimension is None:
            if _squeeze(header) == role.name or re.fullmatch(role.spellings, _squeeze(header)):
                return Header(role, None, is_exact)
            continue
        for name, spelling in _splits(header):
            if _squeeze(name) == _squeeze(role.name) or re.fullmatch(
                role.spellings, _squeeze(name)
            ):
                unit = role.dimension.find(spelling)
                # Brackets hold a unit even where we cannot read it; other words make another name.
                if unit or not spelling or header.rstrip()[-1] in ")]":
                    return Header(role, unit, is_exact)
    return None
