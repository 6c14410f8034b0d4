"""Answers from a bank, for the structures that are found in it."""

from dataclasses import dataclass, replace

import numpy as np

from vapora._base.arrays import Bools, Floats
from vapora._base.notes import Notes
from vapora._chem.catalog import Matches
from vapora._chem.structures import Batch, Output, screen
from vapora._curves import anchoring
from vapora._curves.data import CurveData
from vapora._curves.properties import Origin, Properties, Property
from vapora._estimation.phases import with_fusion
from vapora._estimation.run import with_given
from vapora._methods.method import Request
from vapora._parameters.entries import MIDDLE, UNSPECIFIED, Entries

# How far what the caller gives may lie from a bank's curve that still serves. As logarithms.
_POINT_AGREEMENT, _TC_AGREEMENT, _PC_AGREEMENT = 0.35, 0.01, 0.1
_ERROR_OF_AN_ISOMER = 0.15  # In ln P, where another stereoisomer or isotopologue may be meant.


@dataclass(frozen=True)
class Found:
    """The structures of a batch that one bank knows."""

    bank: Entries
    matches: Matches
    size: int

    @classmethod
    def of(cls, bank: Entries, batch: Batch, output: Output) -> "Found":
        matches = bank.catalog.matches(batch, output)
        if matches.is_more_specific.any():
            # Stereoisomers differ: no isomer takes another's curve, nor a doubtful melting point.
            is_open, has_curve = (
                bank.stereochemistry.present[matches.entries],
                matches.entries < len(bank.curves),
            )
            is_other = matches.is_unlisted_isomer & bank.are(MIDDLE)[matches.entries]
            matches = replace(matches, is_more_specific=matches.is_more_specific & is_open)
            matches = matches.take(~is_other & (has_curve | ~matches.is_more_specific))
        return cls(bank, matches, len(batch))

    @classmethod
    def search(cls, bank: Entries, batch: Batch, threads: int) -> "Found":
        return cls.of(bank, batch, screen(batch, [bank.catalog.model], threads).outputs[0])

    @property
    def with_curves(self) -> Matches:
        return self.matches.take(self.matches.entries < len(self.bank.curves))

    def _spread_out(self, matches: Matches, values: Floats) -> Floats:
        column = np.full(self.size, np.nan)
        column[matches.rows] = values[matches.entries]
        return column

    def fusion(self) -> Properties:
        tm, hfus = (self._spread_out(self.matches, x) for x in (self.bank.tm, self.bank.hfus))
        return Properties(tm=Property(tm, Origin.MEASURED), hfus=Property(hfus, Origin.MEASURED))

    def melting_source(self) -> Notes:
        sources = self.bank.melting_source.take(self.matches.entries)
        return Notes.blank(self.size).replace(self.matches.rows, sources)

    def constants(self) -> dict[str, tuple[Floats, Notes]]:
        """The measured tb, tm and hfus, each with its sources."""
        curves, matches = self.bank.curves, self.with_curves
        matches = matches.take(~matches.is_isotopologue & ~matches.is_more_specific)
        tb, melting = curves.properties.tb, self.melting_source()
        values = np.where(tb.origin == Origin.MEASURED, curves.full(tb.values), np.nan)
        sources = Notes.blank(self.size).replace(matches.rows, curves.source.take(matches.entries))
        return {
            "tb": (self._spread_out(matches, values), sources),
            "tm": (self._spread_out(self.matches, self.bank.tm), melting),
            "hfus": (self._spread_out(self.matches, self.bank.hfus), melting),
        }

    def curves(self) -> CurveData:
        """For the rows of `with_curves`."""
        matches = self.with_curves
        data = self.bank.curves.take(matches.entries)
        if not (matches.is_isotopologue.any() or matches.is_more_specific.any()):
            return data
        is_vague = matches.is_more_specific & self.bank.are(UNSPECIFIED)[matches.entries]
        for marked, text in (
            (matches.is_isotopologue, "measured on the compound with other isotopes"),
            (is_vague, "measured on a sample whose stereochemistry is not stated"),
        ):
            data = data.add_caution(Notes.where(marked, text))
        return _widened(data, _ERROR_OF_AN_ISOMER * (matches.is_isotopologue / 2 + is_vague))


def _widened(data: CurveData, error: Floats) -> CurveData:
    return data.replace(measured=data.measured.widened(error))


def _has_other_critical_point(curves: CurveData, request: Request) -> Bools:
    tc, pc = (
        np.abs(np.log(request.given(name) / getattr(curves.properties, name).values))
        for name in ("tc", "pc")
    )
    return np.asarray((tc > _TC_AGREEMENT) | (pc > _PC_AGREEMENT))


def overlay(data: CurveData, found: Found, request: Request) -> CurveData:
    """The bank's curves take the place of `data`'s, unless what the caller gave tells more.

    That is so where it contradicts them, or where the bank has a single point as well.
    """
    rows = found.with_curves.rows
    if rows.size == 0:
        return data
    own, curves = request.take(rows), found.curves()
    curves = with_fusion(curves, own.fusion)
    if not own.inputs.keys() - {"tm", "hfus"}:
        return data.put(rows, curves)

    t, p = own.measured_point()
    miss = anchoring.log_miss(curves, t, p, request.threads)
    is_given, is_a_curve = ~np.isnan(t), curves.measured.is_a_curve
    misses = is_given & ~(np.abs(miss) <= _POINT_AGREEMENT)
    gives_way = misses | (is_given & ~is_a_curve) | _has_other_critical_point(curves, own)
    curves = _widened(anchoring.pin(curves, t, p, request.threads), np.nan_to_num(miss) / 2)
    curves = with_given(curves.replace(t_max=np.fmin(curves.t_max, own.given("tc"))), own)

    stays = np.flatnonzero(~gives_way | data.reason.present[rows])
    contradicted = np.zeros(len(data), bool)
    contradicted[rows] = misses & is_a_curve
    text = "what was given contradicts the measurements in the bank"
    return data.put(rows[stays], curves.take(stays)).add_caution(Notes.where(contradicted, text))
