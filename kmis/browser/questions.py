"""The page's questions, put to the laboratory."""

import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from kmis.browser import evidence
from kmis.browser.elsewhere import command
from kmis.browser.layout import Answer, formula, number, paragraph
from kmis.browser.picture import picture
from kmis.browser.request import MAX_PAGE_SECONDS, Request, blaming
from kmis.browser.subject import Subject
from kmis.display import listing
from kmis.polyhedra import Inequality, audit, hull, lift
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.algebra.names import parted, position_of
from kmis.polyhedra.algebra.parser import parse_point
from kmis.polyhedra.questions.separation import BrokenEquation, find_cut
from kmis.polyhedra.sets.models import as_objective

#: For each file that can be downloaded, what makes its text.
Files = dict[str, Callable[[], str]]


class Question:
    """One request about a subject. It adds what can be downloaded to ``files``."""

    def __init__(self, subject: Subject, request: Request, files: Files) -> None:
        self.subject, self.request, self.files = subject, request, files
        self.polyhedron, self.names = subject.polyhedron, subject.polyhedron.names
        #: What the picture marks: an inequality, points of its face, and points beyond it.
        self.row: Inequality | None = None
        self.tight: list[Point] = []
        self.outside: list[Point] = []

    def answer(self) -> Answer:
        """The answer, with a picture if there is one to draw."""
        question, request = self.request.question, self.request
        if question in ("decide", "lift") and not request.inequality.strip():
            found = Answer("none", "No inequality yet.", f"Type one in {listing(self.names, 8)}.")
        elif question == "separate" and not request.point.strip():
            example = f"{listing(self.names[:1])} = 1/2"
            found = Answer("none", "No point yet.", f"Type one, such as {example}.")
        else:
            found = getattr(self, f"_{question}")()
        shape, relaxation = self.subject.shapes
        if shape is not None:
            marks = (self.row, self.tight, self.outside)
            found.picture = picture(self.names, shape, relaxation, *marks)
        return found

    def _inequality(self) -> Inequality:
        with blaming("inequality"):
            row = Inequality.parse(self.request.inequality, self.names)
            row.integers(self.names)  # refuses a coefficient that is too long
        return row

    def _decide(self) -> Answer:
        return self._certified(self._inequality())

    def _certified(self, row: Inequality) -> Answer:
        found = self.polyhedron.decide(row, time_limit=MAX_PAGE_SECONDS)
        self.files["certificate.json"] = lambda: found.to_json() + "\n"
        self.files["proof.tex"] = found.latex
        self.row = row
        marked = self.tight if found.valid else self.outside
        if found.valid or not found.rays:
            marked += [tuple(point.get(name, 0) for name in self.names) for point in found.points]
        return evidence.of_certificate(found)

    def _facets(self) -> Answer:
        found = hull(self.polyhedron, symmetry=False, time_limit=MAX_PAGE_SECONDS)
        for name in ("facets.tex", "facets.ine", "facets.json"):
            self.files[name] = partial(_saved, found.save, name)
        return self._unless_partial(evidence.of_hull(found), found.complete)

    def _lift(self) -> Answer:
        start = self._inequality()
        with blaming("order"):
            order = [self.names[position_of(x, self.names)] for x in parted(self.request.order)]
        with blaming("at"):
            parse_point(held := self.request.at, self.names)
        with blaming("inequality"):
            row = lift(self.polyhedron, start, order or None, at=held, time_limit=MAX_PAGE_SECONDS)
        answer = self._certified(row)
        lead = paragraph("Lifting ", formula(start), " gives ", formula(row, to_decide=True), ".")
        answer.blocks.insert(0, lead)
        return answer

    def _separate(self) -> Answer:
        with blaming("point"):
            point = self.subject.point(self.request.point)
        self.outside.append(point)
        try:
            cut = find_cut(self.polyhedron, self.request.point, time_limit=MAX_PAGE_SECONDS)
        except BrokenEquation as error:
            return Answer("invalid", "Outside.", f"T{str(error)[1:]}.")
        if (row := cut.inequality) is None:
            self.tight, self.outside = self.outside, []
            return Answer(
                "none", "Inside.", "The point lies in the polyhedron, so nothing cuts it off."
            )
        answer = self._certified(row)
        lead = [
            "The point violates ",
            formula(row, to_decide=True),
            " by ",
            number(cut.violation),
            ".",
        ]
        answer.blocks.insert(0, paragraph(*lead))
        return self._unless_partial(answer, not cut.timed_out)

    def _audit(self) -> Answer:
        with blaming("objective"):
            as_objective(objective := self.request.objective.strip() or None, self.names)
        with blaming("project" if self.request.project.strip() else "model"):
            found = audit(self.polyhedron, objective=objective, time_limit=MAX_PAGE_SECONDS)
        self.files["audit.json"] = lambda: json.dumps(found.to_dict(), indent=1) + "\n"
        return self._unless_partial(evidence.of_audit(found), found.complete)

    def _unless_partial(self, answer: Answer, complete: bool) -> Answer:
        if not complete:
            answer.rest += " The whole answer is too large for this page."
            answer.command = command(self.request)
        return answer


def _saved(save: Callable[[Path], None], name: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        save(path := Path(folder) / name)
        return path.read_text(encoding="utf-8")
