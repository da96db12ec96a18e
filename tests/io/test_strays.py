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
        ("Band,Fan\ntext,text\n" + PAIRS, "'text text' shares no label"),
        ("A: 1 2\nB: 2 3\nC: 1 3\nSource: our own survey\n", "'Source our own survey' shares no"),
        ("1 2 3 4 5\n2 3\nsecond half of it\n1 3 4\n2 4\n", "'second half of it' shares no label"),
        ("all we bought in may and tea\ntea fig\nfig oat tea\noat fig\n", "line 1 may be a title"),
        ("Band,Fans\n" + SETS + "Band,Fans\nDoors,x,z\n", "line 5 repeats the header"),
        (MATRIX.format("Older bands,,\n"), "line 3 holds only 'Older bands'"),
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
