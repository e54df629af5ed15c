//! The commands, as a user runs them. It is one binary, as each costs a link.

mod classgroup;
mod classpoly;
mod cm;
mod common;
mod curve;
mod deuring;
mod discriminants;
mod finite;
mod formats;
mod identify;
mod info;
mod isogenous;
mod isogeny_class;
mod lists;
mod modpoly;
mod pastes;
mod supersingular;
