"""Which rays of a cone are adjacent, from the rows at which each is zero.

``zeros[r]`` is that set for ray r, of which the first ``words`` are in use. Adjacent rays share at
least ``need`` zeros, the cone's dimension less two. To avoid comparing every pair, the rays whose
neighbours are sought (the *queries*) are split again and again into groups with similar zeros.
A ray that shares too few zeros with the union of a group is dropped for the whole group.

The *rivals* of a query, which have the opposite sign and remain, are adjacent to it unless a third
ray is zero wherever both are. No third need be sought if the rows of their common zeros are known
to have rank ``need``. They have if one ray's zeros, of rank ``need`` + 1, are only one more.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kmis.compiled.jit import Words, entry, inlined, kernel, lowest_bit, popcount
from kmis.compiled.lanes import short_loops
from kmis.polyhedra.hulls.compiled.arithmetic import INT, LIST, Integers

SETS = types.uint64[:, ::1]
#: A group of at most this many queries is not split, and this many choose where to split one.
_SMALL_GROUP, _SAMPLE = 64, 48
#: A group is split at a row where about one query in this many is zero. All the others then lose
#: that row from their union, which drops rays far sooner than a split into halves does.
_SHARE = 8
#: The numbers that are compared at once, in the processor's vectors.
_BLOCK = 32
#: The rays whose zeros stay in the processor's cache while one word after another is read.
_CACHED = 512
#: A query with more rivals than the first has them sifted, by at most about so many witnesses.
_FEW_RIVALS, _WITNESSES = 16, 300
#: Ranks are taken modulo this, which can only lower them.
PRIME = 2**31 - 1
#: The columns of a level.
_START, _END, _RIVALS, _THIRDS = range(4)


@entry((SETS, INT, LIST))
def split(zeros: Words, words: int, queries: Integers) -> int:
    """Reorder two or more queries by a row at which a few are zero. Give the count of those."""
    short_loops()
    count = len(queries)
    sampled, best, word, bit = min(count, _SAMPLE), _SHARE * _SAMPLE, -1, 0
    tally = np.empty(64, np.int64)
    for w in range(max(0, words - 8), words):
        for b in range(64):
            tally[b] = 0
        for i in range(sampled):
            rest = zeros[queries[i * count // sampled], w]
            while rest:
                tally[lowest_bit(rest)] += 1
                rest &= rest - np.uint64(1)
        for b in range(64):
            miss = abs(_SHARE * tally[b] - sampled)
            if 0 < tally[b] < sampled and miss < best:
                best, word, bit = miss, w, b
    if word < 0:
        return count // 2
    front = 0
    for i in range(count):
        ray = queries[i]
        queries[i], queries[front] = queries[front], ray
        front += popcount(zeros[ray, word] >> np.uint64(bit) & np.uint64(1))
    return front


@inlined
def _unite(zeros: Words, queries: Integers, union: Words, used: Integers) -> int:
    """Fill ``union``, list its words that are not 0 with the latest first, and count those."""
    for w in range(len(union)):
        union[w] = 0
    for ray in queries:
        for w in range(len(union)):
            union[w] |= zeros[ray, w]
    count = 0
    for w in range(len(union) - 1, -1, -1):
        used[count] = w
        count += union[w] != 0
    return count


@inlined
def _filter(
    zeros: Words, union: Words, used: Integers, need: int, rays: Integers, near: Integers
) -> int:
    """List in ``near`` the ``rays`` with at least ``need`` zeros in ``union``, and count them."""
    # Counting apart from listing lets the processor fetch many rays' zeros at once.
    if len(used) < 8 or 4 * len(used) < len(union):
        for start in range(0, len(rays), _CACHED):
            some, counts = rays[start : start + _CACHED], near[start : start + _CACHED]
            for i in range(len(some)):
                counts[i] = 0
            for w in used:
                for i in range(len(some)):
                    counts[i] += popcount(union[w] & zeros[np.uint64(some[i]), np.uint64(w)])
    else:
        for i in range(len(rays)):
            ray, shared = np.uint64(rays[i]), 0
            for v in range(len(union)):
                shared += popcount(union[v] & zeros[ray, v])
            near[i] = shared
    found = np.uint64(0)
    for i in range(len(rays)):
        is_near = near[i] >= need
        near[found] = rays[i]
        found += np.uint64(is_near)
    return np.int64(found)  # type: ignore[return-value]


@kernel
def _with_space(items: Integers, kept: int, size: int) -> Integers:
    if size < len(items):
        return items
    longer = np.empty(2 * size, np.int64)
    for i in range(kept):
        longer[i] = items[i]
    return longer


@kernel
def _descend(
    zeros: Words,
    queries: Integers,
    levels: Integers,
    level: int,
    kind: int,
    need: int,
    lists: Integers,
    union: Words,
    used: Integers,
) -> tuple[Integers, int, int]:
    """Filter the candidates of one ``kind`` for a level. Give the lists, words used, and work."""
    start, end = levels[level - 2, kind], levels[level - 1, kind]
    lists = _with_space(lists, end, 2 * end - start)
    busy = _unite(zeros, queries[levels[level, _START] : levels[level, _END]], union, used)
    close = _filter(zeros, union, used[:busy], need, lists[start:end], lists[end:])
    levels[level, kind] = end + close
    return lists, busy, (end - start) * (1 + min(busy, 3 + busy // 4)) // 2 + 100


@kernel
def _gather(zeros: Words, rays: Integers, used: Integers) -> Words:
    """A *table*: in whole blocks, a column for each of the rays, with its ``used`` words."""
    short_loops()
    table = np.empty((len(rays) // _BLOCK + 1, len(used), _BLOCK), np.uint64)
    for u in range(len(used)):
        w = np.uint64(used[u])
        for i in range(len(rays)):
            block, lane = np.uint64(i) // np.uint64(_BLOCK), np.uint64(i) % np.uint64(_BLOCK)
            table[block, u, lane] = zeros[np.uint64(rays[i]), w]
    return table


@intrinsic
def _sharing(context: Any, block: Any, mine: Any, least: Any) -> Any:
    """As bits, the columns of a table's block that have ``least`` or more of the zeros ``mine``."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(64), _BLOCK)
        theirs, ours = (
            target.make_array(signature.args[i])(target, builder, args[i]) for i in (0, 1)
        )
        count_ones = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector]), f"llvm.ctpop.v{_BLOCK}i64"
        )

        def spread(word: Any) -> Any:
            first = builder.insert_element(vector(None), word, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _BLOCK)(None))

        total = cgutils.alloca_once_value(builder, vector(None))
        rows = builder.bitcast(theirs.data, vector.as_pointer())
        with cgutils.for_range(builder, ours.nitems) as loop:
            word = spread(builder.load(builder.gep(ours.data, [loop.index])))
            both = builder.and_(word, builder.load(builder.gep(rows, [loop.index]), align=8))
            builder.store(builder.add(builder.load(total), builder.call(count_ones, [both])), total)
        flags = builder.icmp_signed(">=", builder.load(total), spread(args[2]))
        return builder.zext(builder.bitcast(flags, ir.IntType(_BLOCK)), ir.IntType(64))

    return types.uint64(block, mine, INT), emit


@inlined
def _select(
    table: Words, rays: Integers, mine: Words, least: int, found: Integers, most: int
) -> int:
    """List up to ``most`` of a table's ``rays`` with ``least`` of the zeros ``mine``."""
    count = 0
    for start in range(0, len(rays), _BLOCK):
        flags = _sharing(table[np.uint64(start) // np.uint64(_BLOCK)], mine, least)
        while flags and start + lowest_bit(flags) < len(rays):
            found[count], count = rays[start + lowest_bit(flags)], count + 1
            if count == most:
                return count
            flags &= flags - np.uint64(1)
    return count


@inlined
def _lacks_two(zeros: Words, ray: int, other: int) -> bool:
    """Whether each of the two rays has at least two zeros that the other lacks."""
    short_loops()
    mine, theirs = 0, 0
    for w in range(zeros.shape[1]):
        mine += popcount(zeros[ray, w] & ~zeros[other, w])
        theirs += popcount(zeros[other, w] & ~zeros[ray, w])
    return mine > 1 and theirs > 1


@inlined
def _has_rank(residues: Words, common: Words, used: Integers, need: int, basis: Words) -> bool:
    """Whether the rows in ``common`` have rank ``need`` modulo the prime, by elimination.

    ``basis`` is scratch space, whose last row holds the columns of the pivots.
    """
    rank, pivots, prime, shift = 0, basis[need], np.uint64(PRIME), np.uint64(31)
    for u in range(len(used)):
        rest = common[u]
        while rest:
            given, row = residues[64 * used[u] + lowest_bit(rest)], basis[rank]
            rest &= rest - np.uint64(1)
            for j in range(len(row)):
                row[j] = given[j]
            for i in range(rank):
                earlier = basis[i]
                if row[pivots[i]] % prime:
                    a, b = earlier[pivots[i]], prime - row[pivots[i]] % prime
                    for j in range(len(row)):
                        x = a * row[j] + b * earlier[j]
                        x = (x & prime) + (x >> shift)
                        row[j] = (x & prime) + (x >> shift)  # congruent, and below 2³¹ + 8
            for j in range(len(row)):
                if row[j] % prime:
                    pivots[rank], rank = j, rank + 1
                    break
            if rank == need:
                return True
    return False


@inlined
def _shared(zeros: Words, other: int, used: Integers, mine: Words, common: Words) -> int:
    """Put in ``common`` the zeros of ``other`` that are among ``mine``, and count them."""
    short_loops()
    size = 0
    for u in range(len(used)):
        common[u] = mine[u] & zeros[np.uint64(other), np.uint64(used[u])]
        size += popcount(common[u])
    return size


@inlined
def _first_holder(
    table: Words, rays: Integers, common: Words, size: int, ray: int, other: int
) -> int:
    """The place in a table of a third ray with all the ``size`` zeros in ``common``, or else −1."""
    for start in range(0, len(rays), _BLOCK):
        flags = _sharing(table[np.uint64(start) // np.uint64(_BLOCK)], common, size)
        while flags and start + lowest_bit(flags) < len(rays):
            third = rays[np.uint64(start + lowest_bit(flags))]
            if third != ray and third != other:
                return start + lowest_bit(flags)
            flags &= flags - np.uint64(1)
    return -1


@kernel
def _witnesses(
    zeros: Words,
    ray: int,
    used: Integers,
    mine: Words,
    thirds: Integers,
    table: Words,
    wanted: int,
    slack: Integers,
) -> Integers:
    """About ``wanted`` of the thirds that share the most zeros with the ray, the most first.

    They lack at most ``slack[0]`` of its zeros. That is adjusted, and kept for the next query.
    """
    short_loops()
    found, common = np.empty(2 * wanted, np.int64), np.empty(len(used), np.uint64)
    degree = _shared(zeros, ray, used, mine, common)
    gap = max(1, min(slack[0], degree))
    count = _select(table, thirds, mine, degree - gap, found, len(found))
    while count == len(found) and gap > 1:
        gap -= 1 + gap // 8
        count = _select(table, thirds, mine, degree - gap, found, len(found))
    while 4 * count < wanted and gap < degree:
        gap += 1 + gap // 8
        count = _select(table, thirds, mine, degree - gap, found, len(found))
    slack[0] = gap
    starts, ordered = np.empty(gap + 2, np.int64), np.empty(count, np.int64)
    for lacking in range(gap + 2):
        starts[lacking] = 0
    for third in found[:count]:
        starts[degree - _shared(zeros, third, used, mine, common) + 1] += 1
    for lacking in range(gap + 1):
        starts[lacking + 1] += starts[lacking]
    for third in found[:count]:
        lacking = degree - _shared(zeros, third, used, mine, common)
        ordered[starts[lacking]] = third
        starts[lacking] += 1
    return ordered


@kernel
def _joined(first: Integers, second: Integers) -> Integers:
    both = np.empty(len(first) + len(second), np.int64)
    for i in range(len(first)):
        both[i] = first[i]
    for i in range(len(second)):
        both[len(first) + i] = second[i]
    return both


@kernel
def _sift(
    zeros: Words,
    signs: Integers,
    ray: int,
    used: Integers,
    mine: Words,
    witnesses: Integers,
    rivals: Integers,
    need: int,
) -> tuple[int, int]:
    """Keep in front the ``rivals`` that no witness parts from ``ray``. Give the count and work.

    The ray's own neighbours part it from all the others, and are likely to be among the witnesses.
    A witness strikes out every ray that lacks all of ``mine`` that it lacks itself. One that has
    been struck out could strike out no more, and is passed over.
    """
    short_loops()
    rays = _joined(witnesses, rivals)
    table, lacking = _gather(zeros, rays, used), np.empty(len(used), np.uint64)
    left, kept, tests = np.empty(len(table), np.uint64), 0, 0
    for block in range(len(table)):
        left[block] = (1 << min(_BLOCK, len(rays) - _BLOCK * block)) - 1
    for i, witness in enumerate(witnesses):
        if witness == ray or not left[i // _BLOCK] >> np.uint64(i % _BLOCK) & np.uint64(1):
            continue
        size = _shared(zeros, witness, used, mine, lacking)
        if signs[witness] == -signs[ray] and size >= need:  # It is about to strike itself out.
            rivals[kept], kept = witness, kept + 1
        for u in range(len(used)):
            lacking[u] ^= mine[u]
        for block in range(i // _BLOCK, len(table)):
            if left[block]:
                left[block] &= _sharing(table[block], lacking, 1)
                tests += 1
    for block in range(len(witnesses) // _BLOCK, len(table)):
        while left[block]:
            place = _BLOCK * block + lowest_bit(left[block])
            left[block] &= left[block] - np.uint64(1)
            if place >= len(witnesses):
                rivals[kept], kept = rays[place], kept + 1
    return kept, (len(rays) + 2 * tests) * (1 + len(used))


@kernel
def _unparted(
    zeros: Words,
    ray: int,
    used: Integers,
    mine: Words,
    residues: Words,
    rivals: Integers,
    thirds: Integers,
    table: Words,
) -> tuple[int, int]:
    """Keep in front the ``rivals`` that no third parts from ``ray``. Give the count and work."""
    short_loops()
    words, scan, need = len(used), len(thirds) * len(used) // 6, residues.shape[1] - 2
    basis, elimination = np.empty((need + 1, need + 2), np.uint64), 200 + need**3 // 3
    common, kept, work = np.empty(words, np.uint64), 0, 200
    for other in rivals:
        size, place = _shared(zeros, other, used, mine, common), -1
        if _lacks_two(zeros, ray, other):
            by_rank = scan > 10 * elimination
            work += by_rank * elimination
            if not (by_rank and _has_rank(residues, common, used, need, basis)):
                place = _first_holder(table, thirds, common, size, ray, other)
                work += scan if place < 0 else place * words // 6
        if place < 0:
            rivals[kept], kept = other, kept + 1
    return kept, work


@entry((SETS, INT, LIST, LIST, SETS, INT))
def edges(
    zeros: Words, words: int, signs: Integers, queries: Integers, residues: Words, allowance: int
) -> tuple[Integers, int, int]:
    """The adjacent pairs (positive ray, negative ray) of which one is among the queries.

    The queries have one sign, and ``residues`` are the cone's rows modulo ``PRIME``. It reorders
    the queries, and stops after about ``allowance`` operations.
    With the pairs, in one flat array, it gives the queries that are done and the operations.
    """
    short_loops()
    count, side = len(signs), signs[queries[0]] if len(queries) else 0
    need = residues.shape[1] - 2
    union, used = np.empty(words, np.uint64), np.empty(words + 1, np.int64)
    mine, slack = np.empty(words, np.uint64), np.empty(1, np.int64)
    slack[0] = 4
    pairs, found, work, done = np.empty(256, np.int64), np.int64(0), count, 0
    # Each group on the way down to the current one has a level: where its queries start and end,
    # and where its candidates end in ``rivals`` and in ``thirds``. Those follow the level above's.
    # A rival may serve as a third too, but is listed only once.
    rivals, thirds = np.empty(3 * count + 1, np.int64), np.empty(3 * count + 1, np.int64)
    levels, scratch = np.empty((len(queries) + 3, 4), np.int64), np.empty(count + 1, np.int64)
    n_rivals, n_thirds, depth, ready = 0, 0, np.int64(2), np.int64(1)
    for r in range(count):
        rivals[n_rivals], thirds[n_thirds] = r, r
        n_rivals += signs[r] == -side
        n_thirds += signs[r] != -side
    levels[0, _RIVALS], levels[0, _THIRDS] = 0, 0
    levels[1, _END], levels[1, _RIVALS], levels[1, _THIRDS] = len(queries), n_rivals, n_thirds
    while done < len(queries) and (work < allowance or done == 0):
        while levels[depth - 1, _END] == done:
            depth -= 1
        levels[depth, _START], levels[depth, _END] = done, levels[depth - 1, _END]
        ready = min(ready, depth - 1)
        while True:
            kind, group = np.int64(_RIVALS), queries[done : levels[depth, _END]]
            rivals, busy, spent = _descend(
                zeros, queries, levels, depth, kind, need, rivals, union, used
            )
            near, work = rivals[levels[depth - 1, _RIVALS] : levels[depth, _RIVALS]], work + spent
            if len(near) == 0 or len(group) <= _SMALL_GROUP:
                break
            depth += 1
            levels[depth, _START], levels[depth, _END] = done, done + split(zeros, words, group)
        busy += busy == 0
        table = others = _gather(zeros, near, used[:busy])
        listed = near
        for ray in group:
            if work >= allowance and done:
                break
            for u in range(busy):
                mine[u] = zeros[ray, used[u]]
            close = scratch[: _select(table, near, mine[:busy], need, scratch, count)]
            is_doubtful, done, work = False, done + 1, work + 50 + len(near) * (1 + busy) // 8
            for i in range(len(close)):
                is_doubtful = is_doubtful or _lacks_two(zeros, ray, close[i])
            if is_doubtful:
                is_new, kind = ready < depth, np.int64(_THIRDS)
                while ready < depth:  # The lists of third rays are made only now that they count.
                    ready += 1
                    thirds, _, spent = _descend(
                        zeros, queries, levels, ready, kind, need, thirds, union, used
                    )
                    work += spent
                if is_new:
                    listed = _joined(thirds[levels[depth - 1, kind] : levels[depth, kind]], near)
                    others = _gather(zeros, listed, used[:busy])
                    work += len(listed) * busy
                if len(close) > _FEW_RIVALS:
                    wanted = min(_FEW_RIVALS + len(close) // 4, _WITNESSES)
                    witnesses = _witnesses(
                        zeros, ray, used[:busy], mine[:busy], listed, others, wanted, slack
                    )
                    kept, spent = _sift(
                        zeros, signs, ray, used[:busy], mine[:busy], witnesses, close, need
                    )
                    close = close[:kept]
                    work += spent + len(listed) * busy // 6 + len(witnesses) * (5 + 3 * busy)
                kept, spent = _unparted(
                    zeros, ray, used[:busy], mine[:busy], residues, close, listed, others
                )
                close, work = close[:kept], work + spent
            pairs = _with_space(pairs, found, found + 2 * len(close))
            for other in close:
                pairs[found + (side < 0)], pairs[found + (side > 0)] = ray, other
                found += 2
    return pairs[:found], done, work
