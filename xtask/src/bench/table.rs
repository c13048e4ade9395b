//! The table of results, in Markdown.

/// What a ratio should be.
#[derive(Clone, Copy)]
pub enum Reach {
    None,
    AtLeast(f64),
    AtMost(f64),
}

/// The job, what was measured, what it stands beside, their ratio, the reach, and whether that was met.
pub struct Row([String; 6]);

impl Row {
    pub fn new(job: &str, measured: String, beside: String, (ratio, of): (f64, &str), reach: Reach) -> Row {
        let verdict = |met: bool| if met { "yes" } else { "NO" };
        let (reach, met) = match reach {
            Reach::None => (String::new(), ""),
            Reach::AtLeast(least) => (format!("≥ {least}"), verdict(ratio >= least)),
            Reach::AtMost(most) => (format!("≤ {most}"), verdict(ratio <= most)),
        };
        Row([job.into(), measured, beside, format!("{} × {of}", figure(ratio)), reach, met.into()])
    }

    /// A measurement with nothing beside it, and why.
    pub fn alone(job: &str, measured: String, reason: String) -> Row {
        Row([job.into(), measured, reason, String::new(), String::new(), String::new()])
    }
}

/// Three significant digits, or all the whole ones.
pub fn figure(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{number:.decimals$}")
}

pub fn seconds(seconds: f64) -> String {
    format!("{} s", figure(seconds))
}

pub fn text(rows: &[Row]) -> String {
    let heading = ["Job", "Antifit", "Beside", "Ratio", "Reach", "Met"].map(String::from);
    let rows = || rows.iter().map(|row| &row.0);
    let width = |column: usize| rows().chain([&heading]).map(|row| row[column].chars().count()).max().unwrap_or(0);
    let rule = std::array::from_fn(|column| "-".repeat(width(column)));
    let line = |row: &[String; 6]| {
        let cells: String = (0..6).map(|column| format!("| {:1$} ", row[column], width(column))).collect();
        cells + "|\n"
    };
    [&heading, &rule].into_iter().chain(rows()).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reach_is_judged_on_the_ratio_before_it_is_rounded() {
        let row = |ratio, reach| Row::new("job", seconds(0.01234), seconds(1234.5), (ratio, "the speed"), reach).0;
        assert_eq!(
            row(1.8499, Reach::AtLeast(1.85)),
            ["job", "0.0123 s", "1234 s", "1.85 × the speed", "≥ 1.85", "NO"]
        );
        assert_eq!(row(1.5, Reach::AtMost(1.5))[5], "yes");
        assert_eq!(row(1.51, Reach::AtMost(1.5))[5], "NO");
    }
}
