"""The caller's objects as plain data. What is not understood is refused."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from . import _native, _systems
from ._errors import InputError, unsupported
from ._plain import RATIONALS, Curve, Field, Number, Polynomial, Scalar, number
from ._results.base import Result
from ._run import Data, Options, ask


def _scalar(value: Any) -> Scalar | None:
    if type(value) is int or isinstance(value, Fraction):
        return Scalar(None, [value])
    if (system := _systems.of(value)) is not None:
        return system.scalar(value)
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Rational):
        return Scalar(None, [number(value.numerator, value.denominator)])
    return Scalar(None, [operator.index(value)]) if hasattr(value, "__index__") else None


def _rational(value: Any, what: str) -> Number:
    scalar = _scalar(value)
    if scalar is None or scalar.field is not None:
        raise unsupported(value, f"an exact number for {what}")
    return sum(scalar.coefficients)


def integer(value: Any, what: str) -> int:
    """An integer of any system, or text such as "2^255 - 19"."""
    if isinstance(value, str):
        return _native.parse_integer(value)
    rational = _rational(value, what)
    if rational.denominator != 1:
        raise InputError(f"{what} must be an integer")
    return rational.numerator


def integers(**values: Any) -> Data:
    """Each of the `values` that is given, as an integer."""
    return {name: integer(x, name) for name, x in values.items() if x is not None}


def _items(value: Any) -> list[Any] | None:
    if isinstance(value, (list, tuple)):
        return list(value)
    system = _systems.of(value)
    return None if system is None else system.items(value)


def _polynomial(value: Any) -> Polynomial | None:
    if isinstance(value, Result):
        return value._polynomial()
    system = _systems.of(value)
    return None if system is None else system.polynomial(value)


def polynomial(value: Any, ascending: bool | None) -> Data:
    """The arguments that give a polynomial over Z."""
    if isinstance(value, str):
        return {"text": value, "ascending": ascending}
    if (plain := _polynomial(value)) is not None:
        if plain.modulus is not None:
            raise InputError("expected a polynomial over Z, not one modulo an integer")
        coefficients = plain.coefficients
    elif (items := _items(value)) is not None:
        coefficients = [integer(item, "a coefficient") for item in items]
        if not items:
            raise InputError("the list of coefficients is empty")
        if ascending is None:
            first, last = coefficients[0] == 1, coefficients[-1] == 1
            if first == last and coefficients != coefficients[::-1]:
                raise InputError("the direction of the list is ambiguous (see ascending=)")
            ascending = last
        coefficients = coefficients if ascending else coefficients[::-1]
    else:
        coefficients = [_rational(value, "the polynomial")]
    if any(c.denominator != 1 for c in coefficients):
        raise InputError("the coefficients must be integers")
    return {"coefficients": coefficients}


def _residues(values: Sequence[Number], prime: int | None) -> list[Number]:
    if prime is None:
        return list(values)
    try:
        return [c.numerator * pow(c.denominator, -1, prime) % prime for c in values]
    except ValueError:
        raise InputError("a denominator is not invertible modulo the prime") from None


def _field_read(data: Data) -> Field:
    coefficients = data.get("polynomial")
    return Field(data.get("prime"), coefficients and tuple(coefficients), data.get("variable", ""))


@lru_cache(maxsize=256)
def _named_field(text: str, prime: int | None) -> Field:
    return _field_read(ask("read", {"j": "0", "field": text, "prime": prime}, {}))


def base_field(field: Any, prime: Any) -> Field | None:
    """The field that the keywords `field` and `prime` name, if any."""
    p = None if prime is None else integer(prime, "prime")
    if p is not None and p < 2:
        raise InputError("the prime must be at least 2")
    if field is None:
        return None if p is None else Field(p)
    if isinstance(field, str):
        return _named_field(field, p)
    system = _systems.of(field)
    given = None if system is None else system.field(field)
    if given is None:
        plain = _polynomial(field)
        if plain is None:
            if (items := _items(field)) is None:
                raise unsupported(field, "a field, or its polynomial")
            plain = Polynomial([_rational(item, "a coefficient") for item in items])
        characteristic = plain.modulus or p
        coefficients = _residues(plain.coefficients, characteristic)
        if len(coefficients) < 2 or coefficients[-1] == 0:
            raise InputError("the field's polynomial must be of degree 1 or more, and not end in 0")
        given = Field(characteristic, tuple(coefficients), plain.variable or "a")
    if p is not None and given.prime != p:
        raise InputError("the field does not have that prime as its characteristic")
    return given


def _join(given: Field | None, named: Field | None) -> Field | None:
    """The field of both, if one is the other or its prime field."""
    if given is None or named is None or given is named:
        return given or named
    if given.is_same(named):
        return given if given.system else named
    if given.prime == named.prime and None in (given.polynomial, named.polynomial):
        return given if given.polynomial else named
    raise InputError("the input lies in two different fields; bring it into one first")


def _element(value: Any, field: Field | None) -> Scalar:
    system = _systems.of(value)
    if field and system and (coordinates := system.coordinates(value, field)) is not None:
        return Scalar(field, coordinates)
    if (scalar := _scalar(value)) is not None:
        return scalar
    if (items := _items(value)) is not None:
        plain = Polynomial([_rational(item, "a coefficient") for item in items])
        if field is not None and len(items) != field.degree:
            raise InputError(f"an element given as a list needs all {field.degree} coefficients")
    elif (found := _polynomial(value)) is not None:
        plain = found
    else:
        raise unsupported(value, "an exact element of a field")
    if field is None or not field.polynomial or not field.variable:
        raise InputError("a list or a polynomial is an element only of a given field (see field=)")
    if plain.variable not in (None, field.variable) or plain.modulus not in (None, field.prime):
        raise InputError(
            f"an element is not a polynomial in the field's generator {field.variable}"
        )
    return Scalar(field, plain.coefficients)


def _over(curve: Curve, field: Field | None) -> Curve:
    """The curve over the field that the caller gave, to which one over Q is moved."""
    own = None if field and curve.field and curve.field.is_same(RATIONALS) else curve.field
    joined = _join(field, own)
    if joined is not None and joined.prime:
        invariants = [_residues(x, joined.prime) for x in curve.invariants]
        return Curve(joined, invariants, curve.order if joined.is_same(own or joined) else None)
    return Curve(joined, curve.invariants, curve.order)


def _read(texts: Data, field: Field | None, options: Options) -> list[Curve]:
    """What the reader makes of `texts`."""
    if field is not None:
        texts = texts | {"prime": field.prime, "field": field.text()}
    data = ask("read", texts, options)
    read = _field_read(data)
    base = field if field is not None and field.is_same(read) else read
    return [Curve(base, curve["invariants"], curve.get("order")) for curve in data["curves"]]


def _as_text(value: Any) -> str | None:
    """The text of a curve, also if it is a list with text among its a-invariants."""
    if isinstance(value, (list, tuple)) and any(isinstance(item, str) for item in value):
        parts = (x if isinstance(x, str) else f"{integer(x, 'an a-invariant'):#x}" for x in value)
        return "[" + ", ".join(f"({part})" for part in parts) + "]"
    return value if isinstance(value, str) else None


def _from_elements(values: Sequence[Any], field: Field | None) -> Curve:
    scalars = [_element(value, field) for value in values]
    for scalar in scalars:
        field = _join(field, scalar.field)
    return _over(Curve(field, [scalar.coefficients for scalar in scalars]), field)


def curve(value: Any, j: Any, field: Field | None, any_twist: bool, options: Options) -> Curve:
    """A curve given as an object, a list or text; or by its j-invariant."""
    if (value is None) == (j is None):
        raise InputError("give either a curve or j")
    if isinstance(j, str):
        return _read({"j": j}, field, options)[0]
    if j is not None:
        return _from_elements([j], field)
    if isinstance(value, Result):
        plain = value._curve()
    elif (system := _systems.of(value)) is not None:
        plain = system.curve(value)
    elif (text := _as_text(value)) is not None:
        return _read({"texts": [text], "any_twist": any_twist}, field, options)[0]
    else:
        plain = None
    if plain is not None:
        return _over(plain, field)
    if (items := _items(value)) is None:
        raise unsupported(value, "an elliptic curve, its a-invariants, or text")
    if len(items) not in (2, 5):
        raise InputError(f"a curve has 2 or 5 a-invariants, not {len(items)}")
    return _from_elements(items, field)


def pair(
    first: Any, second: Any, field: Field | None, any_twist: bool, options: Options
) -> list[Curve]:
    """Two curves over one field, which either may name for a bare list or text."""
    values, texts = [first, second], [_as_text(first), _as_text(second)]
    if None not in texts:
        return _read({"texts": texts, "any_twist": any_twist}, field, options)
    order = [1, 0] if texts[0] is not None else [0, 1]
    one = curve(values[order[0]], None, field, any_twist, options)
    named = field or (one.field if texts[order[1]] is not None else None)
    other = curve(values[order[1]], None, named, any_twist, options)
    if one.field and other.field and not one.field.is_same(other.field):
        raise InputError("the two curves are over different fields (see field=)")
    common = _join(one.field, other.field)
    return [_over([one, other][i], common) for i in order]


def hyperelliptic(value: Any, field: Field | None) -> tuple[Field | None, Data]:
    """The curve y^2 + h(x) y = f(x), as text, as Sage's curve, as f, or as the tuple (f, h)."""
    if isinstance(value, str):
        return field, {"text": value}
    if hasattr(value, "hyperelliptic_polynomials"):
        value = tuple(value.hyperelliptic_polynomials())
    f, h = value if isinstance(value, tuple) and len(value) == 2 else (value, [])
    sides = []
    for side in (f, h):
        system = _systems.of(side)
        items = None if system is None else system.coefficients(side)
        if items is None and (items := _items(side)) is None:
            items = [side]
        sides.append(items)
    plain = _from_elements([*sides[0], *sides[1]], field)
    split = len(sides[0])
    return plain.field, {"f": plain.invariants[:split], "h": plain.invariants[split:]}


def join_fields(fields: Sequence[Field | None]) -> Field:
    """The one field that all lie in, and Q if none names any."""
    joined = None
    for field in fields:
        joined = _join(joined, field)
    return joined or RATIONALS


def field_data(field: Field | None) -> Data:
    """The arguments that give a field."""
    return {} if field is None else {"prime": field.prime, "polynomial": field.polynomial}
