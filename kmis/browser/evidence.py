"""The laboratory's results in words, formulas and tables."""

from collections.abc import Sequence

from kmis.browser.layout import Answer, Part, formula, number, paragraph, table, variable
from kmis.display import counted
from kmis.polyhedra import Audit, Equation, Hull, Inequality, PolytopeCertificate
from kmis.polyhedra.algebra.rows import left_side


def of_certificate(found: PolytopeCertificate) -> Answer:
    """The verdict on an inequality, with the points that prove it."""
    row, size, face = found.inequality, found.dimension, found.face_dimension
    if not found.valid:
        excess = left_side(row.coefficients, found.points[0]) - row.bound
        how: list[Part] = [" is violated by ", number(excess), " at this point."]
        if found.rays:
            how = [" is violated from this point, far enough along this ray."]
        blocks = [paragraph(formula(row), *how), *_generators(found)]
        return Answer("invalid", "Not valid.", "A point of the polyhedron violates it.", blocks)
    rest = f"The face has dimension {face}, and the polyhedron {size}."
    if size == -1:
        rest = "The polyhedron is empty."
    elif face == -1:
        rest = "No point is tight, so the face is empty."
    elif face == size:
        rest = "Every point is tight, so the face is the whole polyhedron."
    blocks = [paragraph(formula(row), " holds at every point of the polyhedron.")]
    if found.points:
        tight = counted(len(found.points), "tight point")
        tight += f" and {counted(len(found.rays), 'ray')}" if found.rays else ""
        needs = "as a facet needs" if found.facet else f"and a facet has {size}"
        rank = len(found.points) + len(found.rays)
        column = "of 1 for a point and 0 for a ray" if found.rays else "of ones"
        words = f"The face is spanned by {tight}. With a further column {column}, the matrix "
        words += f"below has rank {rank}, {needs}."
        blocks += [paragraph(words), *_generators(found)]
    blocks += _equations("Every tight point also satisfies:", found.equations)
    blocks += _equations("The whole polyhedron satisfies:", found.polytope_equations * (size >= 0))
    if found.facet:
        return Answer("facet", "Facet.", rest, blocks)
    return Answer("valid", "Valid, but not a facet.", rest, blocks)


def of_hull(found: Hull) -> Answer:
    """Every facet, or those that were found in time."""
    if found.dimension < 0:
        return Answer("none", "No facets.", "The polyhedron is empty.")
    head = f"{'' if found.complete else 'At least '}{counted(found.n_facets, 'facet')}."
    blocks = _equations("The whole polyhedron satisfies:", found.equations)
    if found.classes:
        rows = (
            [formula(one.inequality, to_decide=True), number(one.n_vertices)]
            for one in found.classes
        )
        blocks += [table(["Choose one for its proof", "Vertices"], rows, found.n_facets, "list")]
    return Answer("none", head, f"The polyhedron has dimension {found.dimension}.", blocks)


def of_audit(found: Audit) -> Answer:
    """The findings about the model, and then about each row and bound."""
    summary = found.summary()
    findings = table(["The model", ""], summary.items(), len(summary), "list")
    rows = (
        [
            one.name,
            formula(one.row, to_decide=isinstance(one.row, Inequality)),
            "?" if one.face_dimension is None else number(one.face_dimension),
            found.verdict_of(one),
        ]
        for one in found.rows + found.bounds
    )
    each = table(["Name", "Row", "Face", "Verdict"], rows, len(found.reports), "list")
    facets = sum(found.kind_of(one) == "facet" for one in found.reports)
    head = f"{counted(len(found.reports), 'row or bound', 'rows and bounds')}."
    return Answer("none", head, f"{counted(facets, 'is a facet', 'are facets')}.", [findings, each])


def _generators(found: PolytopeCertificate) -> list[Part]:
    """The points and rays as the rows of a matrix."""
    every, kept = found.polytope["names"], found.polytope.get("project")
    names = [*kept, *(x for x in every if x not in kept)] if kept else every
    rows = [
        [variable(f"{letter}{i}"), *(number(values.get(name, 0)) for name in names)]
        for letter, group in (("p", found.points), ("r", found.rays))
        for i, values in enumerate(group, start=1)
    ]
    matrix = table(["", *map(variable, names)], rows, len(rows), "matrix")
    if not kept or len(kept) == len(every):
        return [matrix]
    witness = f"The projection keeps the first {counted(len(kept), 'column')}. The others show "
    return [matrix, paragraph(witness + "where in the model each row comes from.")]


def _equations(lead: str, equations: Sequence[Equation]) -> list[Part]:
    rows = ([formula(equation)] for equation in equations)
    return [table([lead], rows, len(equations), "list")] if equations else []
