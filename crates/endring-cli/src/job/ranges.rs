//! Sets of shards, written as ranges.

use std::collections::BTreeSet;

use itertools::Itertools;

/// The runs of ascending `indices`, such as `0-2` and `5`.
pub(super) fn ranges(indices: impl IntoIterator<Item = usize>) -> impl Iterator<Item = String> {
    let singles = indices.into_iter().map(|index| (index, index));
    let runs = singles.coalesce(|a, b| (a.1 + 1 == b.0).then_some((a.0, b.1)).ok_or((a, b)));
    runs.map(|(first, last)| {
        if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        }
    })
}

/// The indices in such runs with commas between them, if all are below `count`.
pub(super) fn parse_ranges(list: &str, count: usize) -> Option<BTreeSet<usize>> {
    let run = |text: &str| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        Some(first.parse().ok()?..=last.parse().ok().filter(|&last| last < count)?)
    };
    let runs: Vec<_> = list.split(',').map(run).collect::<Option<_>>()?;
    Some(runs.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_become_ranges() {
        assert!(ranges([0, 1, 2, 5, 7, 8]).eq(["0-2", "5", "7-8"]));
        assert_eq!(
            parse_ranges("0-2,5,7-8", 9),
            Some([0, 1, 2, 5, 7, 8].into())
        );
        assert_eq!(
            [parse_ranges("0-2,5,7-8", 8), parse_ranges("", 8)],
            [None, None]
        );
    }
}
