//! Euler's product E(r) = ∏ (1 − rⁿ) = Σ ±r^(k(3k − 1)/2), and dense power series.
//!
//! Each pentagonal exponent from 5 on is 2a + b for two earlier ones (Enge, Hart and Johansson,
//! "Short addition sequences for theta functions"), and the squares r^2a are the terms of E(r²).
//! So E(r), E(−r) and E(r²) together cost one product and half a square for each term. A term is
//! computed only to the bits that reach the sum.

use endring_invariant::internal::pentagonal;

use crate::number::Number;

/// Extra bits for a term, to cover the errors that it inherits.
const TERM_GUARD: i64 = 6;

/// |r| <= 2^-LEAST_DECAY for r = q^(1/2) in the fundamental domain.
const LEAST_DECAY: f64 = 3.9;

#[derive(Clone, Copy, Debug)]
struct Term {
    exponent: i64,
    sign: i32,
    /// The term is the product of term `first`, or its square if `doubled`, and term `second`.
    first: usize,
    second: usize,
    doubled: bool,
}

/// An addition sequence for the pentagonal numbers.
#[derive(Debug)]
pub(crate) struct Euler {
    terms: Vec<Term>,
    /// The first exponent that `terms` lacks.
    end: i64,
}

/// Which values of E to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// E(r).
    Plain,
    /// E(r) and E(r²).
    Doubled,
}

/// E(r) = `even` + `odd`, E(−r) = `even` − `odd`, and E(r²) = `doubled` if that was wanted.
#[derive(Debug)]
pub(crate) struct EulerSums<T> {
    pub(crate) even: T,
    pub(crate) odd: T,
    pub(crate) doubled: T,
}

impl Euler {
    /// Enough terms for `precision` bits anywhere in the fundamental domain.
    pub(crate) fn new(precision: i64) -> Self {
        let end = (precision as f64 / LEAST_DECAY) as i64 + 3;
        let mut terms: Vec<Term> = Vec::new();
        for (exponent, sign) in pentagonal().take_while(|&(exponent, _)| exponent < end) {
            let split = |doubled: bool| {
                terms.iter().enumerate().find_map(|(first, term)| {
                    let rest = exponent - (term.exponent << u8::from(doubled));
                    let second = terms
                        .binary_search_by_key(&rest, |term| term.exponent)
                        .ok()?;
                    Some((first, second, doubled))
                })
            };
            // Only the first term, r itself, has no recipe.
            let recipe = split(false).or_else(|| split(true));
            assert!(exponent == 1 || recipe.is_some());
            let (first, second, doubled) = recipe.unwrap_or_default();
            terms.push(Term {
                exponent,
                sign,
                first,
                second,
                doubled,
            });
        }
        Self { terms, end }
    }

    pub(crate) fn sums<T: Number>(&self, r: &T, wanted: Wanted, precision: i64) -> EulerSums<T> {
        let decay = -r.log2_bound();
        let end = ((precision as f64 / decay) as i64).clamp(0, self.end - 2) + 2;
        let needed = |exponent: i64| precision - (decay * exponent as f64) as i64 + TERM_GUARD;
        let count = self.terms.partition_point(|term| term.exponent < end);
        let mut powers: Vec<T> = Vec::with_capacity(count);
        let mut squares: Vec<Option<T>> = vec![None; count];
        let mut sums = [1, 0].map(|start| Some(T::integer(start)));
        let mut doubled = T::integer(1);
        for (index, term) in self.terms[..count].iter().enumerate() {
            let bits = needed(term.exponent);
            let power = if index == 0 {
                r.clone()
            } else if term.doubled {
                let twice = 2 * self.terms[term.first].exponent;
                squares[term.first]
                    .get_or_insert_with(|| powers[term.first].square(needed(twice)))
                    .mul(&powers[term.second], bits)
            } else {
                powers[term.first].mul(&powers[term.second], bits)
            };
            let sum = &mut sums[(term.exponent % 2) as usize];
            *sum = sum
                .take()
                .map(|sum| sum.add_multiple(&power, term.sign, precision));
            if wanted == Wanted::Doubled && 2 * term.exponent < end {
                let square = squares[index].insert(power.square(needed(2 * term.exponent)));
                doubled = doubled.add_multiple(square, term.sign, precision);
            }
            powers.push(power);
        }
        // The omitted terms add up to at most 2 |r|^end, provided that |r| <= 1/2.
        let tail = if decay >= 1.0 {
            1.0 - decay * end as f64
        } else {
            f64::INFINITY
        };
        let [even, odd] = sums.map(|sum| sum.unwrap_or_else(|| T::integer(0)));
        EulerSums {
            even: even.widen(tail, precision),
            odd,
            doubled: doubled.widen(tail, precision),
        }
    }
}

/// The values at `q` of series whose n-th coefficients are at most 16 (n + 1) in size.
///
/// This is the rectangular splitting of Paterson and Stockmeyer: about 3 √n products for n terms.
pub(crate) fn dense_values<T: Number>(series: &[Vec<i32>; 2], q: &T, precision: i64) -> [T; 2] {
    let decay = -q.log2_bound();
    let known = series[0].len().min(series[1].len());
    let length = ((precision + dense_guard(precision)) as f64 / decay) as usize;
    let length = length.clamp(1, known - 1) + 1;
    let width = length.isqrt().max(2);
    let needed = |exponent: usize| precision - (decay * exponent as f64) as i64 + 2 * TERM_GUARD;
    let mut powers = vec![T::integer(1), q.clone()];
    for n in 2..=width {
        powers.push(match n % 2 {
            0 => powers[n / 2].square(needed(n)),
            _ => powers[n - 1].mul(q, needed(n)),
        });
    }
    // For |q| <= 2^-0.1, Σ 16 (n + 1) |q|ⁿ over n >= L is at most 2^12 (L + 1) |q|^L.
    let tail = f64::from(13 + (length + 1).ilog2()) - decay * length as f64;
    let tail = if decay >= 0.1 { tail } else { f64::INFINITY };
    series.each_ref().map(|coefficients| {
        let blocks = coefficients[..length].chunks(width).enumerate().rev();
        let sum = blocks.fold(T::integer(0), |sum, (index, block)| {
            let bits = needed(index * width).max(2 * TERM_GUARD);
            let terms = block.iter().zip(&powers).filter(|&(&c, _)| c != 0);
            let higher = sum.mul(&powers[width], bits);
            terms.fold(higher, |sum, (&c, power)| sum.add_multiple(power, c, bits))
        });
        sum.widen(tail, precision)
    })
}

/// The bits that the tail bound of [`dense_values`] gives away.
pub(crate) fn dense_guard(precision: i64) -> i64 {
    17 + i64::from(precision.ilog2())
}
