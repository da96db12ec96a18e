"""Each format, the choice between them, bad input and limits."""

import gzip
import random
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import kmis
from kmis import KmisError
from kmis.examples import FESTIVAL_FILE
from kmis.io import codes, limits, load
from tests.io.advice import spelled

pytestmark = pytest.mark.usefixtures("flags")
MARKET = "%%MatrixMarket matrix coordinate pattern general\n"


@pytest.mark.parametrize(("top", "k"), [("3 4 3 2", 2), ("3 4 3", None)])
def test_benchmark_keeps_its_numbers_and_its_isolated_vertices(reading, top, k):
    instance = reading(f"{top}\n3 1\n1 2\n3 2\n", "toy.txt").instance
    assert (instance.subsets, instance.elements) == ((1, 2, 3), (1, 2, 3, 4))
    assert (instance.to_sets(), instance.k) == ({1: {2}, 2: set(), 3: {1, 2}}, k)
    assert instance.name == "toy"


@pytest.mark.parametrize(
    ("text", "options", "layout", "sets"),
    [
        ("2 2 0 1\n", {}, "benchmark", "1= 2="),
        ("2 2 3\n1 1\n1 1\n2 2\n", {}, "benchmark", "1=1 2=2"),
        ("2,2,3,1\n1,1,,\n1,2,,\n2,2,,\n", {}, "benchmark", "1=12 2=2"),
        ("1 2\n1 3\n2 3\n", {}, "pairs", "1=23 2=3"),
        ("1 2\n1 3\n2 3\n", {"format": "sets"}, "sets", "1=12 2=13 3=23"),
        ("1 2\n1 3\n2 3\n", {"transpose": True}, "pairs", "2=1 3=12"),
        ("# FromNode\tToNode\n1\t2\n1\t3\n", {}, "pairs", "1=23"),
        ("1::1::5::9\n1::2::3::9\n2::1::4::9\n", {}, "pairs", "1=12 2=1"),
        ("A,x\nA,y\nB,x\n", {}, "pairs", "A=xy B=x"),
        ("A,x\nB,y\nC,x\n", {}, "pairs", "A=x B=y C=x"),
        ("P,q\nA,x\nA,y\n", {"header": False}, "pairs", "P=q A=xy"),
        ("A,x\nA,y\nB,x\n", {"header": True}, "pairs", "A=y B=x"),
        ("A,x\nA,y\nB,x\n", {"subset": 2}, "pairs", "x=AB y=A"),
        ("A,x\nA,y\nB,x\n", {"subset": "2", "element": "1"}, "pairs", "x=AB y=A"),
        ("band,fan\nA,x\nA,y\n", {"subset": "fan"}, "pairs", "x=A y=A"),
        ("A~x\nA~y\n", {"delimiter": "~"}, "pairs", "A=xy"),
        ("#tag,x\n#tag,y\nB,x\n", {}, "pairs", "#tag=xy B=x"),
        ("[red],x\n[red],y\n", {}, "pairs", "[red]=xy"),
        ("go:1\tx\ngo:2\tx\ngo:1\ty\n", {}, "pairs", "go:1=xy go:2=x"),
        ("Gruppe,Hörer\nA,x\nA,y\n", {}, "pairs", "A=xy"),
        ("A,x,5\nA,y,3\nB,x,4\n", {}, "pairs", "A=xy B=x"),
        ("1 2 3\n1 2 4\n2 3 4\n", {}, "sets", "1=123 2=124 3=234"),
        ("a,b,c\nb,a,d\nc,d,a\n", {}, "sets", "1=abc 2=abd 3=acd"),
        ("Shopping list\na b c\nb c\na d\n", {}, "sets", "1=abc 2=bc 3=ad"),
        ("A\tx,y\nB\ty,z\nC\tx\n", {}, "lists", "A=xy B=yz C=x"),
        ("set,items\nA,\"['x', 'y']\"\nB,\"['y', 'z']\"\n", {}, "lists", "A=xy B=yz"),
        ("A,1,2,3,4\nB,2\nC,3,1\nD,0,2,3\n", {}, "sets", "A=1234 B=2 C=13 D=023"),
        ("u,v\n1,1\n1,2\n2,1\n", {}, "pairs", "1=12 2=1"),
        ("Survey, 2024\nact,attendee\nA,x\nA,y\nB,x\n", {}, "pairs", "A=xy B=x"),
        (
            "Wars: IV,x\nTrek: II,x\n",
            {"name": "a.csv", "header": False},
            "pairs",
            "Wars: IV=x Trek: II=x",
        ),
        ("id,a,b\n0,1,0\n1,1,1\n", {}, "matrix", "0=a 1=ab"),
        ("1 2 3\n1 2\n1 3\n2 3\n", {}, "sets", "1=123 2=12 3=13 4=23"),
        ("1 0 1\n0 1 1\n", {}, "matrix", "1=13 2=23"),
        ("a,b,c\n1,0,1\n0,1,1\n", {}, "matrix", "1=ac 2=bc"),
        ("A,1,0,1\nB,0,1,1\n", {}, "matrix", "A=13 B=23"),
        (",0,1\n0,1,1\n1,0,1\n", {}, "matrix", "0=01 1=1"),
        ('"a" "b"\n"A" 1 0\n"B" 1 1\n', {}, "matrix", "A=a B=ab"),
        ("gene,a,b\nA,1,0\nB,1,1\n", {"transpose": True}, "matrix", "a=AB b=B"),
        ("gene,a,b,c\nA,1,0,0\nB,0,0,0\nC,1,1,0\n", {}, "matrix", "A=a B= C=ab"),
        ("1 2 3\n1 2\n2 3\n1 2 4\n", {}, "sets", "1=123 2=12 3=23 4=124"),
        ("1 3 5 7 9\n2 3 5 8 9\n", {}, "sets", "1=13579 2=23589"),
        ("a b c\nb c\na d\n", {}, "sets", "1=abc 2=bc 3=ad"),
        ("a,b,c\nb,c,\nd,,\n", {}, "sets", "1=abc 2=bc 3=d"),
        ("A a b c\nB b c\nC a\n", {}, "sets", "A=abc B=bc C=a"),
        ("A a b c\nB b c\n", {"row_labels": False}, "sets", "1=Aabc 2=Bbc"),
        ("7 1 2 3\n8 2 3\n", {"row_labels": True}, "sets", "7=123 8=23"),
        ("set,members\nA,a,b,c\nB,b,c\n", {}, "sets", "A=abc B=bc"),
        ("A: a, b\nB: b\nC:\n", {}, "sets", "A=ab B=b C="),
        ("A = {1, 2}\nB = {2}\n", {}, "sets", "A=12 B=2"),
        ("{1, 2}\n{2, 3}\n", {}, "sets", "1=12 2=23"),
        ('{"A": [1, "2"], "B": [2], "C": []}', {}, "json", "A=12 B=2 C="),
        ('{"A": [1], "A": [2, null]}', {}, "json", "A=12"),
        ("[[1, 2, 3], [2]]", {}, "json", "1=123 2=2"),
        ('[["A", 1], ["A", 2]]', {"format": "pairs"}, "pairs", "A=12"),
        ('[{"s": "A", "e": 1}, {"e": 2, "s": "A"}]', {}, "pairs", "A=12"),
    ],
)
def test_layouts(reading, text, options, layout, sets):
    found = reading(text, **options)
    assert (found.format, spelled(found)) == (layout, sets)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("band,fan\nA,x\nB,y\nC,x\n", "every subset has just one element; --subset"),
        (",a,b\nA,1,\nB,0,1\n", "line 2: an empty cell was read as 0"),
        ("band,fan\nA,x\nA,#REF!\nB,x\n", "'#REF!' hold no label"),
        ("band,fan\nA,x\nA,y\nB,x\nSee overleaf\n", "line 5: a single cell"),
    ],
)
def test_what_is_skipped_gets_a_warning(reading, text, said):
    assert [warning for warning in reading(text).warnings if said in warning]


def test_a_first_pair_whose_labels_recur_only_far_below_is_no_header(reading):
    found = reading("Ann,rock\n" + "Bo,jazz\n" * 5000 + "Ann,jazz\n")
    assert found.instance.to_sets() == {"Ann": {"rock", "jazz"}, "Bo": {"jazz"}}


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        ("", {}, "is empty"),
        (" \n\n", {}, "is empty"),
        ("# nothing\n", {}, "nothing but comments"),
        ("band,fan\n", {}, "holds no pairs"),
        ("this is not an instance\n", {}, "only one line"),
        ("dear reader\nthis is not data at all\n", {}, "cannot tell the layout"),
        (bytes(range(256)), {}, "not text"),
        ("<!DOCTYPE html>\n<html>", {}, "web page"),
        (b"\xd0\xcf\x11\xe0 old", {}, "save it as xlsx"),
        (b"PK\x03\x04 cut short", {}, "workbook is damaged"),
        (gzip.compress(b"a,b\n" * 99, mtime=0)[:-9], {}, "cut short"),
        ("2 2 3 1\n1 1\n2 2\n", {}, "declares 3 edges, but the file has 2"),
        ("2 2 1 1\n1 1\n2 2\n", {}, "declares 1 edges, but the file has 2"),
        ("3 3 5 2\n", {}, "declares 5 edges"),
        ("2 2 2 1\n1 1\n3 2\n", {}, "line 3, '3 2', contradicts.*subsets are numbered 1 to 2"),
        ("2 2 2 1\n1 1\n\n2 0\n", {}, "line 4, '2 0', contradicts.*elements"),
        ("2 2 2 1\n1 1\n2 x\n", {}, "line 3, '2 x', should hold 2 whole numbers"),
        ("2 2 2 1\n1 1\n2\n", {}, "line 3"),
        ("2 2 1 1\n1 1 1\n", {"format": "benchmark"}, "line 2"),
        ("2 2 1 1\n1 99999999999999999999\n", {}, "line 2"),
        ("2 x 2 1\n1 1\n2 2\n", {}, "line 1 should hold the whole numbers"),
        ("-2 2 1 1\n1 1\n", {}, "declares -2 subsets"),
        ("2 2 1 3\n1 1\n", {}, "k = 3"),
        ("2 2 1 0\n1 1\n", {}, "k = 0"),
        ("2 2 1 1\n1 1\n", {"subset": "a"}, "--transpose"),
        ("band,fan\nA,x\nEarth, Wind,x\n", {}, "line 3 has 'x' outside.*quotes"),
        ("band,fan\nA,x\n", {"subset": "bnad"}, "unknown column 'bnad'.*band, fan"),
        ("band,fan\nA,x\n", {"subset": 3}, "no column 3"),
        ("band,fan\nA,x\n", {"subset": "fan", "element": "FAN"}, "same column"),
        ("band,fan,fan\nA,x,y\n", {"element": "fan"}, "both named"),
        ("band,fan\nA,x\n", {"format": "csv"}, "unknown format"),
        ("band,fan\nA,x\n", {"encoding": "klingon"}, "unknown encoding"),
        ("band,fan\nA,x\n", {"sheet": "a"}, "not a workbook"),
        ("band,fan\nA,x\n", {"header": 0}, "True, False or None"),
        ("band\nThe Who\nMuse\n", {"name": "one.csv"}, "only one column"),
        ("0 1\n1 1\n1 0\n", {}, "--format pairs.*--format matrix"),
        ("5 1 9\n2 8 3\n9 4 1\n", {}, "--format pairs.*--format sets"),
        (",a,b\nA,1,0\nB,2,1\nC,0,1\n", {}, "line 3, column 2 holds '2'"),
        ("gene,hot,cold\nA,0.3,2.5\nB,1.2,0.7\n", {}, "holds '0.3'"),
        (",a,b,c\nA,1,0,1\nB,1,1\nC,0,1,1\n", {}, "line 3 has 3 cells"),
        ("gene,a,b\nA,1,0\nA,1,1\nB,0,1\n", {}, "repeats the row label 'A'"),
        (",a,a\nA,1,0\nB,1,1\n", {}, "two columns are named 'a'"),
        ('{"A": [1,]}', {}, "line 1, column .* not valid JSON"),
        ('{"A": "xy"}', {}, "'A' should be a list"),
        ('{"A": [[1]]}', {}, "where a label should be"),
        ("{}", {}, "no subsets"),
        ("[[1, 2], [2, 3]]", {}, "--format pairs or --format sets"),
        ("[" * 100_000, {}, "nested too deeply"),
        (MARKET + "2 2 2\n1 1\n", {}, "declares 2 entries"),
        (MARKET + "2 2 1\n1 3\n", {}, "line 3.*contradicts"),
        (MARKET.replace("pattern", "complex") + "1 1 0\n", {}, "real, integer or pattern"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_gets_one_message_that_names_file_and_cause(reading, content, options, said):
    with pytest.raises(KmisError, match=said) as caught:
        reading(content, **options)
    assert "\n" not in str(caught.value)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(KmisError, match=path.name):
            kmis.read(path)


@settings(max_examples=100)
@given(st.lists(st.sampled_from([*'01112 ,,;\t\n\n\n"#:ax{}', "band", "Total", "é"]), max_size=30))
def test_no_text_crashes_the_reader(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "noise.txt"
    path.write_bytes("".join(pieces).encode())
    for layout in (None, *kmis.io.FORMATS):
        try:
            assert load(path, format=layout).instance.n_subsets >= 1
        except KmisError as error:
            assert str(error).startswith(str(path))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrix_market_as_scipy_writes_it(tmp_path, symmetry, dense):
    matrix = np.random.default_rng(0).integers(0, 2, (6, 9 if symmetry == "general" else 6))
    if symmetry != "general":
        matrix = matrix + matrix.T if symmetry == "symmetric" else matrix - matrix.T
    stored = matrix if dense else sparse.coo_array(matrix)
    scipy.io.mmwrite(tmp_path / "m.mtx", stored, comment="a comment", symmetry=symmetry)
    assert (load(tmp_path / "m.mtx").instance.dense() == (matrix != 0)).all()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook_with_notes_a_title_and_a_margin(tmp_path):
    rows = [["Survey"], [], [None, "Band", "Fan"], [None, "NA", 12.0], [], [None, "NA", "007"]]
    path = workbook(tmp_path / "a.xlsx", notes=[["Read me"], ["Made in May"]], data=rows)
    found = load(path)
    assert found.instance.to_sets() == {"NA": {"12", "007"}}
    assert "'data'" in found.notes[0]


def test_workbook_sheets_are_chosen_by_name_number_or_columns(tmp_path):
    pairs, matrix = [["band", "fan"], ["A", "x"]], [[None, "a", "b"], ["B", True, 0], ["C", 1, 1]]
    path = workbook(tmp_path / "a.xlsx", Grid=matrix, Pairs=pairs)
    assert spelled(load(path)) == "B=a C=ab" and "--sheet" in load(path).notes[0]
    with pytest.raises(KmisError, match="'One', 'Two' all hold tables; give --sheet"):
        load(workbook(tmp_path / "b.xlsx", One=matrix, Two=matrix))
    for options in ({"sheet": "pairs"}, {"sheet": 2}, {"subset": "band"}):
        assert (spelled(load(path, **options)), load(path, **options).warnings) == ("A=x", ())
    with pytest.raises(KmisError, match="unknown sheet.*Grid, Pairs"):
        load(path, sheet="other")


def test_a_merged_cell_labels_all_its_rows(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", data=[["band", "fan"], ["A", "x"], [None, "y"], ["B", "y"]]
    )
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path)
    assert (spelled(load(path)), load(path).warnings) == ("A=xy B=y", ())


def test_workbook_cells_are_read_as_they_look(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=[["band", "fan"], ["=1+1", 7], ["=2+2", 7]])
    book = openpyxl.load_workbook(path)
    book.active["B2"].number_format = "000"
    book.save(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            text = text.replace(b"1+1</f><v>", b"1+1</f><v>2")
            new.writestr(name, text.replace(b"2+2</f><v>", b"2+2</f><v>4"))
    assert load(tmp_path / "b.xlsx").instance.to_sets() == {"2": {"007"}, "4": {"7"}}
    with pytest.raises(KmisError, match="cell A2 has no stored value"):
        load(path)


@pytest.mark.parametrize("top", ["1000000000 1000000000 1 1", MARKET + "1000000000 1000000000 1"])
def test_a_huge_header_is_refused_before_memory_is_taken(reading, top):
    tracemalloc.start()
    with pytest.raises(KmisError, match="past the limit of 10,000,000"):
        reading(top + "\n1 1\n")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MAX_LABELS", "".join(f"a,{i}\n" for i in range(200))),
        ("MAX_PAIRS", "a,1\n" * 200),
        ("MAX_DOCUMENT_BYTES", '{"a": [' + "1, " * 99 + "1]}"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_limits(reading, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(KmisError, match="past the limit of 100"):
        reading(content)


def test_the_compiled_table_numbers_labels_in_order_of_appearance(monkeypatch):
    rng = random.Random(0)
    pool = [f"{rng.choice(['', ' ', 'é', 'é'])}{i}" for i in range(3000)] + ["", " ", "'=1"]
    batches = [rng.choices(pool, k=rng.choice([1, 50, 2000])) for _ in range(30)]
    monkeypatch.setattr(codes, "COMPILED_FROM_CELLS", 100)
    monkeypatch.setattr(codes, "COMPILED_FROM_LABELS", 10)
    coder = codes.Coder()
    for batch in batches:
        coder.add(batch)
    cells, (words, found) = sum(batches, []), coder.raw()
    assert words == list(dict.fromkeys(["", *cells])) and [words[c] for c in found] == cells
    assert coder._table.count > 2000


def test_a_small_file_loads_no_heavy_library():
    heavy = "{'pandas', 'numba', 'cvxpy', 'networkx', 'openpyxl', 'matplotlib'}"
    script = f"import sys, kmis; kmis.read(sys.argv[1]); print({heavy} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", script, FESTIVAL_FILE], capture_output=True)
    assert run.stdout.strip() == b"set()"


def test_last_fm(shared_data):
    found = load(shared_data / "lastfm-2k" / "user_artists.dat", "artistID", "userID")
    instance = found.instance
    assert (instance.n_subsets, instance.n_elements, instance.n_edges) == (17_632, 1_892, 92_834)
    assert found.warnings == ()
    path = shared_data / "lastfm-2k" / "artists.dat"
    names = load(path, "id", "name").instance
    assert names.n_edges == 17_632 and '"Weird Al" Yankovic' in names.elements


@pytest.mark.slow
def test_the_literature_benchmark(shared_data):
    paths = sorted((shared_data / "literature" / "instances").iterdir())
    assert len(paths) == 238
    for path in paths:
        n, m, _, k, *ends = map(int, path.read_text().split())
        expected = np.zeros((n, m), dtype=bool)
        expected[np.array(ends[::2]) - 1, np.array(ends[1::2]) - 1] = True
        found = load(path)
        assert (found.instance.dense() == expected).all()
        assert (found.instance.k, found.warnings) == (k, ())
