"""Files that are easy to misread give the right value, or a refusal that names the cause."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from kmis import KmisError
from kmis.cli import main
from tests.io.advice import spelled

pytestmark = pytest.mark.usefixtures("flags")
FAULTS = Path(__file__).parent / "faults"
with (FAULTS / "expected.csv").open(encoding="utf-8") as stream:
    EXPECTED = list(csv.reader(stream))[1:]


def solve(name, options):
    return CliRunner().invoke(main, ["solve", str(FAULTS / name), "--json", *shlex.split(options)])


@pytest.mark.parametrize(("name", "options", "value", "cause", "settling"), EXPECTED)
def test_the_files_of_the_folder(name, options, value, cause, settling):
    if cause:
        refused = solve(name, options)
        assert refused.exit_code != 0 and not refused.stdout
        assert re.search(cause, refused.stderr) and settling in refused.stderr
    assert json.loads(solve(name, f"{options} {settling}").stdout)["value"] == int(value)


MATRIX = "name,a,b,c\nA,1,0,1\nB,1,1,1\n"
READ = [
    ("F = {{1,2,3},{2,3}}", "1=123 2=23"),
    ("Let\nA = {1, 2}, B = {2,\n 3} and C = ∅.", "A=12 B=23 C="),
    ("S_1 = \\{1, 2\\}\nS_2 = \\{2, 3\\}", "S_1=12 S_2=23"),
    ("{'A': {'x', 'y'}, 'B': {'y'}}", "A=xy B=y"),
    ("A = {(1, 2), (3,4)}\nB = {(1,2)}", "A=(1,2)(3,4) B=(1,2)"),
    ("A: a, b, c;\nB: b, c;\nC: a, d.", "A=abc B=bc C=ad"),
    ("A = (1, 2, 3)\nB = (2, 3)", "A=123 B=23"),
    ("[1, 2, 3],\n[2, 3],", "1=123 2=23"),
    ("A -> x y // first\nB -> y z % second", "A=xy B=yz"),
    ("1 2 3 -1\n2 3 -1\n1 4 -1", "1=123 2=23 3=14"),
    ("1 2 3 0\n2 3 0\n1 4 5 6 0", "1=123 2=23 3=1456"),
    ("0 1 2\n0 2\n0 3 4 5", "1=012 2=02 3=0345"),
    ("a,b,c;\nb,c;\na,d,e,f;", "1=abc 2=bc 3=adef"),
    ("a,b,c,NA\nb,c,e,NA\na,d,e,f", "1=abc 2=bce 3=adef"),
    ("band,fan\nA,x\n# A,y\nB,x\nB,y", "A=x B=xy"),
    ('band,fan\nA,1000\nA,2\nB,"1,000"\nB,2.00\nC,1e+03', "A=10002 B=10002 C=1000"),
    ("fan,band\nx,A\n,B\ny,A", "x=AB y=A"),
    ("band,fan\nA,x\nA,y\n,x\nB,y", "A=xy B=y"),
    ("band,fan,city\nA,x,Rio\nA,y,Oslo\nB,x,Rio\nC,z,Rio", "A=xy B=x C=z"),
    ("band       fan\nThe Who    x\nThe Who    y\nMuse       x", "The Who=xy Muse=x"),
    (MATRIX + "C,0,1,0\nSumme,2,2,2", "A=ac B=abc C=b"),
    (MATRIX + "Total,1,1,0", "A=ac B=abc Total=ab"),
    (MATRIX + MATRIX.split("\n")[0] + "\nC,0,1,0", "A=ac B=abc C=b"),
    (",Drinks,,Food\n" + MATRIX + "C,0,1,0", "A=ac B=abc C=b"),
    ("name,a,b,Summe\nA,1,0,1\nB,1,1,2\nC,0,1,1", "A=a B=ab C=b"),
    ("name,a,b,c\n,(0/1),(0/1),(0/1)\nA,1,0,1\nB,1,1,1", "A=ac B=abc"),
    ("genres,film\nx|y,A\ny|z,B\nx,C", "A=xy B=yz C=x"),
    ("film,genres,year\nA,x|y,1975\nB,y|z,2009\nC,x,2017", "A=xy B=yz C=x"),
    (",0,1,2\n0,a,b,c\n1,b,,\n2,c,a,", "0=abc 1=b 2=ac"),
    ("name,x,y,z\nA,✓,✗,✓\nB,✓,✓,✗", "A=xz B=xy"),
    ("name,first,second,third\nA,a,b,c\nB,b,a,\nC,c,,\nD,a,c,", "A=abc B=ab C=c D=ac"),
    ('{"A": [1, 2]}\n{"B": [2, 3]}', "A=12 B=23"),
    ('{"sets": [[1, 2, 3], [1.0, 2]]}', "1=123 2=12"),
    ('[{"id": 7, "tags": ["x"]}, {"id": 8, "tags": null}, {"tags": ["x"], "id": 9}]', "7=x 8= 9=x"),
]
REFUSED = [
    ("A = {1, 2}\nB = {2, 3}\nC = 3, 4", "line 3: 'C = 3, 4' is no part of a set"),
    ("A = 1, 2, 3\nB = {2, 3}\nC = {3}", "written unlike the sets below"),
    ("A = {1, ..., 5}\nB = {2, 3}", "stands for several members"),
    ("A: 1-5\nB: 2 3\nC: 3 4", "'1-5' looks like"),
    ("A: a, b and c\nB: b, c\nC: a, c", "'b and c' may be several members"),
    ("A: a b c\nB: a, b, c\nC: d e", "'a b c' may be several members"),
    ("A: a; b; c\nB: a, b, c\nC: a; d", "'a, b, c' hold several labels"),
    ("A: x y\nB: z w\n   x y\nC: z", "line 3.*no name in front"),
    ("{'A': ['x', 'y'], 'B': ['y']}", "looks like a piece of prose or code"),
    ("(1, 2)\n(1, 3)\n(2, 3)", "may be pairs or sets"),
    ("1 2 3 #first\n4 5 #second\n1 5 7 8 2", "'#first' looks like"),
    ("a,b,c # first\nb,c # second\na,d,e,f", "'c # first' looks like"),
    ("band fan\nThe Who x\nThe Who y\nThe Cure x\nMuse x", "labels hold spaces"),
    ("band,fan\nA,x\nA,y\nB;x\nB,y", "line 4, 'B;x', has another delimiter"),
    ("band,fan\nA,x\nA,y # new\nB,x\nB,y", "'y' also stands as 'y # new'"),
    ("band,fan\nA,x\n#A,y\nB,x\nB,y", "'A' also stands as '#A'"),
    ("band,fan\nA,x\n% Off,x\nB,x", "line 3.*may be a comment or a row"),
    ('band,fan\nA,x\n",y\nB,x\n",y', "the quote on line 3"),
    ("band,fan\nA,1\nA,NA\nB,2\nB,NA", "'NA' stands several times"),
    ("band,fan\nA,x;y\nA,z\nB,y;z\nB,x", "'x;y' hold several labels"),
    ("band,fan\nA,x/y\nB,y/z\nC,x", "each subset has one row"),
    ("band,fan,likes\nA,x,1\nA,y,-1\nB,x,1\nC,z,1", "line 3 has '-1'"),
    ("band,fan,likes\nA,x,x\nA,y,\nB,x,x\nC,z,x", "line 3 has ''"),
    ("name,a,b,c\nA,1,ja,1\nB,1,ja,1\nC,0,nein,0", "line 2, column 3 holds 'ja'"),
    ("name,a,b,c\nA,1,0,detected\nB,1,1,not detected\nC,0,1,detected", "holds 'detected'"),
    ("name,a,b,c\nA,1,0,vorhanden\nB,1,1,\nC,0,1,vorhanden", "holds 'vorhanden'"),
    ("name,a,b,Total\nA,1,0,1\nB,0,1,1\nC,0,0,0", "'Total' holds the sums"),
    ('{"id": 1, "a": ["x"], "b": [1]}\n{"id": 2, "a": ["x"], "b": [1]}', "--element chooses"),
    ('[["A", "x", "p"], ["A", "y", "p"], ["B", "x", "q"]]', "--format pairs if they are its rows"),
]


@pytest.mark.parametrize(("text", "sets"), READ, ids=range(len(READ)))
def test_a_file_with_one_meaning_is_read(reading, text, sets):
    assert spelled(reading(text + "\n")) == sets


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_leftovers_are_refused_by_cause(reading, text, cause):
    with pytest.raises(KmisError, match=cause):
        reading(text + "\n")


def test_a_few_odd_names_among_thousands_are_labels(reading):
    names = [f"band {i}" for i in range(3000)] + ["Ann", "Bo", "Ann; Bo", "Ann & Bo", "Bo;", ":]"]
    pairs = "fan\tband\n" + "".join(f"{fan}\t{name}\n" for fan in "AB" for name in names)
    lines = "".join("\t".join(held) + "\n" for held in (names, names[1:], names[5:]))
    for text in (pairs, lines):
        assert set(reading(text).instance.elements) == set(names)


def test_a_fault_far_below_the_first_rows_is_found(reading):
    rows = "".join(f"b{i % 7},f{i},3\n" for i in range(3000))
    for last, cause in [("b1,f1,0", "line 3,002 has '0'"), ("b1,f1,3,4", "'4' outside")]:
        with pytest.raises(KmisError, match=cause):
            reading(f"band,fan,plays\n{rows}{last}\n")
