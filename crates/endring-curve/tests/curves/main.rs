//! Curves over finite fields, against naive counts and PARI.

mod counting;
mod groups;
