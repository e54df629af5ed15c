//! The parameters of a family, at almost no cost.
//!
//! They are fractions a/b of small integers. The units of a family are then products of small
//! integers a + k b, whose characters are in a table, and 64 numerators are judged by a few shifts.
//! Each denominator is prime, so that few fractions repeat.

use endring_fp::Fp;
use endring_simd::internal::{Kernel, Lanes, MOST_LANES, Wide, WordArray, dispatch, enter};

use super::family::{Family, Unit};

/// Numerators that are judged together.
const WINDOW: usize = u64::BITS as usize;
/// A denominator b has this many numerators, and `NUMERATORS_PER_UNIT` b more.
const LEAST_NUMERATORS: usize = 256;
const NUMERATORS_PER_UNIT: usize = 8;
/// The size of the first table.
const FIRST_TABLE: usize = 1024;

/// The characters of order 2, or of order 6, of the small integers.
pub(super) struct Characters<'a> {
    field: &'a Fp,
    /// The powers of a root of unity of that order.
    unity: Vec<u64>,
    /// The logarithm of each character to that root. Those of multiples of p mean nothing.
    logs: Vec<u8>,
    /// A bit for each integer: whether its logarithm is odd, and whether it is 1 and 2 modulo 3.
    bits: [Vec<u64>; 3],
    /// The primes of the table.
    primes: Vec<usize>,
}

/// `n` modulo `p`, which it seldom reaches.
#[inline(always)]
fn residue(n: usize, p: u64) -> u64 {
    let n = n as u64;
    if n < p { n } else { n % p }
}

/// Bit `k` of each of up to 64 `bytes`. A product gathers the low bits of eight bytes in its top byte.
#[inline]
fn gather(bytes: &[u8], k: u32) -> u64 {
    bytes.as_chunks().0.iter().rfold(0, |word, &eight| {
        let flags = u64::from_le_bytes(eight) >> k & 0x0101_0101_0101_0101;
        word << 8 | flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Euler's criterion: the integers to a power.
struct Euler<'a>(&'a [usize], u64);

impl Kernel for Euler<'_> {
    type Output = Vec<u64>;

    fn run<L: Lanes>(self, lanes: L) -> Vec<u64> {
        enter!(lanes, {
            let (p, wide) = (lanes.primes()[0], Wide::<L, 4>::new(lanes));
            let mut powers = Vec::with_capacity(self.0.len() + 4 * L::LANES);
            for integers in self.0.chunks(4 * L::LANES) {
                let mut bases = [lanes.zero(); 4];
                for (base, integers) in bases.iter_mut().zip(integers.chunks(L::LANES)) {
                    let word = |lane| residue(*integers.get(lane).unwrap_or(&0), p);
                    *base = lanes.load(L::Words::from_fn(word));
                }
                for power in wide.pow(bases, L::Words::from_fn(|_| self.1)) {
                    powers.extend(lanes.store(power));
                }
            }
            powers
        })
    }
}

impl<'a> Characters<'a> {
    /// The characters that `family` needs.
    pub(super) fn new(field: &'a Fp, family: Family, size: usize) -> Self {
        let (p, order) = (field.p(), if family.cube.is_some() { 6 } else { 2 });
        let cube_root = |_| {
            (2..p)
                .map(|base| field.pow(base, p / 3))
                .find(|&root| root != 1)
        };
        let root = field.neg(family.cube.and_then(cube_root).unwrap_or(1));
        let mut characters = Self {
            field,
            unity: (0..order).map(|k| field.pow(root, k)).collect(),
            logs: vec![0; 2],
            bits: Default::default(),
            primes: Vec::new(),
        };
        characters.grow(size);
        characters
    }

    /// Makes the table hold every integer up to `size`. Each doubling sieves the new half.
    fn grow(&mut self, size: usize) {
        const PRIME: u8 = u8::MAX;
        let (p, order) = (self.field.p(), self.unity.len() as u8);
        while self.logs.len() < size + 2 * WINDOW {
            let (start, found) = (self.logs.len(), self.primes.len());
            self.logs.resize(2 * start, PRIME);
            let (known, new) = self.logs.split_at_mut(start);
            let sum = |a: u8, b: u8| (a + b).min((a + b).wrapping_sub(order));
            if start >= 4 {
                let (two, halves) = (known[2], &known[start / 2..]);
                for (pair, &half) in new.as_chunks_mut::<2>().0.iter_mut().zip(halves) {
                    pair[0] = sum(two, half);
                }
            }
            for &q in self
                .primes
                .iter()
                .skip(1)
                .take_while(|&&q| q * q < 2 * start)
            {
                let mut odd = start.div_ceil(q) | 1;
                while let Some(log) = new.get_mut(odd * q - start) {
                    *log = sum(known[q], known[odd]);
                    odd += 2;
                }
            }
            for (first, logs) in (start..).step_by(WINDOW).zip(new.chunks(WINDOW)) {
                let mut left = match logs.len() {
                    ..8 => logs
                        .iter()
                        .rfold(0, |word, &log| word << 1 | u64::from(log == PRIME)),
                    _ => gather(logs, 7),
                };
                while left != 0 {
                    self.primes.push(first + left.trailing_zeros() as usize);
                    left &= left - 1;
                }
            }
            let primes = &self.primes[found..];
            let powers = dispatch(&[p; MOST_LANES], Euler(primes, p / u64::from(order)));
            for (&q, power) in primes.iter().zip(powers) {
                let matches = (0..).zip(&self.unity);
                self.logs[q] = matches
                    .map(|(log, &root)| log * u8::from(root == power))
                    .sum();
            }
        }
        let [odds, ones, twos] = &mut self.bits;
        for logs in self.logs[WINDOW * odds.len()..].chunks(WINDOW) {
            let low = gather(logs, 0);
            odds.push(low);
            if order == 6 {
                let (middle, high) = (gather(logs, 1), gather(logs, 2));
                ones.push(!middle & (low ^ high));
                twos.push(middle & !low | high & low);
            }
        }
    }

    /// One `plane` of the bits of `n` and of the next 63 integers.
    fn window(&self, plane: usize, n: usize) -> u64 {
        let words = &self.bits[plane][n / WINDOW..][..2];
        ((u128::from(words[1]) << WINDOW | u128::from(words[0])) >> (n % WINDOW)) as u64
    }

    /// Bit i is set if the parameter (`a` + i) / `b` of the line of `family` has a j that is a cube.
    fn cubes(&self, family: Family, a: usize, b: usize) -> u64 {
        let (constant, shifts) = family.cubic_unit();
        let log = (self.logs[constant] + 2 * shifts.len() as u8 * self.logs[b]) % 3;
        let start = [1, 2].map(|value| u64::from(log == value).wrapping_neg());
        // Sums modulo 3, with one bit for the value 1 and one for 2.
        let [ones, twos] = shifts.iter().fold(start, |[x1, x2], &k| {
            let n = a.wrapping_add_signed(k * b as isize);
            let (y1, y2) = (self.window(1, n), self.window(2, n));
            let differ = (x1 | y2) ^ (x2 | y1);
            [(x2 | y2) ^ differ, (x1 | y1) ^ differ]
        });
        !(ones | twos)
    }

    /// Bit i is set if (`a` + i) / `b` is a parameter of `family`, for `a` > 3 `b`.
    pub(super) fn members(&self, family: Family, a: usize, b: usize) -> u64 {
        let (minus_one, denominator) = (self.field.p() % 4 == 3, self.logs[b] % 2 == 1);
        let agrees = |(unit, square): (&Unit, bool)| {
            let constant =
                (unit.negated && minus_one) != (unit.shifts.len() % 2 == 1 && denominator);
            let factors = unit
                .shifts
                .iter()
                .map(|&k| self.window(0, a.wrapping_add_signed(k * b as isize)));
            let product = factors.fold(0, |product, factor| product ^ factor);
            if constant == square {
                product
            } else {
                !product
            }
        };
        let cubic = match family.cube {
            Some(true) => self.cubes(family, a, b),
            Some(false) => !self.cubes(family, a, b),
            None => u64::MAX,
        };
        let quadratic = family.units().iter().zip(family.squares).map(agrees);
        quadratic.fold(cubic, |all, one| all & one)
    }
}

/// The parameters (a, b) of a family, as residues, until `budget` fractions have been judged.
pub(super) struct Parameters<'a> {
    characters: Characters<'a>,
    family: Family,
    pub budget: u64,
    /// The position of b among the primes.
    position: usize,
    b: usize,
    /// The start of the current window, and the end of the numerators of b.
    a: usize,
    end: usize,
    members: u64,
}

impl<'a> Parameters<'a> {
    /// Starts after the prime with the given small `position`.
    pub(super) fn new(field: &'a Fp, family: Family, position: usize) -> Self {
        Self {
            characters: Characters::new(field, family, FIRST_TABLE - 2 * WINDOW),
            family,
            budget: 0,
            position,
            b: 0,
            a: 0,
            end: 0,
            members: 0,
        }
    }

    fn advance(&mut self) {
        self.a += WINDOW;
        if self.a >= self.end {
            self.position += 1;
            self.b = self.characters.primes[self.position];
            self.a = Unit::REACH * self.b + 1;
            self.end = self.a + LEAST_NUMERATORS + NUMERATORS_PER_UNIT * self.b;
            self.characters.grow(self.end + Unit::REACH * self.b);
        }
        self.members = self.characters.members(self.family, self.a, self.b);
    }
}

impl Iterator for Parameters<'_> {
    type Item = [u64; 2];

    #[inline]
    fn next(&mut self) -> Option<[u64; 2]> {
        while self.members == 0 {
            self.budget = self.budget.checked_sub(WINDOW as u64)?;
            self.advance();
        }
        let a = self.a + self.members.trailing_zeros() as usize;
        self.members &= self.members - 1;
        let p = self.characters.field.p();
        Some([a, self.b].map(|n| residue(n, p)))
    }
}

#[cfg(test)]
mod tests {
    use endring_simd::internal::for_each_instruction_set;

    use super::*;

    #[test]
    fn the_table_has_the_quadratic_and_cubic_characters() {
        for_each_instruction_set(|set| {
            for field in [463, 1_000_003, (1 << 61) - 1].map(|p| Fp::new(p).unwrap()) {
                let mut characters = Characters::new(&field, Family::all().next().unwrap(), 100);
                characters.grow(5000);
                for n in (1..5000).filter(|n| n % field.p() != 0) {
                    let is_square = characters.window(0, n as usize) & 1 == 0;
                    let cubic = characters.window(1, n as usize) | characters.window(2, n as usize);
                    assert_eq!(
                        cubic & 1 == 0,
                        field.pow(field.reduce(n), field.p() / 3) == 1
                    );
                    assert_eq!(is_square, field.legendre(field.reduce(n)) > 0, "{set} {n}");
                }
            }
        });
    }
}
