//! The decomposition modulo one CRT prime.
//!
//! Orbit i has the polynomial P_i = Σ θ_ik X^k and the value y_i. Then V = ∏ (Y - y_i) and
//! W_k = Σ θ_ik V / (Y - y_i), so all the W_k are one product of matrices. A tower takes that step
//! at each level: the value of a coset is the sum of those of its children, and the whole
//! decomposition of a child stands in place of the θ_ik.
//!
//! Algorithm 2 needs only w_k = Σ_j a_jk t_j, where a_jk is coefficient j of W_k and t_j is a lift of
//! y^j mod q. Section 4.4 of Sutherland's paper computes the a_jk for this. We transpose that: with
//! T_s = Σ_j t_j v_(j+s+1), the same sum on V / (Y - y_i) is T(y_i), so w_k = Σ θ_ik T(y_i).

use endring_fp::Fp;
use itertools::{Itertools, izip};

/// Up to this many orbits, quadratic algorithms in their number are the fastest.
const DIRECT_ORBITS: usize = 256;

/// The orbits of a subgroup modulo one prime.
pub(crate) struct Orbits<'a> {
    field: &'a Fp,
    order: usize,
    /// The θ_ik, by orbit.
    theta: Vec<u64>,
    values: Vec<u64>,
}

fn sums(field: &Fp, terms: &[u64], length: usize) -> Vec<u64> {
    let sum = |terms: &[u64]| field.reduce_u128(terms.iter().map(|&x| u128::from(x)).sum());
    terms.chunks(length).map(sum).collect()
}

/// The y_i for s = -e_1, which need no P_i.
pub(crate) fn traces(field: &Fp, orbits: &[u64], order: usize) -> Vec<u64> {
    let sums = sums(field, orbits, order).into_iter();
    sums.map(|sum| field.neg(sum)).collect()
}

/// The number of integers in a decomposition by a subgroup of this `order`.
pub(crate) fn decomposition_length(order: usize, levels: &[usize]) -> usize {
    levels
        .iter()
        .rfold(order, |below, index| index * (1 + below))
}

/// The coefficients of V but for its leading 1.
pub(crate) fn v_coefficients(field: &Fp, mut values: Vec<u64>) -> Vec<u64> {
    let degree = values.len();
    field.expand_roots(&mut values, degree);
    values
}

impl<'a> Orbits<'a> {
    /// From the roots, orbit by orbit. The y_i are θ_(i,n-1) + Σ `weights[k]` θ_ik.
    pub fn new(field: &'a Fp, mut theta: Vec<u64>, order: usize, weights: &[u64]) -> Self {
        field.expand_roots(&mut theta, order);
        let weights = weights.iter().map(|&c| field.reduce(c)).collect_vec();
        let values = theta
            .chunks(order)
            .map(|row| field.add(row[order - 1], field.dot(row, &weights)))
            .collect();
        Self {
            field,
            order,
            theta,
            values,
        }
    }

    /// From the roots, orbit by orbit. The y_i are the sums of `function` over each.
    pub fn with_function(field: &'a Fp, roots: Vec<u64>, order: usize, function: &[u64]) -> Self {
        let function = function.iter().map(|&c| field.reduce(c)).collect_vec();
        let images = roots.iter().map(|&x| field.poly_eval(&function, x));
        Self {
            values: sums(field, &images.collect_vec(), order),
            ..Self::new(field, roots, order, &[])
        }
    }

    pub fn v(&self) -> Vec<u64> {
        v_coefficients(self.field, self.values.clone())
    }

    /// The r lower coefficients of V, for the first index r of `levels`, and then the a_jk by j.
    pub fn decomposition(&self, levels: &[usize]) -> Vec<u64> {
        let mut all = Vec::with_capacity(decomposition_length(self.order, levels));
        self.append(0, levels, &mut all);
        all
    }

    /// Appends the decomposition of the coset with this number in its level, and returns its value.
    fn append(&self, coset: usize, levels: &[usize], all: &mut Vec<u64>) -> u64 {
        let Some((&index, lower)) = levels.split_first() else {
            all.extend_from_slice(&self.theta[coset * self.order..][..self.order]);
            return self.values[coset];
        };
        let start = all.len();
        all.resize(start + index, 0);
        let values = (0..index)
            .map(|child| self.append(coset * index + child, lower, all))
            .collect_vec();
        let (v, rows) = all[start..].split_at_mut(index);
        v.copy_from_slice(&interpolate(self.field, &values, rows)[..index]);
        self.field.neg(v[index - 1])
    }

    /// The y_i.
    pub fn values(&self) -> &[u64] {
        &self.values
    }

    /// Adds the θ_ik times `factors[i]` to the `sums`.
    pub fn add_multiples(&self, sums: &mut [u64], factors: &[u64]) {
        for (row, &factor) in self.theta.chunks(self.order).zip(factors) {
            self.field.add_multiple(sums, row, factor);
        }
    }

    /// The w_k, for the m values t_j.
    pub fn values_of_w(&self, powers: &[u64]) -> Vec<u64> {
        let mut sums = vec![0; self.order];
        self.add_multiples(&mut sums, &values_of_t(self.field, &self.values, powers));
        sums
    }
}

/// The T(y_i), for the `values` y_i and the `powers` t_j.
pub(crate) fn values_of_t(field: &Fp, values: &[u64], powers: &[u64]) -> Vec<u64> {
    let (m, reversed) = (values.len(), powers.iter().rev().copied().collect_vec());
    let product = field.poly_mul_low(&reversed, &field.poly_from_roots(values), 2 * m);
    evaluate(field, &product[m..], values)
}

/// Returns V for these `values`, and replaces the `rows` θ_i by the coefficients of the W_k.
fn interpolate(field: &Fp, values: &[u64], rows: &mut [u64]) -> Vec<u64> {
    let (m, n) = (values.len(), rows.len() / values.len());
    if m <= DIRECT_ORBITS {
        let v = field.poly_from_roots(values);
        // Row j holds coefficient j of each V / (Y - y_i).
        let mut quotients = vec![1; m * m];
        for j in (1..m).rev() {
            for (i, &y) in values.iter().enumerate() {
                quotients[(j - 1) * m + i] = field.mul_add(quotients[j * m + i], y, v[j]);
            }
        }
        field.combine_rows(&quotients, rows);
        return v;
    }
    let half = m / 2;
    let left = interpolate(field, &values[..half], &mut rows[..half * n]);
    let right = interpolate(field, &values[half..], &mut rows[half * n..]);
    for k in 0..n {
        let column = rows[k..].iter().step_by(n).copied().collect_vec();
        let terms = [(&column[..half], &right), (&column[half..], &left)];
        let [first, second] = terms.map(|(w, v)| field.poly_mul_low(w, v, m));
        for (entry, a, b) in izip!(rows[k..].iter_mut().step_by(n), first, second) {
            *entry = field.add(a, b);
        }
    }
    field.poly_mul(&left, &right)
}

/// The values of a polynomial at many points.
fn evaluate(field: &Fp, polynomial: &[u64], points: &[u64]) -> Vec<u64> {
    if points.len() <= DIRECT_ORBITS {
        let mut values = vec![0; points.len()];
        for &c in polynomial.iter().rev() {
            values
                .iter_mut()
                .zip(points)
                .for_each(|(value, &x)| *value = field.mul_add(*value, x, c));
        }
        return values;
    }
    let half = |points| {
        evaluate(
            field,
            &field.poly_rem(polynomial, &field.poly_from_roots(points)),
            points,
        )
    };
    points
        .chunks(points.len().div_ceil(2))
        .flat_map(half)
        .collect()
}

#[cfg(test)]
mod tests {
    use endring_core::Context;

    use super::*;

    #[test]
    fn sections_3_1_and_4_1_of_the_paper_modulo_263() {
        let field = Fp::new(263).unwrap();
        let roots = vec![
            252, 38, 151, 121, 258, 70, 112, 182, 198, 140, 202, 130, 183, 196, 136,
        ];
        assert_eq!(traces(&field, &roots, 5), [232, 87, 205]);
        let orbits = Orbits::new(&field, roots, 5, &[]);
        assert_eq!(orbits.theta[..5], [158, 208, 159, 32, 232]);
        let all = orbits.decomposition(&[3]);
        assert_eq!(all[..3], [59, 104, 2]);
        // The paper prints 277 for the constant term of W_2.
        let w = (0..4)
            .map(|k| [0, 1, 2].map(|j| all[3 + 5 * j + k]))
            .collect_vec();
        assert_eq!(
            w,
            [
                [152, 259, 32],
                [153, 41, 169],
                [227, 117, 148],
                [244, 115, 107]
            ]
        );
        assert_eq!(
            orbits.values_of_w(&[1, 73, field.sqr(73)])[..4],
            [227, 79, 44, 242]
        );
    }

    #[test]
    fn w_interpolates_the_orbits_on_both_sides_of_the_threshold() {
        let (field, mut random) = (Fp::new(4_294_967_291).unwrap(), Context::new().random(0));
        for (m, n) in [
            (1, 7),
            (7, 1),
            (DIRECT_ORBITS, 5),
            (2 * DIRECT_ORBITS + 3, 3),
        ] {
            let mut sample = |length| (0..length).map(|_| field.random(&mut random)).collect_vec();
            let (orbits, powers) = (
                Orbits::new(&field, sample(m * n), n, &sample(n - 1)),
                sample(m),
            );
            let all = orbits.decomposition(&[m]);
            let slope = field.poly_derivative(&[&all[..m], &[1]].concat());
            for (k, value) in orbits.values_of_w(&powers).into_iter().enumerate() {
                let w = all[m + k..].iter().step_by(n).copied().collect_vec();
                assert_eq!(value, field.dot(&w, &powers));
                for (i, &y) in orbits.values.iter().enumerate() {
                    assert_eq!(
                        field.poly_eval(&w, y),
                        field.mul(orbits.theta[i * n + k], field.poly_eval(&slope, y))
                    );
                }
            }
        }
    }
}
