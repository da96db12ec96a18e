"""How the laboratory's commands are told which polyhedron FILE stands for."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kmis.commands.options import read_file, reading_options
from kmis.display import printable
from kmis.errors import KmisError
from kmis.text import decode, read_bytes

if TYPE_CHECKING:
    from kmis.polyhedra import Polyhedron

#: The exit status when the time ran out, and only part of the answer is known.
INCOMPLETE = 4

_OPTIONS = (
    click.option("-k", type=int, help="The number of subsets to choose, if FILE does not say."),
    click.option(
        "--lower-bound", type=int, default=0, help="The lower bound λ of P_IP2; 0 by default."
    ),
    click.option(
        "--polytope",
        type=click.Choice(["monotone", "exact"]),
        default="monotone",
        show_default=True,
        help="monotone is P_IP2, with at most k subsets; exact is P_IP1, with exactly k.",
    ),
    click.option(
        "--integer", is_flag=True, help="Require every variable to be whole, whatever FILE says."
    ),
    click.option(
        "--project",
        metavar="NAMES",
        help='Keep only these variables, as in "x*,y1", where * stands for any characters.',
    ),
)


@dataclass(frozen=True)
class Choice:
    """The options that say which polyhedron a file stands for."""

    k: int | None
    lower_bound: int
    polytope: str
    integer: bool
    project: str | None
    reading: dict[str, Any]

    def open(
        self, file: str, *, relax: bool = False, point: str | None = None
    ) -> tuple[Polyhedron, bool]:
        """The polyhedron that the file describes or, if it is a kMIS instance, one of its two.

        ``relax`` asks for the relaxation of a model, and the second result says whether there was
        one. ``point`` is the text of a point that is to be read in the polyhedron's variables.
        """
        text, source = (None, file) if "format" in self.reading else _model_text(file)
        if text is None:
            chosen, relaxed = self._of_instance(source), False
        else:
            chosen, relaxed = self._of_model(text, file, relax, point)
        return (chosen if self.project is None else chosen.project(self.project)), relaxed

    def _of_instance(self, file: str) -> Polyhedron:
        from kmis.polyhedra import KmisPolytope

        instance = read_file(file, self.reading)
        chosen = KmisPolytope(instance, self.k, lower_bound=self.lower_bound, kind=self.polytope)
        if self.lower_bound != chosen.lower_bound:
            click.echo("Note: P_IP1 does not depend on the lower bound.", err=True)
        return chosen

    def _of_model(
        self, text: str, file: str, relax: bool, point: str | None
    ) -> tuple[Polyhedron, bool]:
        from kmis.polyhedra.files import naming, polytope_of, read_contents

        for_instances = self.k is not None or self.lower_bound or self.polytope != "monotone"
        if for_instances or any(self.reading.values()):
            raise click.UsageError(
                f"-k, --lower-bound, --polytope and the options for reading sets are for kMIS "
                f"instances, and {file} describes a polytope itself"
            )
        with naming(file):
            found = read_contents(text, file)
            for note in found.notes:
                click.echo(f"Note: {printable(note)}.", err=True)
            if point is not None and point != "optimum":
                found.check_point(point)
            relaxed = relax and found.continuous is not None
            return polytope_of(found, Path(file).name, integer=self.integer, relax=relaxed), relaxed


def polytope_options(function: Callable[..., None]) -> Callable[..., None]:
    """Add the options of a :class:`Choice`, which the command gets as ``choice``."""

    @wraps(function)
    def with_choice(**options: Any) -> None:
        chosen = {field.name: options.pop(field.name) for field in fields(Choice)}
        function(choice=Choice(**chosen), **options)

    command = reading_options(with_choice)
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def _model_text(file: str) -> tuple[str | None, str]:
    """The text if it is that of a model or a polytope, and the path at which to read it again."""
    from kmis.polyhedra.files import format_of, naming

    source = "-" if Path(file).is_fifo() or Path(file).is_char_device() else file
    try:
        with naming(file):
            data = read_bytes(file)
            if source == "-":  # a pipe can be read only once
                sys.stdin = io.TextIOWrapper(io.BytesIO(data))
            text = decode(data)[0]
    except KmisError:
        if format_of("", file):
            raise
        text = ""  # It may be a workbook; if not, the reader of sets will say what is wrong.
    return text if format_of(text, file) else None, source
