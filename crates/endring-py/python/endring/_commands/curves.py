"""Curves over number fields and finite fields.

A curve is Sage's or PARI's; or the list of its 2 or 5 a-invariants; or any text that the program
reads. `field` is a field, or its polynomial as an object, as text or as an ascending list. With
`prime` the field is F_p, or F_p with a root of that polynomial.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .. import _arguments
from .._arguments import base_field, field_data, integers, join_fields
from .._errors import InputError, unsupported
from .._plain import RATIONALS, Curve, Field
from .._results.base import Result
from .._results.curves import (
    CmCurve,
    CmValues,
    EndomorphismRing,
    FiniteEndomorphismRing,
    IsogenyClass,
    IsogenyVerdict,
    PointCount,
    QCurveVerdict,
)
from .._results.polynomials import Decomposition
from .._run import Data, Options, call

if TYPE_CHECKING:
    from typing_extensions import Unpack

R = TypeVar("R", bound=Result)


def _about(
    command: str, curves: list[Curve], arguments: Data, kind: Callable[[Data], R], options: Options
) -> R:
    field = curves[0].field or RATIONALS
    arguments["curves"] = [{"invariants": c.invariants, "order": c.order} for c in curves]
    own = {"_field": field, "_curves": curves}
    return call(command, arguments | field_data(field), lambda data: kind(data | own), options)


def endomorphism_ring(
    curve: Any = None,
    *,
    j: Any = None,
    field: Any = None,
    prime: Any = None,
    method: str = "auto",
    q_curve: bool = False,
    count_only: bool = False,
    order: Any = None,
    trace: Any = None,
    discriminant: Any = None,
    factor_effort: Any = None,
    **options: Unpack[Options],
) -> EndomorphismRing | FiniteEndomorphismRing | PointCount | QCurveVerdict:
    """The endomorphism ring of a curve, or of one with a given j-invariant.

    Over a number field the method is auto, or traces for Achter's test. Over a finite field the
    points are counted, unless `order` or `trace` is given, which is verified; `discriminant` names
    the field of Frobenius, and `factor_effort` the digits of the factors that are sought.
    `q_curve` and `count_only` ask what `is_q_curve` and `count_points` do.

    >>> from endring import endomorphism_ring
    >>> endomorphism_ring([0, 0, 1, -750, 7906], field="a^2 - a + 1").discriminant
    -27
    >>> bool(endomorphism_ring("y^2 = x^3 + x + 1"))
    False
    >>> ring = endomorphism_ring([1, 2], prime=101)
    >>> ring.order, ring.discriminant
    (100, -400)
    """
    plain = _arguments.curve(curve, j, base_field(field, prime), True, options)
    arguments = integers(
        order=order, trace=trace, discriminant=discriminant, factor_effort=factor_effort
    )
    if plain.field is not None and plain.field.prime:
        if q_curve or method != "auto":
            raise InputError("method and q_curve are for curves over number fields")
        if count_only and factor_effort is not None:
            raise InputError("count_only factors nothing, and takes no factor_effort")
        if count_only:
            return _about("count", [plain], arguments, PointCount, options)
        return _about("finite-curve", [plain], arguments, FiniteEndomorphismRing, options)
    if arguments or count_only:
        name = next(iter(arguments), "count_only")
        raise InputError(f"{name} is for curves over finite fields (see prime=)")
    if q_curve and method != "auto":
        raise InputError("q_curve has no choice of method")
    if q_curve:
        return _about("q-curve", [plain], {}, QCurveVerdict, options)
    return _about("curve", [plain], {"method": method}, EndomorphismRing, options)


def count_points(
    curve: Any, *, field: Any = None, prime: Any = None, **options: Unpack[Options]
) -> PointCount:
    """The number of points of a curve over a finite field. Nothing is factored.

    >>> from endring import count_points
    >>> count_points([1, 2], prime=101, field="a^2 + 2").order
    10400
    """
    plain = _arguments.curve(curve, None, base_field(field, prime), False, options)
    return _about("count", [plain], {}, PointCount, options)


def is_q_curve(
    curve: Any = None, *, j: Any = None, field: Any = None, **options: Unpack[Options]
) -> QCurveVerdict:
    """Whether a curve over a number field is isogenous over the closure to all its conjugates.

    >>> from endring import is_q_curve
    >>> bool(is_q_curve("[a, 1]", field="a^2 - 5"))
    False
    """
    plain = _arguments.curve(curve, j, base_field(field, None), True, options)
    return _about("q-curve", [plain], {}, QCurveVerdict, options)


def isogenous(
    first: Any,
    second: Any,
    *,
    field: Any = None,
    prime: Any = None,
    geometric: bool = False,
    method: str = "auto",
    jacobians: bool = False,
    bound: Any = None,
    **options: Unpack[Options],
) -> IsogenyVerdict:
    """Whether two curves are isogenous over their field or, if `geometric`, over its closure.

    With `jacobians` they are hyperelliptic curves y^2 + h(x) y = f(x): Sage's, an equation as text,
    f, or the tuple (f, h). Their agreement at the primes up to `bound` is a heuristic "yes".

    >>> from endring import isogenous
    >>> isogenous([0, -1, 1, -10, -20], [0, -1, 1, 0, 0])
    IsogenyVerdict(isogenous=True, degree=5, proof='unconditional')
    >>> bool(isogenous("y^2 = x^5 + 1", "y^2 = x^5 + 2", jacobians=True))
    False
    """
    base = base_field(field, prime)
    if jacobians:
        if geometric or method != "auto":
            raise InputError("Jacobians are compared over their own field, by one method")
        fields, equations = zip(
            *(_arguments.hyperelliptic(x, base) for x in (first, second)), strict=True
        )
        base = join_fields(fields)
        arguments = integers(bound=bound) | field_data(base)
        arguments |= {"first": equations[0], "second": equations[1], "field": base.text()}
        own = {"_field": base, "_curves": []}
        return call("jacobians", arguments, lambda data: IsogenyVerdict(data | own), options)
    if bound is not None:
        raise InputError("bound is for jacobians=True")
    curves = _arguments.pair(first, second, base, bool(geometric), options)
    arguments = {"geometric": geometric, "method": method}
    return _about("isogenous", curves, arguments, IsogenyVerdict, options)


def isogeny_class(
    curve: Any, *, field: Any = None, factor_effort: Any = None, **options: Unpack[Options]
) -> IsogenyClass:
    """Every curve that is isogenous to the given one over its number field.

    >>> from endring import isogeny_class
    >>> isogeny_class([0, -1, 1, -10, -20]).matrix
    [[1, 5, 5], [5, 1, 25], [5, 25, 1]]
    """
    plain = _arguments.curve(curve, None, base_field(field, None), False, options)
    arguments = integers(factor_effort=factor_effort)
    return _about("isogeny-class", [plain], arguments, IsogenyClass, options)


def cm_values(field: Any = None, **options: Unpack[Options]) -> CmValues:
    """Every j-invariant with complex multiplication in a number field, by default Q.

    >>> from endring import cm_values
    >>> cm_values().values[:2]
    [{'j': 0, 'discriminant': -3}, {'j': 1728, 'discriminant': -4}]
    >>> len(cm_values("a^2 - 5"))
    31
    """
    base = base_field(field, None) or RATIONALS
    return call("cm-values", field_data(base), lambda d: CmValues(d | {"_field": base}), options)


def _decomposition(value: Any) -> Data:
    if isinstance(value, Decomposition):
        return value.to_dict()
    if isinstance(value, os.PathLike):
        return {"text": Path(value).read_text(encoding="utf-8-sig", errors="replace")}
    if isinstance(value, str):
        return {"text": value}
    raise unsupported(value, "a result of decompose, its text, or the Path of a file")


def cm_curve(
    prime: Any = None,
    order: Any = None,
    trace: Any = None,
    discriminant: Any = None,
    *,
    degree: Any = None,
    field: Any = None,
    algorithm: str | int = "auto",
    subgroup_order: Any = None,
    invariant: str = "auto",
    decomposition: Any = None,
    factor_effort: Any = None,
    **options: Unpack[Options],
) -> CmCurve:
    """A curve of a given order, by the CM method. What is not given is chosen to suit the rest.

    The field has prime^degree elements, or is `field`, over which the curve then comes back. The
    algorithm is auto, standard, 1, 2 or tower.

    >>> from endring import cm_curve
    >>> curve = cm_curve(prime=1029167, order=1031196)
    >>> curve.discriminant, curve.trace
    (-971, -2028)
    """
    if order is not None and trace is not None:
        raise InputError("give the order or the trace, not both")
    base = base_field(field, prime)
    if base is not None and not base.prime:
        raise InputError("the field must be finite (see prime=)")
    arguments = field_data(base) | integers(
        order=order,
        trace=trace,
        discriminant=discriminant,
        degree=degree,
        subgroup_order=subgroup_order,
        factor_effort=factor_effort,
    )
    if field is not None and base and arguments.setdefault("degree", base.degree) != base.degree:
        raise InputError("the field does not have that degree")
    arguments |= {"algorithm": str(algorithm), "invariant": invariant}
    if decomposition is not None:
        arguments["decomposition"] = _decomposition(decomposition)

    def finish(data: Data) -> CmCurve:
        chosen = Field(data["prime"], tuple(data.get("field", ())) or None)
        return CmCurve(data | {"_field": chosen if field is None else base})

    return call("cm", arguments, finish, options)
