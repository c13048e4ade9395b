use crate::scratch::Scratch;

#[test]
fn the_129_genes_tile_the_chromosome_with_the_fewest_bits() {
    let scratch = Scratch::new();
    let map = scratch.json("params --seed 4");
    let parameters = map["parameters"].as_array().unwrap();
    let mut bits = Vec::new();
    for parameter in parameters {
        let (low, high) = (parameter["low_bit"].as_u64().unwrap(), parameter["high_bit"].as_u64().unwrap());
        let values = parameter["values"].as_array().unwrap();
        assert_eq!(high - low + 1, (values.len() as f64).log2().ceil() as u64);
        assert!(
            values.contains(&parameter["nominal"]) && parameter["description"] != "" && parameter["unit"].is_string()
        );
        bits.extend(low..=high);
    }
    bits.sort();
    assert_eq!((parameters.len(), bits), (129, (0..map["bits"].as_u64().unwrap()).collect()));
    assert_ne!(map["parameters"], scratch.json("params --seed 5")["parameters"]);
}

#[test]
fn the_listing_shows_decimal_grids_and_fixed_values() {
    let listing = Scratch::new().succeed("params --vary RouterLoad=0.2:0.3:0.025 --set AdministratorActive=1");
    let line = listing.lines().find(|line| line.starts_with("RouterLoad")).unwrap();
    assert!(line.contains("0.2 to 0.3 by 0.025") && line.split_whitespace().nth_back(3) == Some("5"));
    assert!(
        listing.contains("128 parameters searched")
            && listing.contains("Fixed: AdministratorActive = 1, Users = 250, Days = 7.")
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Scratch::new().command("params").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
