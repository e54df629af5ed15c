//! What each algorithm is expected to cost. These figures guide choices and never decide an answer.
//!
//! Times depend on the problem alone, so that the choices, and with them the curve, are the same on
//! every machine.

use endring_fp::internal::FieldCost;
use endring_fp::{FiniteField, Fpn};
use endring_hcp::internal::LIMB_SECONDS;

use crate::height::Heights;
use crate::orbits::decomposition_length;
use crate::request::CmAlgorithm;
use crate::tuning::{
    COSET_SECONDS, ENTRY_SECONDS, EXTENSION_SECONDS, INTEGER_SECONDS, MATRIX_SECONDS,
    SCALAR_SECONDS, TREE_SECONDS,
};

/// Products in F_q for each bit of q, to find the twist and to test that q is prime.
const CURVE_PRODUCTS: f64 = 55.0;
/// Beyond this many orbits, the W_k come from a tree.
const MATRIX_ORBITS: f64 = 256.0;
/// Bytes that a thread takes for each root: a walk, its orbits and their polynomials.
const THREAD_BYTES: f64 = 200.0;
/// Bytes for each root of its class, its size and its coset.
const SHARED_BYTES: f64 = 90.0;
/// Bytes of a walk by orbits whatever the subgroup: code, tables, the presentation and some CRT primes.
const SWEEP_BYTES: f64 = 2e6;
/// Under a small budget, the integers and the freed space around a root in F_q count too: by this factor.
const ROOT_MARGIN: f64 = 1.6;
/// Bytes of each of its workers, whatever the subgroup.
const WORKER_BYTES: f64 = 4e5;
/// Bytes for each root of a polynomial modulo a CRT prime, while it is multiplied out or evaluated.
const TREE_BYTES: f64 = 450.0;
/// Bytes that an integer takes beside its limbs.
const INTEGER_BYTES: f64 = 40.0;

/// The sizes that costs depend on.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub n: f64,
    pub m: f64,
    levels: Vec<usize>,
    field: FieldCost,
    /// The bits of the characteristic.
    field_bits: f64,
    /// The degree of F_q over its prime field.
    extension: f64,
}

/// The mean size of the CRT primes, and the time to list the roots modulo one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primes {
    pub bits: f64,
    pub seconds: f64,
}

fn tree_seconds(degree: f64) -> f64 {
    degree * (SCALAR_SECONDS + TREE_SECONDS * degree.log2().powi(2))
}

/// The memory of the walks for a class polynomial of this degree.
pub(crate) fn walk_bytes(degree: f64, threads: usize) -> f64 {
    degree * (SHARED_BYTES + THREAD_BYTES * threads as f64)
}

impl Shape {
    /// For a subgroup of this `order`, below a chain with the indices `levels`.
    pub fn new(order: usize, levels: Vec<usize>, field_bits: u64) -> Self {
        Self {
            n: order as f64,
            m: levels.iter().product::<usize>() as f64,
            levels,
            field: FieldCost::new(field_bits),
            field_bits: field_bits as f64,
            extension: 1.0,
        }
    }

    /// The same, with roots to be found in `field`.
    pub fn over(field: &Fpn, order: usize, levels: Vec<usize>) -> Self {
        Self {
            extension: field.degree() as f64,
            ..Self::new(order, levels, field.base().bits())
        }
    }

    fn limbs(&self) -> f64 {
        (self.field_bits / 64.0).ceil() + 3.0
    }

    /// The most integers in the CRT sums.
    fn count(&self, algorithm: CmAlgorithm) -> f64 {
        match algorithm {
            CmAlgorithm::Two => self.m.max(self.n * self.extension),
            _ => decomposition_length(self.n as usize, &self.levels) as f64,
        }
    }

    /// The time for each prime from the roots to the CRT sums, in each stage.
    pub fn build_seconds(&self, algorithm: CmAlgorithm) -> [f64; 2] {
        let Self { n, m, .. } = *self;
        let update = self.limbs() * LIMB_SECONDS + SCALAR_SECONDS;
        // For r values: the quadratic part, and the tree above it for each column.
        let quadratic = |r: f64| r * r.min(MATRIX_ORBITS) * SCALAR_SECONDS;
        let upper_tree = |r: f64| {
            let direct = r.min(MATRIX_ORBITS);
            3.0 * (tree_seconds(r) - r / direct * tree_seconds(direct))
        };
        let (sorting, orbits) = (m * n * SCALAR_SECONDS, m * tree_seconds(n));
        if algorithm == CmAlgorithm::Two {
            let values = quadratic(m) + 3.0 * upper_tree(m) + m * COSET_SECONDS / 10.0;
            return [
                sorting + tree_seconds(m) + m * update,
                sorting + orbits + self.extension * (values + (m + n) * update),
            ];
        }
        let (mut seconds, mut cosets, mut width) = (sorting + orbits, m, n);
        for r in self.levels.iter().rev().map(|&r| r as f64) {
            let column =
                r * (ENTRY_SECONDS + r.min(MATRIX_ORBITS) * MATRIX_SECONDS) + upper_tree(r);
            cosets /= r;
            seconds += cosets * (COSET_SECONDS + quadratic(r) + width * column);
            width = r * (width + 1.0);
        }
        [seconds + width * update, 0.0]
    }

    /// The bits that the primes of each stage must cover.
    pub fn stage_bits(&self, algorithm: CmAlgorithm, heights: Heights) -> [u64; 2] {
        match algorithm {
            CmAlgorithm::Two => [
                heights.v,
                heights.all + self.field_bits as u64 + self.m.log2() as u64 + 2,
            ],
            _ => [heights.all, 0],
        }
    }

    fn degrees(&self) -> impl Iterator<Item = f64> {
        self.levels.iter().map(|&r| r as f64).chain([self.n])
    }

    /// The time to find the roots in F_q, and the curve from the last.
    pub fn root_seconds(&self) -> f64 {
        if self.extension > 1.0 {
            return self.extension_root_seconds();
        }
        let roots = self.degrees().map(|degree| self.field.root_seconds(degree));
        roots.sum::<f64>() + CURVE_PRODUCTS * self.field_bits * self.field.product_seconds()
    }

    /// The first polynomial is factored over the prime field, which leaves a root of a degree up to
    /// the field's. A polynomial over the extension is multiplied as one of twice that many terms.
    fn extension_root_seconds(&self) -> f64 {
        let (e, bits) = (self.extension, self.extension * self.field_bits);
        let product = |degree: f64| {
            let terms = 2.0 * e * degree;
            terms * terms.log2() * EXTENSION_SECONDS * (self.field_bits / 64.0).ceil().powf(1.3)
        };
        let root = |degree: f64| {
            if degree > 1.0 {
                bits * product(degree)
            } else {
                0.0
            }
        };
        let mut degrees = self.degrees().filter(|&degree| degree > 1.0);
        let first = degrees.next().map_or(0.0, |degree| {
            e * self.field.root_seconds(degree) + root(degree.min(e))
        });
        first + degrees.map(root).sum::<f64>() + 2.0 * root(2.0)
    }

    pub fn seconds(&self, algorithm: CmAlgorithm, heights: Heights, primes: Primes) -> f64 {
        let stages = self
            .stage_bits(algorithm, heights)
            .into_iter()
            .zip(self.build_seconds(algorithm));
        let polynomials: f64 = stages
            .map(|(bits, build)| bits as f64 / primes.bits * (primes.seconds + build))
            .sum();
        let integer = INTEGER_SECONDS + self.field.product_seconds();
        polynomials + self.count(algorithm) * integer + self.root_seconds()
    }

    fn sums_bytes(&self, algorithm: CmAlgorithm) -> f64 {
        8.0 * self.limbs() * self.count(algorithm)
    }

    fn root_bytes(&self) -> f64 {
        let slot = 2.0 * self.extension - 1.0;
        self.field
            .root_bytes(slot * self.degrees().fold(0.0, f64::max))
    }

    /// The peak memory with this many `threads`.
    pub fn bytes(&self, algorithm: CmAlgorithm, threads: usize) -> f64 {
        let (sums, walks) = (
            self.sums_bytes(algorithm),
            walk_bytes(self.m * self.n, threads),
        );
        (walks + sums * (threads as f64 + 1.0)).max(sums + self.root_bytes())
    }

    /// For Algorithm 2 by orbits, on so many `lanes`: the bytes that the workers share, those of each
    /// beside its orbits, and those of an orbit.
    fn sweep_parts(&self, lanes: usize) -> [f64; 3] {
        let Self {
            n, m, extension, ..
        } = *self;
        let (sums, cell) = (
            self.sums_bytes(CmAlgorithm::Two),
            8.0 * (lanes as f64 + 1.0),
        );
        let powers = m * extension * (8.0 * self.limbs() + INTEGER_BYTES);
        let lists = cell * (m + n) * (1.0 + extension) + TREE_BYTES * m.max(n);
        [
            SWEEP_BYTES + sums + powers,
            WORKER_BYTES + lists + sums,
            cell * n,
        ]
    }

    /// Its peak memory, if each of so many `workers` holds so many `orbits`.
    pub fn sweep_bytes(&self, orbits: usize, [workers, lanes]: [usize; 2]) -> f64 {
        let [shared, each, orbit] = self.sweep_parts(lanes);
        shared
            + (workers as f64 * (each + orbit * orbits as f64)).max(ROOT_MARGIN * self.root_bytes())
    }

    /// The most orbits for which that is within `budget`.
    pub fn most_orbits(&self, [workers, lanes]: [usize; 2], budget: f64) -> usize {
        let [shared, each, orbit] = self.sweep_parts(lanes);
        if shared + ROOT_MARGIN * self.root_bytes() > budget {
            return 0;
        }
        (((budget - shared) / workers as f64 - each) / orbit) as usize
    }
}
