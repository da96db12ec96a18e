"""A first line of numbers that gives the sizes of what follows."""

from kmis.errors import KmisError
from kmis.io.cells import is_number, is_whole
from kmis.io.request import Request, ambiguous, quoted
from kmis.io.tables.headers import has_headings
from kmis.io.tables.rows import column, usual_width
from kmis.io.tables.table import Row, Table


def past_sizes(table: Table, request: Request) -> Table:
    """The table without its line of sizes, if it has one, which must agree with the data."""
    top, body = table.head[0], table.head[1:]
    if not body or len(top.cells) > 4 or not all(is_whole(x) and int(x) > 0 for x in top.cells):
        return table
    sizes, data = list(map(int, top.cells)), table.below(1)
    width, even = usual_width(body), len({len(row.cells) for row in body}) == 1
    named = any(not any(map(is_number, column(body, c))) for c in range(min(2, width) or 2))
    if columns := _matrix_width(sizes, body):
        if len(sizes) >= max(3, columns):  # as long as a row, so it names the columns or is data
            return table
        count, height = data.count_rows(), sizes[sizes[:2][-1] != columns]
        if count not in (height, height + 1):
            if len(sizes) >= width - 1:
                return table
            raise _contradiction(top, count)
        if request.header is None:
            request.header = count > height
        if request.row_labels is None:
            request.row_labels = len(body[-1].cells) > columns
        request.format = request.format or "matrix"
    elif not named:
        if request.format is None and len(body) > 5 and len(sizes) < 4:
            _refuse_doubtful(top, data, sizes)
        return table
    elif width == 2 and even and len(sizes) > 2:
        count = data.count_rows()
        if count - has_headings(body[0]) not in (sizes[2], max(sizes)) and count - 1 != sizes[2]:
            raise _contradiction(top, count)
        if request.header is None:
            request.header = count not in (sizes[2], max(sizes))
        request.k = sizes[3] if len(sizes) == 4 else None
    elif even and width > len(sizes) > 1 or data.count_rows() not in sizes:
        return table
    request.notes.append(f"line {top.line} gives the sizes")
    return data


def _matrix_width(sizes: list[int], body: list[Row]) -> int:
    """The declared number of columns, if the rows hold that many numbers, zeros among them."""
    data = body[1:] or body
    for width in sizes[:2][::-1]:
        if width > 1 and {len(row.cells) for row in data} in ({width}, {width + 1}):
            cells = {cell for row in data for cell in row.cells[-width:]}
            if "0" in cells and all(map(is_number, cells)) and (width > 2 or len(cells) < 3):
                return width
    return 0


def _refuse_doubtful(top: Row, data: Table, sizes: list[int]) -> None:
    """Above lines of plain numbers, a line that counts them could also be data."""
    if max(sizes) >= len(data.head) and data.count_rows() in sizes:
        raise ambiguous(
            f"line {top.line}, {quoted(' '.join(top.cells))}, may give the sizes of what follows",
            (f"--skip-rows {top.line}", "it does"),
            (f"--skip-rows {top.line - 1}", "it is data"),
        )


def _contradiction(top: Row, count: int) -> KmisError:
    return KmisError(
        f"line {top.line} gives the sizes {quoted(' '.join(top.cells))}, but {count:,} rows "
        f"follow; if the file is whole, give --skip-rows {top.line}"
    )
