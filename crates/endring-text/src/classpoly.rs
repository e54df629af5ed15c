//! The head of classpoly's files, and the numbers by which it names the class invariants.

use crate::eval::reduced_error;
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::scan::{excerpt, head, is_digits, trim};

/// The invariants with numbers of their own, as classpoly 1.0.3 writes them.
const CODES: [(&str, u32); 15] = [
    ("j", 0),
    ("weber", 1),
    ("weber2", 2),
    ("weber3", 3),
    ("weber4", 4),
    ("gamma2", 5),
    ("w2w3", 6),
    ("weber8", 8),
    ("w3w3", 9),
    ("w2w5", 10),
    ("ramanujan", 11),
    ("w3w5", 15),
    ("w2w3e2", 23),
    ("w2w5e2", 24),
    ("w2w13", 26),
];
/// Atkin's function of level N has the number 100 + N.
const ATKIN: u32 = 100;
/// The double eta quotient of level pq has the number 500 + pq.
const DOUBLE_ETA: u32 = 500;

/// The number of the invariant called `name`.
pub(crate) fn invariant_code(name: &str) -> Option<u32> {
    if let Some(&(_, code)) = CODES.iter().find(|entry| entry.0 == name) {
        return Some(code);
    }
    let number = |digits: &str| digits.parse::<u8>().ok().map(u32::from);
    if let Some(level) = name.strip_prefix('a') {
        return Some(ATKIN + number(level)?);
    }
    let (p, q) = name.strip_prefix('w')?.split_once('w')?;
    let (p, q) = (number(p)?, number(q)?);
    // The number stands for the least power that is a function on Γ₀(pq); we name only the first.
    ((p.checked_sub(1)? * q.checked_sub(1)?) % 24 == 0).then_some(DOUBLE_ETA + p * q)
}

/// The name of the invariant with the number `code`, or a description if we have no name.
fn invariant_name(code: &str) -> String {
    let own = CODES.iter().map(|entry| entry.0.to_owned());
    let atkin = (2..100).map(|level| format!("a{level}"));
    let primes = [2, 3, 5, 7, 11, 13];
    let eta = primes
        .into_iter()
        .flat_map(|p| primes.map(|q| format!("w{p}w{q}")));
    let mut names = own.chain(atkin).chain(eta);
    let name = names.find(|name| invariant_code(name).is_some_and(|c| code.parse() == Ok(c)));
    name.unwrap_or_else(|| format!("number {} of classpoly", excerpt(code)))
}

/// The invariant that lines such as `I=0`, `D=-71` and `P=101` at the start of `text` name.
pub(crate) fn header<'a>(text: &'a str, polynomial: &'a str) -> Outcome<'a, Option<String>> {
    let mut invariant = None;
    let lines = head(trim(text))
        .lines()
        .take_while(|line| line.as_ptr() < polynomial.as_ptr());
    for (key, value) in lines.map_while(|line| line.split_once('=')) {
        match (trim(key), trim(value)) {
            (_, value) if !is_digits(value.trim_start_matches('-')) => break,
            ("I", code) => invariant = Some(invariant_name(code)),
            ("P", _) => return Err(Fault::new(key, reduced_error())),
            _ => {}
        }
    }
    if invariant.is_none() {
        return Ok(None);
    }
    // classpoly writes every term, ascending, so a file that was cut off shows it.
    let last = polynomial.rsplit('+').next().map(trim).unwrap_or_default();
    let degree = polynomial.matches('+').count();
    if !last.starts_with("1*") || !last.ends_with(&format!("^{degree}")) {
        return Err(Fault::invalid(
            last,
            "the file was cut off: its last term is not 1*X^h",
        ));
    }
    Ok(invariant)
}
