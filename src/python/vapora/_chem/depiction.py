"""Pictures of a molecule. They need RDKit alone."""

import colorsys
from collections.abc import Sequence
from html import escape

from vapora._base.errors import StructureError
from vapora._chem import rdkit_route

_WIDTH, _HEIGHT, _LINE = 520, 320, 20


def draw_svg(structure: object) -> str:
    from rdkit.Chem.Draw import rdMolDraw2D

    drawer = rdMolDraw2D.MolDraw2DSVG(300, 190)
    drawer.drawOptions().clearBackground = False
    drawer.drawOptions().fixedBondLength = 36
    rdMolDraw2D.PrepareAndDrawMolecule(drawer, rdkit_route.to_mol(structure))
    drawer.FinishDrawing()
    return str(drawer.GetDrawingText())


def draw_png(structure: object) -> bytes | None:
    """None for what cannot be read."""
    from rdkit.Chem.Draw import rdMolDraw2D

    try:
        mol = rdkit_route.to_mol(structure)
    except StructureError:
        return None
    drawer = rdMolDraw2D.MolDraw2DCairo(440, 360)
    rdMolDraw2D.PrepareAndDrawMolecule(drawer, mol)
    drawer.FinishDrawing()
    return bytes(drawer.GetDrawingText())


def draw_groups(structure: object, groups: Sequence[tuple[str, Sequence[Sequence[int]]]]) -> str:
    """`groups` has a caption for each, and the atoms of each of its occurrences."""
    from rdkit.Chem.Draw import rdMolDraw2D

    mol = rdkit_route.to_mol(structure)
    # Steps of the golden ratio keep neighbouring hues apart, however many there are.
    colors = [
        colorsys.hls_to_rgb((0.58 + 0.382 * i) % 1, 0.8 - 0.08 * (i // 5 % 2), 0.8)
        for i in range(len(groups))
    ]
    atom_colors, bond_colors = {}, {}
    for color, (_, occurrences) in zip(colors, groups, strict=True):
        for atoms in occurrences:
            atom_colors.update(dict.fromkeys(atoms, color))
            bonds = (mol.GetBondBetweenAtoms(a, b) for a in atoms for b in atoms if a < b)
            bond_colors.update({bond.GetIdx(): color for bond in bonds if bond})

    height = _HEIGHT + _LINE * len(groups) + 10
    drawer = rdMolDraw2D.MolDraw2DSVG(_WIDTH, height, _WIDTH, _HEIGHT)
    drawer.drawOptions().addAtomIndices = True
    drawer.drawOptions().useBWAtomPalette()
    drawer.DrawMolecule(
        rdMolDraw2D.PrepareMolForDrawing(mol, addChiralHs=False),
        highlightAtoms=list(atom_colors),
        highlightBonds=list(bond_colors),
        highlightAtomColors=atom_colors,
        highlightBondColors=bond_colors,
    )
    drawer.FinishDrawing()

    legend = [f"<rect y='{_HEIGHT}' width='{_WIDTH}' height='{height - _HEIGHT}' fill='white'/>"]
    for i, (color, (caption, _)) in enumerate(zip(colors, groups, strict=True)):
        y, fill = _HEIGHT + _LINE * i + 10, "".join(f"{round(255 * part):02x}" for part in color)
        legend.append(f"<circle cx='24' cy='{y}' r='7' fill='#{fill}'/>")
        legend.append(
            f"<text x='40' y='{y + 5}' font-family='sans-serif' "
            f"font-size='13'>{escape(caption)}</text>"
        )
    drawing = str(drawer.GetDrawingText())
    return drawing[drawing.index("<svg") :].replace("</svg>", "\n".join([*legend, "</svg>"]))
