//! Finding a name as a person typed it, and listing names.

/// Whether two names are the same but for letter case.
pub(crate) fn same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || (!a.is_ascii() && a.to_lowercase() == b.to_lowercase())
}

/// The position of `wanted` among `names`, or the error that suggests the nearest one.
pub(crate) fn find<'a>(
    kind: &'static str,
    wanted: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<usize, UnknownName> {
    let names: Vec<&str> = names.into_iter().collect();
    let wanted = wanted.trim();
    // The paper's tables put `P_` before every parameter.
    let bare = wanted.strip_prefix("P_").unwrap_or(wanted);
    (names.iter().position(|name| *name == wanted))
        .or_else(|| names.iter().position(|name| same(name, wanted)))
        .or_else(|| names.iter().position(|name| same(name, bare)))
        .ok_or_else(|| UnknownName { kind, name: wanted.to_owned(), hint: hint(bare, &names) })
}

/// The error for a name that is known not to be among `names`.
pub(crate) fn unknown<'a>(kind: &'static str, wanted: &str, names: impl Iterator<Item = &'a str>) -> UnknownName {
    UnknownName { kind, name: wanted.to_owned(), hint: hint(wanted, &names.collect::<Vec<_>>()) }
}

/// Whether one name is so near the other that it is more likely mistyped than meant.
pub(crate) fn is_slip(a: &str, b: &str) -> bool {
    strsim::normalized_damerau_levenshtein(&a.to_lowercase(), &b.to_lowercase()) >= 0.65
}

/// The ASCII character for one of the full width that East Asian keyboards type.
pub(super) fn narrowed(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - 0xfee0) as u8),
        _ => character,
    }
}

/// Two of these distinct names that differ only in letter case, width, accents or a last full stop, and so may be one.
pub(crate) fn lookalikes<'a>(names: impl Iterator<Item = &'a str>) -> Option<[&'a str; 2]> {
    let outline = |name: &str| {
        let mut outline = String::new();
        for character in name.trim_end_matches('.').chars().map(narrowed).flat_map(char::to_lowercase) {
            // An accent may be a part of its letter, or a character that follows it.
            let is_accent = ('\u{300}'..='\u{36f}').contains(&character);
            if is_accent {
                outline.pop();
            }
            outline.push(if is_accent || ('à'..='ɏ').contains(&character) { '?' } else { character });
        }
        outline
    };
    let mut seen = std::collections::BTreeMap::new();
    names.into_iter().find_map(|name| Some([seen.insert(outline(name), name).filter(|other| *other != name)?, name]))
}

/// Whether a row that starts with this word is a total that a person added. `mean` or `sum` could as well be a setting.
pub(crate) fn is_total(word: &str) -> bool {
    ["total", "totals", "grand total"].iter().any(|own| own.eq_ignore_ascii_case(word.trim().trim_end_matches(':')))
}

fn hint(wanted: &str, names: &[&str]) -> String {
    const LONGEST_COMPARED: usize = 200;
    const SHORT_LIST: usize = 10;
    let wanted: String = wanted.to_lowercase().chars().take(LONGEST_COMPARED).collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&wanted, &name.to_lowercase());
    let is_worth_offering = |name: &str| likeness(name) >= 0.35 || name.to_lowercase().contains(&wanted);
    let nearest = names.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        None => String::new(),
        Some(name) if likeness(name) >= 0.5 || (names.len() > SHORT_LIST && is_worth_offering(name)) => {
            format!("; did you mean `{name}`?")
        }
        Some(_) if names.len() > SHORT_LIST => String::new(),
        Some(_) => format!("; the choices are {}", names.join(", ")),
    }
}

/// The name of the `count`th column with one name.
pub(crate) fn numbered(name: &str, count: usize) -> String {
    format!("{name} ({count})")
}

/// The first dozen names, for a message.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    super::first_few(names.iter().map(AsRef::as_ref), 12, ", ")
}

/// A name that matches nothing.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("unknown {kind} `{name}`{hint}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    hint: String,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_the_papers_prefix_do_not_matter() {
        let names = ["AvgThinkTime", "Größe"];
        assert_eq!(find("parameter", "avgthinktime", names), Ok(0));
        assert_eq!(find("parameter", "P_avgThinkTime", names), Ok(0));
        assert_eq!(find("parameter", "GRÖßE", names), Ok(1));
    }

    #[test]
    fn names_that_only_look_different_are_found() {
        for pair in [["fifo", "FIFO"], ["fifo", "fifo."], ["fifo", "ｆｉｆｏ"], ["café", "cafe\u{301}"]] {
            assert_eq!(lookalikes([pair[0], "lifo", pair[1]].into_iter()), Some(pair));
        }
        assert_eq!(lookalikes(["a", "a", "1.5", "15", "北", "南"].into_iter()), None);
    }

    #[test]
    fn a_near_miss_gets_the_nearest_name_and_a_far_one_the_list() {
        let message = |name| find("model", name, ["cloud", "onemax"]).unwrap_err().to_string();
        assert_eq!(message("clod"), "unknown model `clod`; did you mean `cloud`?");
        assert_eq!(message("zzz"), "unknown model `zzz`; the choices are cloud, onemax");
    }
}
