//! The kernel of a normalised isogeny, from its two curves (Elkies, "Elliptic and modular curves
//! over finite fields and related computational issues", section 3).

use endring_core::{Error, Result};
use malachite::Integer;

use crate::ring::Ring;

/// (`first` - m a x - n b y) / `divisor`, on the curve `[a, b]`.
fn step<R: Ring>(
    ring: &R,
    [a, b]: &[R::Element; 2],
    first: &R::Element,
    [m, n]: [i64; 2],
    [x, y]: [&R::Element; 2],
    divisor: usize,
) -> R::Element {
    let [x, y] = [(a, x, m), (b, y, n)].map(|(c, x, m)| ring.scaled(&ring.mul(c, x), m, 1));
    ring.scaled(&ring.sub(first, &ring.add(&x, &y)), 1, divisor as u64)
}

/// The h_0 = 0 to h_`last` of a normalised isogeny x + Σ h_k x^-k between two curves
/// y² = x³ + ax + b, from its differential equation. It divides by integers up to 2 `last` + 3, and
/// `last` is at least 2.
pub fn isogeny_series<R: Ring>(
    ring: &R,
    domain: &[R::Element; 2],
    codomain: &[R::Element; 2],
    last: usize,
) -> Vec<R::Element> {
    let mut h = vec![
        ring.integer(&Integer::default()),
        ring.scaled(&ring.sub(&domain[0], &codomain[0]), 1, 5),
        ring.scaled(&ring.sub(&domain[1], &codomain[1]), 1, 7),
    ];
    for (i, k) in (3..=last).zip(3..) {
        let square = ring.convolution(&h[1..i - 1], &h[1..i - 1]);
        let first = ring.scaled(&square, 3, i as u64 - 2);
        let (factors, earlier) = ([2 * k - 3, 2 * k - 6], [&h[i - 2], &h[i - 3]]);
        h.push(step(ring, domain, &first, factors, earlier, 2 * i + 3));
    }
    h
}

/// The monic polynomial of the abscissas of the kernel of a normalised isogeny of prime degree
/// `level`, between two curves y² = x³ + ax + b, given the `sum` of the abscissas over the kernel's
/// non-zero points. It divides by integers up to l + 7.
///
/// The [series](isogeny_series) of the isogeny gives the power sums of the abscissas, and Newton's
/// identities the coefficients. Two more than the degree are computed, and must vanish.
pub fn kernel_polynomial<R: Ring>(
    ring: &R,
    level: u64,
    domain: &[R::Element; 2],
    codomain: &[R::Element; 2],
    sum: R::Element,
) -> Result<Vec<R::Element>> {
    let zero = ring.integer(&Integer::default());
    let degree = level as usize / 2;
    let h = isogeny_series(ring, domain, codomain, degree + 1);
    let mut sums = vec![ring.integer(&Integer::from(level - 1)), sum];
    for (i, k) in (1..degree + 2).zip(1..) {
        let earlier = [&sums[i - 1], &sums[i.saturating_sub(2)]];
        let factors = [2 * k - 1, 2 * k - 2];
        sums.push(step(ring, domain, &h[i], factors, earlier, 2 * i + 1));
    }

    // Opposite points share an abscissa, except for l = 2.
    let mut kernel = ring.with_power_sums(&sums[1..], if level == 2 { 1 } else { 2 });
    if !kernel.drain(degree + 1..).all(|c| c == zero) {
        return Err(Error::internal(format!(
            "the series of an isogeny of degree {level} does not give a kernel"
        )));
    }
    kernel.reverse();
    Ok(kernel)
}
