//! Evaluating statements in order, and choosing the value that was asked about.
//!
//! Whatever is not understood has the value "unknown", with its position and cause, and so has all
//! that depends on it. It is an error only if the value that was asked about is unknown.

mod assign;
mod call;
mod convert;
mod curves;
pub(crate) mod defer;
pub(crate) mod evaluator;
mod expression;
mod fields;
mod functions;
mod goal;
mod gp;
mod hint;
pub(crate) mod list;
mod models;
mod printed;
mod question;
mod rings;
mod run;
mod select;
mod session;
mod step;
pub(crate) mod value;

pub(crate) use convert::reduced_error;
pub(crate) use goal::Goal;
pub(crate) use models::two_fields;
pub(crate) use question::{CurveOrRecord, member_text};
