//! Whether what follows `//` is a remark, in a text whose system is not known.

use std::cell::OnceCell;
use std::collections::HashSet;

/// Tells the remarks of a text from divisors.
pub(super) struct Remarks<'a> {
    text: &'a str,
    /// The names that the text uses before any `//` of their lines.
    used: OnceCell<HashSet<&'a str>>,
}

fn names(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
    let names = words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
    names.filter(|name| !name.is_empty())
}

impl<'a> Remarks<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let used = OnceCell::new();
        Self { text, used }
    }

    /// Whether `after`, the rest of a line, could go on with an expression. Each of its names is then
    /// a letter, a function, or one that the text uses.
    pub(super) fn could_be_code(&self, after: &str) -> bool {
        let code = after.split([';', '#']).next().unwrap_or(after);
        let used = self.used.get_or_init(|| {
            let lines = self.text.split(['\n', '\r']);
            let codes = lines.map(|line| line.split("//").next().unwrap_or(line));
            codes.flat_map(names).collect()
        });
        let is_known = |name: &str| {
            name.chars().count() == 1 || used.contains(name) || code.contains(&format!("{name}("))
        };
        // Such as `D = -7`.
        let is_equation = code.trim_start().starts_with(char::is_alphabetic)
            && code.contains('=')
            && !code.contains([',', ')', ']']);
        code.contains(char::is_alphanumeric) && !is_equation && names(code).all(is_known)
    }
}
