//! The first line of every job file: its kind, the format's version, and a checksum of the rest.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::RangeInclusive;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::output::AtomicFile;

/// What a file holds. Each is written in the oldest format that has it, so that earlier releases can
/// take part in all jobs but those that fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plan,
    /// A plan whose shards are folded. Reading either kind of plan finds both.
    FoldingPlan,
    Shard,
    Fold,
    Needs,
}

impl Kind {
    /// Its name, the format that it is written in, and those that it is read in.
    fn format(self) -> (&'static str, u32, RangeInclusive<u32>) {
        match self {
            Self::Plan => ("plan", 1, 1..=2),
            Self::FoldingPlan => ("plan", 2, 1..=2),
            Self::Shard => ("shard", 1, 1..=1),
            Self::Fold => ("fold", 2, 2..=2),
            Self::Needs => ("needs", 2, 2..=2),
        }
    }
}

/// Why a file cannot be used.
#[derive(Debug)]
pub(super) enum Flaw {
    /// It is not what it should be, and never will be. The text completes "the file ...".
    Damaged(String),
    /// It may be sound, but this program cannot read it now.
    Unreadable(String),
}

impl Flaw {
    pub(super) fn damaged(text: &str) -> Self {
        Self::Damaged(text.to_owned())
    }

    pub(super) fn describe(&self, path: &Path) -> String {
        let (Self::Damaged(text) | Self::Unreadable(text)) = self;
        format!("{} {text}", path.display())
    }
}

pub(super) fn checksum(parts: &[&[u8]]) -> String {
    format!(
        "{:x}",
        parts
            .iter()
            .fold(Sha256::new(), Sha256::chain_update)
            .finalize()
    )
}

/// A file that holds the `parts` of a body, ready to be committed.
pub(super) fn write(path: &Path, kind: Kind, parts: &[&[u8]]) -> io::Result<AtomicFile> {
    let ((name, version, _), mut file) = (kind.format(), AtomicFile::create(path)?);
    file.write_all(format!("endring {name} {version} {}\n", checksum(parts)).as_bytes())?;
    parts.iter().try_for_each(|part| file.write_all(part))?;
    Ok(file)
}

fn unless_missing<T>(read: io::Result<T>) -> Result<Option<T>, Flaw> {
    match read {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Flaw::Unreadable(format!("cannot be read: {error}"))),
        Ok(value) => Ok(Some(value)),
    }
}

/// The first line of the file's body, unchecked, or `None` if there is no such file.
pub(super) fn second_line(path: &Path) -> Result<Option<Vec<u8>>, Flaw> {
    let read = || {
        let (mut file, mut line) = (BufReader::new(File::open(path)?), Vec::new());
        file.skip_until(b'\n')?;
        file.read_until(b'\n', &mut line).map(|_| line)
    };
    unless_missing(read())
}

/// The first line of `bytes`, and what follows it.
pub(super) fn first_line(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let end = bytes.iter().position(|&byte| byte == b'\n')?;
    Some((str::from_utf8(&bytes[..end]).ok()?, &bytes[end + 1..]))
}

/// The format and the checked body of the file, or `None` if there is no such file.
pub(super) fn read(path: &Path, kind: Kind) -> Result<Option<(u32, Vec<u8>)>, Flaw> {
    let Some(mut bytes) = unless_missing(std::fs::read(path))? else {
        return Ok(None);
    };
    let (kind, _, versions) = kind.format();
    let alien = || Flaw::Damaged(format!("is cut short, or is not an endring {kind}"));
    let (line, body) = first_line(&bytes).ok_or_else(alien)?;
    let ["endring", named, version, sum] = line.split(' ').collect::<Vec<_>>()[..] else {
        return Err(alien());
    };
    let version: u32 = version
        .parse()
        .ok()
        .filter(|_| named == kind)
        .ok_or_else(alien)?;
    if !versions.contains(&version) {
        return Err(Flaw::Unreadable(format!(
            "has format {version}, and this endring reads a {kind} of format {}",
            versions
                .map(|version| version.to_string())
                .collect::<Vec<_>>()
                .join(" or ")
        )));
    }
    if sum != checksum(&[body]) {
        return Err(Flaw::damaged(
            "is cut short or corrupt: its checksum does not match",
        ));
    }
    let header = line.len() + 1;
    bytes.drain(..header);
    Ok(Some((version, bytes)))
}
