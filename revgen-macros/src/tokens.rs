//! Converts the compiler's tokens to `revgen_theory`'s, and its diagnostics to the compiler's.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use revgen_theory::parse::{Bracket, Token, TokenSlice};
use revgen_theory::{Diagnostic, TokenRange};

/// The attribute's arguments. The three lists have one entry for each token.
#[derive(Default)]
pub struct AttributeInput {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// The compiler's own tree, where one starts outside all brackets.
    trees: Vec<Option<TokenTree>>,
}

impl AttributeInput {
    pub fn new(stream: TokenStream) -> Self {
        let mut input = Self::default();
        let mut pending = vec![(stream.into_iter(), None)];
        while let Some((trees, closing)) = pending.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((bracket, span)) = *closing {
                    input.push(Token::Close(bracket), span, None);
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
            input.push(token, tree.span(), outermost);
        }
        input
    }

    fn push(&mut self, token: Token, span: Span, tree: Option<TokenTree>) {
        self.tokens.push(token);
        self.spans.push(span);
        self.trees.push(tree);
    }

    pub fn slice(&self) -> TokenSlice<'_> {
        TokenSlice::new(&self.tokens)
    }

    /// Reads an argument's value as Rust.
    pub fn syntax<T: syn::parse::Parse>(
        &self,
        place: &TokenRange,
        cause: &str,
        help: &str,
    ) -> syn::Result<T> {
        let stream = self.trees[place.clone()].iter().flatten().cloned().collect();
        syn::parse2(stream).map_err(|_| self.error(Diagnostic::new(place, cause, help)))
    }

    pub fn error(&self, diagnostic: Diagnostic) -> syn::Error {
        let spans = &self.spans[diagnostic.place.clone()];
        let ends = spans.first().into_iter().chain(spans.last());
        let ends = ends.map(|&span| TokenTree::from(Ident::new("guilty", span)));
        syn::Error::new_spanned(TokenStream::from_iter(ends), diagnostic)
    }

    /// Stable Rust lets a macro warn in just one way: by using something deprecated.
    pub fn warning(&self, warning: &Diagnostic) -> TokenStream {
        let at_fault =
            warning.place.clone().find(|&index| matches!(self.tokens[index], Token::Literal(_)));
        let name =
            Ident::new("AMBIGUOUS_NUMBER", self.spans[at_fault.unwrap_or(warning.place.start)]);
        let note = warning.to_string();
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                const #name: () = ();
                #name
            };
        }
    }
}
