//! Notices a run that has failed for want of a file that lies beside the study.

use std::path::{Component, Path};

/// How programs say that a file is missing, in lower case.
const COMPLAINTS: [&str; 9] = [
    "no such file",
    "filenotfound",
    "file not found",
    "cannot open",
    "can't open",
    "could not open",
    "unable to open",
    "does not exist",
    "no module named",
];

/// What to do, if the end of a failed run's `output` shows that it missed a file.
pub fn advice(output: &str, study_dir: &Path, scratch: &Path) -> Option<String> {
    let output = output.replace(&format!("{}/", scratch.display()), "");
    let lower = output.to_lowercase();
    let has_complaint = COMPLAINTS.iter().any(|complaint| lower.contains(complaint));
    let is_left_behind = |name: &String| {
        let is_plain = Path::new(name).components().any(|part| matches!(part, Component::Normal(_)));
        // In another language only the look of a file's name tells.
        let is_likely = has_complaint || name.contains(['.', '/']);
        is_plain && is_likely && !name.starts_with('/') && study_dir.join(name).exists() && !scratch.join(name).exists()
    };
    let quoted = output.lines().rev().flat_map(|line| line.split(['\'', '"', '`', '‘', '’']));
    let words = output.rsplit(|c: char| c.is_whitespace() || "'\":,()[]".contains(c));
    let names = quoted.chain(words.map(|word| word.trim_end_matches('.'))).filter(|name| !name.is_empty());
    let found = names.flat_map(|name| [name.to_owned(), format!("{name}.py")]).find(is_left_behind);
    const OWN_FOLDER: &str = "each run has a scratch folder of its own";
    match found {
        Some(name) => Some(format!(
            "{OWN_FOLDER}, where there is no {name}; to copy it there, add files = [\"{name}\"] under [simulator]"
        )),
        None => has_complaint.then(|| {
            format!("{OWN_FOLDER}; list the files that it needs there as files = [\"NAME\"] under [simulator]")
        }),
    }
}
