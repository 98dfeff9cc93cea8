//! Prints a graph as Rust: for the compiler, and for the struct's page in the reference.

use super::graph::{Dependence, Graph, Id, Operation, Piece};
use super::integer::{Binary, Unary};
use super::rewrite::placeholder;
use crate::parse::Token;

/// Who reads the code.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Compiler,
    Person,
}

/// An expression as text.
#[derive(Clone, Default)]
struct Printed {
    text: String,
    needs_brackets: bool,
}

/// Statements that bind temporaries, and an expression for each result.
pub struct Code {
    pub lets: Vec<String>,
    pub results: Vec<String>,
}

/// A value gets a `let` if it is used twice, or its text is long. `word` names an input.
pub fn code(
    graph: &Graph,
    results: &[Id],
    tokens: &[Token],
    reader: Reader,
    word: &dyn Fn(usize) -> String,
) -> Code {
    // For the compiler each operation has a `let`, which keeps their order.
    let longest = if reader == Reader::Person { 60 } else { 0 };
    let order = graph.cone(results, |_| true);
    let mut uses = vec![0; graph.nodes.len()];
    order
        .iter()
        .flat_map(|&id| graph[id].operation.operands())
        .chain(results.iter().copied())
        .for_each(|id| uses[id] += 1);

    let mut lets = Vec::new();
    let mut printer =
        Printer { graph, tokens, reader, word, printed: vec![Printed::default(); uses.len()] };
    for id in order {
        let mut own = printer.node(id);
        // A constant stays in its place, where rustc infers its type as it did for the user.
        let can_be_named = id >= 2 * graph.words
            && (graph[id].dependence == Dependence::State || own.text.len() > 400);
        if can_be_named && (uses[id] > 1 || own.text.len() > longest) {
            let name =
                format!("{}t{}", if reader == Reader::Person { "" } else { "__" }, lets.len() + 1);
            lets.push(format!("let {name} = {};", own.text));
            own = Printed { text: name, needs_brackets: false };
        }
        printer.printed[id] = own;
    }
    Code { lets, results: results.iter().map(|&id| printer.printed[id].text.clone()).collect() }
}

/// Prints one node from its operands' texts.
struct Printer<'a> {
    graph: &'a Graph,
    tokens: &'a [Token],
    reader: Reader,
    word: &'a dyn Fn(usize) -> String,
    printed: Vec<Printed>,
}

impl Printer<'_> {
    fn operand(&self, id: Id) -> String {
        let Printed { text, needs_brackets } = &self.printed[id];
        if *needs_brackets { format!("({text})") } else { text.clone() }
    }

    /// A method call. A constant may have no type of its own yet, so there the call names the type.
    fn method(&self, id: Id, name: &str, receiver: Id, argument: Option<Id>) -> String {
        let argument = argument.map(|id| &self.printed[id].text[..]);
        match self.graph[id].ty.filter(|_| self.graph.is_constant(receiver)) {
            Some(ty) => {
                let arguments =
                    Vec::from_iter([&self.printed[receiver].text[..]].into_iter().chain(argument));
                format!("{ty}::{name}({})", arguments.join(", "))
            }
            None => format!("{}.{name}({})", self.operand(receiver), argument.unwrap_or("")),
        }
    }

    fn node(&self, id: Id) -> Printed {
        let node = &self.graph[id];
        let closed = |text| Printed { text, needs_brackets: false };
        let open = |text| Printed { text, needs_brackets: true };
        match node.operation {
            Operation::Input(index) => closed((self.word)(index % self.graph.words)),
            Operation::Literal(value) => {
                let digits = if value < 1024 { value.to_string() } else { format!("{value:#X}") };
                // A count is left to the method or the operator that takes it.
                match node.ty.filter(|_| self.reader == Reader::Compiler) {
                    Some(ty) if value > ty.max() => open(format!("{digits}u{} as {ty}", ty.bits)),
                    Some(ty) if !ty.is_signed => closed(format!("{digits}{ty}")),
                    _ => closed(digits),
                }
            }
            Operation::Unary(Unary::Not, a) => open(format!("!{}", self.operand(a))),
            Operation::Unary(Unary::Neg, a)
                if node.ty.is_none() && node.dependence == Dependence::Literals =>
            {
                open(format!("-{}", self.operand(a)))
            }
            Operation::Unary(Unary::Cast, a) => {
                open(format!("{} as {}", self.operand(a), node.ty.unwrap_or(self.graph.word)))
            }
            Operation::Unary(operator, a) => {
                let name = Unary::METHODS
                    .iter()
                    .find(|known| known.1 == operator)
                    .map_or("", |known| known.0);
                closed(self.method(id, name, a, None))
            }
            Operation::Binary(operator, a, b) => self.binary(id, operator, a, b),
            Operation::Opaque(ref pieces) => {
                let text = String::from_iter(pieces.iter().map(|piece| self.piece(piece)));
                let is_path = pieces.iter().all(|piece| matches!(piece, Piece::Token(_)));
                let is_call = text.ends_with(')') && self.reader == Reader::Person;
                Printed { text: text.trim_end().to_owned(), needs_brackets: !is_path && !is_call }
            }
        }
    }

    fn binary(&self, id: Id, operator: Binary, a: Id, b: Id) -> Printed {
        let is_untyped_constant = self.graph[id].ty.is_none() && self.graph.is_constant(id);
        let symbol =
            Binary::OPERATORS.iter().find(|known| known.1 == operator).map(|known| known.0);
        let method = Binary::METHODS.iter().find(|known| known.1 == operator).map(|known| known.0);
        let count = self.graph.literal_of(b).filter(|_| operator.moves_bits());
        let side = |side: Id| match (&self.graph[side].operation, self.graph.literal_of(side)) {
            (Operation::Binary(Binary::Xor, ..), _) if operator == Binary::Xor => {
                self.printed[side].text.clone()
            }
            (_, Some(mask)) if operator == Binary::And && self.reader == Reader::Person => {
                format!("{mask:#X}")
            }
            _ => self.operand(side),
        };
        match (method, symbol) {
            (_, Some(symbol)) if method.is_none() || is_untyped_constant && !self.is_method(id) => {
                Printed { text: format!("{} {symbol} {}", side(a), side(b)), needs_brackets: true }
            }
            (name, _) => {
                let name = name.unwrap_or("");
                let text = match count.filter(|_| !self.graph.is_constant(a)) {
                    Some(count) => format!("{}.{name}({count})", self.operand(a)),
                    None => self.method(id, name, a, Some(b)),
                };
                Printed { text, needs_brackets: false }
            }
        }
    }

    /// Whether the user wrote this operation as a method, and not as an operator.
    fn is_method(&self, id: Id) -> bool {
        matches!(self.tokens[self.graph[id].place.clone()].first(), Some(Token::Name(_)))
    }

    fn piece(&self, piece: &Piece) -> String {
        match (piece, self.reader) {
            (&Piece::Operand(id), _) => self.operand(id),
            (&Piece::Token(index), Reader::Compiler) => {
                format!(" {} ", placeholder(self.tokens, index))
            }
            (Piece::Text(text), Reader::Compiler) => text.clone(),
            (Piece::Text(text), Reader::Person) => text.replace("__revgen::", "").replace("__", ""),
            (&Piece::Token(index), Reader::Person) => {
                match (&self.tokens[index], self.tokens.get(index + 1)) {
                    (Token::Name(name), _) if name == "as" => " as ".to_owned(),
                    (Token::Name(name), Some(Token::Name(_) | Token::Literal(_))) => {
                        format!("{name} ")
                    }
                    (Token::Punct(mark @ (',' | ';')), _) => format!("{mark} "),
                    (token, _) => token.to_string().replace('…', ""),
                }
            }
        }
    }
}
