"""A file as people really save it gives the same instance as the clean one."""

import bz2
import codecs
import gzip
import json
import lzma
import unicodedata

import pytest

import kmis
from kmis.io import ReadWarning, load

pytestmark = pytest.mark.usefixtures("flags")
SETS = {
    "Björk": {"007", "NA", "Zoë"},
    "None": {"007", "7", "Zoë"},
    "The Band": {"NA", "7", "Zoë", "null"},
    "=1+1": {"007", "null"},
}
ELEMENTS = ["007", "7", "NA", "Zoë", "null"]
ROWS = {
    "pairs": [["band", "fan"]] + [[s, e] for s in SETS for e in sorted(SETS[s])],
    "matrix": [["", *ELEMENTS]] + [[s, *(str(int(e in SETS[s])) for e in ELEMENTS)] for s in SETS],
    "sets": [[s, *sorted(SETS[s])] for s in SETS],
}


def delimited(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


NUMBERED = {1: {1, 2}, 2: {2, 3}, 3: {1, 2, 3}}
EDGES = "".join(f"{u} {v}\n" for u in NUMBERED for v in NUMBERED[u])
SAMPLES = {f"{name}.csv": (delimited(rows), SETS) for name, rows in ROWS.items()} | {
    "sets.json": (
        json.dumps({s: sorted(SETS[s]) for s in SETS}, ensure_ascii=False, indent=1),
        SETS,
    ),
    "named.txt": (
        "".join(f"{s[1:] if s[0] == '=' else s}: {' '.join(SETS[s])}\n" for s in SETS),
        {s.lstrip("="): members for s, members in SETS.items()},
    ),
    "fimi.dat": ("1 2 5\n2 3\n1 2 3 4\n", {1: set("125"), 2: set("23"), 3: set("1234")}),
    "benchmark.txt": ("3 3 7 2\n" + EDGES, NUMBERED),
    "market.mtx": ("%%MatrixMarket matrix coordinate pattern general\n3 3 7\n" + EDGES, NUMBERED),
}
SAVED = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "doubled-cr": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no-final-newline": lambda text: text.rstrip().encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", "\n  \n", 2) + "\n\n").encode(),
    "trailing-spaces": lambda text: text.replace("\n", " \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}
ARRANGED = {
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "bars": lambda rows: delimited(rows, "|"),
    "spaces-around-cells": lambda rows: delimited(rows, " , "),
    "quote-all": lambda rows: delimited([[f'"{cell}"' for cell in row] for row in rows]),
    "padded-quotes": lambda rows: delimited([[f' "{cell}" ' for cell in row] for row in rows]),
    "no-break-spaces": lambda rows: delimited(rows).replace(" ", "\xa0"),
    "excel-hint": lambda rows: "sep=;\n" + delimited(rows, ";"),
    "trailing-delimiter": lambda rows: delimited([[*row, ""] for row in rows]),
    "left-margin": lambda rows: delimited([["", *row] for row in rows]),
    "rows-of-delimiters": lambda rows: delimited([*rows[:3], ["", ""], *rows[3:], ["", ""]]),
}
TITLES = ["Festival survey\n", "Festival survey,,\n,,\n", "# Exported: Jan 5, 2024\n# by hand\n"]


def saved(tmp_path, content, name="data.csv"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_however_it_is_saved(tmp_path, name, way):
    text, expected = SAMPLES[name]
    found = load(saved(tmp_path, SAVED[way](text), name))
    assert found.instance.to_sets() == expected
    assert bool(found.warnings) == (way == "cp1252" and not text.isascii())


@pytest.mark.parametrize("way", ARRANGED)
@pytest.mark.parametrize("layout", ROWS)
def test_every_table_however_it_is_delimited(tmp_path, layout, way):
    found = load(saved(tmp_path, ARRANGED[way](ROWS[layout])))
    assert (found.format, found.instance.to_sets(), found.warnings) == (layout, SETS, ())


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("layout", ROWS)
def test_a_title_is_skipped_with_a_warning(tmp_path, layout, title):
    path = saved(tmp_path, title + delimited(ROWS[layout]))
    with pytest.warns(ReadWarning, match="title or comment.*--skip-rows"):
        assert kmis.read(path).to_sets() == SETS
    exact = load(path, skip_rows=title.count("\n"))
    assert (exact.instance.to_sets(), exact.warnings) == (SETS, ())


@pytest.mark.parametrize("name", ["fimi.dat", "benchmark.txt", "named.txt"])
def test_a_title_above_lines_of_text(tmp_path, name):
    text, expected = SAMPLES[name]
    found = load(saved(tmp_path, "Made for the class of spring\n" + text, name))
    assert found.instance.to_sets() == expected
    assert "title" in found.warnings[0]


def test_a_title_as_wide_as_the_table(tmp_path):
    text = "Festival, spring\n" + delimited(ROWS["pairs"])
    assert load(saved(tmp_path, text)).instance.to_sets() == SETS


def test_column_names_in_another_case_order_and_spelling(tmp_path):
    rows = [["Plays", " FAN ID", "Band_Name "]] + [["1,5", e, s] for s, e in ROWS["pairs"][1:]]
    found = load(saved(tmp_path, "Report\n" + delimited(rows, ";")), "bandName", "fan_id")
    assert found.instance.to_sets() == SETS
    assert (found.subsets_from, found.notes) == (
        "column 'Band_Name'",
        ("columns not used: 'Plays'",),
    )


def test_repeated_pairs_count_once_and_are_reported(tmp_path):
    found = load(saved(tmp_path, delimited(ROWS["pairs"] + ROWS["pairs"][2:5])))
    assert found.instance.to_sets() == SETS
    assert "3 dropped" in found.notes[0]


@pytest.mark.parametrize(
    ("extra", "said"),
    [
        ("Björk,\n", "line 14: the subset or the element is missing"),
        ("Total,\n", "line 14: a row of totals"),
        ("# the end\n", "line 14 as a title or comment"),
        ("band,fan\n", "column names appear again"),
    ],
)
def test_a_row_that_is_no_pair_is_reported(tmp_path, extra, said):
    found = load(saved(tmp_path, delimited(ROWS["pairs"]) + extra))
    assert found.instance.to_sets() == SETS
    assert [warning for warning in found.warnings if said in warning]


@pytest.mark.parametrize("corner", ['"",', ""], ids=["pandas", "R"])
def test_row_numbers_are_not_the_subsets(tmp_path, corner):
    rows = [[str(i), *row] for i, row in enumerate(ROWS["pairs"][1:], 1)]
    path = saved(tmp_path, f'{corner}"Gruppe","Hörer"\n' + delimited(rows))
    assert load(path).instance.to_sets() == SETS


@pytest.mark.parametrize("layout", ROWS)
def test_a_markdown_fence(tmp_path, layout):
    found = load(saved(tmp_path, f"```csv\n{delimited(ROWS[layout])}```\n"))
    assert found.instance.to_sets() == SETS


def test_extra_columns_and_totals_around_a_matrix(tmp_path):
    top, *body = ROWS["matrix"]
    rows = [[*top, "Remarks", "Total"], *([*row, "checked by hand", "3"] for row in body)]
    found = load(saved(tmp_path, delimited([*rows, ["Total", "3", "2", "2", "3", "2", "", "12"]])))
    assert found.instance.to_sets() == SETS
    assert "'Remarks', 'Total'" in found.warnings[0] and "line 6" in found.warnings[1]


def test_a_matrix_with_its_labels_last(tmp_path):
    rows = [row[::-1] for row in ROWS["matrix"]]
    assert load(saved(tmp_path, delimited(rows))).instance.to_sets() == SETS


@pytest.mark.parametrize(
    ("yes", "no"), [("TRUE", "False"), ("x", ""), ("1.0", "0.0"), ("yes", "no")]
)
def test_other_spellings_of_zero_and_one(tmp_path, yes, no):
    top, *body = ROWS["matrix"]
    rows = [top, *([name, *(yes if c == "1" else no for c in cells)] for name, *cells in body)]
    found = load(saved(tmp_path, delimited(rows)))
    assert (found.instance.to_sets(), found.warnings) == (SETS, ())


@pytest.mark.parametrize("delimiter", ",\t")
def test_bare_quotes_stay_in_labels_and_swallow_no_rows(tmp_path, delimiter):
    names = ['"Odd Al" Smith', "Royce 5'9\"", '"Heroes', 'The "K"', "Plain"]
    rows = [["band", "fan"]] + [[name, fan] for name in names for fan in "ab"]
    found = load(saved(tmp_path, delimited(rows, delimiter)))
    assert found.instance.to_sets() == {name: {"a", "b"} for name in names}


def test_quoted_cells_hold_delimiters_quotes_and_line_breaks(tmp_path, monkeypatch):
    monkeypatch.setattr("kmis.io.lines.CHUNK", 7)
    text = 'band,fan\n"Earth, Wind",a\n"Say ""hi""",a\n"two\nlines",a\n"two\nlines",b\n'
    found = load(saved(tmp_path, text))
    assert found.instance.to_sets() == {
        "Earth, Wind": {"a"},
        'Say "hi"': {"a"},
        "two\nlines": {"a", "b"},
    }


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1251", ["Ночные снайперы", "Машина времени", "Гражданская оборона"]),
        ("cp932", ["東京の音楽隊", "さくらバンド", "青い空と海"]),
    ],
)
def test_other_code_pages(tmp_path, page, names):
    rows = [["band", "fan"]] + [[name, fan] for name in names for fan in "ab"]
    path = saved(tmp_path, delimited(rows).encode(page))
    guessed, told = load(path), load(path, encoding=page)
    assert guessed.instance.subsets == told.instance.subsets == tuple(names)
    assert page in guessed.warnings[0] and "--encoding" in guessed.warnings[0]
    assert told.warnings == ()


def test_an_accent_far_down_a_code_page_file(tmp_path):
    text = "band,fan\n" + "".join(f"b{i % 7},f{i}\n" for i in range(20_000)) + "Björk,f1\n"
    assert load(saved(tmp_path, text.encode("cp1252"))).instance.subsets[-1] == "Björk"


def test_mixed_encodings_are_refused(tmp_path):
    content = "band,fan\nBjörk,a\n".encode() + "Björk,b\n".encode("cp1252")
    with pytest.raises(kmis.KmisError, match="mixes encodings"):
        load(saved(tmp_path, content))


@pytest.mark.parametrize("twin", ["SADE'S", "Sade’s", "Sade's.", "Ｓade's"])
def test_near_twins_are_kept_apart_and_reported(tmp_path, twin):
    found = load(saved(tmp_path, f"band,fan\nSade's,a\nSade's,b\n{twin},a\n"))
    assert found.instance.subsets == ("Sade's", twin)
    assert "kept apart" in found.warnings[0]
