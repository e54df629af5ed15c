//! The prompts that interactive systems put at the start of a line.

/// Stands in cleaned text for a prompt before something that was typed.
pub(crate) const INPUT: u8 = 1;
/// Stands in cleaned text for the label before something that was printed.
pub(crate) const OUTPUT: u8 = 2;

/// Each prompt and what replaces it. `#` matches digits, and a space any number of spaces.
const PROMPTS: [(&str, u8); 22] = [
    ("%# =", OUTPUT),
    ("Out [#] =", OUTPUT),
    ("Out [#]:", OUTPUT),
    ("Out[#]//InputForm =", OUTPUT),
    ("Out[#]//TeXForm =", OUTPUT),
    ("In [#] :=", INPUT),
    ("In [#]:", INPUT),
    ("sage:", INPUT),
    ("julia>", INPUT),
    ("magma>", INPUT),
    ("Magma >", INPUT),
    ("gp >", INPUT),
    ("gp:", INPUT),
    ("magma:", INPUT),
    ("oscar:", INPUT),
    ("(#:#:#) gp >", INPUT),
    ("(#:#) gp >", INPUT),
    (">>>", INPUT),
    (">", INPUT),
    ("?", INPUT),
    ("....:", b' '),
    ("...:", b' '),
];

/// The length and replacement of the prompt that `line` starts with.
pub(crate) fn recognise(line: &[u8]) -> Option<(usize, u8)> {
    // Nearly every line of a long input starts with a number, and no prompt does.
    if matches!(line, [b'0'..=b'9' | b'-', ..]) {
        return None;
    }
    let mut prompts = PROMPTS.iter();
    prompts.find_map(|&(pattern, marker)| Some((matched_length(pattern, line)?, marker)))
}

fn matched_length(pattern: &str, line: &[u8]) -> Option<usize> {
    let mut at = 0;
    for wanted in pattern.bytes() {
        let rest = line[at..].iter();
        at += match wanted {
            b' ' => rest.take_while(|&&b| b == b' ').count(),
            b'#' => Some(rest.take_while(|b| b.is_ascii_digit()).count()).filter(|&n| n > 0)?,
            _ => (line.get(at) == Some(&wanted)).then_some(1)?,
        };
    }
    Some(at)
}
