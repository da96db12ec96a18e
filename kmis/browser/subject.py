"""A request's model, as it was read."""

from functools import cached_property

from kmis.browser.picture import Shape, shape_of
from kmis.browser.request import MAX_PAGE_VARIABLES, Request, TooLarge, blaming, check_length
from kmis.browser.typed import is_typed, read_typed
from kmis.polyhedra import Polyhedron
from kmis.polyhedra.algebra.affine import Point
from kmis.polyhedra.faces.certificate import summary
from kmis.polyhedra.files import polytope_of, read_contents
from kmis.polyhedra.formats.contents import Contents
from kmis.polyhedra.questions.points import as_point


def contents_of(request: Request) -> Contents:
    """What the model's text declares. A text in no format gets the LP reader's complaint."""
    if is_typed(request.model):
        return read_typed(request.model)
    return read_contents(request.model, request.file or "model.lp")


class Subject:
    """The polyhedron of a request. What is found out about it lasts between questions."""

    def __init__(self, request: Request) -> None:
        self.request = request
        check_length(request.model)
        with blaming("model"):
            self.contents = contents_of(request)
            if (count := len(self.contents.names)) > MAX_PAGE_VARIABLES:
                raise TooLarge(f"{count:,} variables are past its limit of {MAX_PAGE_VARIABLES}")
            self.polyhedron = self._made(request.integer == "all", request.integer == "none")

    def _made(self, integer: bool, relax: bool) -> Polyhedron:
        whole = polytope_of(self.contents, self.request.file, integer=integer, relax=relax)
        with blaming("project"):
            return whole.project(self.request.project) if self.request.project.strip() else whole

    def reading(self) -> str:
        """What the model was taken to mean."""
        sentences = [f"Read as {summary(self.polyhedron.subject()['polytope'] | {'title': ''})}"]
        if not is_typed(self.request.model) and self.contents.continuous is not None:
            sentences += ["In this format a variable is at least 0 unless it has another bound"]
        return " ".join(f"{x[0].upper()}{x[1:]}." for x in [*sentences, *self.contents.notes])

    @cached_property
    def shapes(self) -> tuple[Shape | None, Shape | None]:
        """The polyhedron, and its relaxation if that is larger, if they can be drawn."""
        shape = shape_of(self.polyhedron)
        if shape is None or self.contents.points is not None or self.contents.integer_bounds:
            return shape, None
        outer = shape_of(self._made(integer=False, relax=True))
        return shape, outer if outer and set(outer.rows) != set(shape.rows) else None

    def point(self, text: str) -> Point:
        """A typed point. Bare numbers need an order of the variables that is not in doubt."""
        self.contents.check_point(text)
        return as_point(text, self.polyhedron.names)[0]
