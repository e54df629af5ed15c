//! Reduction of many long integers modulo the primes of the lanes, as a matrix product.

use endring_core::internal::parallel;
use endring_crt::internal::bit_fields;
use endring_simd::internal::{Lanes, MODULUS_BITS, Moduli, Simd, enter, zeros};
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

const DIGIT_BITS: usize = 44;

/// The integers that share each load of a power.
const GROUP: usize = 5;

/// Integers as signed digits, least significant first, interleaved in groups.
#[derive(Debug)]
pub struct Digits {
    groups: Vec<Vec<[f64; GROUP]>>,
    count: usize,
}

impl Digits {
    /// Cuts up the `integers`.
    pub fn new(integers: &[Integer]) -> Self {
        let group = |integers: &[Integer]| {
            let bits = integers.iter().map(SignificantBits::significant_bits).max();
            let mut digits = vec![[0.0; GROUP]; (bits.unwrap_or(0) as usize).div_ceil(DIGIT_BITS)];
            for (column, x) in integers.iter().enumerate() {
                let sign = if *x < 0 { -1 } else { 1 };
                let fields = bit_fields(x.unsigned_abs_ref(), DIGIT_BITS);
                for (row, field) in digits.iter_mut().zip(fields) {
                    row[column] = (sign * field as i64) as f64;
                }
            }
            digits
        };
        Self {
            groups: parallel::map(integers.chunks(GROUP), 256, group),
            count: integers.len(),
        }
    }

    /// The centred residues of the integers, modulo primes below 2^49.
    pub fn reduce<S: Simd>(&self, m: Moduli<S>) -> Vec<S::Vector> {
        let longest = self.groups.iter().map(Vec::len).max().unwrap_or(0);
        let base = m.reduce(m.splat((1_u64 << DIGIT_BITS) as f64));
        let powers = m.powers(base, longest, false);
        let mut residues = zeros(self.groups.len() * GROUP);
        let (powers, places) = (&*powers, residues.as_chunks_mut::<GROUP>().0);
        enter!(m, {
            let (m, run) = m.for_products(DIGIT_BITS as u32 + MODULUS_BITS - 1);
            for (group, totals) in self.groups.iter().zip(places) {
                for (digits, powers) in group.chunks(run).zip(powers.chunks(run)) {
                    let mut sums = [m.start(m.zero()); GROUP];
                    for (row, &power) in digits.iter().zip(powers) {
                        for (sum, &digit) in sums.iter_mut().zip(row) {
                            *sum = m.accumulate(*sum, m.splat(digit), power);
                        }
                    }
                    for (total, (high, low)) in totals.iter_mut().zip(sums) {
                        *total = m.total((high, m.add(low, *total)));
                    }
                }
            }
        });
        residues.truncate(self.count);
        residues
    }
}
