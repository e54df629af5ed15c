//! Binary quadratic forms and the class groups of imaginary quadratic orders.
//!
//! An order is named by its [`Discriminant`] D < 0. Its ideal classes are the reduced primitive
//! [`Form`]s of that discriminant, and composition of forms is the group law. [`ClassGroup`] gives
//! the group's order, structure and generators without listing it; [`reduced_forms`] lists it; and
//! a [`Presentation`] orders the list as a walk along ideals of small prime norm does.
//! [`discriminants`] lists all orders of a class number.
//!
//! ```
//! use endring_qform::{ClassGroup, Context, Discriminant, Form};
//!
//! let d = Discriminant::new(-3299)?;
//! let group = ClassGroup::new(d, &Context::new())?;
//! assert_eq!(group.class_number(), 27);
//! assert_eq!(group.structure(), [9, 3]);
//! assert_eq!(group.generators()[0].pow(9), Form::identity(d));
//! # Ok::<(), endring_qform::Error>(())
//! ```

mod by_class_number;
mod class_group;
mod discriminant;
mod enumerate;
mod form;
mod height;
mod presentation;
mod subgroup;
mod sylow;
mod tuning;

pub use by_class_number::{DiscriminantList, DiscriminantOptions, discriminants};
pub use class_group::ClassGroup;
pub use discriminant::Discriminant;
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_crt::Prime;
pub use enumerate::reduced_forms;
pub use form::Form;
pub use presentation::Presentation;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::by_class_number::with_class_numbers;
    pub use crate::enumerate::{class_number, class_number_estimate, for_each_reduced_form};
    pub use crate::height::{hilbert_height_bound, j_size_bound};
    pub use crate::subgroup::Classes;
}
