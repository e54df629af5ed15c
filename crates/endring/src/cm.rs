//! The CM method, and long computations in shards.

pub use endring_cm::{
    CmAlgorithm, CmCurve, CurveRequest, Decomposition, DecompositionOptions, ExtensionCmCurve,
    Fold, Job, JobOutcome, Shard, Worker, cm_curve, cm_curve_over_extension, decompose,
};
use endring_cm::{Discriminant, Invariant};
use endring_core::{Error, Result, Setting};
pub use endring_text::DECOMPOSITION_VERSION;
use endring_text::{DecompositionText, Format, parse_decomposition};

/// V and the W_k as assignments in the syntax of `format`, and a last line that says what they
/// decompose. Later versions will [read](read_decomposition) this text too.
///
/// # Errors
///
/// [`Invalid`](crate::ErrorKind::Invalid) for a format that has no assignments.
pub fn write_decomposition(tower: &Decomposition, format: Format) -> Result<String> {
    let mut text = DecompositionText::default();
    text.discriminant = Some(tower.discriminant().get());
    text.invariant = Some(tower.invariant().to_string());
    text.norms = tower.norms().map(<[u64]>::to_vec);
    text.modulus = tower.modulus().cloned();
    (text.v, text.w) = (tower.v().to_vec(), tower.w().to_vec());
    text.print(format)
}

/// A decomposition over Z from its [text](write_decomposition), or from the JSON that the program
/// writes. One that does not describe itself is taken to be for `d` and `invariant`, or for j.
///
/// Its coefficients are [checked when it is used](Decomposition::from_parts).
///
/// ```
/// use endring::text::Format;
/// use endring::{Context, DecompositionOptions, Discriminant};
///
/// let tower = endring::decompose(Discriminant::new(-87)?, &DecompositionOptions::default(), &Context::new())?;
/// let text = endring::write_decomposition(&tower, Format::Gp)?;
/// assert_eq!(endring::read_decomposition(&text, None, None)?.w(), tower.w());
/// # Ok::<(), endring::Error>(())
/// ```
///
/// # Errors
///
/// [`Invalid`](crate::ErrorKind::Invalid) if the text is malformed, cut short, modulo an integer or of
/// a later version.
pub fn read_decomposition(
    text: &str,
    d: Option<Discriminant>,
    invariant: Option<Invariant>,
) -> Result<Decomposition> {
    let text = parse_decomposition(text)?;
    let d = text.discriminant.map(Discriminant::new).transpose()?.or(d).ok_or_else(|| {
        Error::invalid("it lacks the last line, which names its discriminant: it is cut short, or that must be given")
            .with_setting(Setting::Discriminant)
    })?;
    let named = text.invariant.map(|name| name.parse()).transpose()?;
    Decomposition::from_parts(
        d,
        named.or(invariant).unwrap_or_default(),
        text.norms,
        text.v,
        text.w,
    )
}
