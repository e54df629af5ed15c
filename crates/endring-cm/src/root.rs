//! Roots in F_q, and the way down a decomposition: steps 7 and 8 of Sutherland's Algorithm 1.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_fp::{FiniteField, Fpn};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::AddMulAssign;

/// An element of F_q.
pub(crate) type Element = Vec<Natural>;

/// Residues modulo the characteristic, as elements.
pub(crate) fn embed(residues: Vec<Natural>) -> Vec<Element> {
    let element = |c: Natural| if c == 0_u32 { Vec::new() } else { vec![c] };
    residues.into_iter().map(element).collect()
}

/// The first `count` powers of `y`.
pub(crate) fn powers(field: &Fpn, y: &Element, count: usize) -> Vec<Element> {
    let powers = std::iter::successors(Some(field.constant(1)), |power| Some(field.mul(power, y)));
    powers.take(count).collect()
}

/// One root, always the same. A polynomial over the prime field is factored there first.
pub(crate) fn root(field: &Fpn, polynomial: &[Element]) -> Option<Element> {
    if polynomial.iter().any(|c| c.len() > 1) {
        return field.poly_root(polynomial);
    }
    let constant = |c: &Element| c.first().cloned().unwrap_or_default();
    field.poly_root_from_base(&polynomial.iter().map(constant).collect::<Vec<_>>())
}

/// A root y of V with V'(y) != 0, and that value.
pub(crate) fn simple_root(field: &Fpn, v: &[Element]) -> Result<Option<[Element; 2]>> {
    let derivative = field.poly_derivative(v);
    let simple = |y: Element| {
        let slope = field.poly_eval(&derivative, y.clone());
        (!slope.is_empty()).then_some([y, slope])
    };
    let first = root(field, v).ok_or_else(|| Error::internal("V has no root in F_q"))?;
    Ok(simple(first).or_else(|| field.poly_roots(v).into_iter().find_map(simple)))
}

/// U(X, y) from a decomposition down a chain with the indices `levels`, if each V has a simple root.
pub(crate) fn descend(
    field: &Fpn,
    decomposition: Vec<Natural>,
    levels: &[usize],
    context: &Context,
) -> Result<Option<Vec<Element>>> {
    let phase = context.phase("root of V", levels.len() as u64);
    // The values are `scale` times the decomposition of one coset, at first the whole group.
    let (mut values, mut scale) = (embed(decomposition), field.constant(1));
    for &index in levels {
        let (v, rows) = values.split_at(index);
        let Some([y, slope]) = simple_root(field, &[v, &[scale]].concat())? else {
            return Ok(None);
        };
        let (powers, width) = (powers(field, &y, index), rows.len() / index);
        let value = |k: usize| {
            let mut sum = vec![Natural::default(); 2 * field.degree() - 1];
            for (a, power) in rows[k..].iter().step_by(width).zip(&powers) {
                for (shift, a) in a.iter().enumerate() {
                    for (total, t) in sum[shift..].iter_mut().zip(power) {
                        total.add_mul_assign(a, t);
                    }
                }
            }
            field.element(&sum)
        };
        (values, scale) = (parallel::map(0..width, 1, value), slope);
        phase.advance(1)?;
    }
    values.push(scale);
    Ok(Some(values))
}
