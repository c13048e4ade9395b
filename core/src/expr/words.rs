//! Says a condition in words, for a reader who has not met the expression language.

use super::Syntax;
use super::operators::{Comparison, Quantifier};
use super::syntax::{Form, Node};

impl Syntax {
    /// Such as `load is above 3 and valve is shut`. What has no plain reading stays as it is written.
    pub(crate) fn in_words(&self) -> String {
        condition(&self.0)
    }
}

fn condition(node: &Node) -> String {
    match &node.form {
        Form::Logic(quantifier, operands) => {
            let part = |own: &Node| match own.form {
                Form::Logic(..) => format!("({})", condition(own)),
                _ => condition(own),
            };
            joined(operands.iter().map(part).collect(), if *quantifier == Quantifier::All { "and" } else { "or" })
        }
        Form::Comparison(first, rest) => comparison(first, rest).unwrap_or_else(|| node.to_string()),
        Form::In { value, is_negated: false, options } => {
            format!("{} is {}", quantity(value), joined(options.iter().map(quantity).collect(), "or"))
        }
        Form::In { value, is_negated: true, options } => {
            format!("{} is anything but {}", quantity(value), joined(options.iter().map(quantity).collect(), "or"))
        }
        _ => node.to_string(),
    }
}

fn comparison(first: &Node, rest: &[(Comparison, Node)]) -> Option<String> {
    use Comparison::{AtMost, Less};
    match rest {
        [(operator, second)] if is_constant(first) => {
            Some(format!("{} is {}{}", quantity(second), relation(operator.turned()), quantity(first)))
        }
        [(operator, second)] => Some(format!("{} is {}{}", quantity(first), relation(*operator), quantity(second))),
        [(AtMost, middle), (AtMost, last)] => {
            Some(format!("{} is from {} to {}", quantity(middle), quantity(first), quantity(last)))
        }
        [(lower @ (Less | AtMost), middle), (upper @ (Less | AtMost), last)] => {
            let [low, high] = [first, last].map(quantity);
            Some(format!("{} is {}{low} but {}{high}", quantity(middle), relation(lower.turned()), relation(*upper)))
        }
        _ => None,
    }
}

fn relation(operator: Comparison) -> &'static str {
    match operator {
        Comparison::Less => "below ",
        Comparison::AtMost => "at most ",
        Comparison::Greater => "above ",
        Comparison::AtLeast => "at least ",
        Comparison::Equal => "",
        Comparison::Unequal => "not ",
    }
}

impl Comparison {
    /// The one that says the same with its sides swapped.
    fn turned(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            same => same,
        }
    }
}

fn is_constant(node: &Node) -> bool {
    match &node.form {
        Form::Sign { operand, .. } => is_constant(operand),
        form => matches!(form, Form::Number(_) | Form::Text(_)),
    }
}

/// A name or a text needs no quotes in a sentence.
fn quantity(node: &Node) -> String {
    match &node.form {
        Form::Text(text) if !text.trim().is_empty() => text.clone(),
        Form::Name { name, key: None } => name.clone(),
        Form::Name { name, key: Some(key) } => format!("{name}[{key}]"),
        _ => node.to_string(),
    }
}

fn joined(parts: Vec<String>, conjunction: &str) -> String {
    crate::text::in_a_sentence(&parts, conjunction)
}

#[cfg(test)]
mod tests {
    use super::Syntax;

    #[test]
    fn a_rule_in_words_means_what_the_rule_does() {
        let cases = [
            ("valve[2] == 'shut' and load > 3", "valve[2] is shut and load is above 3"),
            ("-2 >= `a b` or x != 1", "a b is at most -2 or x is not 1"),
            (
                "1 <= n <= 4 and 0 < x <= 2 and a + b > 2.75",
                "n is from 1 to 4, x is above 0 but at most 2 and a + b is above 2.75",
            ),
            ("(a < 1 or b < 1) and c in (1, 2, 3)", "(a is below 1 or b is below 1) and c is 1, 2 or 3"),
            ("c not in ('x',)", "c is anything but x"),
            ("3 > a > 1", "3 > a > 1"),
        ];
        for (rule, words) in cases {
            assert_eq!(Syntax::parse(rule).unwrap().in_words(), words);
        }
    }
}
