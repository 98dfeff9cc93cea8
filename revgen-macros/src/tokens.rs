//! The compiler's tokens as `revgen_theory`'s, and its problems as the compiler's.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use revgen_theory::spelling::{Bracket, Phrase, Token};
use revgen_theory::{Place, Problem};

/// The attribute's arguments. The three lists have one entry for each token.
#[derive(Default)]
pub struct Source {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// The compiler's own tree, where one starts outside all brackets.
    trees: Vec<Option<TokenTree>>,
}

impl Source {
    pub fn new(stream: TokenStream) -> Self {
        let mut source = Self::default();
        let mut pending = vec![(stream.into_iter(), None)];
        while let Some((trees, closing)) = pending.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((bracket, span)) = *closing {
                    source.push(Token::Close(bracket), span, None);
                }
                pending.pop();
                continue;
            };
            let outermost = closing.is_none().then(|| tree.clone());
            let token = match &tree {
                TokenTree::Ident(name) => Token::Name(name.to_string()),
                TokenTree::Literal(literal) => Token::Literal(literal.to_string()),
                TokenTree::Punct(punct) => Token::Punct(punct.as_char()),
                TokenTree::Group(group) => {
                    let bracket = match group.delimiter() {
                        Delimiter::Parenthesis => Bracket::Round,
                        Delimiter::Bracket => Bracket::Square,
                        Delimiter::Brace => Bracket::Curly,
                        Delimiter::None => Bracket::Invisible,
                    };
                    pending.push((group.stream().into_iter(), Some((bracket, group.span()))));
                    Token::Open(bracket)
                }
            };
            source.push(token, tree.span(), outermost);
        }
        source
    }

    fn push(&mut self, token: Token, span: Span, tree: Option<TokenTree>) {
        self.tokens.push(token);
        self.spans.push(span);
        self.trees.push(tree);
    }

    pub fn phrase(&self) -> Phrase<'_> {
        Phrase::new(&self.tokens)
    }

    /// Reads an argument's value as Rust.
    pub fn syntax<T: syn::parse::Parse>(
        &self,
        place: &Place,
        cause: &str,
        help: &str,
    ) -> syn::Result<T> {
        let stream = self.trees[place.clone()].iter().flatten().cloned().collect();
        syn::parse2(stream).map_err(|_| self.error(Problem::new(place, cause, help)))
    }

    pub fn error(&self, problem: Problem) -> syn::Error {
        let spans = &self.spans[problem.place.clone()];
        let ends = spans.first().into_iter().chain(spans.last());
        let ends = ends.map(|&span| TokenTree::from(Ident::new("guilty", span)));
        syn::Error::new_spanned(TokenStream::from_iter(ends), problem)
    }

    /// Stable Rust lets a macro warn in just one way: by using something deprecated.
    pub fn warning(&self, doubt: &Problem) -> TokenStream {
        let guilty =
            doubt.place.clone().find(|&index| matches!(self.tokens[index], Token::Literal(_)));
        let name = Ident::new("AMBIGUOUS_NUMBER", self.spans[guilty.unwrap_or(doubt.place.start)]);
        let note = doubt.to_string();
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                const #name: () = ();
                #name
            };
        }
    }
}
