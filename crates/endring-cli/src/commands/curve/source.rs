//! The arguments by which a command is given its curves.

use endring::text::{CurveReader, Reading};
use endring::{Context, Fpn};

use super::answer::{self, Verdict};
use crate::failure::{Failure, Outcome};
use crate::session::Session;
use crate::{batch, input};

/// The field of curves that do not name their own.
#[derive(Debug, clap::Args)]
pub(crate) struct Ground {
    /// The polynomial of the field, over Q or with --prime over F_P, or a quadratic field's label
    /// [default: Q]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub(crate) field: Option<String>,
    /// Work over the finite field F_P, or with --field over F_P[a]/(POLY)
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub(crate) prime: Option<String>,
}

impl Ground {
    /// `any_twist` says that the question has one answer for all twists over a number field.
    pub(crate) fn reader(&self, any_twist: bool, session: &Session) -> Outcome<CurveReader> {
        // The prime is tested before any text is read modulo it.
        let build = |p: &str| -> Outcome<Fpn> {
            let p = input::integer(p, "the prime")?;
            Ok(session.finite_fields.field(&p, None, &session.context)?)
        };
        let prime_field = self.prime.as_deref().map(build).transpose()?;
        let read = || {
            let field = self
                .field
                .as_deref()
                .map(|field| input::text(Some(field)))
                .transpose()?;
            Ok(CurveReader::new(
                field.as_deref(),
                prime_field.as_ref().map(|f| f.prime().get()),
                &session.context,
            )?)
        };
        let reader = read().map_err(|failure: Failure| failure.at("--field"))?;
        Ok(reader.with_any_twist(any_twist))
    }
}

/// One curve, or a batch of them.
#[derive(Debug, clap::Args)]
pub(crate) struct Source {
    /// The curve, as a list, an equation, or a print or a script of GP, Sage, Magma or Oscar; or a
    /// file, or -
    #[arg(value_name = "TEXT", allow_hyphen_values = true, group = "curve")]
    text: Option<String>,
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, group = "curve")]
    #[arg(help = "The a-invariants, [a1,a2,a3,a4,a6] or [a4,a6]")]
    ainvs: Option<String>,
    /// The j-invariant
    #[arg(
        long,
        value_name = "ELEMENT",
        allow_hyphen_values = true,
        group = "curve"
    )]
    j: Option<String>,
    /// Answer each record of a file, or -: JSON Lines or CSV with label, field, prime, and ainvs or
    /// j, or a download from the LMFDB
    #[arg(long, value_name = "FILE", group = "curve")]
    pub(crate) batch: Option<String>,
    #[command(flatten)]
    ground: Ground,
}

impl Source {
    /// Prints what `decide` says of the curve, or of each curve of the batch.
    pub(crate) fn answer(
        &self,
        session: &Session,
        any_twist: bool,
        decide: impl Fn(&Reading, &Context) -> Outcome<Box<dyn Verdict>> + Sync,
    ) -> Outcome {
        let reader = self.ground.reader(any_twist, session)?;
        if let Some(file) = &self.batch {
            let context = session.context.silent();
            return batch::run(file, session, |row| {
                Ok(decide(&reader.row(row, &context)?, &context)?.json())
            });
        }
        let context = &session.context;
        let curve = match self.j.as_deref() {
            Some(j) => {
                let read = || Ok(reader.j_invariant(&input::text(Some(j))?, context)?);
                read().map_err(|failure: Failure| failure.at("--j"))?
            }
            None => reader.curve(
                &input::curve_text(self.ainvs.as_deref().or(self.text.as_deref()))?,
                context,
            )?,
        };
        answer::print(session, &*decide(&curve, context)?, &[curve])
    }
}
