//! From an argument to its text: a file, standard input, or the argument itself.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use endring::text::MAX_TEXT_BYTES;
use endring::{Context, Discriminant, Integer, Natural, Prime};

use crate::failure::{Failure, Outcome};

/// Opens the file that `argument` names, or standard input for `-`.
pub(crate) fn open(argument: &str) -> Outcome<Box<dyn Read + Send>> {
    if argument == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(open_file(argument)?))
}

fn open_file(name: &str) -> Outcome<File> {
    if Path::new(name).is_dir() {
        return Err(Failure::invalid(format!("{name} is a folder, not a file")));
    }
    File::open(name)
        .map_err(|error| Failure::invalid(format!("cannot open the file {name}: {error}")))
}

/// The text that an argument stands for. No argument means standard input.
pub(crate) fn text(argument: Option<&str>) -> Outcome<String> {
    match argument {
        None if io::stdin().is_terminal() => Err(Failure::invalid(
            "no input: give a file or the text itself, or - to type it",
        )),
        None | Some("-") => read_all(io::stdin().lock(), 0, "standard input"),
        Some(flag)
            if flag
                .strip_prefix("--")
                .is_some_and(|name| name.starts_with(char::is_alphabetic)) =>
        {
            Err(Failure::invalid(format!(
                "unknown option {flag}; --help lists the options"
            )))
        }
        Some(name) if names_a_file(name) => {
            let file = open_file(name)?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            read_all(file, size, name)
        }
        Some(literal) => Ok(literal.to_owned()),
    }
}

/// As [`text`], but a label such as `11.a1` is not taken for the name of a missing file.
pub(crate) fn curve_text(argument: Option<&str>) -> Outcome<String> {
    let is_label = |name: &str| {
        let class = name.rsplit(['.', '-']).next().unwrap_or(name);
        name.starts_with(|c: char| c.is_ascii_digit())
            && class.ends_with(|c: char| c.is_ascii_digit())
            && !name.contains('/')
    };
    match argument {
        Some(label) if is_label(label) && !Path::new(label).exists() => Ok(label.to_owned()),
        _ => text(argument),
    }
}

/// Whether `argument` is an existing file, or can only have been meant as a file's name.
fn names_a_file(argument: &str) -> bool {
    let path = Path::new(argument);
    let plain = argument
        .chars()
        .all(|c| c.is_alphanumeric() || " _-./\\:~".contains(c));
    let extension = path
        .extension()
        .and_then(|e| e.to_str())
        .is_some_and(|e| e.starts_with(char::is_alphabetic));
    let rooted = ["/", "./", "../", "~/"]
        .iter()
        .any(|start| argument.starts_with(start));
    (path.exists() && !path.is_dir()) || (plain && (extension || rooted))
}

fn read_all(source: impl Read, size: u64, name: &str) -> Outcome<String> {
    let too_long = || {
        Failure::limit(format!(
            "{name} is over the limit of {} GiB",
            MAX_TEXT_BYTES >> 30
        ))
    };
    let no_memory = || Failure::limit(format!("{name} is too large for the available memory"));
    if size > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| no_memory())?;
    source
        .take(MAX_TEXT_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => no_memory(),
            _ => Failure::invalid(format!("cannot read {name}: {error}")),
        })?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    Ok(endring::text::decode(bytes)?)
}

/// The integer that an argument stands for; `what` names it in errors.
pub(crate) fn integer(argument: &str, what: &str) -> Outcome<Integer> {
    // A number is a number, even if a file has that name.
    let literal = endring::text::parse_integer(argument);
    let read = || Ok(endring::text::parse_integer(&text(Some(argument))?)?);
    literal
        .or_else(|_| read())
        .map_err(|failure: Failure| failure.at(what))
}

pub(crate) fn discriminant(argument: &str) -> Outcome<Discriminant> {
    Ok(Discriminant::from_input(&integer(
        argument,
        "the discriminant",
    )?)?)
}

pub(crate) fn prime(argument: &str, context: &Context) -> Outcome<Prime> {
    Ok(Prime::new_with(integer(argument, "the prime")?, context)?)
}

/// An integer that is at least 2.
pub(crate) fn modulus(argument: &str) -> Outcome<Natural> {
    let modulus = Natural::try_from(integer(argument, "the modulus")?)
        .ok()
        .filter(|q| *q >= 2_u32);
    modulus.ok_or_else(|| Failure::invalid("the modulus must be at least 2"))
}
