//! The reader and printer, through their public interface.

mod batches;
mod curves;
mod downloads;
mod lazy;
mod polynomials;
mod properties;
mod scripts;

use endring_core::{ErrorKind, Result};

/// Asserts that `result` is a refusal of `kind` whose message holds `cause`.
#[track_caller]
fn assert_refused<T>(text: &str, result: Result<T>, kind: ErrorKind, cause: &str) {
    let Err(error) = result else {
        panic!("{text:.200?} was accepted")
    };
    assert!(
        error.kind() == kind && error.to_string().contains(cause),
        "{text:.200?}: {error:?}"
    );
}

/// Asserts what `read` gives for each text: the expected string, or after `!` a part of the error.
#[track_caller]
fn check_all(read: impl Fn(&str) -> Result<String>, cases: &[(&str, &str)]) {
    let mut wrong = String::new();
    for &(text, expected) in cases {
        let found = read(text);
        let right = match (&found, expected.strip_prefix('!')) {
            (Ok(found), None) => found == expected,
            (Err(error), Some(cause)) => {
                error.kind() == ErrorKind::Invalid && error.to_string().contains(cause)
            }
            _ => false,
        };
        if !right {
            let found = found.unwrap_or_else(|error| format!("!{error}"));
            wrong += &format!("\n{text:?}\n   gives {found}\n   not   {expected}");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

/// `text` in each encoding that the reader takes.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        );
        all.push(
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        );
        all.push(text.into_bytes());
    }
    all
}
