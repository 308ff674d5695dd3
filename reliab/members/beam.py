"""A glulam beam as it is built, with its supports and its own loads."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliab import arguments as read
from reliab.arguments import Amount, Quantity
from reliab.codes.glulam.steps import Span
from reliab.errors import InputError, located
from reliab.glulam.beam import Geometry, LayupModel, load_gap_of
from reliab.glulam.layup import parse_layup
from reliab.immutable import Immutable, argument, required
from reliab.members.analyses.claims.claim import Claim, ClaimVerdict
from reliab.members.analyses.fire import FireExposure, FireResistance, burn
from reliab.members.analyses.layups.search import LayupChoice, LayupSearch
from reliab.members.glulam import Glulam
from reliab.members.layout import Layout, layout_of, overhangs_of, spans_of
from reliab.members.loads.on_beam import beam_loads
from reliab.members.strength.beam_strength import BeamStrength
from reliab.members.strength.specified import SpecifiedStrength, specified_row
from reliab.members.strength.tables import StrengthSummary, beam_tables
from reliab.notes import Notes
from reliab.result import Tables
from reliab.units import tidy


@dataclass(frozen=True, eq=False, repr=False)
class Beam(Immutable):
    """A glulam beam on two or more supports. A length is text with its unit, or a number in mm.

    Parameters
    ----------
    glulam : Glulam
    width, depth, span : length
        A lay-up fixes its own depth. A named grade needs no depth, or no width either, if it is only to be sized.
    spans : lengths
        In place of `span`, for a continuous beam: up to 30, from the left, between the centres of the supports.
    overhangs : pair of lengths, optional
        On the left and on the right.
    loads : PointLoad and LineLoad, optional
        Up to 200, beside the loads per area of the design situation.
    bearing : length, or one for each support, optional
        Without it, bearing is not checked.
    piece_width : length, optional
        The widest piece in a lamination, for the size factors. By default the beam's width.
    self_weight : bool
        Whether the self-weight is added to the dead load.
    unbraced_length : length, optional
        The distance between the lateral braces of the top edge. By default it is fully braced.
    unbraced_length_bottom : length, optional
        The same for the bottom edge, which hogging and uplift compress. By default it is held only at the supports.
    service : {"dry", "wet"}
    name : str
        For the tables and the messages.

    Raises
    ------
    InputError
        If a value is impossible, or a bare number is implausible, as ``span=8`` is.

    Examples
    --------
    >>> import reliab
    >>> from reliab.units import mm
    >>> beam = reliab.Beam(reliab.Glulam.grade("24f-E"), width=130 * mm, depth=456 * mm, span="8 m")
    >>> beam.span
    8000.0
    """

    glulam: Glulam = required(read.instance_of(Glulam, 'a Glulam, such as Glulam.grade("24f-E")'))
    _: KW_ONLY
    width: Amount = argument(read.WIDTH)
    depth: Amount = argument(read.DEPTH)
    span: Amount = argument(read.SPAN)
    spans: Any = argument(spans_of)
    overhangs: Any = argument(overhangs_of, (0.0, 0.0))
    loads: Any = argument(beam_loads, ())
    bearing: Any = argument(read.list_of(read.BEARING, 31))
    piece_width: Amount = argument(read.WIDTH)
    self_weight: bool = argument(read.SWITCH, False)
    unbraced_length: Amount = argument(read.DISTANCE)
    unbraced_length_bottom: Amount = argument(read.DISTANCE)
    service: str = argument(read.one_of("dry", "wet"), "dry")
    name: str = argument(read.plain_name, "B1")

    def __post_init__(self) -> None:
        super().__post_init__()
        glulam = self.glulam
        self._on_supports()
        if glulam.stress_grade is None or self.depth:
            self._require("width")
        if glulam.strength is not None:
            self._require("depth", why="A beam without a lay-up needs its depth.")
        elif glulam.layup is not None:
            depth = tidy(len(parse_layup(glulam.layup, glulam.stock.grades)) * glulam.stock.thickness)
            if self.depth and abs(self.depth - depth) > 0.005 * depth:
                raise InputError(f"the lay-up is {depth:g} mm deep, but depth says {self.depth:g} mm. Leave depth out.")
            vars(self)["depth"] = depth
        if self.piece_width and self.width and self.piece_width > self.width:
            raise InputError("piece_width is more than the beam's width. Correct it.")
        if self._geometry.span < 2 * self._geometry.depth:
            raise InputError(
                "the span is less than twice the depth, which is too short for beam theory. Check both, and their "
                "units."
            )

    def _on_supports(self) -> None:
        if self.spans is None:
            self._require("span", why="Give the span, or `spans`. A beam on fewer than two supports is unstable.")
        else:
            self._forbid("span", why="the beam has `spans`.")
        spans = self.spans or (self.span,)
        vars(self).update(spans=spans, span=None if spans[1:] else spans[0])
        self._layout: Layout
        with located("loads"):
            vars(self)["_layout"] = layout_of(spans, self.overhangs, self.loads)
        if self.glulam.layup is not None:
            self._layout.diagram(self.glulam.loading, self.glulam.load_gap)  # refuses a loading that does not fit
        for key in self._present("unbraced_length", "unbraced_length_bottom"):
            if getattr(self, key) > self._layout.lengths.max():
                text = "is longer than the span. The beam is always braced at its supports, so give at most the span."
                raise InputError(faults=[(key, text)])
        if self.bearing and len(self.bearing) not in (1, len(spans) + 1):
            text = f"has {len(self.bearing)} lengths for {len(spans) + 1} supports. Give one, or one for each."
            raise InputError(faults=[("bearing", text)])
        if any(a + b >= 2 * span for a, b, span in zip(self._bearings, self._bearings[1:], spans)):
            raise InputError(faults=[("bearing", "is so long that two supports would touch. Check its unit.")])

    def summary(self) -> StrengthSummary:
        """Return the statistics of the short-term bending strength, and the distributions that were fitted to it.

        Returns
        -------
        result
            With `mean`, `cov` and `fifth_percentile`, in MPa. They hold at the size of the tests, if there were any.
            Simulated beams lie on this beam's supports, and their strength is the stress at the greatest moment.

        Examples
        --------
        >>> from reliab.examples import beam
        >>> round(beam.summary().cov, 2)
        0.15
        """
        tables = beam_tables(self)
        mean, cov, r05 = tables["beams"].loc[0, ["mean_mpa", "cov", "r05_mpa"]].astype(float).tolist()
        return StrengthSummary(mean=mean, cov=cov, fifth_percentile=r05, tables=tables, **self._described(Notes()))

    def virtual_beams(self) -> pd.DataFrame:
        """Return a row for each simulated beam of a lay-up: its strength and MOE in MPa, and where it broke.

        Examples
        --------
        >>> from reliab.examples import lay_up
        >>> list(lay_up.virtual_beams())[:4]
        ['beam', 'mor_mpa', 'first_failure_mpa', 'moe_mpa']
        """
        if not self._strength.layup_model:
            raise InputError(f"beam {self.name!r} is not simulated. Make it of Glulam.simulated(...).")
        return self._strength.whole.virtual.reset_index(drop=True)

    def specified_strength(self, **rule: Any) -> SpecifiedStrength:
        """Return the specified strength that a CSA-style code could list for this beam (Mohadevan 2007).

        Parameters
        ----------
        **rule
            Any of these three.
        tests : int, default 50
            The number of tests in the confidence factor, unless the beam has tests of its own.
        normalisation_cap : float or False, default 1.2
            The upper limit on the normalisation factor.
        size_factor : {"older", "present"}
            1.03·(b·L)^−0.18, or that of today's CSA O86.

        Returns
        -------
        result
            With the `value` in MPa, and each factor in its table.

        Examples
        --------
        >>> import openturns as ot
        >>> import reliab
        >>> glulam = reliab.Glulam.from_distribution(ot.Normal(49, 7), tests=30)
        >>> round(reliab.Beam(glulam, width=130, depth=304, span="6.4 m").specified_strength().value, 1)
        34.2
        """
        if grade := self._strength.grade:
            raise InputError(f"{grade.name} is a named grade, whose code lists {grade.values.bending:.4g} MPa for it.")
        row = specified_row(self._strength, self.glulam.specified_rule.replace(**rule), notes := Notes())
        tables = {"specified_strength": pd.DataFrame([row])}
        return SpecifiedStrength(value=row["specified_mpa"], tables=tables, **self._described(notes))

    def fire(self, rating: Any, **exposure: Any) -> FireResistance:
        """Expose the simulated beams to a standard fire, and return β against a fire rating.

        Parameters
        ----------
        rating : time, or a list of them
            Text with its unit, or minutes.
        load, load_ratio
            Give one: the uniform load in the fire with the self-weight, as text or in N/mm; or its share of the
            allowable load.
        sides : {3, 4}
            The number of exposed sides.
        **exposure
            The other keys of ``[fire]``, such as `char_rate` and `unbraced_length`.

        Returns
        -------
        result
            With `beta` against the first rating, and the `mean_endurance` in minutes.

        Examples
        --------
        >>> from reliab.examples import lay_up
        >>> lay_up.fire(["30 min", "45 min"], load="2 kN/m").to_frame()["rating_min"].tolist()
        [30.0, 45.0]
        """
        return burn(self, FireExposure(rating=rating, **exposure))

    def claim(self, grade: str, **options: Any) -> ClaimVerdict:
        """Say whether this lay-up, or this series of tests, earns a grade, and what limits it.

        Parameters
        ----------
        grade : str
            Such as "24f-E", "GL30c" or "24F-V4". It is judged by the rules of its own code.
        **options
            Any of these three.
        confidence : float, default 0.75
            The confidence level of the lower bounds, which decide the verdict.
        production : dict, optional
            Routine tests in MPa for any grade of the lay-up, as in ``{"T1": {"finger_joint": [...]}}``. The other
            keys are `joint_bending`, `joint_censored`, and the `tension` and the `moe` of boards.
        name : str, optional
            For the tables.

        Returns
        -------
        result
            With the `verdict`, whether it `meets` the grade, what it is `limited_by`, and the `tests_needed`.

        Examples
        --------
        >>> from reliab.examples import lay_up
        >>> lay_up.claim("GL32h").verdict
        'fails'
        """
        return Claim(beam=self, grade=grade, **options).run()

    def search_layups(self, **search: Any) -> LayupChoice:
        """Find the best lay-up for this beam from its stock. `DesignSituation.search_layups` can require a β too.

        Parameters
        ----------
        specified_strength, moe : stress
            What the lay-up must reach, as text or in MPa. Give one or both.
        prices, supply : dict of str to float
            The price of one lamination of each grade, for the cheapest lay-up; or the amount of each grade, for the
            lay-up that makes the most beams.
        laminations : int or list of int, optional
            By default as many as the beam has. With several, `span` may be a list too.
        **search
            The other keys of ``[layups.NAME]``, such as `balanced`, `fixed` and `compare`.

        Returns
        -------
        result
            With the `best` beam at the first depth, or None if no lay-up meets the requirement.

        Examples
        --------
        >>> from reliab.examples import lay_up
        >>> prices = {"T1": 2.0, "Cc": 1.3, "D": 1.0}
        >>> lay_up.search_layups(specified_strength="20 MPa", prices=prices, better_joints=False).best.glulam.layup
        '3*D Cc'
        """
        return LayupSearch(beam=self, **search).run()

    @cached_property
    def _geometry(self) -> Geometry:
        """That of the longest span. A size that is left to sizing is NaN."""
        width, depth = (float(each or math.nan) for each in (self.width, self.depth))
        span = float(max(self.spans))
        return Geometry(
            width=width, depth=depth, span=span, load_gap=load_gap_of(self.glulam.loading, self.glulam.load_gap, span)
        )

    @cached_property
    def _bearings(self) -> list[float]:
        return [float(each) for each in np.resize(self.bearing, len(self.spans) + 1)] if self.bearing else []

    @cached_property
    def _span(self) -> Span:
        """The beam for a code's rules, but braced and dry."""
        size = self._geometry
        return Span(
            width=size.width, depth=size.depth, length=size.span, piece_width=float(self.piece_width or size.width)
        )

    @cached_property
    def _as_built(self) -> Span:
        grade = self._strength.grade
        span = grade.of_species(self._span) if grade else self._span
        return replace(span, unbraced=float(self.unbraced_length or 0), wet=self.service == "wet")

    def _edge(self, hogging: bool, reach: Any, loading: str) -> Span:
        """Return the beam with the bracing of a compression edge, where the supports are `reach` apart."""
        braces = self.unbraced_length_bottom if hogging else self.unbraced_length or 0.0
        return replace(
            self._as_built,
            unbraced=reach if braces is None else np.minimum(reach, braces),
            loading="other" if braces and braces < self._geometry.span else loading,
            loaded_edge_held=hogging and not self.unbraced_length,
        )

    def _require_simple_span(self, purpose: str) -> None:
        if not self._layout.is_plain:
            raise InputError(
                f"{purpose} is for a simple span under a uniform load, but beam {self.name!r} has more spans, an "
                "overhang or loads of its own. Use another beam."
            )

    @cached_property
    def _strength(self) -> BeamStrength:
        return BeamStrength(self)

    def _record_unused(self, notes: Notes) -> None:
        own, glulam = self._strength, self.glulam
        if not self.self_weight:
            notes.unused(own.topic, "it needs self_weight = true", *glulam._present("density"))
        if own.grade and own.grade.code == "eurocode":
            notes.unused(own.topic, "this grade's size factor takes the depth alone", *self._present("piece_width"))
        if own.fit_name != "weibull-tail":
            why = "a given distribution is not fitted" if own.given else f"the fit that is used is {own.fit_name}"
            notes.unused(own.topic, why, *glulam._changed("tail"))

    def _with_section(self, width: float, depth: float) -> "Beam":
        """Return the beam at another section. Its tests stay those of this one."""
        piece = self.piece_width and Quantity(min(self.piece_width, width))
        beam = self.replace(width=Quantity(width), depth=Quantity(depth), piece_width=piece)
        if self.glulam.strength:
            vars(beam)["_strength"] = self._strength
            if not self.glulam.tested_at:  # so that a copy of it keeps the size effect
                size = {
                    key: Quantity(getattr(self._strength.reference_size, key)) for key in ("width", "depth", "span")
                }
                beam._arguments["glulam"] = self.glulam.replace(tested_at=size)
        return beam

    def _reduced(self, width: float, depth: float) -> "Beam":
        """Return what remains of the beam. It is of the same wood, even if that is a lay-up of another depth."""
        beam, size = object.__new__(Beam), {"width": width, "depth": depth}
        size["piece_width"] = self.piece_width and min(self.piece_width, width)
        shared = {key: getattr(self, key) for key in (*self._arguments, "_layout", "_strength")}
        vars(beam).update(shared | size, _arguments=self._arguments | size)
        return beam

    def _renamed(self, name: str) -> "Beam":
        """Return the beam under another name, with any virtual beams that it has already."""
        beam = self.replace(name=name)
        if "virtual" in vars(self._strength):
            beam._strength.virtual = self._strength.virtual.assign(beam=name)
        return beam

    def _with_virtual_beams(self, virtual: pd.DataFrame, model: LayupModel | None = None) -> "Beam":
        """Return the beam with these on its simple span. They may be of another `model` than its own."""
        own = (beam := self.replace())._strength
        vars(own).update(virtual=virtual, is_variant=True, layup_model=model or own.layup_model)
        return beam

    def _described(self, notes: Notes) -> dict[str, Any]:
        """Return the arguments that give a result this beam's notes and tables."""
        return {"notes": tuple(Notes(*self._strength.notes, *notes)), "_inputs": self._inputs}

    def _inputs(self) -> tuple[Tables, dict[str, Any]]:
        tables = beam_tables(self)
        if stock := self.glulam.stock:
            tables |= {"grades": stock.to_frame(), "simulated_beams": self.virtual_beams()}
        return tables, {}
