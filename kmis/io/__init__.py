"""Families of sets in, results out.

A file becomes text (``kmis.text``). Text with a signature goes to its module in ``formats``, and
any other is split into cells and goes to the first layout in ``tables`` that it fits. Every reader
accounts for the whole file: a line or cell is used, or cannot change an intersection, or the file
is refused.
"""

from kmis.io.reader import load, read
from kmis.io.reading import Reading, ReadWarning
from kmis.io.request import FORMATS
from kmis.io.results import read_result
from kmis.io.writer import write

__all__ = ["FORMATS", "ReadWarning", "Reading", "load", "read", "read_result", "write"]
