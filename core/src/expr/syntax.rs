//! An expression as it was written, before its names mean anything.

use super::operators::{Arithmetic, Comparison, Function, Precedence, Quantifier, Window};
use super::tokens::{MOST_LEVELS, too_deep};
use super::{Binding, ExprError, Expression, bind, parse};
use std::ops::Range;

/// A parsed expression. Two are equal if they differ only in spacing, spelling or needless parentheses.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Syntax(pub(super) Node);

impl Syntax {
    pub(crate) fn parse(text: &str) -> Result<Self, ExprError> {
        parse::parse(text).map(Self)
    }

    /// Each distinct name, without its index, in order of appearance.
    pub(crate) fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        let mut waiting = vec![&self.0];
        while let Some(node) = waiting.pop() {
            match &node.form {
                Form::Name { name, .. } if !names.contains(&name.as_str()) => names.push(name.as_str()),
                form => waiting.extend(form.children().into_iter().rev()),
            }
        }
        names
    }

    /// Resolves the names and checks the types. An error from `resolve` becomes the message at that name.
    pub(crate) fn bind(
        &self,
        resolve: &mut dyn FnMut(&str) -> Result<Binding, String>,
    ) -> Result<Expression, ExprError> {
        bind::bind(&self.0, resolve)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub(super) form: Form,
    pub(super) span: Range<usize>,
    /// How many levels lie beneath this one.
    height: usize,
}

impl Node {
    pub(super) fn new(form: Form, span: Range<usize>) -> Result<Self, ExprError> {
        let height = form.children().iter().map(|child| child.height + 1).max().unwrap_or(0);
        if height > MOST_LEVELS {
            return Err(too_deep(&span));
        }
        Ok(Self { form, span, height })
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

/// A run of operators of one precedence is one node with a list, so that a long sum is no deeper than a short one.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Form {
    Number(f64),
    Text(String),
    Boolean(bool),
    Name { name: String, key: Option<String> },
    Sign { is_minus: bool, operand: Box<Node> },
    Arithmetic(Box<Node>, Vec<(Arithmetic, Node)>),
    Comparison(Box<Node>, Vec<(Comparison, Node)>),
    In { value: Box<Node>, is_negated: bool, options: Vec<Node> },
    Not(Box<Node>),
    Logic(Quantifier, Vec<Node>),
    Implies(Box<Node>, Box<Node>),
    Conditional { then: Box<Node>, condition: Box<Node>, otherwise: Box<Node> },
    Call(Function, Vec<Node>),
    Temporal(Quantifier, Window, Box<Node>),
    Until(Box<Node>, Window, Box<Node>),
}

impl Form {
    /// In the order in which they are written.
    pub(super) fn children(&self) -> Vec<&Node> {
        fn chain<'a, T>(first: &'a Node, rest: &'a [(T, Node)]) -> Vec<&'a Node> {
            [first].into_iter().chain(rest.iter().map(|(_, node)| node)).collect()
        }
        match self {
            Self::Number(_) | Self::Text(_) | Self::Boolean(_) | Self::Name { .. } => Vec::new(),
            Self::Sign { operand, .. } | Self::Not(operand) | Self::Temporal(_, _, operand) => vec![operand],
            Self::Arithmetic(first, rest) => chain(first, rest),
            Self::Comparison(first, rest) => chain(first, rest),
            Self::In { value, options, .. } => [&**value].into_iter().chain(options).collect(),
            Self::Logic(_, operands) | Self::Call(_, operands) => operands.iter().collect(),
            Self::Implies(left, right) | Self::Until(left, _, right) => vec![left, right],
            Self::Conditional { then, condition, otherwise } => vec![then, condition, otherwise],
        }
    }

    pub(super) fn precedence(&self) -> Precedence {
        match self {
            Self::Implies(..) => Precedence::Implies,
            Self::Conditional { .. } => Precedence::Conditional,
            Self::Logic(Quantifier::Any, _) => Precedence::Or,
            Self::Logic(Quantifier::All, _) => Precedence::And,
            Self::Until(..) => Precedence::Until,
            Self::Not(_) => Precedence::Not,
            Self::Comparison(..) | Self::In { .. } => Precedence::Comparison,
            Self::Arithmetic(_, rest) => rest[0].0.precedence(),
            Self::Sign { .. } => Precedence::Sign,
            Self::Number(_) | Self::Text(_) | Self::Boolean(_) | Self::Name { .. } => Precedence::Atom,
            Self::Call(..) | Self::Temporal(..) => Precedence::Atom,
        }
    }
}
