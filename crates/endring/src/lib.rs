//! Complex multiplication of elliptic curves, with proved answers.
//!
//! | To | Call |
//! |---|---|
//! | Find End(E) over a number field | [`endomorphism_ring`] |
//! | Count points, and find End(E), over a finite field | [`finite_point_count`], [`finite_endomorphism_ring`] |
//! | Decide isogeny | [`isogenous`], [`finite_isogenous`], [`isogenous_jacobians`] |
//! | List an isogeny class, or recognise a Q-curve | [`isogeny_class`], [`is_q_curve`] |
//! | List the CM j-invariants of a number field | [`cm_values`] |
//! | Recognise a class polynomial | [`identify`], [`identify_with`] |
//! | Compute one | [`hilbert_class_polynomial`], [`class_polynomial`], [`decompose`] |
//! | Build a curve of a given order | [`cm_curve`] |
//! | Split long work into shards | [`Job`] |
//! | Compute a class group | [`ClassGroup`] |
//! | List the orders of a class number | [`discriminants`] |
//! | Compute modular and supersingular polynomials | [`modular_polynomial`], [`supersingular_polynomial`] |
//! | Work with supersingular curves | [`DeuringCorrespondence`], [`canonical_lift`] |
//! | Read and print other systems' text | [`text`] |
//! | Use finite fields, the CRT or another layer by itself | [`crates`] |
//!
//! # Class polynomials
//!
//! ```
//! use endring::Discriminant;
//!
//! let d = Discriminant::new(-23)?;
//! let h = endring::hilbert_class_polynomial(d)?;
//! assert_eq!(endring::identify(&h)?.discriminant(), Some(d));
//!
//! let other = endring::text::parse_polynomial("x^3 - x - 1")?;
//! assert_eq!(endring::identify(&other)?.discriminant(), None);
//! # Ok::<(), endring::Error>(())
//! ```
//!
//! # Endomorphism rings
//!
//! ```
//! use endring::{Context, EllipticCurve, EndomorphismOptions, NumberField, Proof, Rational};
//!
//! // Q(a) with a^2 - a + 1 = 0. Coefficients ascend.
//! let context = Context::new();
//! let field = NumberField::new(&[1, -1, 1].map(Rational::from), &context)?;
//! let curve = EllipticCurve::new(&[0, 0, 1, -750, 7906].map(|a| field.constant(a)))?;
//!
//! let ring = endring::endomorphism_ring(&curve, &EndomorphismOptions::default(), &context)?;
//! assert_eq!(ring.discriminant().map(|d| d.get()), Some(-27));
//! assert!(ring.is_rational());
//! assert_eq!(ring.proof(), Proof::Unconditional);
//! # Ok::<(), endring::Error>(())
//! ```
//!
//! # What every function shares
//!
//! * A verdict carries a [`Proof`], which says what it rests on.
//! * An [`Error`] tells bad input ([`ErrorKind::Invalid`]) from valid input past a limit
//!   ([`ErrorKind::Limit`]). A spent budget is never a "no".
//! * A [`Context`] holds the seed, the memory budget and an [`Observer`] for progress and
//!   cancellation. Results depend on the seed at most. Threads come from the current rayon pool.
//! * Integers and polynomials are those of [`malachite`], which is under the LGPL-3.0.

mod class_polynomials;
mod cm;
pub mod crates;
pub mod fields;
mod finite;
mod identify;
mod modular;
mod number_fields;
pub mod text;

pub use class_polynomials::*;
pub use cm::*;
pub use endring_core::{Context, Error, ErrorKind, Observer, Proof, Result, Setting};
pub use endring_crt::Prime;
pub use endring_qform::{
    ClassGroup, Discriminant, DiscriminantList, DiscriminantOptions, Form, discriminants,
};
pub use endring_simd::Instructions;
pub use finite::*;
pub use identify::*;
pub use malachite::integer_polynomial::IntegerPolynomial;
pub use malachite::{self, Integer, Natural, Rational};
pub use modular::*;
pub use number_fields::*;
