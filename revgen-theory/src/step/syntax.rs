//! Parses a step into statements and expressions. What it does not know stays as raw tokens, for rustc to read.

use super::parser::{Parser, expression, expression_or_raw};
use crate::parse::{Bracket, Token, TokenSlice, check_size};
use crate::{Result, TokenRange};

const MAX_TOKENS: usize = 2048;

pub const STATEMENTS: &str = "a step takes `let`, assignments, `mem::swap`, an array's `swap` and rotations, `for` \
    over a range of numbers, and a final expression";

/// Every operator that starts as a shorter one does, and comes before it here.
const PUNCTUATION: [&str; 31] = [
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=", "%=",
    "^=", "&=", "|=", "=>", "..", "+", "-", "*", "/", "%", "^", "&", "|", "<", ">", "=",
];

/// An expression, and all of its tokens.
pub struct Expression {
    pub place: TokenRange,
    pub kind: ExpressionKind,
}

/// The forms of expression that the analysis tells apart.
pub enum ExpressionKind {
    Literal,
    /// A name, or several with `::` between them.
    Path(Vec<String>),
    Field(Box<Expression>, String),
    Index(Box<Expression>, Box<Expression>),
    /// `!`, `-`, `*` or `&`.
    Unary(char, Box<Expression>),
    BorrowMut(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    /// With the place of `as`, and the type's last name.
    Cast(Box<Expression>, TokenRange, String),
    Call(Box<Expression>, Vec<Expression>),
    /// With the method's name and its place.
    Method(Box<Expression>, String, TokenRange, Vec<Expression>),
    /// A tuple or an array.
    List(Vec<Expression>),
    Brackets(Box<Expression>),
    /// A block, an `if`, a closure, a macro or the like.
    Raw,
}

/// A binary operator, without the `=` of a compound assignment.
pub struct Operator {
    pub text: &'static str,
    pub place: TokenRange,
}

/// What a `let` or a `for` binds.
pub enum Pattern {
    /// The index of the name's token.
    Name(usize),
    List(TokenRange, Vec<Pattern>),
}

/// A statement, and its tokens without the semicolon.
pub struct Statement {
    pub place: TokenRange,
    pub kind: StatementKind,
}

/// The forms of statement that the analysis tells apart.
pub enum StatementKind {
    /// A `let` or a `const`, with the last name of its type.
    Let(Pattern, Option<String>, Expression),
    /// The operator's text is empty for a plain `=`.
    Assign(Expression, Operator, Expression),
    /// One that is there for its effect, such as a swap.
    Effect(Expression),
    For(Loop),
    Block(Vec<Statement>),
    /// A `use`, which only rustc needs.
    Import,
    /// An `if`, a `while` or the like.
    Raw,
}

/// `for pattern in first..end { body }`.
pub struct Loop {
    pub pattern: Pattern,
    pub first: Expression,
    pub end: Expression,
    pub is_inclusive: bool,
    pub is_reversed: bool,
    pub body: Vec<Statement>,
}

/// A whole step.
pub struct Body {
    pub statements: Vec<Statement>,
    pub output: Option<Expression>,
}

/// `name` is the argument's, for errors.
pub fn body(slice: TokenSlice, name: &str) -> Result<Body> {
    let inside = slice.bare().inside(Bracket::Curly).ok_or_else(|| {
        let help = format!("write it as in `{name} = {{ x ^= x << 13; … }}`");
        slice.diagnostic(format!("`{name}` must be a block"), help)
    })?;
    if inside.tokens.len() > MAX_TOKENS {
        let cause = format!("this step is longer than the limit of {MAX_TOKENS} tokens");
        return Err(slice.diagnostic(cause, "write it more briefly"));
    }
    let mut pieces = split(inside);
    let is_output = |&mut (piece, is_closed): &mut (TokenSlice, bool)| {
        let is_statement =
            starts_with(piece, &["let", "const", "for", "while", "use"]) || has_effect(piece);
        starts_with(piece, &["return"]) || !is_closed && !is_statement
    };
    let output = pieces.pop_if(is_output).map(|(piece, _)| {
        let piece = piece.after(usize::from(starts_with(piece, &["return"])));
        check_size(piece).map(|()| expression_or_raw(piece))
    });
    let statements =
        pieces.into_iter().map(|(piece, _)| statement(piece, 0)).collect::<Result<_>>()?;
    Ok(Body { statements, output: output.transpose()? })
}

pub fn starts_with(slice: TokenSlice, keywords: &[&str]) -> bool {
    matches!(slice.tokens.first(), Some(Token::Name(name)) if keywords.contains(&&name[..]))
}

/// Each statement, and whether a semicolon closes it.
fn split(mut rest: TokenSlice) -> Vec<(TokenSlice, bool)> {
    let mut pieces = Vec::new();
    while !rest.tokens.is_empty() {
        let until_semicolon =
            position(rest, |tail| tail.tokens[0].is(';')).unwrap_or(rest.tokens.len());
        // A block that goes on, as in `if a { b } else { c }.into()`, is an expression.
        let is_last = |&length: &usize| !matches!(rest.tokens.get(length), Some(Token::Punct('.')));
        let length = block_length(rest).filter(is_last).unwrap_or(usize::MAX).min(until_semicolon);
        let is_closed = length < rest.tokens.len();
        pieces.extend((length > 0).then(|| (rest.part(0, length).bare(), is_closed)));
        rest = rest.after(length + usize::from(is_closed && length == until_semicolon));
    }
    pieces
}

/// The first index outside all brackets at which the tail passes `test`.
pub fn position(slice: TokenSlice, test: impl Fn(TokenSlice) -> bool) -> Option<usize> {
    let mut index = 0;
    while index < slice.tokens.len() && !test(slice.after(index)) {
        index += slice.after(index).first().tokens.len();
    }
    (index < slice.tokens.len()).then_some(index)
}

/// The length of the block, the loop or the chain of `if`s that `slice` starts with.
pub fn block_length(slice: TokenSlice) -> Option<usize> {
    let is_block = |tail: TokenSlice| tail.first().bare().inside(Bracket::Curly).is_some();
    if !is_block(slice) && !starts_with(slice, &["if", "for", "while", "loop", "match", "unsafe"]) {
        return None;
    }
    let mut length = 0;
    loop {
        length += position(slice.after(length), is_block)?;
        length += slice.after(length).first().tokens.len();
        if !starts_with(slice.after(length), &["else"]) {
            return Some(length);
        }
    }
}

pub fn operator_at(slice: TokenSlice) -> Option<&'static str> {
    let matches = |text: &&str| {
        text.len() <= slice.tokens.len()
            && text.chars().zip(slice.tokens).all(|(c, token)| token.is(c))
    };
    matches!(slice.tokens.first(), Some(Token::Punct(_)))
        .then(|| PUNCTUATION.into_iter().find(matches))?
}

fn is_assignment(operator: &str) -> bool {
    operator.ends_with('=') && !["==", "!=", "<=", ">="].contains(&operator)
}

/// Whether these tokens assign, borrow mutably or swap, other than in a `let` of their own.
pub fn has_effect(slice: TokenSlice) -> bool {
    let mut index = 0;
    let mut is_in_let = false;
    while let Some(token) = slice.tokens.get(index) {
        let operator = operator_at(slice.after(index));
        let is_mutable_borrow = token.is('&') && starts_with(slice.after(index + 1), &["mut"]);
        let is_range = index > 0 && slice.tokens[index - 1].is('.');
        let assigns = operator.is_some_and(is_assignment) && !is_range;
        if assigns && !std::mem::take(&mut is_in_let)
            || is_mutable_borrow
            || starts_with(slice.after(index), &["swap"])
        {
            return true;
        }
        is_in_let |= starts_with(slice.after(index), &["let"]);
        index += operator.map_or(1, str::len);
    }
    false
}

fn statement(slice: TokenSlice, depth: usize) -> Result<Statement> {
    const MAX_DEPTH: usize = 8;

    let block = |inside: TokenSlice| {
        if depth == MAX_DEPTH {
            let cause = format!("blocks are nested deeper than the limit of {MAX_DEPTH}");
            return Err(slice.diagnostic(cause, "remove some"));
        }
        split(inside).into_iter().map(|(piece, _)| statement(piece, depth + 1)).collect()
    };
    let kind = if let Some(inside) = slice.inside(Bracket::Curly) {
        StatementKind::Block(block(inside)?)
    } else if starts_with(slice, &["for"]) {
        for_loop(slice, block)?
    } else if starts_with(slice, &["use"]) {
        StatementKind::Import
    } else if block_length(slice).is_some() {
        StatementKind::Raw
    } else {
        check_size(slice)?;
        if starts_with(slice, &["let", "const"]) { binding(slice)? } else { assignment(slice)? }
    };
    Ok(Statement { place: slice.place(), kind })
}

fn binding(slice: TokenSlice) -> Result<StatementKind> {
    let equals =
        position(slice, |tail| tail.tokens[0].is('=')).filter(|&at| at + 1 < slice.tokens.len());
    let equals = equals
        .ok_or_else(|| slice.diagnostic("this `let` has no value", "write `let name = value`"))?;
    let left = slice.part(1, equals);
    let colon = position(left, |tail| tail.tokens[0].is(':'));
    let annotation = colon.and_then(|colon| last_name(left.after(colon + 1)));
    let pattern = pattern(left.part(0, colon.unwrap_or(left.tokens.len())), slice)?;
    Ok(StatementKind::Let(pattern, annotation, expression_or_raw(slice.after(equals + 1))))
}

fn last_name(slice: TokenSlice) -> Option<String> {
    let Some(Token::Name(name)) = slice.bare().tokens.last() else { return None };
    Some(name.clone())
}

fn pattern(slice: TokenSlice, statement: TokenSlice) -> Result<Pattern> {
    let slice = slice.after(usize::from(starts_with(slice, &["mut"]))).bare();
    if let [Token::Name(_)] = slice.tokens {
        return Ok(Pattern::Name(slice.place().start));
    }
    let Some(inside) = slice.inside(Bracket::Round).or(slice.inside(Bracket::Square)) else {
        let at_fault = if slice.tokens.is_empty() { statement } else { slice };
        return Err(at_fault.diagnostic(
            "a step cannot bind this pattern",
            "use a name, or a tuple or an array of names",
        ));
    };
    let items = inside.split(',').into_iter().map(|item| pattern(item, statement));
    Ok(Pattern::List(slice.place(), items.collect::<Result<_>>()?))
}

fn assignment(slice: TokenSlice) -> Result<StatementKind> {
    if let [Token::Name(c_type), Token::Name(name), ..] = slice.tokens {
        let cause = format!("`{c_type} {name}` is not Rust");
        return Err(slice
            .part(0, 2)
            .diagnostic(cause, format!("declare a variable with `let {name} = …`")));
    }
    let mut parser = Parser::new(slice);
    let target = parser.level(0)?;
    let Some(text) = operator_at(parser.rest).filter(|text| is_assignment(text)) else {
        return parser.finish(target).map(StatementKind::Effect);
    };
    let place = parser.take(text.len()).place();
    let value = parser.level(0)?;
    let operator = Operator { text: &text[..text.len() - 1], place };
    Ok(StatementKind::Assign(target, operator, parser.finish(value)?))
}

fn for_loop(
    slice: TokenSlice,
    block: impl Fn(TokenSlice) -> Result<Vec<Statement>>,
) -> Result<StatementKind> {
    let parts = || {
        let keyword = position(slice, |tail| starts_with(tail, &["in"]))?;
        let body = position(slice, |tail| tail.first().bare().inside(Bracket::Curly).is_some())?;
        let head = (keyword < body).then(|| slice.part(keyword + 1, body).bare())?;
        let is_reversed = matches!(head.after(head.first().tokens.len()).tokens,
            [Token::Punct('.'), Token::Name(name), _, _] if name == "rev");
        let range = if is_reversed { head.first() } else { head };
        let range = range.inside(Bracket::Round).unwrap_or(range);
        let dots = position(range, |tail| operator_at(tail) == Some(".."))?;
        Some((
            slice.part(1, keyword),
            range,
            dots,
            is_reversed,
            slice.after(body).bare().inside(Bracket::Curly)?,
        ))
    };
    let Some((variable, range, dots, is_reversed, body)) = parts() else {
        return Ok(StatementKind::Raw);
    };
    check_size(range)?;
    check_size(variable)?;
    let is_inclusive = range.tokens.get(dots + 2).is_some_and(|token| token.is('='));
    let [first, end] =
        [range.part(0, dots), range.after(dots + 2 + usize::from(is_inclusive))].map(expression);
    let (Ok(first), Ok(end)) = (first, end) else { return Ok(StatementKind::Raw) };
    let pattern = pattern(variable, slice)?;
    Ok(StatementKind::For(Loop {
        pattern,
        first,
        end,
        is_inclusive,
        is_reversed,
        body: block(body)?,
    }))
}
