//! The user's own tokens, with the few edits that let them stand in a `const fn`.
//!
//! Code is passed to the macro as text in which `__token_7` stands for the user's token with that index, so each
//! keeps its span and its hygiene. The state is the variable `__this`.

use std::collections::{HashMap, HashSet};

use super::syntax::{Loop, Pattern, Statement, StatementKind};
use crate::TokenRange;
use crate::parse::{Bracket, Token};

pub const PLACEHOLDER: &str = "__token_";

/// Edits to a step's tokens, by index.
#[derive(Default)]
pub struct Edits {
    before: HashMap<usize, String>,
    after: HashMap<usize, String>,
    replaced: HashMap<usize, String>,
    /// A loop visits its tokens many times, and must edit them once.
    wrapped: HashSet<(TokenRange, String)>,
}

/// One token as text that the macro can turn back into it.
pub fn placeholder(tokens: &[Token], index: usize) -> String {
    match &tokens[index] {
        Token::Open(Bracket::Invisible) => "__fragment(".to_owned(),
        Token::Close(Bracket::Invisible) => ")".to_owned(),
        bracket @ (Token::Open(_) | Token::Close(_)) => bracket.to_string(),
        _ => format!("{PLACEHOLDER}{index}"),
    }
}

impl Edits {
    /// Later edits go round earlier ones.
    pub fn wrap(&mut self, place: &TokenRange, before: &str, after: &str) {
        if !place.is_empty() && self.wrapped.insert((place.clone(), before.to_owned())) {
            self.before.entry(place.start).or_default().insert_str(0, before);
            self.after.entry(place.end - 1).or_default().push_str(after);
        }
    }

    pub fn replace(&mut self, place: &TokenRange, text: &str) {
        for index in place.clone() {
            self.replaced
                .insert(index, if index == place.start { text.to_owned() } else { String::new() });
        }
    }

    pub fn text(&self, tokens: &[Token], place: &TokenRange) -> String {
        let mut text = String::new();
        for index in place.clone() {
            let is_self = matches!(&tokens[index], Token::Name(name) if name == "self")
                && !tokens.get(index + 1).is_some_and(|next| next.is(':'));
            let own = if is_self { "__this".to_owned() } else { placeholder(tokens, index) };
            let parts = [
                self.before.get(&index),
                Some(self.replaced.get(&index).unwrap_or(&own)),
                self.after.get(&index),
            ];
            parts.into_iter().flatten().for_each(|part| text.extend([part, " "]));
        }
        text
    }

    /// A `for` becomes a `while`, which a `const fn` can have.
    pub fn statement(&self, tokens: &[Token], statement: &Statement) -> String {
        let all = |body: &[Statement]| {
            String::from_iter(body.iter().map(|each| self.statement(tokens, each)))
        };
        match &statement.kind {
            StatementKind::Block(body) => format!("{{ {} }}", all(body)),
            StatementKind::For(Loop { pattern, first, end, is_inclusive, is_reversed, body }) => {
                let name = match pattern {
                    Pattern::Name(index) => placeholder(tokens, *index),
                    Pattern::List(place, _) => self.text(tokens, place),
                };
                let [first, end] = [first, end].map(|bound| self.text(tokens, &bound.place));
                let (below, extra) = if *is_inclusive { ("<=", 0) } else { ("<", 1) };
                let value = if *is_reversed {
                    format!("__end - {extra} - (__at - __first)")
                } else {
                    "__at".into()
                };
                format!(
                    "{{ let (__first, __end) = ({first}, {end}); let mut __at = __first; \
                     while __at {below} __end {{ {{ let mut {name} = {value}; {} }} \
                     if __at == __end {{ break; }} __at += 1; }} }}",
                    all(body)
                )
            }
            _ => self.text(tokens, &statement.place) + ";",
        }
    }
}
