"""Tables that hold more than 0 and 1, sets in columns and in files, and lines of sizes."""

import numpy as np
import pandas as pd
import pytest

import kmis
from kmis import KmisError
from kmis.io import load
from tests.io.advice import followed, spelled, with_flags, with_keywords

RNG = np.random.default_rng(0)
COUNTS = RNG.poisson(3, (40, 6)) * (RNG.random((40, 6)) < 0.6)
ROWS, COLUMNS = [f"r{i}" for i in range(40)], [f"s{j}" for j in range(6)]
FRAME = pd.DataFrame(COUNTS, index=ROWS, columns=COLUMNS)
NAMES = pd.DataFrame({c: [f"{c}_{r}" for r in ROWS] for c in COLUMNS}, ROWS).where(FRAME > 0, "")
PANGENOME = pd.DataFrame(
    {"Non-unique Gene name": "", "Annotation": [f"protein {r}" for r in ROWS], "QC": ""}, ROWS
).assign(**{"No. isolates": (FRAME > 0).sum(axis=1)})
TABLES = {
    "gene counts": FRAME.assign(Total=FRAME.sum(axis=1)).to_csv(sep="\t", index_label="Orthogroup"),
    "a row of totals": pd.concat([FRAME, FRAME.sum().to_frame("Total").T]).to_csv(),
    "OTUs": "# Constructed from biom file\n"
    + (FRAME * 1.0).assign(taxonomy="k__A; p__B").to_csv(sep="\t", index_label="#OTU ID"),
    "numbered OTUs": FRAME.set_axis(RNG.permutation(900)[:40]).to_csv(index_label="#OTU ID"),
    "years": FRAME.set_axis(range(2001, 2007), axis=1).to_csv(index_label="species"),
    "as R writes": FRAME.assign(Length=99).to_csv(sep=" ", index_label=False),
    "no row labels": FRAME.to_csv(index=False),
    "no labels": FRAME.to_csv(sep=" ", index=False, header=False),
    "shares": (FRAME / 50).to_csv(sep=";", decimal=",", index_label="taxon"),
    "NA for none": FRAME.clip(upper=1).replace(0, np.nan).to_csv(na_rep="NA"),
    "two words": FRAME.map(lambda n: "ja" if n else "nein").to_csv(index_label="trait"),
    "ticks": FRAME.map(lambda n: "seen" if n else "").to_csv(index_label="bird"),
    "UpSet": FRAME.clip(upper=1).assign(Votes=range(40), Mean=2.5).to_csv(index_label="Title"),
    "repeated labels": FRAME.set_axis(["a", "b"] * 20).assign(year=2020).to_csv(index_label="farm"),
    "labels last": FRAME.assign(name=ROWS).to_csv(index=False),
    "mothur": FRAME.assign(label=0.03, Group=ROWS, numOtus=6)[
        ["label", "Group", "numOtus", *COLUMNS]
    ].to_csv(sep="\t", index=False),
    "pangenome": PANGENOME.join(NAMES).to_csv(index_label="Gene", quoting=1),
    "orthogroups": NAMES.map(lambda x: x and f"{x}a, {x}b").to_csv(sep="\t", index_label="Group"),
}


@pytest.mark.parametrize("reader", [with_flags, with_keywords])
@pytest.mark.parametrize("kind", TABLES)
def test_the_advice_for_a_table_reads_it(file, kind, reader):
    assert np.array_equal(followed(file(TABLES[kind]), reader).instance.dense(), COUNTS > 0)


def test_a_count_far_below_the_sample_gets_the_same_advice(file):
    text = "id,a,b,c\n" + "".join(f"r{i},1,0,1\n" for i in range(1500)) + "last,0,2,0\n"
    assert followed(file(text), with_flags).instance.to_sets()["last"] == {"b"}


@pytest.mark.parametrize(
    ("text", "flags", "readings"),
    [
        ("Kunde,7,2,3\nA,0,9,9\nB,0,0,4\n", "--header", "A=23 B=3"),
        (
            "kit,a,b\n105,3,0\n113,0,5\n121,2,2\n135,0,1\n",
            "--row-labels",
            "105=a 113=b 121=ab 135=b",
        ),
    ],
)
def test_numbers_beside_counts_may_be_names(file, text, flags, readings):
    with pytest.raises(KmisError, match=f"all differ; give {flags}"):
        with_flags(file(text), "--present positive")
    assert spelled(with_flags(file(text), f"--present positive {flags}")) == readings


def test_measurements_get_no_advice_that_would_make_everything_present(reading):
    with pytest.raises(KmisError, match="turned into 0 and 1 first$"):
        reading((FRAME + 0.5).to_csv())


LINES = "1 2 3\n2 3\n1 4\n3 4 5\n1 5\n2 5\n"
ASKED = [
    ("id,band,fan\n1,A,x\n2,A,y\n3,B,x\n", ["A=xy B=x", "1=A 2=A 3=B"]),
    ("Name,Tea\nA,1\nB,0\nC,0\n", ["A=1 B=0 C=0", "A=Tea B= C="]),
    ("gene,cell,on\nA,x,1\nA,y,0\nB,x,1\n", ["A=x B=x", "A=xy B=x"]),
    ("A p 2\nA q 0\nB p 7\n", ["A=p B=p", "A=pq B=p"]),
    ("gene,cell,lab,on\nA,x,p,1\nA,y,q,0\nB,x,p,1\n", ["A=x B=x", "A=xy B=x"]),
    ("a,b,c\nA,x,sim\nA,y,não\nB,x,sim\nB,y,sim\n", ["A=x B=xy", "A=y B=", "A=xy B=xy"]),
    ("A;p,x\nA;q,y\nB;p,x\n", ["A=p,xq,y B=p,x", "A;p=x A;q=y B;p=x"]),
    ("n,title,genres\n1,A,x|y\n2,B,y|z\n3,C,x\n", ["1=xy 2=yz 3=x"]),
    ("P,Q\nx,y\ny,z\nw,v\n", ["P=wxy Q=vyz"]),
    ("gene,target\np,q\nq,r\ns,\nu,\n", ["gene=pqsu target=qr"]),
    ("P,Q,R\n1,2,3\n2,5,4\n3,6,\n7,,\n", ["P=1237 Q=256 R=34"]),
    ("6 5\n" + LINES, ["1=123 2=23 3=14 4=345 5=15 6=25", "1=56 2=123 3=23 4=14 5=345 6=15 7=25"]),
    ("3 3 6\n1 1 5\n1 2 5\n2 1 5\n2 3 1\n3 2 4\n3 3 2\n", ["1=12 2=13 3=23"]),
    ("2 a b\n1 a\n3 a b c\n2 b c\n", ["1=ab 2=a 3=abc 4=bc"]),
    ("1 5 2\n2 1\n3 1 2 7\n4 9\n5 3 1\n6 2 8 9\n", ["1=25 2=1 3=127 4=9 5=13 6=289"]),
    ("A,2,x,y\nB,1,x\nC,2,y,z\n", ["A=xy B=x C=yz", "A=2xy B=1x C=2yz"]),
    ("A,p,3\nA,q,2,Rio\nB,p,1\nB,r,1,Rio\nC,q,4,Oslo\n", ["A=pq B=pr C=q"]),
    ("gene,a,b\nA,1,0\nA,1,1\nB,0,1\n", ["1=a 2=ab 3=b"]),
]


@pytest.mark.parametrize("reader", [with_flags, with_keywords])
@pytest.mark.parametrize(("text", "readings"), ASKED, ids=range(len(ASKED)))
def test_each_offer_of_a_refusal_gives_what_it_says(file, reader, text, readings):
    assert [spelled(followed(file(text), reader, i)) for i in range(len(readings))] == readings


@pytest.mark.parametrize(
    ("text", "options", "sets"),
    [
        ("P,Q\nx,y\ny,z\n,w\n", {}, "P=xy Q=wyz"),
        (",P,Q\n0,x,y\n1,y,z\n2,NA,w\n", {}, "P=xy Q=wyz"),
        ("My lists\nP,Q\n1,2\n2,3\n", {"format": "columns"}, "P=12 Q=23"),
        ("x,y\ny,\n", {"format": "columns", "header": False}, "1=xy 2=y"),
        ("Item 1,Item 2,Item 3\na,b,c\nb,a,\nb,c,\nb,,\n", {}, "1=abc 2=ab 3=bc 4=b"),
        ("0,1,2\na,b,c\nb,a,\nb,c,\nb,,\n", {}, "1=abc 2=ab 3=bc 4=b"),
        ("site,species,year,count\nA,x,1,4\nA,y,1,0\nB,y,2,1\n", {}, "A=x B=y"),
        ("gene,sample,present\nA,x,no\nA,y,yes\nB,x,no\n", {}, "A=y B="),
        ("present,gene,cell\n1,A,p\n0,A,q\n1,B,q\n1,A,r\n", {}, "A=pr B=q"),
        ("user,item,rating\nA,x,0\nA,y,5\nB,x,0\n", {}, "A=xy B=x"),
        ("user,item,rating\nA,x,0\nA,y,5\nB,x,-1\n", {"present": "positive"}, "A=y B="),
        ("user,item,note\nA,x,\nA,y,ok\nB,x,so\n", {"present": "filled"}, "A=y B=x"),
        ("n,u,v\n1,A,x\n2,A,y\n", {"drop_columns": 1, "subset": 3, "element": 2}, "x=A y=A"),
        ("id,a,b,c,d\nA,1,7,8,0\nB,1,7,9,1\n", {"drop_columns": "B..c"}, "A=a B=ad"),
        ('id,a,"b,c",d\nA,1,1,0\nB,1,0,1\n', {"drop_columns": ["b,c", 1]}, "1=a 2=ad"),
        ("id,a,b\nA,0,NA\nB,,x\n", {"present": "filled"}, "A=a B=b"),
        ("2 3\n1 1 0\n0 1 1\n", {}, "1=12 2=23"),
        ("2 5 4\n1 1 0 0 0\n0 1 0 0 1\n", {}, "1=12 2=25"),
        (
            "3,4,5,6\n0,2,1,3\n2,9,0,5\n0,3,0,0\n0,3,0,3\n",
            {"present": "positive"},
            "1=456 2=346 3=4 4=46",
        ),
        ("u,v\nA,['x']\nB,\"['y', 'x']\"\nC,['y']\n", {}, "A=x B=xy C=y"),
        ("A,x\nB,x y\nC,y z\n", {"format": "lists"}, "A=x B=xy C=yz"),
        ("3\n1 1 0\n0 1 1\n0 0 1\n", {}, "1=12 2=23 3=3"),
        ("2 4\n2 5 0 1\n0 7 0 1\n", {"present": "positive"}, "1=124 2=24"),
        ("2 2 3\nAnn rock\nBo jazz\nBo pop\n", {}, "Ann=rock Bo=jazzpop"),
        ("3\na b c\nb c\na d\n", {}, "1=abc 2=bc 3=ad"),
    ],
)
def test_tables(reading, text, options, sets):
    assert spelled(reading(text, **options)) == sets


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("3 2 9\na1 b1\na2 b1\n", {}, "gives the sizes '3 2 9', but 2 rows follow"),
        ("3 4\n1 1 0 0\n0 1 1 0\n", {}, "but 2 rows follow"),
        ("p,x,s,n,n\ne,x,s,y,y\np,n,y,s,s\ne,y,n,x,x\n", {}, "may be records"),
        ("a,b,c,kind\n5.1,3.5,1.4,p\n5.1,3.1,1.4,p\n4.7,3.2,1.3,q\n", {}, "cannot tell the layout"),
        ("3 4\n0110\n1101\n0111\n", {}, "no delimiter"),
        ("gene,cell,count\nA,p,1\nA,q,0\nB,p,2\nB,q,many\n", {}, "line 5 holds 'many'"),
        ("id,a,b\nA,1,0\nB,2,3\nC,4,lost\n", {"present": "positive"}, "line 4, column 3.*correct"),
        pytest.param(
            TABLES["pangenome"], {"present": "filled"}, 'drop_columns="2..5"', id="genomes"
        ),
        ("id,a,b\nA,1,0\n", {"drop_columns": "c"}, "unknown column 'c'"),
        ("id,a,b\nA,1,0\n", {"drop_columns": "2..9"}, "no column 9"),
        ("id,a,b\nA,1,0\n", {"drop_columns": "3..2"}, "backwards"),
        ("id,a,b\nA,1,0\n", {"drop_columns": "1..3"}, "leaves no column"),
        ("id,a,b\nA,1,0\n", {"drop_columns": 1, "subset": 1}, "both chosen and dropped"),
        ("id,a,b\nA,1,0\n", {"present": "yes"}, "positive, filled"),
        ('{"A": [1]}', {"present": "filled"}, "does not apply"),
        ("2 2 1\n1 1\n", {"drop_columns": 9}, "does not apply"),
    ],
)
def test_bad_tables(reading, text, options, said):
    with pytest.raises(KmisError, match=said):
        reading(text, **options)


@pytest.mark.parametrize(
    ("texts", "options", "sets"),
    [
        (["# a remark\nred fox\ny\n", "y\n", ""], {}, "A=red foxy B=y C="),
        (["x, y", "y\tz\n"], {}, "A=xy B=yz"),
        (["x y", "y z\n"], {"delimiter": "space"}, "A=xy B=yz"),
        (["Gene\nx\ny\n", "gene\ny\n"], {}, "A=xy B=y"),
        (["x\ny\n", "x\nz\n"], {}, "A=xy B=xz"),
        (["p\tname\n1\tx\n2\ty\n", "name\tp\ny\t1\n"], {"element": "name"}, "A=xy B=y"),
    ],
)
def test_one_file_per_set(file, texts, options, sets):
    paths = [file(text, f"sets/{name}.txt") for name, text in zip("ABC", texts, strict=False)]
    file(b"\0\0\0\1", "sets/.DS_Store")
    assert spelled(load(paths, **options)) == spelled(load(paths[0].parent, **options)) == sets


@pytest.mark.parametrize(
    ("texts", "sets"),
    [
        (["hits\ng1\ng2\n", "hits\ng2\n"], "A=g1g2 B=g2"),
        (["g1\t0.5\ng2\t0.1\n", "g2\t0.5\n"], "A=g1g2 B=g2"),
    ],
)
def test_files_with_headings_or_columns_are_asked_about(file, texts, sets):
    paths = [file(text, f"sets/{name}.txt") for name, text in zip("AB", texts, strict=True)]
    assert spelled(followed(paths[0].parent, with_keywords)) == sets


def test_whole_instances_are_not_taken_for_sets(file):
    with pytest.raises(KmisError, match="a.txt.*kmis batch"):
        load([file("2 2 2\n1 1\n2 2\n", name) for name in ("a.txt", "b.txt")])


@pytest.mark.parametrize(("name", "shape"), [("chess", (3196, 75)), ("mushroom", (8124, 119))])
def test_fimi_files_need_no_flag(shared_data, name, shape):
    path = shared_data / "itemsets" / f"{name}.dat"
    instance = kmis.read(path)
    assert (instance.matrix.shape, instance.n_edges) == (shape, len(path.read_text().split()))


HELD = [
    (name, member)
    for name, members in {"A": "xyz", "B": "xy", "C": "yzw"}.items()
    for member in members
]


@pytest.mark.parametrize(
    ("name", "top", "line"),
    [
        ("triples.tsv", "", "{}\tbinds\t{}"),
        ("triples.csv", "subject,predicate,object\n", "{},has,{}"),
        ("study.csv", "", "2019 survey,{},{}"),
        ("network.sif", "", "{} pd {}"),
    ],
)
def test_a_column_that_never_changes_is_no_side(file, name, top, line):
    path = file(top + "".join(f"{line.format(*pair)}\n" for pair in HELD), name)
    assert spelled(followed(path, with_flags)) == "A=xyz B=xy C=wyz"


def test_the_rule_under_a_markdown_header_is_no_pair(reading):
    rows = "".join(f"| {name} | {member} |\n" for name, member in HELD)
    assert spelled(reading(f"| set | element |\n|:---|---:|\n{rows}")) == "A=xyz B=xy C=wyz"
