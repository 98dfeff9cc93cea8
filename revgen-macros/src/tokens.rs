//! Converts the compiler's tokens to `revgen_theory`'s, and its diagnostics to the compiler's.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use revgen_theory::parse::{Bracket, Token, TokenSlice};
use revgen_theory::step::PLACEHOLDER;
use revgen_theory::{Diagnostic, TokenRange};
use syn::DeriveInput;

/// The attribute's arguments. The lists have one entry for each token.
#[derive(Default)]
pub struct AttributeInput {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// The compiler's own tree, where one starts.
    trees: Vec<Option<TokenTree>>,
    /// Whether the token is outside all brackets.
    is_outermost: Vec<bool>,
}

impl AttributeInput {
    pub fn new(stream: TokenStream) -> Self {
        let mut input = Self::default();
        let mut pending = vec![(stream.into_iter(), None)];
        while let Some((trees, closing)) = pending.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((bracket, span)) = *closing {
                    input.push(Token::Close(bracket), span, None, false);
                }
                pending.pop();
                continue;
            };
            let is_outermost = closing.is_none();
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
            input.push(token, tree.span(), Some(tree), is_outermost);
        }
        input
    }

    fn push(&mut self, token: Token, span: Span, tree: Option<TokenTree>, is_outermost: bool) {
        self.tokens.push(token);
        self.spans.push(span);
        self.trees.push(tree);
        self.is_outermost.push(is_outermost);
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
        let outermost = place.clone().filter(|&index| self.is_outermost[index]);
        let stream = outermost.filter_map(|index| self.trees[index].clone()).collect();
        syn::parse2(stream).map_err(|_| self.error(Diagnostic::new(place, cause, help)))
    }

    pub fn error(&self, diagnostic: Diagnostic) -> syn::Error {
        let spans = &self.spans[diagnostic.place.clone()];
        let ends = spans.first().into_iter().chain(spans.last());
        let ends = ends.map(|&span| TokenTree::from(Ident::new("guilty", span)));
        syn::Error::new_spanned(TokenStream::from_iter(ends), diagnostic)
    }

    /// For code that the macro wrote, and that an error should blame on the token at the start of `place`.
    pub fn span(&self, place: &TokenRange) -> Span {
        self.spans
            .get(place.start)
            .map_or(Span::call_site(), |&span| Span::call_site().located_at(span))
    }

    /// For each token, a number that is the same for names that `macro_rules!` hygiene lets see each other.
    ///
    /// Stable Rust cannot compare spans. But at one location, two print differently only if their hygiene differs.
    pub fn contexts(&self) -> Vec<usize> {
        let mut known = Vec::new();
        let context = |(token, &span): (&Token, &Span)| {
            let Token::Name(_) = token else { return 0 };
            let printed = format!("{:?}", Span::call_site().resolved_at(span));
            known.iter().position(|other| *other == printed).unwrap_or_else(|| {
                known.push(printed);
                known.len() - 1
            })
        };
        self.tokens.iter().zip(&self.spans).map(context).collect()
    }

    /// Code from `revgen_theory`, with the user's own tokens in place of the placeholders.
    pub fn code(&self, text: &str) -> TokenStream {
        self.restore(text.parse().unwrap_or_default())
    }

    fn restore(&self, stream: TokenStream) -> TokenStream {
        let mut code = TokenStream::new();
        let mut is_fragment = false;
        for tree in stream {
            match &tree {
                TokenTree::Ident(name) if name == "__fragment" => is_fragment = true,
                TokenTree::Ident(name) => {
                    let index = name
                        .to_string()
                        .strip_prefix(PLACEHOLDER)
                        .and_then(|index| index.parse::<usize>().ok());
                    code.extend([index
                        .and_then(|index| self.trees.get(index)?.clone())
                        .unwrap_or(tree)]);
                }
                TokenTree::Group(group) => {
                    let inside = self.restore(group.stream());
                    if std::mem::take(&mut is_fragment) && !needs_brackets(&inside) {
                        code.extend(inside);
                    } else {
                        code.extend([TokenTree::from(Group::new(group.delimiter(), inside))]);
                    }
                }
                _ => code.extend([tree]),
            }
        }
        code
    }

    /// A warning about a number, which points at its first literal.
    pub fn number_warning(&self, item: &DeriveInput, warning: &Diagnostic) -> TokenStream {
        let literal =
            warning.place.clone().find(|&index| matches!(self.tokens[index], Token::Literal(_)));
        deprecation(
            item,
            Ident::new("AMBIGUOUS_NUMBER", self.spans[literal.unwrap_or(warning.place.start)]),
            warning,
        )
    }

    /// A warning that a step gives poor values.
    pub fn step_warning(&self, item: &DeriveInput, warning: &Diagnostic) -> TokenStream {
        deprecation(item, Ident::new("POOR_VALUES", self.spans[warning.place.start]), warning)
    }
}

/// Stable Rust lets a macro warn in just one way: by using something deprecated. An `allow` on the struct silences it.
fn deprecation(item: &DeriveInput, name: Ident, warning: &Diagnostic) -> TokenStream {
    let allowed = item.attrs.iter().filter(|attribute| attribute.path().is_ident("allow"));
    let note = warning.to_string();
    quote! {
        #(#allowed)*
        const _: () = {
            #[deprecated(note = #note)]
            const #name: () = ();
            #name
        };
    }
}

/// Whether a `macro_rules!` fragment is an expression with an operator, which must stay in one piece.
fn needs_brackets(fragment: &TokenStream) -> bool {
    let trees = Vec::from_iter(fragment.clone());
    let is_operator = |tree: &TokenTree| match tree {
        TokenTree::Punct(mark) => !":.".contains(mark.as_char()),
        TokenTree::Ident(name) => name == "as",
        _ => false,
    };
    let is_item =
        matches!(trees.first(), Some(TokenTree::Ident(name)) if name == "let" || name == "const");
    !is_item && trees.iter().any(is_operator)
}
