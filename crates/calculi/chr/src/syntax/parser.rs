//! A recursive-descent parser that stops at the first error.

use fopl_base::limits::{DEPTH, NUMERAL_DIGITS, grow_stack};
use fopl_base::{Diagnostic, Span};
use num_bigint::BigInt;

use super::lexer::{Token, is_name, tokens, unquote};
use super::{ANY_PRIORITY, Declaration, File, Form, NEGATION, Node, Rule, infix};

type Parsed<T> = Result<T, Diagnostic>;

const IGNORED_DIRECTIVES: [&str; 4] = ["use_module", "module", "chr_option", "chr_type"];

pub fn parse_file(text: &str) -> Parsed<File> {
    let mut parser = Parser::new(text)?;
    let mut file = File::default();
    while parser.token() != Token::End {
        if parser.eat(":-") {
            parser.directive(&mut file.declarations)?;
        } else {
            file.rules.push(parser.rule()?);
        }
        parser.expect(".", "`,` or `.`")?;
    }
    Ok(file)
}

pub fn parse_query(text: &str) -> Parsed<Vec<Node>> {
    let mut parser = Parser::new(text)?;
    let goals = parser.terms()?;
    parser.eat(".");
    match parser.token() {
        Token::End => Ok(goals),
        _ => Err(parser.unexpected("`,` or the end of the goal")),
    }
}

struct Parser<'a> {
    source: &'a str,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(source: &'a str) -> Parsed<Self> {
        Ok(Self { source, tokens: tokens(source)?, next: 0, depth: 0 })
    }

    fn token(&self) -> Token {
        self.tokens[self.next].0
    }

    fn span(&self) -> Span {
        self.tokens[self.next].1.clone()
    }

    fn text(&self) -> &'a str {
        &self.source[self.span()]
    }

    fn previous_end(&self) -> usize {
        self.tokens[self.next - 1].1.end
    }

    /// Whether no space comes before the next token.
    fn adjacent(&self) -> bool {
        self.previous_end() == self.span().start
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.text() == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str, wanted: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let outside = |what: &str, hint: &str| {
            Diagnostic::error("unsupported", self.span(), format!("{what} not supported")).with_hint(hint)
        };
        let found =
            |text: &str| Diagnostic::error("syntax", self.span(), format!("expected {wanted}, found {text}"));
        let plain = found(&format!("`{}`", self.text()));
        match (self.token(), self.text()) {
            (Token::End, _) => found("the end of the text"),
            (Token::Float, _) => outside("floats are", "numbers are integers, of any size"),
            (Token::String, _) => outside("strings are", "write an atom in single quotes"),
            (_, ":-") => outside("Prolog clauses are", "write a rule with `<=>` or `==>`"),
            (_, ";" | "->" | "*->") => {
                outside("disjunction and if-then-else are", "write one rule for each case")
            }
            (_, "\\+") => outside("negation is", "use the opposite test, such as `\\=` or `>=`"),
            (_, "!") => outside("the cut is", "leave it out: a rule that has fired is never undone"),
            (_, "#" | "pragma") => outside("pragmas are", "leave it out"),
            (_, "<=") => plain.with_hint("less than or equal is `=<`"),
            (_, "!=" | "<>") => plain.with_hint("numbers differ by `=\\=`, terms by `\\==`"),
            (_, "=>") => plain.with_hint("a rule has `<=>` or `==>`; greater than or equal is `>=`"),
            (_, "(") => plain.with_hint("arguments follow an atom, with no space before the `(`"),
            (Token::Symbolic, text) if text.len() > 1 && text.ends_with('-') => {
                plain.with_hint("put a space before the minus sign")
            }
            (_, text) if infix(text).is_some_and(|operator| operator.priority == 700) => {
                plain.with_hint("comparisons do not chain; join them with `,`")
            }
            _ => plain,
        }
    }

    fn directive(&mut self, declarations: &mut Vec<Declaration>) -> Parsed<()> {
        if IGNORED_DIRECTIVES.contains(&self.text()) {
            while self.text() != "." && self.token() != Token::End {
                if matches!(self.text(), ":-" | "<=>" | "==>") {
                    return Err(Diagnostic::error(
                        "syntax",
                        self.span(),
                        "the directive before this has no `.`",
                    ));
                }
                self.next += 1;
            }
            return Ok(());
        }
        if !self.eat("chr_constraint") {
            let message = format!("the directive `{}` is not supported", self.text());
            let hint = format!(
                "`chr_constraint` declares constraints; {} are ignored",
                IGNORED_DIRECTIVES.join(", ")
            );
            return Err(Diagnostic::error("unsupported", self.span(), message).with_hint(hint));
        }
        let bracketed = self.eat("(");
        declarations.push(self.declaration()?);
        while self.eat(",") {
            declarations.push(self.declaration()?);
        }
        if bracketed { self.expect(")", "`,` or `)`") } else { Ok(()) }
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        let start = self.span().start;
        let name = self.atom("a constraint such as `gcd/1`")?;
        let arity = if self.eat("/") {
            let arity = self.text().parse().map_err(|_| self.unexpected("the number of arguments"))?;
            self.next += 1;
            arity
        } else if self.eat("(") {
            self.count_modes()?
        } else {
            0
        };
        Ok(Declaration { name, arity, span: start..self.previous_end() })
    }

    /// Skips modes and types, such as `+int, ?list(any))`, and counts them.
    fn count_modes(&mut self) -> Parsed<usize> {
        let (mut count, mut open, mut empty) = (0, 1, true);
        while open > 0 {
            let text = self.text();
            if matches!(text, "" | ".") || (empty && matches!(text, "," | ")")) {
                return Err(self.unexpected(if empty { "a mode such as `+int`" } else { "`)`" }));
            }
            count += usize::from(open == 1 && matches!(text, "," | ")"));
            open = open + usize::from(text == "(") - usize::from(text == ")");
            empty = text == ",";
            self.next += 1;
        }
        Ok(count)
    }

    fn atom(&mut self, wanted: &str) -> Parsed<String> {
        let atom = match self.token() {
            Token::Word if is_name(self.text()) => self.text().to_owned(),
            Token::Quoted => unquote(self.text()).ok_or_else(|| {
                Diagnostic::error("syntax", self.span(), "this atom has an unknown escape")
                    .with_hint("a backslash is written `\\\\`")
            })?,
            _ => return Err(self.unexpected(wanted)),
        };
        self.next += 1;
        Ok(atom)
    }

    fn rule(&mut self) -> Parsed<Rule> {
        let mut name = None;
        if &self.source[self.tokens[self.next + 1].1.clone()] == "@" {
            name = Some(self.atom("an atom that names the rule")?);
            self.next += 1;
        }
        let heads = self.terms()?;
        let (kept, removed) = if self.eat("\\") {
            let removed = self.terms()?;
            self.expect("<=>", "`,` or `<=>`")?;
            (heads, removed)
        } else if self.eat("==>") {
            (heads, Vec::new())
        } else if self.text() == "." {
            return Err(Diagnostic::error(
                "unsupported",
                heads[0].span.clone(),
                "Prolog facts are not supported",
            )
            .with_hint("put it in the goal, or write a rule with `<=>` or `==>`"));
        } else {
            self.expect("<=>", "`,`, `\\`, `<=>` or `==>`")?;
            (Vec::new(), heads)
        };
        let goals = self.terms()?;
        let (guard, body) = if self.eat("|") { (goals, self.terms()?) } else { (Vec::new(), goals) };
        Ok(Rule { name, kept, removed, guard, body })
    }

    fn terms(&mut self) -> Parsed<Vec<Node>> {
        let mut terms = vec![self.term(ANY_PRIORITY)?];
        while self.eat(",") {
            terms.push(self.term(ANY_PRIORITY)?);
        }
        Ok(terms)
    }

    fn term(&mut self, highest: u16) -> Parsed<Node> {
        self.depth += 1;
        if self.depth > DEPTH {
            return Err(too_deep(self.span()));
        }
        let term = grow_stack(|| self.operations(highest));
        self.depth -= 1;
        term
    }

    fn operations(&mut self, highest: u16) -> Parsed<Node> {
        let start = self.span().start;
        let mut left = self.operand()?;
        let mut priority = 0;
        while let Some(operator) = infix(self.text())
            && operator.priority <= highest
            && priority <= operator.left
        {
            let name = self.text().to_owned();
            self.next += 1;
            let right = self.term(operator.right)?;
            left = self.node(start, Form::Apply(name, vec![left, right]))?;
            priority = operator.priority;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Node> {
        let start = self.span().start;
        let form = if self.token() == Token::Integer {
            Form::Integer(self.integer()?)
        } else if self.eat("-") {
            match self.token() {
                Token::Integer if self.adjacent() => Form::Integer(-self.integer()?),
                _ if self.text() == "(" && self.adjacent() => Form::Apply("-".into(), self.arguments()?),
                _ => Form::Apply("-".into(), vec![self.term(NEGATION)?]),
            }
        } else if self.eat("(") {
            let inner = self.term(ANY_PRIORITY)?;
            self.expect(")", "`)`")?;
            return Ok(inner);
        } else if self.eat("[") {
            self.list()?
        } else if self.token() == Token::Word && !is_name(self.text()) {
            let name = self.text().to_owned();
            self.next += 1;
            Form::Variable(name)
        } else {
            Form::Apply(self.atom("a term")?, self.arguments()?)
        };
        self.node(start, form)
    }

    fn arguments(&mut self) -> Parsed<Vec<Node>> {
        if !(self.adjacent() && self.eat("(")) {
            return Ok(Vec::new());
        }
        let arguments = self.terms()?;
        self.expect(")", "`,` or `)`")?;
        Ok(arguments)
    }

    fn list(&mut self) -> Parsed<Form> {
        if self.eat("]") {
            return Ok(Form::List(Vec::new(), None));
        }
        let elements = self.terms()?;
        let tail = if self.eat("|") { Some(Box::new(self.term(ANY_PRIORITY)?)) } else { None };
        self.expect("]", if tail.is_some() { "`]`" } else { "`,`, `|` or `]`" })?;
        Ok(Form::List(elements, tail))
    }

    fn integer(&mut self) -> Parsed<BigInt> {
        let digits = Some(self.text()).filter(|digits| digits.len() <= NUMERAL_DIGITS);
        let value = digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| {
            Diagnostic::error(
                "limit",
                self.span(),
                format!("this numeral has more than {NUMERAL_DIGITS} digits"),
            )
        })?;
        self.next += 1;
        Ok(value)
    }

    fn node(&self, start: usize, form: Form) -> Parsed<Node> {
        let below = match &form {
            Form::Integer(_) | Form::Variable(_) => None,
            Form::Apply(_, args) => args.iter().map(|arg| arg.height).max(),
            Form::List(elements, tail) => {
                elements.iter().chain(tail.as_deref()).map(|part| part.height).max()
            }
        };
        let (span, height) = (start..self.previous_end(), below.unwrap_or(0) + 1);
        if height > DEPTH { Err(too_deep(self.span())) } else { Ok(Node { form, span, height }) }
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("limit", span, format!("this term is nested more than {DEPTH} levels deep"))
        .with_hint("name its parts with variables")
}
