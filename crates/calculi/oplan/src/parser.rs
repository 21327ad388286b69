//! The grammar of OPLAN.
//!
//! A `(` may open a term or a predicate, so one descent reads both and each use says which it needs.

use std::rc::Rc;

use fopl_base::{Diagnostic, Span, limits};
use logos::Logos;

use crate::syntax::{Definition, Iteration, Name, Predicate, Primitive, Program, Relation, Simple, Term};

type Parsed<T> = Result<T, Box<Diagnostic>>;

const DEFINITION: &str = "`f(x, y) = (x = 0) -> y; f(x - 1, y + 2);`";
const ITERATION: &str = "`\\1\\ mul(1, i) from i=0 until (i = n)`";
const TERM: &str =
    "a numeral, a variable or a call; a negative number is `0 - 1`, and a quotient `div(a, b)`";

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
enum Kind {
    #[regex(r"\p{XID_Start}\p{XID_Continue}*")]
    Name,
    #[regex("and|not|from|until", priority = 10)]
    Keyword,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"->|<>|<=|>=|[-+*=<>(),;\\]")]
    Symbol,
    Stray,
    End,
}

pub fn parse_program(text: &str) -> Parsed<Program> {
    let mut parser = Parser::new(text);
    let definitions = std::iter::from_fn(|| (parser.kind != Kind::End).then(|| parser.definition()));
    Ok(Program { definitions: definitions.collect::<Parsed<_>>()? })
}

pub fn parse_term(text: &str) -> Parsed<Term> {
    let mut parser = Parser::new(text);
    let term = parser.phrase()?.term()?;
    if parser.kind == Kind::End { Ok(term) } else { Err(parser.expected("the end of the call", "`f(1, 2)`")) }
}

enum Tree {
    Term(Term),
    Predicate(Predicate),
}

struct Phrase {
    tree: Tree,
    span: Span,
    height: usize,
}

impl Phrase {
    fn term(self) -> Parsed<Term> {
        match self.tree {
            Tree::Term(term) => Ok(term),
            Tree::Predicate(_) => {
                Err(syntax(self.span, "expected a term, found a condition", "`(x = 0) -> 1; 0`"))
            }
        }
    }

    fn predicate(self) -> Parsed<Predicate> {
        match self.tree {
            Tree::Predicate(predicate) => Ok(predicate),
            Tree::Term(_) => {
                Err(syntax(self.span, "expected a condition, found a term", "a comparison: `x <> 0`"))
            }
        }
    }
}

fn syntax(span: Span, message: impl Into<String>, form: &str) -> Box<Diagnostic> {
    Diagnostic::error("syntax", span, message).with_hint(format!("write {form}")).into()
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    let message = format!("this is nested more than {} levels deep", limits::DEPTH);
    Diagnostic::error("limit", span, message).with_hint("move a part into a definition of its own").into()
}

struct Parser<'a> {
    /// Stands on the next token.
    lexer: logos::Lexer<'a, Kind>,
    kind: Kind,
    /// Where the last token taken ends.
    end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let mut parser = Self { lexer: Kind::lexer(text), kind: Kind::End, end: 0, depth: 0 };
        parser.advance();
        parser
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let name = self.name(DEFINITION)?;
        let parameters = self.list(|parser| parser.name(DEFINITION))?;
        self.expect("=", DEFINITION)?;
        let mut cases = Vec::new();
        let otherwise = loop {
            if self.at("\\") {
                break self.simple()?;
            }
            let phrase = self.phrase()?;
            if matches!(phrase.tree, Tree::Term(_)) && !self.at("->") {
                break Simple::Term(phrase.term()?);
            }
            self.expect("->", DEFINITION)?;
            cases.push((phrase.predicate()?, self.simple()?));
            self.expect(";", DEFINITION)?;
        };
        self.expect(";", DEFINITION)?;
        Ok(Definition { name, parameters, cases, otherwise })
    }

    fn simple(&mut self) -> Parsed<Simple> {
        if !self.eat("\\") {
            return Ok(Simple::Term(self.phrase()?.term()?));
        }
        let position = self.phrase()?;
        let (position_span, position) = (position.span.clone(), position.term()?);
        self.expect("\\", ITERATION)?;
        let function = self.name(ITERATION)?;
        let arguments: Rc<[_]> = self.list(|parser| parser.phrase()?.term())?.into();
        if arguments.is_empty() {
            return Err(syntax(
                function.span.start..self.end,
                "an iteration needs an argument to update",
                ITERATION,
            ));
        }
        self.expect("from", ITERATION)?;
        let counter = self.name(ITERATION)?;
        self.expect("=", ITERATION)?;
        let start = self.number()?;
        self.expect("until", ITERATION)?;
        let stop = self.phrase()?.predicate()?;
        let iteration = Iteration { position, position_span, function, arguments, counter, start, stop };
        Ok(Simple::Iteration(Box::new(iteration)))
    }

    fn phrase(&mut self) -> Parsed<Phrase> {
        let mut left = self.negation()?;
        while self.eat("and") {
            let right = self.negation()?;
            left = self.combine(left, right, |left, right| {
                Ok(Tree::Predicate(Predicate::And(left.predicate()?.into(), right.predicate()?.into())))
            })?;
        }
        Ok(left)
    }

    /// Every recursion of the grammar passes through here.
    fn negation(&mut self) -> Parsed<Phrase> {
        if self.depth > limits::DEPTH {
            return Err(too_deep(self.span()));
        }
        self.depth += 1;
        let start = self.span().start;
        let phrase = limits::grow_stack(|| {
            if !self.eat("not") {
                return self.comparison();
            }
            let inner = self.negation()?;
            self.node(start, inner.height, Tree::Predicate(Predicate::Not(inner.predicate()?.into())))
        });
        self.depth -= 1;
        phrase
    }

    fn comparison(&mut self) -> Parsed<Phrase> {
        let left = self.sum()?;
        let Some(relation) = Relation::ALL.into_iter().find(|relation| self.eat(relation.symbol())) else {
            return Ok(left);
        };
        let right = self.sum()?;
        self.combine(left, right, |left, right| {
            Ok(Tree::Predicate(Predicate::Compare(relation, [left.term()?, right.term()?])))
        })
    }

    fn sum(&mut self) -> Parsed<Phrase> {
        self.chain(&[Primitive::Add, Primitive::Sub], |parser| parser.chain(&[Primitive::Mul], Self::atom))
    }

    fn chain(&mut self, operators: &[Primitive], operand: fn(&mut Self) -> Parsed<Phrase>) -> Parsed<Phrase> {
        let mut left = operand(self)?;
        while let Some(&operator) =
            operators.iter().find(|next| next.symbol().is_some_and(|sign| self.eat(sign)))
        {
            let right = operand(self)?;
            left = self.combine(left, right, |left, right| {
                Ok(Tree::Term(Term::Infix(operator, Rc::new([left.term()?, right.term()?]))))
            })?;
        }
        Ok(left)
    }

    fn atom(&mut self) -> Parsed<Phrase> {
        let start = self.span().start;
        let mut below = 0;
        let term = match self.kind {
            Kind::Number => Term::Number(self.number()?),
            Kind::Name => match self.name(TERM)? {
                function if self.at("(") => {
                    let arguments = self.list(|parser| {
                        let argument = parser.phrase()?;
                        below = below.max(argument.height);
                        argument.term()
                    })?;
                    Term::Call(function, arguments.into())
                }
                variable => Term::Variable(variable),
            },
            _ if self.at("(") => {
                self.advance();
                let inner = self.phrase()?;
                self.expect(")", "a `)` for each `(`")?;
                return Ok(Phrase { span: start..self.end, ..inner });
            }
            _ => return Err(self.expected("a term", TERM)),
        };
        self.node(start, below, Tree::Term(term))
    }

    fn combine(
        &self,
        left: Phrase,
        right: Phrase,
        join: impl FnOnce(Phrase, Phrase) -> Parsed<Tree>,
    ) -> Parsed<Phrase> {
        self.node(left.span.start, left.height.max(right.height), join(left, right)?)
    }

    /// A phrase that ends here, whose tallest part has the height `below`.
    fn node(&self, start: usize, below: usize, tree: Tree) -> Parsed<Phrase> {
        let span = start..self.end;
        if below > limits::DEPTH { Err(too_deep(span)) } else { Ok(Phrase { tree, span, height: below + 1 }) }
    }

    /// Items between parentheses, separated by commas.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let form = "`f(x, y)`, or `f()` for no arguments";
        self.expect("(", form)?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`", form));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self, form: &str) -> Parsed<Name> {
        if self.kind != Kind::Name {
            return Err(self.expected("a name", form));
        }
        let name = Name { text: self.lexer.slice().into(), span: self.span() };
        self.advance();
        Ok(name)
    }

    fn number(&mut self) -> Parsed<i64> {
        if self.kind != Kind::Number {
            return Err(self.expected("a numeral", ITERATION));
        }
        let number = self.lexer.slice().parse().map_err(|_| {
            let error = Diagnostic::error("limit", self.span(), "this numeral does not fit in 64 bits");
            error.with_hint(format!("the largest is {}", i64::MAX))
        })?;
        self.advance();
        Ok(number)
    }

    fn span(&self) -> Span {
        if self.kind == Kind::End { self.end..self.end } else { self.lexer.span() }
    }

    fn advance(&mut self) {
        self.end = self.span().end;
        self.kind = self.lexer.next().map_or(Kind::End, |kind| kind.unwrap_or(Kind::Stray));
    }

    fn at(&self, text: &str) -> bool {
        self.kind != Kind::End && self.lexer.slice() == text
    }

    fn eat(&mut self, text: &str) -> bool {
        self.at(text).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, text: &str, form: &str) -> Parsed<()> {
        self.eat(text).then_some(()).ok_or_else(|| self.expected(&format!("`{text}`"), form))
    }

    fn expected(&self, wanted: &str, form: &str) -> Box<Diagnostic> {
        let found = match (self.kind, self.lexer.slice()) {
            (Kind::End, _) => "the end of the text".into(),
            (Kind::Keyword, word) => format!("the reserved word `{word}`"),
            (Kind::Stray, text) => format!("`{}`", text.escape_debug()),
            (_, text) => format!("`{text}`"),
        };
        syntax(self.span(), format!("expected {wanted}, found {found}"), form)
    }
}
