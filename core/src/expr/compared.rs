//! What an expression compares its names with, so that a chart can draw a requirement as lines.

use super::Syntax;
use super::operators::{Function, Window};
use super::syntax::{Form, Node};

/// One side of a comparison, where that is a name or a value which the name's series takes, such as its `max`.
pub(crate) struct Compared {
    pub(crate) name: String,
    /// The other side, as an expression.
    pub(crate) with: String,
    /// The whole comparison, with the temporal operator around it.
    pub(crate) text: String,
    /// The times that it speaks of, counted from the first sample.
    pub(crate) window: [f64; 2],
}

impl Syntax {
    /// Each comparison that has a name on one side. One with a name on both is there twice.
    pub(crate) fn comparisons(&self) -> Vec<Compared> {
        let mut found = Vec::new();
        collect(&self.0, "", Window { from: 0.0, to: 0.0 }, &mut found);
        found
    }

    /// The name whose series takes this expression's value, as `level` does that of `max(level)`.
    pub(crate) fn sampled_name(&self) -> Option<&str> {
        sampled_name(&self.0)
    }
}

fn sampled_name(node: &Node) -> Option<&str> {
    match &node.form {
        Form::Name { name, key: None } => Some(name),
        Form::Call(function @ Function::Reduction(_), arguments)
            if ["min", "max", "last"].contains(&function.name()) =>
        {
            let [only] = &arguments[..] else { return None };
            sampled_name(only)
        }
        _ => None,
    }
}

/// Windows add up as temporal operators nest. `operator` is the innermost one's name.
fn collect(node: &Node, operator: &str, window: Window, found: &mut Vec<Compared>) {
    let within = |inner: Window| Window { from: window.from + inner.from, to: window.to + inner.to };
    match &node.form {
        Form::Temporal(quantifier, inner, operand) => {
            collect(operand, quantifier.temporal_name(), within(*inner), found)
        }
        Form::Until(left, inner, right) => {
            collect(left, "", within(Window { from: 0.0, ..*inner }), found);
            collect(right, "until", within(*inner), found);
        }
        // A negated comparison has the same line, but the operator's name would say the opposite.
        Form::Not(operand) => collect(operand, "", window, found),
        Form::Implies(premise, conclusion) => {
            collect(premise, "if", window, found);
            collect(conclusion, "then", window, found);
        }
        Form::Comparison(first, rest) => {
            let lefts = [&**first].into_iter().chain(rest.iter().map(|(_, own)| own));
            for (left, (comparison, right)) in lefts.zip(rest) {
                let text = format!("{operator} {left} {} {right}", comparison.symbol()).trim().to_owned();
                for (side, other) in [(left, right), (right, left)] {
                    let Some(name) = sampled_name(side) else { continue };
                    let is_reduced = matches!(side.form, Form::Call(..));
                    let Window { from, to } = if is_reduced { Window::UNBOUNDED } else { window };
                    found.push(Compared {
                        name: name.into(),
                        with: other.to_string(),
                        text: text.clone(),
                        window: [from, to],
                    });
                }
            }
        }
        form => form.children().into_iter().for_each(|child| collect(child, operator, window, found)),
    }
}
