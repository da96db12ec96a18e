"""A title, a header or a remark never passes for a subset without a word."""

import pytest

from kmis import KmisError
from tests.io.advice import followed, spelled, with_flags

pytestmark = pytest.mark.usefixtures("flags")
PAIRS = "Abba,x\nAbba,y\nBlur,x\nCream,y\n"
SETS = "Abba,x,y,z\nBlur,x,y\nCream,y,z,w\n"
MATRIX = "band,p,q\nAbba,1,1\n{}Blur,1,0\nCream,0,1\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Band,Fan\n{PAIRS}Anzahl,4\n", "'Anzahl 4' shares no label"),
        ("Band,Fan\n-,-\n" + PAIRS, "'- -' shares no label"),
        ("Band,Fan\ntext,text\n" + PAIRS, "'text text' shares no label"),
        ("A: 1 2\nB: 2 3\nC: 1 3\nSource: our own survey\n", "'Source our own survey' shares no"),
        ("1 2 3 4 5\n2 3\nsecond half of it\n1 3 4\n2 4\n", "'second half of it' shares no label"),
        ("all we bought in may and tea\ntea fig\nfig oat tea\noat fig\n", "line 1 may be a title"),
        ("Band,Fans\n" + SETS + "Band,Fans\nDoors,x,z\n", "line 5 repeats the header"),
        (MATRIX.format("Older bands,,\n"), "line 3 holds only 'Older bands'"),
        ("A: x, y\nB: y, z\nC: x\nSource: our own survey\n", "'Source our own survey' shares no"),
        ("Author: Jo\nDate: May\n\nAbba: x y\nBlur: y z\nCream: x\n", "above line 4 share no"),
        (f"{SETS}\nDrafted,by,jo\n", "last line, 'Drafted,by,jo', stands apart"),
        ("P,Q\nx,y\ny,z\nw,v\nu,\nSource: our own survey\n", "last line.*unlike the data"),
        ("A\tna\tx\ty\nB\tna\ty\nSource: our own survey\n", "last line.*unlike the data"),
        ("Abba x,y,z\nBlur y,z,w,v\nCream w,x\n", "end in a member; give --format lists"),
        ("P,Q\nx,y\ny,z\n,w\n,v\n\nSee overleaf\n", "line 7.*stands apart"),
    ],
)
def test_a_stray_line_is_refused(reading, text, cause):
    with pytest.raises(KmisError, match=cause):
        reading(text)


@pytest.mark.parametrize(
    "top", ["Gruppe,Hörer\n", "Fans of bands, spring, by club, final, draft\n\n", "Survey\n"]
)
def test_what_stands_above_sets_is_no_set(reading, top):
    assert spelled(reading(top + SETS)) == "Abba=xyz Blur=xy Cream=wyz"


WEIGHTED = "A 1 4\nA 2 9\nB 1 2\nB 3 4\n" * 3


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        (f"Spring survey\n{WEIGHTED}", "A=12 B=13"),
        (f"Date,2024-05-01\nBy,J. Doe\n\n{WEIGHTED.replace(' ', ',')}", "A=12 B=13"),
        ("All the fans that we saw\nBand p q r\nAbba 1 0 1\nBlur 0 1 1\n", "Abba=pr Blur=qr"),
        ("V1,V2\nS1,x\nS2,x\nS2,y\n", "S1=x S2=xy"),
        ("0,1\nA,1\nA,2\nB,1\n", "A=12 B=1"),
        ("S7,z\nS1,x\nS2,x\nS2,y\n", "S7=z S1=x S2=xy"),
        ("Item 1,Item 2,Item 3\na,b\na,c,d\na,b\n", "1=ab 2=acd 3=ab"),
        ("Items\nFig,Oat\nOat,Rye,Fig\nRye,Fig,Yam\n", "1=FigOat 2=FigOatRye 3=FigRyeYam"),
        ("101,102,103\na,b,c\nb,c,a\n,d,e\n,e,\n", "101=ab 102=bcde 103=ace"),
        ("film,genres\nJaws,x|y\n\nUp,y|z\nIt,x\n", "Jaws=xy Up=yz It=x"),
        ("3,5,8\nA,1,0,1\nB,0,1,1\n", "A=38 B=58"),
        (f"Band,Fan\n{PAIRS}band,fan\nDoors,x\n", "Abba=xy Blur=x Cream=y Doors=x"),
    ],
)
def test_what_stands_above_the_data_is_told_from_it(reading, text, sets):
    assert spelled(reading(text)) == sets


@pytest.mark.parametrize("row", ["a-ha,w", "10cc,w", "The Who,", "Doors,W"])
def test_one_odd_label_is_data(reading, row):
    assert reading(f"band,fan\n{PAIRS}{row}\n").instance.subsets[-1] == row.split(",")[0]


def test_a_row_of_units_is_no_pair(reading):
    assert spelled(reading("Band,Fan\n(name),(id)\n" + PAIRS)) == "Abba=xy Blur=x Cream=y"


def test_a_first_line_that_would_be_the_answer_for_one_set_is_asked_about(file):
    path = file("what we bought\nfig oat\noat rye fig\nrye fig\nrye\n")
    assert [followed(path, with_flags, i).instance.n_subsets for i in (0, 1)] == [4, 5]


def test_a_set_that_shares_nothing_is_kept_and_is_named_if_it_is_words(reading):
    worded, serial = reading(SETS + "Doors,gus,hal\n"), reading("S1,x,y\nS2,y,z,x\nS3,v,w\n")
    assert (worded.instance.n_subsets, serial.instance.n_subsets) == (4, 3)
    assert "'Doors gus hal' shares no label" in worded.warnings[0] and not serial.warnings


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("matrix", ",p,q,r\nAnn,x,,x\nBob,x,x,\nCy,,x,x\nEND\n"),
        ("columns", "Ann,Bob,Cy\np,q,p\nq,r,s\nr,p,\ns,,\nEOF,,\n"),
    ],
)
def test_a_mark_for_the_end_is_no_label_unless_the_layout_is_named(reading, layout, text):
    with pytest.raises(KmisError, match="only marks the end"):
        reading(text)
    instance = reading(text, format=layout).instance
    assert {"END", "EOF"} & {*instance.subsets, *instance.elements}
