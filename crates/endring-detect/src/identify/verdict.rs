//! What the methods share.

use endring_core::Proof;
use endring_qform::Discriminant;
use malachite::Integer;

use super::options::Identification;

/// What a method found.
#[derive(Debug)]
pub(super) struct Verdict {
    pub(super) discriminant: Option<Discriminant>,
    pub(super) proof: Proof,
    pub(super) reason: String,
}

impl Verdict {
    pub(super) fn yes(d: Discriminant, proof: Proof, reason: impl Into<String>) -> Self {
        Self {
            discriminant: Some(d),
            proof,
            reason: reason.into(),
        }
    }

    pub(super) fn no(reason: impl Into<String>) -> Self {
        Self {
            discriminant: None,
            proof: Proof::Unconditional,
            reason: reason.into(),
        }
    }

    /// The "no" of every method, unless the polynomial is monic and not constant.
    pub(super) fn by_leading_term(degree: usize, leading: &Integer) -> Option<Self> {
        match degree {
            0 => Some(Self::no("it is constant")),
            _ => (*leading != 1).then(|| Self::no("it is not monic")),
        }
    }

    /// The answer for a polynomial of this `degree`.
    pub(super) fn answer(self, degree: usize) -> Identification {
        Identification {
            discriminant: self.discriminant,
            degree,
            proof: self.proof,
            reason: self.reason,
        }
    }
}

/// The degree of the monic polynomial with the ascending coefficients `h`.
pub(super) fn degree(h: &[Integer]) -> usize {
    h.len() - 1
}
