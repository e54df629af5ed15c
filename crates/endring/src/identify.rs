//! Recognising class polynomials.

pub use endring_detect::identify::{
    Identification, IdentifyMethod, IdentifyOptions, LazyCoefficients, identify, identify_lazily,
    identify_with,
};
