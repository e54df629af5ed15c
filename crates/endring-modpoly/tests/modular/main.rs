//! Modular and supersingular polynomials, each method against another.

mod polynomials;
mod reduction;
mod values;
mod volcanoes;
