//! `endring isogeny-class`.

use endring::text::{Field, Format};
use endring::{EllipticCurve, FieldElement, IsogenyClass, IsogenyClassOptions, isogeny_class};
use itertools::Itertools;
use serde_json::{Value, json};

use super::curve::answer::Verdict;
use super::curve::fields::{
    elements_json, elements_text, grounds_text, polynomial_text, with_grounds,
};
use super::curve::source::Source;
use crate::failure::{Failure, Outcome};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  endring isogeny-class '[1,1,1,-10,-10]'
  endring isogeny-class --field a^2-a+1 '[0,0,1,0,0]' --json
  endring isogeny-class '[1,0,1,4,-6]' --format dot | dot -Tsvg > class.svg
  endring isogeny-class --batch curves.jsonl";

/// The text leaves out a kernel that is longer than this.
const LONGEST_KERNEL: usize = 400;

/// List every curve that is isogenous to one over its number field
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("prime", |prime| prime.hide(true)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Look for prime factors of up to about this many digits, if the proof needs any [default: 20]
    #[arg(long, value_name = "DIGITS")]
    factor_effort: Option<u32>,
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    match session.format() {
        Format::Plain => {}
        _ if arguments.source.batch.is_some() => {
            return Err(Failure::invalid(
                "a batch is answered in JSON Lines, and takes no --format",
            ));
        }
        Format::Dot | Format::Gp | Format::Sage | Format::Magma => {}
        _ => {
            return Err(Failure::invalid(
                "--format takes plain, dot, gp, sage or magma here",
            ));
        }
    }
    let mut options = IsogenyClassOptions::default();
    if let Some(digits) = arguments.factor_effort {
        options = options.with_factor_effort(digits);
    }
    arguments.source.answer(session, false, |reading, context| {
        let (field, curve) = reading.over_number_field()?;
        let class = isogeny_class(curve, &options, context)?;
        Ok(Box::new(Class {
            class,
            field: field.clone(),
        }))
    })
}

struct Class {
    class: IsogenyClass,
    field: Field,
}

impl Verdict for Class {
    fn json(&self) -> Value {
        let class = &self.class;
        let list = |elements: &[FieldElement]| elements_json(elements, &self.field);
        let row = |degrees: &[u64]| -> Value { degrees.iter().map(u64::to_string).collect() };
        let isogenies = class.isogenies().iter().map(|isogeny| {
            json!({
                "from": isogeny.domain,
                "to": isogeny.codomain,
                "degree": isogeny.degree.to_string(),
                "kernel": list(&isogeny.kernel),
            })
        });
        let object = json!({
            "size": class.curves().len(),
            "curves": class.curves().iter().map(|e| list(e.a_invariants())).collect::<Value>(),
            "degrees": row(class.degrees()),
            "matrix": class.matrix().iter().map(|degrees| row(degrees)).collect::<Value>(),
            "isogenies": isogenies.collect::<Value>(),
            "discriminant": class.discriminant().map_or(0, |d| d.get()).to_string(),
        });
        with_grounds(object, class.proof(), &self.field)
    }

    fn text(&self, format: Format) -> Outcome<String> {
        Ok(match format {
            Format::Dot => self.graph(),
            Format::Gp | Format::Sage | Format::Magma => self.expression(format),
            _ => self.words(),
        })
    }
}

impl Class {
    fn invariants(&self, curve: &EllipticCurve) -> String {
        elements_text(curve.a_invariants(), &self.field)
    }

    fn heading(&self) -> String {
        let size = match self.class.curves().len() {
            1 => "1 curve".to_owned(),
            n => format!("{n} curves"),
        };
        format!(
            "the isogeny class has {size} ({})",
            grounds_text(self.class.proof(), &self.field)
        )
    }

    fn words(&self) -> String {
        let class = &self.class;
        let mut lines = vec![self.heading()];
        let curves = class.curves().iter().enumerate();
        lines.extend(curves.map(|(i, curve)| format!("  {i}: [{}]", self.invariants(curve))));
        if class.curves().len() == 1 {
            return lines.join("\n");
        }
        lines.push("least degrees:".to_owned());
        let width = class
            .matrix()
            .iter()
            .flatten()
            .max()
            .map_or(1, |n| n.to_string().len());
        let row =
            |row: &Vec<u64>| format!("  {}", row.iter().map(|n| format!("{n:width$}")).join(" "));
        lines.extend(class.matrix().iter().map(row));
        lines.push("isogenies of prime degree:".to_owned());
        for isogeny in class.isogenies() {
            let (from, to, degree) = (isogeny.domain, isogeny.codomain, isogeny.degree);
            let kernel = match polynomial_text(&isogeny.kernel, &self.field) {
                text if text.len() > LONGEST_KERNEL => "(long; --json has it)".to_owned(),
                text => text,
            };
            lines.push(format!(
                "  {from} -> {to}, degree {degree}, kernel {kernel}"
            ));
        }
        lines.join("\n")
    }

    fn graph(&self) -> String {
        let mut lines = vec![format!("// {}", self.heading()), "graph class {".to_owned()];
        for (i, curve) in self.class.curves().iter().enumerate() {
            let given = if i == 0 { ", peripheries=2" } else { "" };
            lines.push(format!(
                "  {i} [tooltip=\"[{}]\"{given}];",
                self.invariants(curve)
            ));
        }
        for isogeny in self.class.isogenies() {
            let (from, to, degree) = (isogeny.domain, isogeny.codomain, isogeny.degree);
            lines.push(format!("  {from} -- {to} [label={degree}];"));
        }
        lines.push("}".to_owned());
        lines.join("\n")
    }

    /// The list of the curves, for another system.
    fn expression(&self, format: Format) -> String {
        let (field, a) = (self.field.number_field(), self.field.variable());
        let each = |before: &str, after: &str| {
            let curve = |curve| format!("{before}{}{after}", self.invariants(curve));
            format!("[{}]", self.class.curves().iter().map(curve).join(", "))
        };
        let f = field.polynomial().iter().join(", ");
        match (format, field.degree()) {
            (Format::Gp, 1) => each("ellinit([", "])"),
            (Format::Gp, _) => {
                let curves = each("ellinit([", "] * Mod(1, K_))");
                format!("(({a}, K_) -> {curves})('{a}, Polrev([{f}], '{a}))")
            }
            (_, 1) => each("EllipticCurve([", "])"),
            (Format::Sage, _) => format!(
                "(lambda {a}: {})(NumberField(QQ['x']([{f}]), '{a}').gen())",
                each(&format!("EllipticCurve({a}.parent(), ["), "])")
            ),
            _ => format!(
                "{} where {a} is NumberField(Polynomial(Rationals(), [{f}])).1",
                each(&format!("EllipticCurve([Parent({a}) | "), "])")
            ),
        }
    }
}
