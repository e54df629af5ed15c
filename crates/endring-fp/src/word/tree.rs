//! The polynomial with given roots.
//!
//! The product tree is built in place, without its leading ones: a block of d coefficients stands
//! for a monic polynomial of degree d, so two blocks of degree d merge with a transform of length
//! 2d. Blocks are powers of two wherever they can be. At the bottom, each lane of a vector builds a
//! subtree by schoolbook sums.

use bytemuck::{cast_slice, cast_slice_mut};
use endring_simd::internal::{self as simd, Backend, Buffer, Lanes, Modulus, Simd, vectorize};

use super::convolution::{Coefficient, merge};
use super::field::Fp;

/// The coefficients that a lane sums side by side.
const STEP: usize = 4;
/// A lane is worth using for this many roots.
const LEAST_LANE_DEGREE: usize = 32;
/// The degree that a lane builds.
const LANE_DEGREE: usize = 128;
/// The degree that is built one root at a time. It is a multiple of `STEP`.
const SEED_DEGREE: usize = 8;
/// Up to this degree, scalar arithmetic one root at a time is best.
const SCALAR_DEGREE: usize = 12;

#[doc(hidden)]
impl Fp {
    /// Replaces each `degree` consecutive roots by the coefficients, but for the leading 1, of the
    /// monic polynomial that has them.
    pub fn expand_roots(&self, roots: &mut [u64], degree: usize) {
        let Some(modulus) = self.narrow().filter(|_| roots.len() > SCALAR_DEGREE) else {
            let leaf = |block: &mut [u64]| self.expand_scalar(block);
            return roots
                .chunks_mut(degree)
                .for_each(|block| expand(self, block, SCALAR_DEGREE, &leaf));
        };
        let current = Backend::current();
        let leaf = |block: &mut [f64]| {
            let backend = current.for_lanes(block.len() / LEAST_LANE_DEGREE);
            let mut degree = block.len().div_ceil(backend.lanes());
            expand_lanes(backend, modulus, block, degree);
            while degree < block.len() {
                let pairs = block.chunks_mut(2 * degree).filter(|x| x.len() > degree);
                pairs.for_each(|pair| merge(self, pair, degree));
                degree *= 2;
            }
        };
        let backend = current.for_lanes(roots.len() / degree);
        let side_by_side = degree <= LANE_DEGREE && roots.len() >= 4 * degree;
        for words in roots.chunks_mut(degree * if side_by_side { backend.lanes() } else { 1 }) {
            Buffer::with_scratch(words.len(), |block| {
                modulus.centre_all(words, block);
                if side_by_side {
                    expand_lanes(backend, modulus, block, degree);
                } else {
                    expand(self, block, current.lanes() * LANE_DEGREE, &leaf);
                }
                modulus.word_all(block, words);
            });
        }
    }

    fn expand_scalar(&self, block: &mut [u64]) {
        for degree in 0..block.len() {
            let (constant, mut lower) = (self.neg(block[degree]), 0);
            for c in &mut block[..degree] {
                (*c, lower) = (self.mul_add(*c, constant, lower), *c);
            }
            block[degree] = self.add(constant, lower);
        }
    }
}

fn expand<T: Coefficient>(
    field: &Fp,
    block: &mut [T],
    leaf_degree: usize,
    leaf: &impl Fn(&mut [T]),
) {
    if block.len() <= leaf_degree {
        return leaf(block);
    }
    let middle = block.len().next_power_of_two() / 2;
    expand(field, &mut block[..middle], leaf_degree, leaf);
    expand(field, &mut block[middle..], leaf_degree, leaf);
    merge(field, block, middle);
}

/// Expands a block of `degree` roots in each lane. The last blocks may be short or missing.
fn expand_lanes(backend: Backend, modulus: Modulus, roots: &mut [f64], degree: usize) {
    // Extra roots at zero only shift the coefficients.
    let (lanes, padded) = (backend.lanes(), degree.next_multiple_of(STEP));
    Buffer::with_scratch(lanes * (3 * padded + 2 * STEP), |scratch| {
        let (tree, work) = scratch.split_at_mut(lanes * padded);
        tree.fill(0.0);
        for (lane, block) in roots.chunks(degree).enumerate() {
            for (i, root) in block.iter().enumerate() {
                tree[i * lanes + lane] = -root;
            }
        }
        vectorize!(backend, simd => build(simd, modulus, cast_slice_mut(tree), cast_slice_mut(work)));
        for (lane, block) in roots.chunks_mut(degree).enumerate() {
            for (i, c) in (padded - block.len()..).zip(block) {
                *c = tree[i * lanes + lane];
            }
        }
    });
}

/// From the constant terms of linear factors to their product, in each lane.
#[inline(always)]
fn build<S: Simd>(simd: S, modulus: Modulus, tree: &mut [S::Vector], work: &mut [S::Vector]) {
    let m = modulus.on(simd);
    for degree in 1..SEED_DEGREE {
        for seed in tree
            .chunks_mut(SEED_DEGREE)
            .filter(|seed| degree < seed.len())
        {
            let (constant, mut lower) = (seed[degree], m.zero());
            for c in &mut seed[..degree] {
                (*c, lower) = (m.reduce(m.add(m.mul(*c, constant), lower)), *c);
            }
            seed[degree] = m.reduce(m.add(constant, lower));
        }
    }
    let (product, padded) = work.split_at_mut(tree.len());
    padded[..STEP].fill(m.zero());
    let mut size = SEED_DEGREE;
    while size < tree.len() {
        for block in tree.chunks_mut(2 * size).filter(|block| block.len() > size) {
            let (a, b) = block.split_at(size);
            let (product, padded) = (&mut product[..block.len()], &mut padded[..size + 2 * STEP]);
            padded[STEP..][..size].copy_from_slice(a);
            padded[STEP + size..].fill(m.zero());
            product[..b.len()].fill(m.zero());
            product[b.len()..].copy_from_slice(a);
            for (c, &x) in product[size..].iter_mut().zip(b) {
                *c = m.add(*c, x);
            }
            let (b, padded, sums) = (cast_slice(b), cast_slice(padded), cast_slice_mut(product));
            simd::add_product::<S, true>((simd, modulus), b, padded, sums);
            block.copy_from_slice(product);
        }
        size *= 2;
    }
}
