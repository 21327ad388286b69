//! Reads what the writer writes. A line may name only earlier ones, so terms are read with no recursion.

use std::iter::Enumerate;
use std::str::{FromStr, Lines};

use fopl_core::{Head, Local, Name, Symbol, Term, Variable, grow_stack};
use rustc_hash::FxHashMap;

use crate::Refusal;
use crate::codec::Code;

/// The deepest nesting of a term, and of a proof.
const DEPTH: usize = 100_000;

/// The longest chain of variables in which each has the next in its type.
const VARIABLE_DEPTH: usize = 200;

/// What is wrong with the current line.
pub(crate) type Read<T> = Result<T, String>;

/// How far down a term or a variable goes.
#[derive(Clone, Copy, Default)]
struct Depth {
    terms: usize,
    variables: usize,
}

pub(crate) struct Reader<'t> {
    lines: Enumerate<Lines<'t>>,
    line_number: usize,
    rest: &'t str,
    symbols: Vec<Symbol>,
    variables: Vec<(Local, Depth)>,
    terms: Vec<(Term, Depth)>,
    /// The deepest of what the current line has named.
    deepest: Depth,
    nesting: usize,
    /// The module that has each name, if names are to be told apart without their modules.
    owners: Option<FxHashMap<(Option<Name>, Name), Symbol>>,
}

impl<'t> Reader<'t> {
    /// `body` is what stands after the first line.
    pub fn new(body: &'t str) -> Self {
        Self {
            lines: body.lines().enumerate(),
            line_number: 1,
            rest: "",
            symbols: Vec::new(),
            variables: Vec::new(),
            terms: Vec::new(),
            deepest: Depth::default(),
            nesting: 0,
            owners: None,
        }
    }

    /// A reader that renames a symbol whose name another module has taken, so that no two things print alike.
    pub fn with_distinct_names(body: &'t str) -> Self {
        let built_in = ["BOOL", "NAT", "INT", "EQ"].map(|name| ((None, name.into()), Symbol::prelude(name)));
        Self { owners: Some(built_in.into_iter().collect()), ..Self::new(body) }
    }

    /// Reads every line. `entry` gets those that are no symbol, variable or term.
    pub fn read_all<T: Code>(&mut self, mut entry: impl FnMut(T) -> Read<()>) -> Result<(), Refusal> {
        while let Some((index, line)) = self.lines.next() {
            (self.line_number, self.rest, self.deepest) = (index + 2, line, Depth::default());
            self.line(&mut entry).map_err(|problem| self.malformed(problem))?;
        }
        Ok(())
    }

    pub fn malformed(&self, problem: String) -> Refusal {
        Refusal::Malformed { line: self.line_number, problem }
    }

    fn line<T: Code>(&mut self, entry: &mut impl FnMut(T) -> Read<()>) -> Read<()> {
        if self.eat_label('s', self.symbols.len()) {
            let symbol = Symbol::new(Name::read(self)?, Code::read(self)?, Name::read(self)?);
            let symbol = self.distinguish(symbol);
            self.symbols.push(symbol);
        } else if self.eat_label('v', self.variables.len()) {
            let local = Local::new(Variable::read(self)?);
            self.deepest.variables += 1;
            self.variables.push((local, self.depth()?));
        } else if self.eat_label('t', self.terms.len()) {
            let (head, mut args) = (Head::read(self)?, Vec::new());
            while !self.rest.is_empty() {
                args.push(self.term()?);
            }
            // Such a node would be built as another, which could double its size with each line.
            let is_nested =
                |function: &Term| function.head().is_constant() || *function.head() == Head::Apply;
            if head == Head::Apply && (args.len() < 2 || is_nested(&args[0])) {
                return Err("an application is not flat".to_owned());
            }
            self.deepest.terms += 1;
            let depth = self.depth()?;
            self.terms.push((Term::new(head, args), depth));
        } else {
            entry(T::read(self)?)?;
        }
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    fn distinguish(&mut self, symbol: Symbol) -> Symbol {
        let Some(owners) = &mut self.owners else { return symbol };
        let mut name = symbol.name().clone();
        while *owners.entry((symbol.owner().cloned(), name.clone())).or_insert_with(|| symbol.clone())
            != symbol
        {
            name = format!("{}.{name}", symbol.module()).into();
        }
        Symbol::new(symbol.module().clone(), symbol.owner().cloned(), name)
    }

    fn depth(&self) -> Read<Depth> {
        let is_allowed = self.deepest.terms <= DEPTH && self.deepest.variables <= VARIABLE_DEPTH;
        if is_allowed { Ok(self.deepest) } else { Err("a term is nested too deeply".to_owned()) }
    }

    /// Reads a part that may hold others of its kind.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.nesting == DEPTH {
            return Err("a proof is nested too deeply".to_owned());
        }
        self.nesting += 1;
        let result = grow_stack(|| read(self));
        self.nesting -= 1;
        result
    }

    pub fn peek(&self) -> &'t str {
        self.rest.split(' ').next().unwrap_or_default()
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start_matches(' ');
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_next =
            self.rest.strip_prefix(word).is_some_and(|after| after.is_empty() || after.starts_with(' '));
        if is_next {
            self.advance(word.len());
        }
        is_next
    }

    fn eat_label(&mut self, letter: char, number: usize) -> bool {
        self.rest.starts_with(letter) && self.eat(&format!("{letter}{number}"))
    }

    pub fn unexpected(&self, wanted: &str) -> String {
        match self.peek() {
            "" => format!("it ends where {wanted} should be"),
            word => {
                format!("`{}` stands where {wanted} should be", word.chars().take(40).collect::<String>())
            }
        }
    }

    /// The next word, as `convert` reads it.
    pub fn word<T>(&mut self, wanted: &str, convert: impl FnOnce(&Self, &str) -> Option<T>) -> Read<T> {
        let word = self.peek();
        let value = convert(self, word).ok_or_else(|| self.unexpected(wanted))?;
        self.advance(word.len());
        Ok(value)
    }

    pub fn parse<T: FromStr>(&mut self, wanted: &str) -> Read<T> {
        self.word(wanted, |_, word| word.parse().ok())
    }

    pub fn string(&mut self) -> Read<String> {
        let mut strings = serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
        let string = strings.next().and_then(Result::ok).ok_or_else(|| self.unexpected("a string"))?;
        self.advance(strings.byte_offset());
        Ok(string)
    }

    pub fn list<T: Code>(&mut self) -> Read<Vec<T>> {
        if !self.eat("[") {
            return Err(self.unexpected("`[`"));
        }
        let mut items = Vec::new();
        while !self.eat("]") {
            items.push(self.nested(T::read)?);
        }
        Ok(items)
    }

    pub fn symbol(&mut self) -> Read<Symbol> {
        self.word("an earlier symbol", |reader, word| look_up(&reader.symbols, 's', word))
    }

    pub fn variable(&mut self) -> Read<Local> {
        let found = self.word("an earlier variable", |reader, word| look_up(&reader.variables, 'v', word))?;
        Ok(self.note_depth(found))
    }

    pub fn term(&mut self) -> Read<Term> {
        let found = self.word("an earlier term", |reader, word| look_up(&reader.terms, 't', word))?;
        Ok(self.note_depth(found))
    }

    fn note_depth<T>(&mut self, (item, depth): (T, Depth)) -> T {
        let Depth { terms, variables } = self.deepest;
        self.deepest = Depth { terms: terms.max(depth.terms), variables: variables.max(depth.variables) };
        item
    }
}

fn look_up<T: Clone>(table: &[T], letter: char, word: &str) -> Option<T> {
    table.get(word.strip_prefix(letter)?.parse::<usize>().ok()?).cloned()
}
