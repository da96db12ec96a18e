"""The findings of an audit, and the ways to show them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from kmis.display import counted, html_card, html_table, listing, printable, text_card, text_table
from kmis.polyhedra.algebra.rows import Equation, Inequality
from kmis.polyhedra.faces.certificate import shown_doubts, shown_point, stored_point
from kmis.polyhedra.formats.contents import Objective
from kmis.polyhedra.questions.integrality import Integrality

FORMAT, VERSION = "kmis-audit", 1
#: Rows that a notebook shows of an audit, and the characters shown of each.
_SHOWN, _WIDTH = 60, 60


@dataclass(frozen=True)
class RowReport:
    """One row of a model. What the time limit left unknown is ``None``.

    Attributes:
        name: The file's name for it. A bound has the name of its variable.
        face_dimension: That of its face of the hull; −1 if no solution is tight.
        redundant: Whether the relaxation stays the same without it. All the rows that are marked
            can be dropped together. A separator's rows are not used to show this.
        repeats: The name of an earlier row or a bound that says the same.
        exact: False if the face's dimension rests on SCIP's word.
    """

    name: str
    row: Inequality | Equation
    is_bound: bool
    face_dimension: int | None = None
    redundant: bool | None = None
    repeats: str | None = None
    exact: bool = True


@dataclass(frozen=True, repr=False)
class Audit:
    """What :func:`audit` found. A value is a fraction, infinite, or ``None`` if it is not known.

    Attributes:
        dimension: That of the hull; −1 if there is no solution.
        hidden_equations: Its equations beyond those that the model states.
        reports: One for each row and each bound, in the model's order.
        relaxation: Whether it is ``integral``, ``why``, and a fractional ``vertex`` if it is not.
        rests_on_solver: The claims, other than about a row, for which SCIP was believed.
        bound: The best value of the objective in the relaxation.
        optimum: Its best value at a solution.
        bound_with_cuts: Its best value in the relaxation with the cuts.
        complete: False if the time limit left something unknown.
    """

    title: str
    n_variables: int
    dimension: int | None
    hidden_equations: list[Equation]
    reports: list[RowReport]
    objective: Objective | None
    relaxation: Integrality
    rests_on_solver: tuple[str, ...]
    bound: Fraction | float | None = None
    optimum: Fraction | float | None = None
    n_cuts: int | None = None
    bound_with_cuts: Fraction | float | None = None
    complete: bool = False

    @property
    def rows(self) -> list[RowReport]:
        """The reports on the rows that are no bounds."""
        return [report for report in self.reports if not report.is_bound]

    @property
    def bounds(self) -> list[RowReport]:
        """The reports on the bounds."""
        return [report for report in self.reports if report.is_bound]

    @property
    def integral(self) -> bool | None:
        """Whether the relaxation is the hull already; ``None`` if that is not known."""
        return self.relaxation.integral

    @property
    def gap_closed(self) -> Fraction | None:
        """The share of the gap between bound and optimum that the cuts close, if there is a gap."""
        bound, optimum, with_cuts = self.bound, self.optimum, self.bound_with_cuts
        if isinstance(bound, Fraction) and isinstance(optimum, Fraction) and bound != optimum:
            return (
                (bound - with_cuts) / (bound - optimum) if isinstance(with_cuts, Fraction) else None
            )
        return None

    @property
    def exact(self) -> bool:
        """Whether every claim was established in exact arithmetic."""
        return not self.rests_on_solver and all(report.exact for report in self.reports)

    def to_dict(self) -> dict[str, Any]:
        """The document that ``kmis audit --json`` prints. Fractions are strings."""
        values = ("bound", "optimum", "bound_with_cuts", "gap_closed")
        vertex = self.relaxation.vertex
        return {
            "format": FORMAT,
            "version": VERSION,
            "complete": self.complete,
            "exact": self.exact,
            "rests_on_solver": list(self.rests_on_solver),
            "dimension": self.dimension,
            "hidden_equations": list(map(str, self.hidden_equations)),
            "sense": self.objective and self.objective.sense,
            **{key: None if (x := getattr(self, key)) is None else str(x) for key in values},
            "integral": self.integral,
            "fractional_vertex": vertex and stored_point(vertex),
            "rows": list(map(self._stored, self.rows)),
            "bounds": list(map(self._stored, self.bounds)),
        }

    def _stored(self, report: RowReport) -> dict[str, Any]:
        size = report.face_dimension
        return {
            "name": report.name,
            "row": str(report.row),
            "face_dimension": size,
            "facet": None if size is None else self._is_facet(report),
            **{key: getattr(report, key) for key in ("redundant", "repeats", "exact")},
        }

    def _is_facet(self, report: RowReport) -> bool:
        return bool(self.dimension and report.face_dimension == self.dimension - 1 >= 0)

    def summary(self) -> dict[str, str]:
        """The findings about the whole model, in words."""
        size = "not known" if self.dimension is None else self.dimension
        lines = {"Dimension": f"{size}, in {counted(self.n_variables, 'variable')}"}
        if self.dimension == -1:
            lines["Dimension"] += ": there is no solution"
        elif self.hidden_equations:
            lines["Hidden equations"] = listing(self.hidden_equations, 8)
        for kind, group in (("Rows", self.rows), ("Bounds", self.bounds)):
            lines[kind] = self._tally(group)
        if self.objective is not None:
            lines["LP bound"] = f"{_number(self.bound)} ({self.objective.sense})"
            lines["Optimum"] = _number(self.optimum)
        if self.n_cuts is not None:
            closed = (
                ""
                if self.gap_closed is None
                else f", which closes {_number(self.gap_closed)} of the gap"
            )
            with_cuts = (
                f"bound {_number(self.bound_with_cuts)}{closed}" if self.objective else "valid"
            )
            lines[f"With {counted(self.n_cuts, 'cut')}"] = with_cuts
        answer = {True: "integral", False: "not integral", None: "not known to be integral"}
        lines["Relaxation"] = f"{answer[self.integral]}: {self.relaxation.why}"
        if self.relaxation.vertex is not None:
            lines["Fractional vertex"] = shown_point(self.relaxation.vertex)
        doubts = [
            *self.rests_on_solver,
            *["the faces marked * are no larger"] * any(not x.exact for x in self.reports),
        ]
        lines |= shown_doubts(doubts)
        if not self.complete:
            lines["INCOMPLETE"] = "the time limit left some questions open"
        return lines

    def _tally(self, group: list[RowReport]) -> str:
        """What is not decided is counted by itself, and never as a "no"."""
        spanned = sum(x.face_dimension is not None for x in group)
        tested = sum(x.redundant is not None for x in group)
        facets = counted(sum(map(self._is_facet, group)), "facet")
        idle = f"{sum(bool(x.redundant) for x in group):,} redundant"
        parts = [
            text + f" of {count:,} decided" * (count < len(group))
            for text, count in ((facets, spanned), (idle, tested))
            if count
        ]
        return f"{len(group):,} in all; {', '.join(parts) or 'none decided'}" if group else "none"

    def _table(self) -> list[list[str]]:
        """A line for each row, and for each bound that is not simply a facet."""
        lines = [["Name", "Face", "Verdict", "Row"]]
        for x in self.rows + [x for x in self.bounds if x.redundant or not self._is_facet(x)]:
            size, text = x.face_dimension, str(x.row)
            face = "?" if size is None else f"{size}{'' if x.exact else '*'}"
            if len(text) > _WIDTH:
                text = f"{text[: _WIDTH - 24].rsplit(' ', 1)[0]} … {text[-20:].split(' ', 1)[-1]}"
            lines.append([x.name, face, self.verdict_of(x), text])
        return lines

    def verdict_of(self, report: RowReport) -> str:
        """What the face of a row is, and whether the model can do without the row."""
        if report.repeats:
            return f"{self.kind_of(report)}, repeats {report.repeats}"
        return self.kind_of(report) + ", redundant" * bool(report.redundant)

    def kind_of(self, report: RowReport) -> str:
        """What the face of a row is, in a word or two."""
        if report.face_dimension is None or self.dimension is None:
            return "not decided"
        kinds = {
            self.dimension - 1: "facet",
            self.dimension: "equation" if isinstance(report.row, Equation) else "always tight",
            -1: "never tight" if self.dimension >= 0 else "no solution",
        }
        return kinds.get(report.face_dimension, "no facet")

    def __str__(self) -> str:
        return (
            f"{printable(self.title)}\n{text_card(self.summary())}\n\n{text_table(self._table())}"
        )

    def __repr__(self) -> str:
        return f"<Audit of {printable(self.title)}>"

    def _repr_html_(self) -> str:
        return html_card(self.title, self.summary()) + html_table(self._table(), _SHOWN)


def _number(value: Fraction | float | None) -> str:
    if not isinstance(value, Fraction):
        return "not known" if value is None else "infinity" if value > 0 else "minus infinity"
    if value.denominator == 1 or abs(value) > 1e300:
        return str(value)
    if value.denominator >= 10**6:
        return f"about {float(value):.9g}"
    decimal = f"{float(value):.6g}"
    return f"{value} {'=' if Fraction(decimal) == value else '≈'} {decimal}"
