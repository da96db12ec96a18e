"""Random families, written as people write them, read back the same or are refused."""

import json
import random
from contextlib import suppress

import pytest

from kmis import KmisError
from kmis.io import load

WORDS = "fig oat rye yam kale leek lime mint nut pea plum rice sage soy tea".split()  # noqa: SIM905
NAMES = "Ann Björk Cy Dora Eva Finn Gus Hal Ida Jo Kim Lu".split()  # noqa: SIM905
TITLES = ["Spring survey", "# exported 2024-05-01", "Made for the class of spring\n", "% draft"]
FOOTERS = ["# the end", "Source: our own survey"]
SEEDS = 150


def family(rng):
    """Sets that each share something, so that no line could be a header or a title."""
    names = rng.choice([NAMES, [f"S{i}" for i in range(1, 13)], [f"The {n}s" for n in NAMES]])
    ground = rng.choice([WORDS, [f"e{i}" for i in range(15)], [str(i) for i in range(1, 16)]])
    while True:
        pool = ground[: rng.randint(5, 15)]
        sets = {n: rng.sample(pool, rng.randint(2, 5)) for n in names[: rng.randint(3, 12)]}
        if all(any(set(sets[a]) & set(sets[b]) for b in sets if b != a) for a in sets):
            return sets


def ground_set(sets):
    return sorted({member for members in sets.values() for member in members})


def table(rng, rows):
    mark, quote = rng.choice([",", ";", "\t", "|", ", "]), rng.choice(["", "", '"'])
    width = max(map(len, rows)) * (rng.random() < 0.3)
    rows = [row + [""] * (width - len(row)) for row in rows]
    return [mark.join(f"{quote}{cell}{quote}" for cell in row) for row in rows]


def pairs(rng, sets):
    rows = [[name, member] for name in sets for member in sets[name]]
    if rng.random() < 0.5:
        rng.shuffle(rows)
    header = rng.choice([["Gruppe", "Hörer"], ["user", "item"], None])
    if rng.random() < 0.3:
        rows, header = [[*row, str(rng.randint(1, 99))] for row in rows], header and [*header, "n"]
    return table(rng, [header, *rows] if header else rows)


def matrix(rng, sets):
    yes, no = rng.choice([("1", "0"), ("TRUE", "FALSE"), ("x", ""), ("Y", "N"), ("1.0", "0.0")])
    ground = ground_set(sets)
    rows = [[name, *(yes if e in sets[name] else no for e in ground)] for name in sets]
    top = [rng.choice(["", "name", "Person"]), *ground]
    if rng.random() < 0.3:
        top, rows = [*top, "Summe"], [[*row, str(len(sets[row[0]]))] for row in rows]
    return table(rng, [top, *rows])


def named_rows(rng, sets):
    return table(rng, [[name, *members] for name, members in sets.items()])


def baskets(rng, sets):
    rows = list(sets.values())
    return table(rng, rows) if rng.random() < 0.5 else list(map(" ".join, rows))


def columns(rng, sets):
    rows = [[(held + [""] * 5)[i] for held in sets.values()] for i in range(5)]
    return table(rng, [list(sets), *rows])


def lists(rng, sets):
    mark = rng.choice(["|", ";", ", "])
    return ["film,genres", *(f'{name},"{mark.join(held)}"' for name, held in sets.items())]


def notation(rng, sets):
    form = rng.choice(["{}: {}", "{} = {{{}}}", "{} = {{{}}};", "{} = [{}]", "{}: {} # so"])
    mark = rng.choice([", ", " ", ",", "; ", "、"])
    return [form.format(name, mark.join(held)) for name, held in sets.items()]


def json_forms(rng, sets):
    records = [{"name": name, "items": held} for name, held in sets.items()]
    flat = [{"set": name, "of": member} for name in sets for member in sets[name]]
    values = rng.choice([[sets], [records], records, flat, [flat]])
    return [json.dumps(value) for value in values]


def gmt(rng, sets):
    return ["\t".join([name, "na", *held]) for name, held in sets.items()]


def gmx(rng, sets):
    rows = [[(held + [""] * 5)[i] for held in sets.values()] for i in range(5)]
    return ["\t".join(row) for row in (sets, ["na"] * len(sets), *rows)]


def spmf(rng, sets):
    ground = ground_set(sets)
    lines = [" ".join(str(ground.index(e)) for e in held) for held in sets.values()]
    return [f"@ITEM={i}={e}" for i, e in enumerate(ground)] + lines


def arff(rng, sets):
    ground = ground_set(sets)
    rows = [",".join("t" if e in held else "?" for e in ground) for held in sets.values()]
    return ["@relation r", *(f"@attribute {e} {{t}}" for e in ground), "@data", *rows]


def cxt(rng, sets):
    ground = ground_set(sets)
    rows = ["".join(".X"[e in held] for e in ground) for held in sets.values()]
    return ["B", "", str(len(sets)), str(len(ground)), "", *sets, *ground, *rows]


def edges(sets):
    ground = ground_set(sets)
    return [(u, ground.index(e) + 1) for u, held in enumerate(sets.values(), 1) for e in held]


def benchmark(rng, sets):
    top = f"{len(sets)} {len(ground_set(sets))} {len(edges(sets))}" + rng.choice(["", " 2"])
    return [top, *(f"{u} {v}" for u, v in edges(sets))]


def market(rng, sets):
    banner = "%%MatrixMarket matrix coordinate pattern general"
    top = f"{len(sets)} {len(ground_set(sets))} {len(edges(sets))}"
    return [banner, top, *(f"{u} {v}" for u, v in edges(sets))]


def pajek(rng, sets):
    nodes, n = [*sets, *ground_set(sets)], len(sets)
    labels = [f'{i} "{node}"' for i, node in enumerate(nodes, 1)]
    links = [f"{u} {n + v}" for u, v in edges(sets)]
    return [f"*Vertices {len(nodes)} {n}", *labels, "*Edges", *links]


def gml(rng, sets):
    nodes, n = list(enumerate([*sets, *ground_set(sets)], 1)), len(sets)
    lines = [f'node [ id {i} label "{x}" bipartite {int(i > n)} ]' for i, x in nodes]
    return [
        "graph [",
        *lines,
        *(f"edge [ source {u} target {n + v} ]" for u, v in edges(sets)),
        "]",
    ]


def graphml(rng, sets):
    nodes = [f'<node id="{node}"/>' for node in (*sets, *ground_set(sets))]
    links = [f'<edge source="{name}" target="{e}"/>' for name in sets for e in sets[name]]
    return ['<graphml><graph edgedefault="directed">', *nodes, *links, "</graph></graphml>"]


TABLES = [pairs, matrix, named_rows, baskets, columns, lists, notation]
FORMATS = [json_forms, gmt, gmx, spmf, arff, cxt, benchmark, market, pajek, gml, graphml]


def with_junk(rng, lines):
    lines = list(lines)
    for _ in range(rng.randint(1, 3)):
        junk = rng.choice(["", "  ", "# checked by Ann", "# 1 2 3", "-----"])
        lines.insert(rng.randint(0, len(lines)), junk)
    return rng.choice([[], [rng.choice(TITLES)]]) + lines + rng.choice([[], [rng.choice(FOOTERS)]])


def overlaps(sets):
    """What the optimum for any k > 1 depends on: the sets that hold each shared element."""
    held = [set(members) for members in sets.values()]
    held = [a for i, a in enumerate(held) if any(a & b for b in held[:i] + held[i + 1 :])]
    ground = set().union(*held)
    owners = (tuple(i for i, members in enumerate(held) if e in members) for e in ground)
    return sorted(group for group in owners if len(group) > 1)


def outcome(path, write, seed, junk):
    """The text, and whether it was read right, or None if it was refused."""
    rng = random.Random(seed)
    sets = family(rng)
    lines = write(rng, sets)
    text = "\n".join(with_junk(rng, lines) if junk else lines) + "\n"
    path.write_bytes(text.replace("\n", rng.choice(["\n", "\r\n"])).encode())
    try:
        found = load(path).instance.to_sets()
    except KmisError:
        return text, None
    if write is pairs:
        found = {name: found.get(name, ()) for name in sets} | found
    if junk or write is baskets:  # a title that is kept as a set shares nothing
        return text, overlaps(found) == overlaps(sets)
    if write in (benchmark, market):
        return text, {(u, v) for u in found for v in found[u]} == set(edges(sets))
    named = write in (spmf, arff) or list(found) == list(sets)
    return text, named and list(found.values()) == list(map(set, sets.values()))


@pytest.mark.parametrize("junk", [False, True], ids=["clean", "junk"])
@pytest.mark.parametrize("write", TABLES + FORMATS)
def test_a_family_reads_back_the_same_or_is_refused(tmp_path, write, junk):
    count = SEEDS if write in TABLES else SEEDS // 5
    found = [outcome(tmp_path / "data.txt", write, seed, junk) for seed in range(count)]
    assert [text for text, right in found if right is False] == []
    # Refusing everything would pass too. Columns of numbers are often ambiguous.
    if not junk or write in TABLES:
        share = 0.5 if write is columns else 0.7 if junk or write is baskets else 0.9
        assert sum(right is True for _, right in found) >= share * count


HEADERS = [["user", "item"], ["Kunde", "Artikel"], ["Team Name", "Skill"], ["V1", "V2"]]
TOPS = [[], ["Survey results"], ["Report 2024", ""], ["Date,2024-05-01", "By,J. Doe", ""]]


@pytest.mark.parametrize("layout", ["pairs", "groups", "weights", "matrix", "sets", "lists"])
def test_a_sparse_family_below_a_title_keeps_its_overlaps(reading, layout):
    """Many of these sets share nothing, and so could pass for a title or a header."""
    read = 0
    for seed in range(SEEDS):
        rng = random.Random(seed)
        names = rng.choice([NAMES, [f"S{i}" for i in range(12)]])[: rng.randint(4, 12)]
        ground = rng.choice([WORDS, [f"e{i}" for i in range(40)], list(map(str, range(40)))])
        sets = {name: rng.sample(ground, rng.randint(1, 4)) for name in names}
        sets[names[-1]] = sets[names[-2]] = ground[:3]
        top, used = rng.choice(HEADERS), ground_set(sets)
        groups = [[[name, member] for member in held] for name, held in sets.items()]
        rows = {
            "pairs": [top, *sum(groups, [])],
            "groups": [top, *(row for group in groups for row in [*group, []])],
            "weights": [[*row, str(rng.randint(3, 9))] for row in sum(groups, [])],
            "matrix": [[top[0], *used]] + [[u, *("01"[e in sets[u]] for e in used)] for u in sets],
            "sets": [[name, *held] for name, held in sets.items()],
            "lists": [top, *([name, "|".join(held)] for name, held in sets.items())],
        }[layout]
        text = "\n".join([*rng.choice(TOPS), *map(",".join, rows), ""])
        with suppress(KmisError):
            assert overlaps(reading(text).instance.to_sets()) == overlaps(sets), text
            read += 1
    assert read >= 0.9 * SEEDS
