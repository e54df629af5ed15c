//! From text to statements: cleaning, and one grammar for all the systems.

mod block;
mod clean;
mod compound;
pub(crate) mod dialect;
pub(crate) mod effects;
mod expression;
pub(crate) mod fault;
mod layout;
pub(crate) mod literal;
mod parser;
mod prompt;
mod remark;
pub(crate) mod scan;
mod sentence;
pub(crate) mod source;
pub(crate) mod statement;
mod target;
pub(crate) mod tree;
