//! Van Hoeij's knapsack: which of some residues v_i modulo m add up to something small?
//!
//! A solution x, of zeros and ones, is a short vector (x, (Σ x_i v_i - k m) / 2^s) of a lattice. The
//! shift s falls a few bits at a time, as in van Hoeij and Novocin's gradual feeding, so that
//! machine numbers suffice. After each reduction the rows that provably no solution needs are
//! dropped. Two indices at which all the remaining rows agree are then in the same solutions.

use std::collections::BTreeMap;

use endring_core::internal::Rng;
use endring_core::{Context, Result};
use malachite::base::num::arithmetic::traits::{AddMulAssign, BalancedMod, Mod, ModPowerOf2};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::certificate::Basis;
use super::lll;
use crate::tuning::LATTICE_SECONDS;

/// The most residues in one knapsack.
pub(crate) const MAX_DIMENSION: usize = 320;
/// The attempts, each with a new linear form and twice the precision.
pub(crate) const ROUNDS: u32 = 4;
/// The last column enters each reduction with this many bits.
const STEP_BITS: u64 = 20;
/// The bits of it that are kept below the point, for steering.
const FRACTION_BITS: u64 = 40;
const WEIGHT_STREAM: u64 = 0x6b6e_6170;

/// About the bits of the modulus, above those of a small sum, that settle a knapsack.
pub(crate) fn bits_needed(dimension: usize) -> u64 {
    let d = dimension as u64;
    d * (d.significant_bits() / 2 + 3 + d / 20) + 96
}

/// The expected time of [`Knapsack::reduce`].
pub(crate) fn seconds(dimension: usize) -> f64 {
    LATTICE_SECONDS * (dimension as f64).powi(4)
}

/// A random linear form, which turns a knapsack of vectors into one of numbers.
pub(crate) struct LinearForm {
    weights: Vec<Integer>,
    bits: u64,
}

impl LinearForm {
    /// The form on vectors of this `length`. It sends other combinations to small numbers as well,
    /// and its weights are large enough that those are long in a lattice of this `dimension`.
    pub(crate) fn new(length: usize, dimension: usize, round: u32, context: &Context) -> Self {
        let bits = 16 + ((2 * bits_needed(dimension)) << round) / length.max(16) as u64;
        let mut random = context.random(WEIGHT_STREAM + u64::from(round));
        let mut weight = |_| {
            let limbs = (0..bits.div_ceil(64)).map(|_| random.next_u64()).collect();
            Integer::from(Natural::from_owned_limbs_asc(limbs).mod_power_of_2(bits))
        };
        Self {
            weights: (0..length).map(&mut weight).collect(),
            bits: bits + length.significant_bits(),
        }
    }

    /// A value has at most this many more bits than the vector's largest entry.
    pub(crate) fn bits(&self) -> u64 {
        self.bits
    }

    pub(crate) fn at(&self, vector: &[Integer]) -> Integer {
        combination(&self.weights, vector)
    }
}

fn combination<'a>(factors: impl IntoIterator<Item = &'a Integer>, terms: &[Integer]) -> Integer {
    let mut sum = Integer::from(0);
    for (factor, term) in factors.into_iter().zip(terms) {
        sum.add_mul_assign(factor, term);
    }
    sum
}

/// Residues and their modulus, without the bits that a small sum leaves open.
pub(crate) struct Knapsack {
    /// The residues, and then the modulus.
    values: Vec<Integer>,
    weight: u64,
}

impl Knapsack {
    /// A solution takes at most `weight` of the `values`, and its sum has at most `small_bits` bits.
    pub(crate) fn new(
        values: impl Iterator<Item = Integer>,
        modulus: &Integer,
        small_bits: u64,
        weight: usize,
    ) -> Self {
        let residues = values.map(|v| v.mod_op(modulus)).chain([modulus.clone()]);
        Self {
            values: residues.map(|v| v >> small_bits).collect(),
            weight: weight as u64,
        }
    }

    /// A solution's sum of the shortened values is below 2 to this power: the roundings of its
    /// terms come to at most the weight, and so do those of the multiple of the modulus.
    fn sum_bits(&self) -> u64 {
        (self.weight + 2).significant_bits()
    }

    /// Whether the `chosen` values may be a solution.
    pub(crate) fn is_small(&self, chosen: &[usize]) -> bool {
        let sum: Integer = chosen.iter().map(|&i| &self.values[i]).sum();
        let modulus = &self.values[self.values.len() - 1];
        sum.balanced_mod(modulus).significant_bits() <= self.sum_bits()
    }

    /// Shrinks the lattice with this `basis`, which holds every solution, until `settle` accepts.
    /// It is shown classes of indices, and every solution is a union of some; with no row left, there
    /// are none. Gives `false` if the precision runs out first.
    pub(crate) fn reduce(
        &self,
        basis: Vec<Vec<i64>>,
        mut settle: impl FnMut(&[Vec<usize>]) -> Result<bool>,
        context: &Context,
    ) -> Result<bool> {
        let width = self.values.len() - 1;
        // Each row ends with its multiple of the modulus.
        let mut rows = vec![vec![0; width]];
        rows.extend(basis);
        for (i, row) in rows.iter_mut().enumerate() {
            row.push(i64::from(i == 0));
        }
        let (mut last, mut shift) = (self.last_column(&rows), u64::MAX);
        let mut shown = None;
        let phase = context.phase("lattice reduction", rows.len() as u64);
        loop {
            let classes = classes(&rows, width);
            if classes.len() <= rows.len() && shown.as_ref() != Some(&classes) {
                if settle(&classes)? {
                    return Ok(true);
                }
                shown = Some(classes);
            }
            let top = last.iter().map(|v| v.significant_bits()).max().unwrap_or(0);
            let next = top.saturating_sub(STEP_BITS).max(self.sum_bits());
            if next >= shift || rows.is_empty() {
                return Ok(false);
            }
            shift = next;
            let mut lower = lll::triangular(approximate(&rows, &last, shift));
            if !lll::reduce(&mut rows, &mut lower) {
                return Ok(false);
            }
            last = self.last_column(&rows);
            let (count, bound) = (rows.len(), self.weight + 1);
            if lower[count - 1][count - 1].powi(2) > bound as f64 {
                let lower = lll::triangular(approximate(&rows, &last, shift));
                let basis = Basis {
                    rows: &rows,
                    width,
                    last: &last,
                    shift,
                };
                let needed = basis.rows_needed(&lower, bound);
                rows.truncate(needed);
                last.truncate(needed);
            }
            phase.advance((count - rows.len()) as u64)?;
        }
    }

    fn last_column(&self, rows: &[Vec<i64>]) -> Vec<Integer> {
        let value = |row: &Vec<i64>| {
            let factors: Vec<Integer> = row.iter().map(|&x| Integer::from(x)).collect();
            combination(&factors, &self.values)
        };
        rows.iter().map(value).collect()
    }
}

fn approximate(rows: &[Vec<i64>], last: &[Integer], shift: u64) -> Vec<Vec<f64>> {
    let convert = |(row, value): (&Vec<i64>, &Integer)| {
        let scaled = i128::try_from(&((value << FRACTION_BITS) >> shift)).unwrap_or(i128::MAX);
        let entries = row[..row.len() - 1].iter().map(|&x| x as f64);
        entries
            .chain([scaled as f64 / (1u64 << FRACTION_BITS) as f64])
            .collect()
    };
    rows.iter().zip(last).map(convert).collect()
}

/// The indices of the non-zero columns, grouped by column.
fn classes(rows: &[Vec<i64>], width: usize) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<Vec<i64>, Vec<usize>> = BTreeMap::new();
    for i in 0..width {
        let column: Vec<i64> = rows.iter().map(|row| row[i]).collect();
        if column.iter().any(|&x| x != 0) {
            groups.entry(column).or_default().push(i);
        }
    }
    let mut classes: Vec<_> = groups.into_values().collect();
    classes.sort_unstable();
    classes
}
