"""Exact arithmetic on rays whose entries take several machine words, or *limbs*.

A number is an array of int64 in two's complement, the lowest limb first, and a ray is its numbers
end to end. Sums and products wrap round, so nothing is computed unless its size is known to fit:
every stored ray has entries of at most ``room`` bits, which the caller chooses so that the product
of a ray and a row fits. One limb is by far the commonest case, and has its own short loops.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from kmis.compiled.jit import entry, inlined, lowest_bit
from kmis.compiled.lanes import short_loops

Integers = NDArray[np.int64]
INT, LIST, TABLE = types.int64, types.int64[::1], types.int64[:, ::1]


@intrinsic
def _multiply_add(context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The low and the high word of a·b + c + d, all taken as unsigned."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        word, double = ir.IntType(64), ir.IntType(128)
        a, b, c, d = (builder.zext(x, double) for x in args)
        total = builder.add(builder.add(builder.mul(a, b), c), d)
        halves = [builder.trunc(x, word) for x in (total, builder.lshr(total, double(64)))]
        return target.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(INT, 2)(INT, INT, INT, INT), emit


@intrinsic
def _bit_length(context: Any, word: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.sub(ir.IntType(64)(64), builder.ctlz(args[0], ir.IntType(1)(0)))

    return INT(INT), emit


@inlined
def sign(x: Integers) -> int:
    """−1, 0 or 1."""
    short_loops()
    ones = 0
    for i in range(len(x)):
        ones |= x[i]
    return -1 if x[len(x) - 1] < 0 else np.int64(ones != 0)  # type: ignore[return-value]


@inlined
def _bits(x: Integers) -> int:
    """The least b with −2ᵇ ≤ x < 2ᵇ."""
    short_loops()
    fill, i = x[len(x) - 1] >> 63, len(x) - 1
    while i and x[i] == fill:
        i -= 1
    return 64 * i + _bit_length(x[i] ^ fill)


@inlined
def _copy(target: Integers, x: Integers, negate: bool) -> None:
    short_loops()
    flip, carry = -np.int64(negate), np.int64(negate)
    for i in range(len(x)):
        target[i], carry = _multiply_add(x[i] ^ flip, 1, carry, 0)


@inlined
def _add_multiple(total: Integers, start: int, factor: int, x: Integers) -> None:
    """Add ``factor`` · x · 2^(64 start), for an unsigned ``factor``."""
    short_loops()
    carry = 0
    for i in range(start, len(total)):
        total[i], carry = _multiply_add(factor, x[i - start], total[i], carry)


@inlined
def _add_product(total: Integers, a: Integers, b: Integers) -> None:
    short_loops()
    for i in range(len(a)):
        if a[i]:
            _add_multiple(total, i, a[i], b)


@inlined
def _twos(x: Integers) -> int:
    """The factors 2 in x, which is not 0."""
    i = 0
    while x[i] == 0:
        i += 1
    return 64 * i + lowest_bit(np.uint64(x[i]))


@inlined
def _halve(x: Integers, times: int) -> None:
    short_loops()
    while times:
        step, last = min(times, 63), len(x) - 1
        for i in range(last):
            x[i] = np.int64(np.uint64(x[i]) >> np.uint64(step)) | x[i + 1] << (64 - step)
        x[last] >>= step
        times -= step


@inlined
def _inverse(odd: int) -> int:
    """The inverse modulo 2⁶⁴."""
    inverse = odd
    for _ in range(5):  # Newton's step doubles the correct bits, from three
        error = _multiply_add(_multiply_add(odd, inverse, 0, 0)[0], -1, 2, 0)[0]
        inverse = _multiply_add(inverse, error, 0, 0)[0]
    return inverse


@inlined
def _leading(x: Integers, dropped: int) -> int:
    """x ≥ 0 without its last ``dropped`` bits, which must leave one word."""
    i, shift = dropped >> 6, dropped & 63
    high = x[i + 1] << (64 - shift) if shift and i + 1 < len(x) else 0
    return high | np.int64(np.uint64(x[i]) >> np.uint64(shift))  # type: ignore[return-value]


@inlined
def _euclid_steps(a: Integers, b: Integers, x: int, y: int) -> None:
    """Take many steps of Euclid's method at once, as the leading words x and y suggest them.

    Whatever the quotients are, the common divisors stay the same. The factors stay below 2³⁰, so
    the words that were left out cannot keep the numbers from shrinking.
    """
    short_loops()
    p, q, r, s = 1, 0, 0, 1
    while y >> 32:
        k = np.int64(np.uint64(x) // np.uint64(y))
        x, y, p, q, r, s = y, x - k * y, r, s, p + k * r, q + k * s  # type: ignore[assignment]
    carry_p, carry_q, carry_r, carry_s = 0, q, 0, s
    for i in range(len(a)):  # p·a − q·b and r·a − s·b, where −b is ~b + 1
        first, carry_p = _multiply_add(p, a[i], carry_p, 0)
        second, carry_r = _multiply_add(r, a[i], carry_r, 0)
        a[i], carry_q = _multiply_add(q, ~b[i], first, carry_q)
        b[i], carry_s = _multiply_add(s, ~b[i], second, carry_s)
    _copy(a, a, sign(a) < 0)
    _copy(b, b, sign(b) < 0)


@inlined
def _keep_common_factor(odd: Integers, x: Integers) -> None:
    """Replace ``odd`` by its greatest common divisor with x ≥ 0, by Lehmer's method. x is lost.

    That divisor is odd, so factors 2 may be dropped on the way.
    """
    short_loops()
    a, b = odd, x
    while sign(b):
        dropped = max(_bits(a), _bits(b), 62) - 62
        top_a, top_b = _leading(a, dropped), _leading(b, dropped)
        if top_a < top_b:
            a, b = b, a
        elif dropped == 0:
            a[0], b[0] = _gcd(top_a, top_b), 0
        elif top_b >> 32:
            _euclid_steps(a, b, top_a, top_b)
        else:  # b is far shorter, and a multiple of it clears the last 30 bits of a.
            _halve(b, _twos(b))
            _add_multiple(a, 0, _multiply_add(a[0], _inverse(-b[0]), 0, 0)[0] & 2**30 - 1, b)
            _halve(a, 30)
    _copy(odd, a, False)


@inlined
def _gcd(a: int, b: int) -> int:
    while b:
        a, b = b, np.int64(np.uint64(a) % np.uint64(b))  # type: ignore[assignment]
    return a


@inlined
def _divide(quotient: Integers, x: Integers, odd: Integers, inverse: int) -> bool:
    """Divide modulo the limbs' range, from the lowest limb up, and say whether that was exact.

    It was if quotient · ``odd`` is too small to have wrapped round. ``inverse`` is that of −odd[0].
    """
    short_loops()
    _copy(quotient, x, True)
    for i in range(len(x)):
        digit = _multiply_add(quotient[i], inverse, 0, 0)[0]
        _add_multiple(quotient, i, digit, odd)
        quotient[i] = digit
    return _bits(quotient) + _bits(odd) < 64 * len(x)


@inlined
def _make_primitive(ray: Integers, numbers: Integers, divisor: Integers) -> None:
    """Put in ``ray`` the rows of ``numbers``, which are not all 0, over their common divisor.

    Most are multiples of the divisor of the shortest and a few more, as a division quickly shows.
    """
    short_loops()
    limbs, shortest, least, twos = len(divisor), 0, 64 * len(divisor), 64 * len(divisor)
    for j in range(len(numbers)):
        if sign(numbers[j]):
            twos = min(twos, _twos(numbers[j]))
            if _bits(numbers[j]) < least:
                shortest, least = j, _bits(numbers[j])
    _copy(divisor, numbers[shortest], sign(numbers[shortest]) < 0)
    _halve(divisor, _twos(divisor))
    j, in_a_row, inverse = 0, 0, _inverse(-divisor[0])
    while in_a_row < len(numbers):
        entry = ray[j * limbs : (j + 1) * limbs]
        if _divide(entry, numbers[j], divisor, inverse):
            _halve(entry, twos)
            j, in_a_row = j + 1 if j + 1 < len(numbers) else 0, in_a_row + 1
        else:
            _copy(entry, numbers[j], sign(numbers[j]) < 0)
            _keep_common_factor(divisor, entry)
            in_a_row, inverse = 0, _inverse(-divisor[0])


@inlined
def evaluate(rays: Integers, r: int, rows: Integers, i: int, value: Integers) -> int:
    """Put the product of ray r and row i in ``value``, and give its sign."""
    limbs = len(value)
    if limbs == 1:
        total = 0
        for j in range(rays.shape[1]):
            total += rays[r, j] * rows[i, j]
        value[0] = total
        return (total > 0) - (total < 0)
    for j in range(limbs):
        value[j] = 0
    for j in range(0, rays.shape[1], limbs):
        _add_product(value, rows[i, j : j + limbs], rays[r, j : j + limbs])
    return sign(value)


@inlined
def _longest(ray: Integers, limbs: int) -> int:
    short_loops()
    most = 0
    for j in range(0, len(ray), limbs):
        most = max(most, _bits(ray[j : j + limbs]))
    return most


@inlined
def _cross_words(new: Integers, above: Integers, up: int, below: Integers, down: int) -> int:
    """:func:`_cross` for one limb. It gives the bits of the new ray, or 64 if it would overflow."""
    ones = 0
    for j in range(len(new)):
        ones |= abs(above[j]) | abs(below[j])
    if _bit_length(ones) + _bit_length(up | down) > 62:
        return 64
    divisor, ones = 0, 0
    for j in range(len(new)):
        new[j] = up * below[j] + down * above[j]
        ones |= abs(new[j])
        if divisor != 1:
            divisor = _gcd(abs(new[j]), divisor)
    if divisor > 1:
        ones = 0
        for j in range(len(new)):
            new[j] //= divisor
            ones |= abs(new[j])
    return _bit_length(ones)


@inlined
def _cross(
    rays: Integers, values: Integers, above: int, below: int, at: int, room: int, scratch: Integers
) -> bool:
    """Put in ``rays[at]`` the coprime ray of value 0 between two others, if the limbs suffice."""
    short_loops()
    limbs, new = values.shape[1], rays[at]
    if limbs == 1:
        bits = _cross_words(new, rays[above], values[above, 0], rays[below], -values[below, 0])
        return bits <= room
    up, down, numbers = values[above], scratch[0], scratch[1:]
    _copy(down, values[below], True)
    longest = max(_longest(rays[above], limbs), _longest(rays[below], limbs))
    if longest + max(_bits(up), _bits(down)) > 64 * limbs - 4:
        return False
    for j in range(len(numbers)):
        for i in range(limbs):
            numbers[j, i] = 0
        _add_product(numbers[j], up, rays[below, j * limbs : (j + 1) * limbs])
        _add_product(numbers[j], down, rays[above, j * limbs : (j + 1) * limbs])
    _make_primitive(new, numbers, scratch[0])
    return _longest(new, limbs) <= room


@entry((TABLE, TABLE, LIST, LIST, INT))
def cross_all(rays: Integers, values: Integers, pairs: Integers, at: Integers, room: int) -> bool:
    """Cross each pair (above, below) of a flat array, and say whether the limbs sufficed."""
    short_loops()
    scratch = np.empty((1 + rays.shape[1] // values.shape[1], values.shape[1]), np.int64)
    for i in range(len(at)):
        if not _cross(rays, values, pairs[2 * i], pairs[2 * i + 1], at[i], room, scratch):
            return False
    return True


@entry((TABLE, TABLE, INT, TABLE, LIST))
def evaluate_all(rays: Integers, rows: Integers, i: int, values: Integers, signs: Integers) -> None:
    """The value of each of the first ``len(signs)`` rays at row i, and its sign."""
    for r in range(len(signs)):
        signs[r] = evaluate(rays, r, rows, i, values[r])
