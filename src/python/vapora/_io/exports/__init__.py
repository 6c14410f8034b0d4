"""Curves in the forms that other programs read."""

from vapora._io.exports.exporting import Export, export

__all__ = ["Export", "export"]  # Pickles name the class by this module.
