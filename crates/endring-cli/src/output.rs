//! Where results go: standard output, or a file that appears whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use endring::Proof;
use endring::text::Format;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};
use tempfile::{NamedTempFile, PersistError};

use crate::failure::{Failure, Outcome};

/// How the name of an uncommitted file starts.
pub(crate) const TEMPORARY_PREFIX: &str = ".endring-";

/// A file under a temporary name, which takes its real name, durably, on `commit`.
pub(crate) struct AtomicFile {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        // Write through a symbolic link, and keep the permissions of what is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let temporary = tempfile::Builder::new()
            .prefix(TEMPORARY_PREFIX)
            .suffix(".tmp")
            .make_in(folder_of(&path), |name| File::create_new(name))?;
        if let Ok(metadata) = fs::metadata(&path) {
            temporary
                .as_file()
                .set_permissions(metadata.permissions())?;
        }
        Ok(Self { temporary, path })
    }

    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.temporary.as_file_mut().write_all(bytes)
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        self.publish(NamedTempFile::persist)
    }

    /// Like `commit`, but fails with `AlreadyExists` rather than replace a file.
    pub(crate) fn commit_new(self) -> io::Result<()> {
        self.publish(NamedTempFile::persist_noclobber)
    }

    fn publish(
        self,
        rename: fn(NamedTempFile, PathBuf) -> Result<File, PersistError>,
    ) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        rename(self.temporary, self.path.clone())?;
        if cfg!(unix) {
            File::open(folder_of(&self.path))?.sync_all()?;
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

enum Sink {
    Stream(Box<dyn Write + Send>),
    File(AtomicFile),
}

/// An open destination for lines of results.
pub(crate) struct Output {
    sink: Sink,
    name: String,
}

impl Output {
    /// Opens `path`, or standard output.
    pub(crate) fn open(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self {
                sink: Sink::Stream(Box::new(io::stdout())),
                name: "standard output".to_owned(),
            });
        };
        let name = format!("the file {}", path.display());
        // A device or a pipe cannot be replaced, only written to.
        let sink = if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            File::options()
                .write(true)
                .open(path)
                .map(|file| Sink::Stream(Box::new(file)))
        } else {
            AtomicFile::create(path).map(Sink::File)
        };
        let sink = sink.map_err(|error| Failure::writing(&name, &error))?;
        Ok(Self { sink, name })
    }

    /// Fails now, not after the work, if `path` cannot be written.
    pub(crate) fn check(path: &Path) -> Outcome {
        let special =
            fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        if special {
            Ok(())
        } else {
            Self::open(Some(path)).map(drop)
        }
    }

    /// Writes `text` and a line end.
    pub(crate) fn line(&mut self, text: &str) -> Outcome {
        let written = [text, "\n"]
            .into_iter()
            .try_for_each(|part| match &mut self.sink {
                Sink::Stream(stream) => stream.write_all(part.as_bytes()),
                Sink::File(file) => file.write_all(part.as_bytes()),
            });
        written.map_err(|error| Failure::writing(&self.name, &error))
    }

    pub(crate) fn finish(self) -> Outcome {
        let finished = match self.sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::File(file) => file.commit(),
        };
        finished.map_err(|error| Failure::writing(&self.name, &error))
    }
}

/// A JSON list of decimal strings.
pub(crate) fn decimals<T: Display + Sync>(numbers: &[T]) -> Value {
    Value::Array(
        numbers
            .par_iter()
            .map(|number| Value::String(number.to_string()))
            .collect(),
    )
}

/// `object` with the key `proof`, and `error_bits` where it applies.
pub(crate) fn with_proof(mut object: Value, proof: Proof) -> Value {
    object["proof"] = json!(proof.to_string());
    if let Proof::Probable { error_bits } = proof {
        object["error_bits"] = json!(error_bits);
    }
    object
}

/// What a verdict rests on, in words.
pub(crate) fn proof_text(proof: Proof) -> String {
    match proof {
        Proof::Grh => "under GRH".to_owned(),
        Proof::Probable { error_bits } => format!("probable, with error below 2^-{error_bits}"),
        _ => proof.to_string(),
    }
}

/// What starts a comment in the system that `format` is for.
pub(crate) fn comment(format: Format) -> Option<&'static str> {
    match format {
        Format::Gp => Some("\\\\"),
        Format::Sage => Some("#"),
        Format::Magma | Format::Dot => Some("//"),
        _ => None,
    }
}

/// The lines of `text`, as comments if another system is to read them.
pub(crate) fn commented(text: &str, format: Format) -> String {
    let marker = comment(format).map_or(String::new(), |marker| format!("{marker} "));
    let lines = text.lines().map(|line| format!("{marker}{line}"));
    lines.collect_vec().join("\n")
}

/// Refuses the one format that only `isogeny-class` writes.
pub(crate) fn check_no_graph(format: Format) -> Outcome {
    match format {
        Format::Dot => Err(Failure::invalid(
            "the format dot holds only the graph of isogeny-class",
        )),
        _ => Ok(()),
    }
}

/// Refuses the formats that hold only a class polynomial or a graph.
pub(crate) fn check_format(format: Format) -> Outcome {
    match format {
        Format::Classpoly => Err(Failure::invalid(
            "the format classpoly holds only class polynomials",
        )),
        _ => check_no_graph(format),
    }
}

/// The sum of the `terms`, each a printed coefficient and a name; the name of 1 is empty.
pub(crate) fn sum<N: AsRef<str>>(terms: impl IntoIterator<Item = (String, N)>) -> String {
    let terms = terms.into_iter().filter(|(c, _)| c != "0").collect_vec();
    let term = |(c, name): &(String, N)| {
        let (c, name) = (c.as_str(), name.as_ref());
        match (c, name, c.contains(' ')) {
            (_, "", true) if terms.len() > 1 => format!("({c})"),
            (_, "", _) => c.to_owned(),
            ("1", ..) => name.to_owned(),
            ("-1", ..) => format!("-{name}"),
            (.., true) => format!("({c})*{name}"),
            (.., false) => format!("{c}*{name}"),
        }
    };
    match terms.is_empty() {
        true => "0".to_owned(),
        false => terms.iter().map(term).join(" + ").replace("+ -", "- "),
    }
}

/// The polynomial in `x` with these printed `coefficients`, which ascend.
pub(crate) fn polynomial(coefficients: impl Iterator<Item = String>, x: &str) -> String {
    let power = |i: usize| match i {
        0 => String::new(),
        1 => x.to_owned(),
        _ => format!("{x}^{i}"),
    };
    let terms = coefficients.zip((0..).map(power)).collect_vec();
    sum(terms.into_iter().rev())
}
