//! Python's dictionaries, as pandas writes them into a table's cells.

/// The same literal in JSON. `nan` and `inf` stay, for the JSON reader to repair.
pub(crate) fn python_to_json(literal: &str) -> String {
    let (mut json, mut rest) = (String::new(), literal);
    while let Some(opening) = rest.find(['\'', '"']) {
        json += &outside_text(&rest[..opening]);
        let mut characters = rest[opening..].chars();
        let (quote, mut text) = (characters.next(), String::new());
        while let Some(character) = characters.next().filter(|own| Some(*own) != quote) {
            // What an escape such as `\n` stands for makes no difference to a category.
            text.push(if character == '\\' { characters.next().unwrap_or(character) } else { character });
        }
        json += &serde_json::Value::from(text).to_string();
        rest = characters.as_str();
    }
    json + &outside_text(rest)
}

fn outside_text(code: &str) -> String {
    [("None", "null"), ("True", "true"), ("False", "false"), (",)", "]"), ("(", "["), (")", "]")]
        .into_iter()
        .fold(code.to_owned(), |code, (python, json)| code.replace(python, json))
}
