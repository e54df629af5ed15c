//! Bounds on the coefficients of V and the W_k, after section 5 of Sutherland's paper.
//!
//! With z_i >= |y_i|, no coefficient of V exceeds ∏ (1 + z_i). No coefficient of P_i exceeds the
//! product of 1 + |x| over its roots, so none of W_k exceeds m times the largest product of that with
//! the other 1 + z_i. This is the argument behind the paper's (34) without its roundings to powers
//! of 2, which would cost a bit for each root. The sizes of the roots are proved for every invariant.
//! In a tower the same step is repeated, with the bound of each child in place of that of its P_i.

use endring_core::Result;
use endring_hcp::internal::{Enumerator, OrbitSize, ROUNDING_MARGIN, RootSizes};
use endring_invariant::Invariant;
use endring_qform::internal::j_size_bound;
use endring_qform::{Discriminant, Form};

use crate::separator::Separator;
use crate::subgroup::Subgroup;

/// Bits that bound the coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Heights {
    /// Those of V.
    pub v: u64,
    /// Those of V and the W_k.
    pub all: u64,
}

impl Heights {
    /// About the least that the bounds can be, as a function of the subgroup's index.
    pub fn floor(sizes: &RootSizes) -> Result<impl Fn(f64) -> Self + use<>> {
        let (largest, total) = sizes.largest_and_total()?;
        Ok(move |index: f64| Self {
            v: largest as u64,
            all: largest.max(total / index) as u64,
        })
    }

    /// The bounds for the values that `separator` gives to the orbits.
    pub fn new(sizes: &RootSizes, subgroup: &Subgroup, separator: &Separator) -> Result<Self> {
        let log_n = (subgroup.order as f64).log2();
        let weight = match separator {
            Separator::Trace => 0.0,
            Separator::Coefficients(weights) | Separator::Sum(weights) => {
                (weights.iter().fold(1, |a, &b| b.max(a)) as f64).log2()
            }
        };
        let leaf = |orbit: OrbitSize| Coset {
            value: match separator {
                Separator::Trace => orbit.trace(subgroup.order),
                Separator::Coefficients(_) => orbit.product + weight,
                Separator::Sum(function) => {
                    (function.len() as f64 - 1.0) * orbit.largest + weight + log_n + 1.0
                }
            },
            v: 0.0,
            all: orbit.product,
        };
        let mut heights = Self::default();
        for orbits in sizes.orbits(&subgroup.coset, subgroup.index)? {
            let mut cosets: Vec<Coset> = orbits.into_iter().map(leaf).collect();
            for &index in subgroup.levels.iter().rev() {
                cosets = cosets.chunks(index).map(Coset::join).collect();
            }
            let round = |bits: f64| (bits * ROUNDING_MARGIN) as u64 + 2;
            heights = Self {
                v: heights.v.max(round(cosets[0].v)),
                all: heights.all.max(round(cosets[0].all)),
            };
        }
        Ok(heights)
    }
}

/// Bits that bound 1 + |y|, the coefficients of V, and all those in the decomposition of a coset.
struct Coset {
    value: f64,
    v: f64,
    all: f64,
}

impl Coset {
    fn join(children: &[Self]) -> Self {
        let values = children.iter().map(|child| child.value);
        let (v, largest) = (
            values.clone().sum::<f64>(),
            values.clone().fold(0.0, f64::max),
        );
        let excess = children.iter().map(|child| child.all - child.value);
        let shares = values.map(|value| (value - largest).exp2());
        Self {
            value: largest + shares.sum::<f64>().log2(),
            v,
            all: v + excess.fold(0.0, f64::max) + (children.len() as f64).log2(),
        }
    }
}

/// The paper's bound (34) for j and s = -e_1.
///
/// For the trivial subgroup the paper's example is sharper, and we follow it. The coefficients of W_0
/// are then at most m ∏ (1 + z_i), where every z_i is above 2114.
pub(crate) fn paper_bound(d: Discriminant, forms: &[Form], subgroup: &Subgroup) -> u64 {
    let mut cosets = vec![[0.0_f64; 2]; subgroup.index];
    let share = forms.len() / (subgroup.order * subgroup.index);
    for (at, form) in forms.iter().enumerate() {
        let ([sum, largest], bits) = (
            &mut cosets[(subgroup.coset)(at / share)],
            j_size_bound(d, form.a()),
        );
        (*sum, *largest) = (*sum + bits, largest.max(bits));
    }
    let (n, m) = ((share * subgroup.order) as f64, subgroup.index as f64);
    let largest: f64 = cosets.iter().map(|[_, largest]| largest).sum();
    let excess = cosets
        .iter()
        .map(|[sum, largest]| sum - largest)
        .fold(0.0, f64::max);
    let binomials = if n == 1.0 { m / 1024.0 } else { m + n };
    (m.log2() + binomials + m * n.log2() + largest + excess).ceil() as u64
}

/// The heuristic of the paper's section 6.2, for comparison: (34) over the height factor, and 256 bits.
pub(crate) fn scaled_paper_bound(walk: &Enumerator, forms: &[Form], subgroup: &Subgroup) -> u64 {
    let factor = walk.invariant().height_factor() * walk.multiplicity() as f64;
    let bits = paper_bound(walk.discriminant(), forms, subgroup);
    if walk.invariant() == Invariant::J {
        bits
    } else {
        (bits as f64 / factor) as u64 + 256
    }
}
