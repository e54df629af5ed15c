//! Identification that asks for coefficients as it needs them.

use std::cell::RefCell;

use endring_core::Context;
use endring_crt::internal::integer_mod;
use endring_detect::identify::*;
use endring_detect::internal::small_prime_norm;
use endring_qform::Discriminant;
use malachite::Integer;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;

/// Coefficients that note what is asked of them.
struct Watched<'a>(&'a [Integer], &'a RefCell<Vec<&'static str>>);

impl LazyCoefficients for Watched<'_> {
    fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    fn coefficient(&self, degree: usize) -> Integer {
        self.0.get(degree).cloned().unwrap_or_default()
    }

    fn residues(&self, prime: u64) -> Vec<u64> {
        self.1.borrow_mut().push("residues");
        self.0.iter().map(|c| integer_mod(c, prime)).collect()
    }

    fn into_polynomial(self) -> IntegerPolynomial {
        self.1.borrow_mut().push("whole");
        IntegerPolynomial::from_coefficients_asc(self.0.to_vec())
    }
}

#[test]
fn the_lazy_answer_is_the_same_and_asks_for_no_more_than_it_needs() {
    let asked = |h: &[Integer], method| {
        let options = IdentifyOptions::default().with_method(method);
        let (context, asked) = (Context::new(), RefCell::default());
        let whole = IntegerPolynomial::from_coefficients_asc(h.to_vec());
        assert_eq!(
            identify_lazily(Watched(h, &asked), &options, &context),
            identify_with(&whole, &options, &context)
        );
        asked.into_inner().join(" ")
    };
    let d = Discriminant::new(-2003).unwrap();
    let h = endring_hcp::hilbert_class_polynomial(d).unwrap();
    let h = h.coefficients_asc();
    let plus = |term: u64| [&[&h[0] + Integer::from(term)][..], &h[1..]].concat();
    let prime = small_prime_norm(d).unwrap().p();
    for (h, expected) in [
        (h, "residues whole"),
        (&plus(prime)[..], "residues whole"),
        (&plus(1)[..], "residues"),
        (&h[1..], ""),
        (&h[..2], ""),
        (&h[..1], ""),
        (&h[..0], ""),
    ] {
        assert_eq!(asked(h, IdentifyMethod::Auto), expected);
    }
    assert_eq!(asked(h, IdentifyMethod::Reduction), "whole");
}
