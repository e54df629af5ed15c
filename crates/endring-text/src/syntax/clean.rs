//! The first pass over any text: it removes all that differs between systems but means nothing.
//!
//! Comments, LaTeX decoration and backslash line wrapping go. Typographic signs, spaces and
//! superscripts become ASCII, line ends become `\n`, and strings get double quotes. Prompts and
//! marks of elision become one marker byte. No map of positions is kept: for an error, the pass is
//! run again up to the place in question.

use std::borrow::Cow;
use std::ops::Deref;

use endring_core::{Error, Result};

use super::dialect::Dialect;
use super::prompt;
use super::remark::Remarks;
use super::scan::{ELIDED, FOREIGN, digit_run, first_line, head};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
/// The words in GP's prints, which a terminal may wrap in the middle.
const PRINTED_WORDS: [&str; 3] = ["Mod", "Mat", "Vecsmall"];

/// The bytes that are copied as they are, wherever they stand.
static PLAIN: [bool; 256] = {
    let mut plain = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        plain[byte as usize] = u8::is_ascii_alphanumeric(&byte)
            || matches!(
                byte,
                b' ' | b'+' | b'-' | b'^' | b',' | b')' | b']' | b'=' | b'_'
            );
        byte += 1;
    }
    plain
};

/// The cleaned form of `text`. If it is borrowed, it is a start of `text`.
pub(crate) fn clean(text: &str, dialect: Dialect) -> Result<Cow<'_, str>> {
    let mut cleaner = Cleaner::new(text, dialect);
    match cleaner.run(usize::MAX) {
        Ok(()) => Ok(cleaner.out.cleaned),
        Err(error) => Err(error.at(place(text, cleaner.at))),
    }
}

/// The line and column in `text` of the byte at `offset` in its cleaned form.
pub(crate) fn original_place(text: &str, dialect: Dialect, offset: usize) -> String {
    let mut cleaner = Cleaner::new(text, dialect);
    // The text was cleaned once without error, so this cannot fail.
    let _ = cleaner.run(offset);
    place(text, cleaner.at)
}

fn place(text: &str, at: usize) -> String {
    let before = &text[..text.floor_char_boundary(at)];
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    format!("line {}, column {}", breaks + 1, line.chars().count() + 1)
}

/// The cleaned text so far. It is copied only from when it differs from the text, which a
/// polynomial that a system wrote to a file seldom does.
struct Output<'a> {
    text: &'a str,
    cleaned: Cow<'a, str>,
}

impl Output<'_> {
    fn push_str(&mut self, more: &str) {
        let (text, length) = (self.text, self.cleaned.len());
        if let Cow::Owned(copy) = &mut self.cleaned {
            return copy.push_str(more);
        }
        let end = length + more.len();
        let same = |next: &str| std::ptr::eq(next, more) || next == more;
        self.cleaned = if text.get(length..end).is_some_and(same) {
            Cow::Borrowed(&text[..end])
        } else {
            Cow::Owned(String::with_capacity(text.len()) + &text[..length] + more)
        };
    }

    fn push(&mut self, c: char) {
        self.push_str(c.encode_utf8(&mut [0; 4]));
    }
}

impl Deref for Output<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.cleaned
    }
}

struct Cleaner<'a> {
    text: &'a str,
    dialect: Dialect,
    at: usize,
    out: Output<'a>,
    /// Whether LaTeX has been seen, in which `\\` breaks a line and `%` starts a comment.
    latex: bool,
    /// Whether only blanks have been seen on this line.
    line_start: bool,
    /// Whether the text is a pure function of Mathematica's, in which `#1` is the variable.
    slots: bool,
    /// Whether the whole text stands in quotes.
    quoted: bool,
    /// Inside a string: where it ends, and `latex` as it was before.
    string: Option<(usize, bool)>,
    /// Whether this is between GP's braces, where line ends mean nothing.
    braces: bool,
    remarks: Remarks<'a>,
}

impl<'a> Cleaner<'a> {
    fn new(text: &'a str, dialect: Dialect) -> Self {
        let trimmed = text.trim();
        let encloses = |quote| {
            let inner = trimmed
                .strip_prefix(quote)
                .and_then(|t| t.strip_suffix(quote));
            inner.is_some_and(|inner| !inner.contains(quote))
        };
        let cleaned = Cow::Borrowed(&text[..0]);
        Self {
            text,
            dialect,
            at: 0,
            out: Output { text, cleaned },
            latex: false,
            line_start: true,
            slots: trimmed.ends_with('&'),
            quoted: encloses('"') || encloses('\''),
            string: None,
            braces: false,
            remarks: Remarks::new(text),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Cleans to the end, or stops at what produces the output byte at `stop`.
    fn run(&mut self, stop: usize) -> Result<()> {
        while let Some(c) = self.rest().chars().next() {
            let start = self.at;
            let rest = self.rest().as_bytes();
            if let Some((end, latex)) = self.string.take_if(|string| string.0 <= start) {
                (self.at, self.latex, self.line_start) = (end, latex, false);
                self.put(1, '"');
                continue;
            }
            if self.line_start && !c.is_whitespace() && c != '\u{feff}' {
                let python = self.dialect == Dialect::Sage && rest.starts_with(b"... ");
                if let Some((length, marker)) =
                    prompt::recognise(rest).or(python.then_some((3, b' ')))
                {
                    self.put(length, char::from(marker));
                    self.line_start = false;
                    continue;
                }
                self.line_start = matches!(c, '\\' | '%' | '*' | '/');
            }
            if PLAIN[usize::from(rest[0])] && !self.line_start {
                let mut length = 0;
                while let Some(byte) = rest.get(length).filter(|&&b| PLAIN[usize::from(b)]) {
                    length += match byte {
                        b'0'..=b'9' => digit_run(&rest[length..]),
                        _ => 1,
                    };
                }
                let room = stop.saturating_sub(self.out.len());
                self.out.push_str(&self.rest()[..length.min(room)]);
                self.at += length.min(room);
                if length > room {
                    break;
                }
            } else {
                self.special(c)?;
                if self.out.len() > stop {
                    self.at = start;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Replaces the next `length` bytes by `c`.
    fn put(&mut self, length: usize, c: char) {
        self.at += length;
        self.out.push(c);
    }

    fn skip_line(&mut self) {
        if self.string.is_some() {
            return self.put(1, char::from(FOREIGN));
        }
        self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
    }

    /// Skips a comment, whose opening is as long as its `close`.
    fn skip_comment(&mut self, close: &str) -> Result<()> {
        if self.string.is_some() {
            self.put(1, char::from(FOREIGN));
            return Ok(());
        }
        let length = self.rest()[close.len()..].find(close).ok_or_else(|| {
            Error::invalid(format!(
                "the input is incomplete: this comment has no `{close}`"
            ))
        })?;
        self.put(length + 2 * close.len(), ' ');
        Ok(())
    }

    /// The last byte so far that is not a space.
    fn last_visible(&self) -> u8 {
        let mut recent = self.out.bytes().rev().take(80);
        recent.find(|&b| b != b' ').unwrap_or(b'\n')
    }

    /// The length of the next `from` bytes and then `wanted`, which line wrapping may have split.
    fn followed_by(&self, from: usize, wanted: impl Fn(char) -> bool) -> Option<usize> {
        let rest = &self.rest()[from..];
        let wrapped = rest
            .strip_prefix('\\')
            .unwrap_or(rest)
            .trim_start_matches([' ', '\t']);
        let after = if wrapped.starts_with(['\n', '\r']) {
            wrapped.trim_start()
        } else {
            rest
        };
        after
            .starts_with(wanted)
            .then(|| self.rest().len() - after.len() + 1)
    }

    fn special(&mut self, c: char) -> Result<()> {
        let rest = self.rest();
        let next = rest.as_bytes().get(c.len_utf8()).copied().unwrap_or(b'\n');
        let previous = self.out.bytes().next_back().unwrap_or(b'\n');
        let plain = self.dialect == Dialect::Plain;
        let line_start = self.line_start;
        self.line_start &= c.is_whitespace() || c == '\u{feff}';
        let elided = char::from(ELIDED);
        match c {
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => self.line_end(c),
            '\\' => self.backslash(line_start)?,
            // GP's warnings.
            '*' if line_start && rest.starts_with("***") => self.skip_line(),
            '*' => match self.followed_by(1, |c| c == '*') {
                Some(length) => self.put(length, '^'),
                None => self.put(1, '*'),
            },
            '$' => {
                let dot = self.followed_by(1, |c| c == '.');
                if let Some(length) = dot.and_then(|dot| self.followed_by(dot, |c| c == '1')) {
                    self.out.push_str("$.");
                    self.put(length, '1');
                } else if self.dialect == Dialect::Magma {
                    self.put(1, '$');
                } else {
                    self.latex = true;
                    self.put(1, ' ');
                }
            }
            '#' => self.hash(next)?,
            '%' if plain && line_start || self.latex => self.skip_line(),
            '/' if next == b'/' => self.double_slash(previous, line_start),
            '/' if next == b'*' => self.skip_comment("*/")?,
            '(' if next == b'*' && plain => self.skip_comment("*)")?,
            '[' if rest.starts_with("[+++]") => self.put(5, elided),
            '.' if rest.starts_with("...") => self.put(3, elided),
            '.' if next == b'.' && plain => self.put(2, elided),
            '<' if next == b'<' && first_line(head(rest)).contains(">>") => self.put(2, elided),
            '…' | '⋯' | '«' | '≪' => self.put(c.len_utf8(), elided),
            '{' | '}' if self.dialect == Dialect::Gp && !self.text.starts_with("{\"") => {
                self.braces = c == '{';
                self.put(1, ' ');
            }
            '{' => {
                self.latex |= matches!(previous, b'^' | b'_');
                self.put(1, '{');
            }
            '`' if rest.starts_with("```") && previous == b'\n' => self.skip_line(),
            '`' if self.dialect == Dialect::Magma && previous.is_ascii_alphanumeric() => {
                self.put(1, '.');
            }
            '&' if self.latex || self.slots => self.put(1, ' '),
            '"' | '\'' => self.quote(c, previous, next)?,
            '`' | '‘' | '’' | '“' | '”' => self.put(c.len_utf8(), ' '),
            // Terminal colours.
            '\x1b' if next == b'[' => {
                let end = rest.find(|c: char| c.is_ascii_alphabetic());
                self.at += end.map_or(rest.len(), |end| end + 1);
            }
            '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' | '\x1a' => {
                self.at += c.len_utf8();
            }
            // Thin spaces group digits.
            '\u{2009}' | '\u{202f}' if previous.is_ascii_digit() && next.is_ascii_digit() => {
                self.at += c.len_utf8();
            }
            '−' | '\u{2010}'..='\u{2015}' | '﹣' => self.put(c.len_utf8(), '-'),
            '×' | '·' | '⋅' | '∗' | '∙' => self.put(c.len_utf8(), '*'),
            '⁄' | '∕' => self.put(c.len_utf8(), '/'),
            'ˆ' => self.put(c.len_utf8(), '^'),
            '≔' | '≡' => self.put(c.len_utf8(), '='),
            'ℚ' => self.put(c.len_utf8(), 'Q'),
            '𝔽' => self.put(c.len_utf8(), 'F'),
            '√' => {
                self.out.push_str(" sqrt");
                self.put(c.len_utf8(), ' ');
            }
            '₀'..='₉' => self.put(
                c.len_utf8(),
                char::from(b'0' + (c as u32 - '₀' as u32) as u8),
            ),
            // The full-width forms of ASCII.
            '！'..='～' => self.put(c.len_utf8(), char::from((c as u32 - 0xfee0) as u8)),
            _ if SUPERSCRIPTS.contains(&c) => {
                self.out.push('^');
                for c in rest.chars() {
                    let Some(digit) = SUPERSCRIPTS.iter().position(|&s| s == c) else {
                        break;
                    };
                    self.put(c.len_utf8(), char::from(b'0' + digit as u8));
                }
                self.out.push(' ');
            }
            _ if c.is_whitespace() => self.put(c.len_utf8(), ' '),
            _ if c.is_ascii_graphic() || c.is_alphabetic() => self.put(c.len_utf8(), c),
            _ => self.put(c.len_utf8(), char::from(FOREIGN)),
        }
        Ok(())
    }

    fn line_end(&mut self, c: char) {
        let rest = self.rest();
        let length = if rest.starts_with("\r\n") {
            2
        } else {
            c.len_utf8()
        };
        let splits = |word: &&str| {
            (1..word.len()).any(|at| {
                self.out.ends_with(&word[..at]) && rest[length..].starts_with(&word[at..])
            })
        };
        let letter = self.out.ends_with(|c: char| c.is_ascii_alphabetic());
        if letter && PRINTED_WORDS.iter().any(splits) {
            self.at += length;
        } else {
            self.put(length, if self.braces { ' ' } else { '\n' });
            self.line_start = true;
        }
    }

    /// A comment, Mathematica's variable, or the length of something in GP and Magma.
    fn hash(&mut self, next: u8) -> Result<()> {
        let operand = next.is_ascii_alphabetic() || matches!(next, b'(' | b'[' | b'{');
        let awaited = b"=+-*/^(".contains(&self.last_visible());
        match self.dialect {
            _ if self.slots => self.put(if next == b'1' { 2 } else { 1 }, 'x'),
            Dialect::Gp | Dialect::Magma if operand || awaited => self.put(1, '#'),
            Dialect::Julia if next == b'=' => self.skip_comment("=#")?,
            _ => self.skip_line(),
        }
        Ok(())
    }

    /// Magma's comment, Oscar's fraction, or Python's quotient.
    fn double_slash(&mut self, previous: u8, line_start: bool) {
        let after = first_line(head(&self.rest()[2..]));
        let operand = |b: u8| b.is_ascii_alphanumeric() || b == b')';
        let number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '(');
        match self.dialect {
            _ if line_start || self.last_visible() == b';' => self.skip_line(),
            Dialect::Magma => self.skip_line(),
            Dialect::Julia => self.put(2, '/'),
            // Nobody writes `1//2` for 0, so it may be Oscar's fraction after all.
            Dialect::Sage if self.ends_in_numerator() && number(after) => {
                self.out.push('/');
                self.put(2, '/');
            }
            Dialect::Sage => self.put(2, '\\'),
            _ if operand(previous) && number(after) => self.put(2, '/'),
            // Neither reading is safe, so the parser will refuse it.
            _ if operand(self.last_visible()) && self.remarks.could_be_code(after) => {
                self.out.push('/');
                self.put(2, '/');
            }
            _ => self.skip_line(),
        }
    }

    fn ends_in_numerator(&self) -> bool {
        let before = self.out.trim_end_matches(|c: char| c.is_ascii_digit());
        before.len() < self.out.len() && before.ends_with(['[', '(', ',', ' ', '-'])
    }

    /// The start of a string, GP's `'x`, a derivative, or a stray quote.
    fn quote(&mut self, mark: char, previous: u8, next: u8) -> Result<()> {
        let rest = self.rest();
        let single = mark == '\'';
        let triple = if single { "'''" } else { "\"\"\"" };
        let inside = self.string.is_some() || self.quoted && !self.out.contains(|c| c > ' ');
        if inside || self.quoted && rest[1..].trim_start().is_empty() {
            self.put(1, ' ');
        } else if rest.starts_with(triple) {
            self.skip_comment(triple)?;
        } else if single
            && (previous.is_ascii_alphanumeric() || matches!(previous, b')' | b']'))
            && !(self.dialect == Dialect::Sage && next.is_ascii_alphabetic())
        {
            self.put(1, '\'');
        } else if let Some(end) = self.string_end(mark) {
            self.string = Some((end, self.latex));
            self.put(1, '"');
        } else {
            let symbol = single && next.is_ascii_alphabetic();
            self.put(1, if symbol { '\'' } else { ' ' });
        }
        Ok(())
    }

    /// Where the string ends that starts here.
    fn string_end(&self, mark: char) -> Option<usize> {
        if mark == '\'' && self.dialect == Dialect::Gp {
            return None;
        }
        let after = &self.rest()[1..];
        let mut marks = after.match_indices(mark).map(|found| found.0);
        let length =
            marks.find(|&at| !after[..at].ends_with('\\') || after[..at].ends_with("\\\\"))?;
        // Only JSON is expected to be wrapped inside a string.
        let wraps = mark == '"' && self.dialect == Dialect::Plain;
        // A search for one character is many times faster than one for either of two.
        let one_line = || !after[..length].contains('\n') && !after[..length].contains('\r');
        (wraps || one_line()).then_some(self.at + 1 + length)
    }

    /// A wrapped line, a comment or a quotient of GP's, or a command of LaTeX's.
    fn backslash(&mut self, line_start: bool) -> Result<()> {
        let after = &self.rest()[1..];
        let wrapped = after.trim_start_matches([' ', '\t']);
        if wrapped.is_empty() || wrapped.starts_with(['\n', '\r']) {
            // Mathematica marks the continuation with `>`.
            let next = wrapped.trim_start();
            let next = next.strip_prefix('>').unwrap_or(next).trim_start();
            if next.is_empty() {
                return Err(Error::invalid(
                    "the input was cut off: it ends in a backslash",
                ));
            }
            self.at = self.text.len() - next.len();
            return Ok(());
        }
        match after.as_bytes()[0] {
            b'\\' if self.latex && !line_start => self.put(2, ' '),
            b'\\' => self.skip_line(),
            _ if self.dialect == Dialect::Gp => self.put(1, '\\'),
            b',' | b'!' => self.at += 2,
            b' ' | b';' | b':' | b'(' | b')' | b'[' | b']' => {
                self.latex = true;
                self.put(2, ' ');
            }
            brace @ (b'{' | b'}') => self.put(2, char::from(brace)),
            _ => {
                let length = after.bytes().take_while(u8::is_ascii_alphabetic).count();
                self.command(&after[..length]);
            }
        }
        Ok(())
    }

    fn command(&mut self, name: &str) {
        self.latex = true;
        let length = name.len() + 1;
        let argument = head(&self.rest()[length..]).strip_prefix('{');
        let argument = argument
            .and_then(|text| text.split_once('}'))
            .map(|parts| parts.0);
        match name {
            "" => self.put(1, char::from(FOREIGN)),
            "dots" | "ldots" | "cdots" => self.put(length, char::from(ELIDED)),
            "mathbb" | "mathbf" | "text" | "textrm" | "operatorname"
                if let Some(word) =
                    argument.filter(|word| word.is_ascii() && !word.contains('"')) =>
            {
                self.put(length + word.len() + 2, ' ');
                self.out.push_str(word);
            }
            "pmod" | "bmod" => {
                self.out.push_str(" mod");
                self.put(length, ' ');
            }
            "cdot" | "times" => self.put(length, '*'),
            "coloneqq" | "equiv" => self.put(length, '='),
            "begin" | "end" | "label" | "tag" => {
                self.put(self.rest().find('}').map_or(length, |end| end + 1), ' ');
            }
            "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "quad"
            | "qquad" | "displaystyle" | "textstyle" | "mathrm" | "mathit" | "nonumber"
            | "notag" | "allowbreak" => self.put(length, ' '),
            // A fraction, or a letter such as \phi.
            _ => {
                self.put(length, ' ');
                self.out.push_str(name);
            }
        }
    }
}
