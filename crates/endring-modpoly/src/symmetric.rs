//! Symmetric modular polynomials modulo a word-size prime.

use std::iter::successors;

use endring_fp::Fp;
use endring_invariant::internal::Bivariate;

/// The rows of a symmetric `phi` modulo p. This is done for every CRT prime, so each coefficient is
/// reduced once, as a dot product with the powers of 2^64.
pub fn reduce_symmetric(field: &Fp, phi: &Bivariate) -> Vec<Vec<u64>> {
    let (radix, size) = (field.reduce_u128(1 << u64::BITS), phi.rows().len());
    let (mut powers, mut rows) = (vec![field.reduce(1)], vec![vec![0; size]; size]);
    let wrap = field.sqr(radix);
    for (i, integers) in phi.rows().iter().enumerate() {
        for (k, c) in integers[..=i]
            .iter()
            .enumerate()
            .filter(|entry| *entry.1 != 0)
        {
            let limbs = c.unsigned_abs_ref().as_limbs_asc();
            while powers.len() < limbs.len() {
                powers.push(field.mul(powers[powers.len() - 1], radix));
            }
            let (mut sum, mut wraps) = (0_u128, 0);
            for (&limb, &power) in limbs.iter().zip(&powers) {
                let (next, wrapped) = sum.overflowing_add(u128::from(limb) * u128::from(power));
                (sum, wraps) = (next, wraps + u64::from(wrapped));
            }
            let mut residue = field.reduce_u128(sum);
            if wraps > 0 {
                residue = field.mul_add(field.reduce(wraps), wrap, residue);
            }
            rows[i][k] = if *c < 0 { field.neg(residue) } else { residue };
            rows[k][i] = rows[i][k];
        }
    }
    rows
}

/// Φ(x, Y), from the `rows` of a symmetric polynomial.
pub fn specialise(field: &Fp, rows: &[Vec<u64>], x: u64) -> Vec<u64> {
    let powers = successors(Some(1), |&power| Some(field.mul(power, x)));
    let powers: Vec<_> = powers.take(rows.len()).collect();
    rows.iter().map(|row| field.dot(row, &powers)).collect()
}
