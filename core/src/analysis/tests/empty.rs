//! Empty cells in other tools' tables, which are one more value.

use super::{analysis, table};
use crate::analysis::{Analysis, Options};
use crate::explore::Selection;

/// The result is high where `cache` has the last of its values.
fn text(caches: &[&str]) -> String {
    let row = |n: usize| {
        let place = n % caches.len();
        format!("{},{},{}\n", caches[place], n % 7, u8::from(place + 1 == caches.len()))
    };
    format!("cache,threads,loss\n{}", (0..40 * caches.len()).map(row).collect::<String>())
}

#[test]
fn an_empty_cell_can_be_the_cause_and_shares_count_every_row() {
    let many: Vec<String> = (0..30).map(|n| n.to_string()).chain(["NA".into()]).collect();
    let many: Vec<&str> = many.iter().map(String::as_str).collect();
    for caches in [&["small", "large", ""][..], &["on", ""], &["1", "2", "null"], &many] {
        let found = analysis(&text(caches));
        let first = &found.differential.pairs[0];
        assert_eq!((first.label().as_str(), first.d, first.empty), ("cache = (empty)", 1.0, true));
        let of_cache = found.differential.pairs.iter().filter(|pair| pair.parameter == "cache");
        assert!((of_cache.map(|pair| pair.low_share).sum::<f64>() - 1.0).abs() < 1e-12);
        let region = &found.discovery.unwrap().regions[0];
        assert_eq!((region.in_words().as_str(), region.density, region.coverage), ("cache = (empty)", 1.0, 1.0));
        assert_eq!(Selection::of(&table(&text(caches)), &region.conditions()).unwrap().rows(), 40);
    }
    assert_eq!(analysis(&text(&["1", "2", "None"])).differential.pairs[0].label(), "cache = None");
}

#[test]
fn a_file_that_lacks_a_column_gives_it_no_value() {
    let lacking = table(&format!("threads,loss\n{}", "1,1\n2,0.9\n".repeat(50)));
    let merged = table(&text(&["small", "large"])).merge(&lacking).unwrap();
    let pairs = Analysis::basic(&merged, &Options::default()).unwrap().differential.pairs;
    assert!(pairs[0].label() == "cache = large" && pairs[0].d == 1.0 && pairs.iter().all(|pair| !pair.empty));
}
