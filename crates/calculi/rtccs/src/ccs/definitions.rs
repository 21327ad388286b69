//! Reading a text into a program, and the checks that need all of its definitions.

use fopl_base::{Diagnostic, Failure, Source};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::parser::Parser;
use super::{CodeId, Definition, DefinitionId, Program};
use crate::table::Id;
use crate::tokens::{Parsed, Token};

/// A mention of a definition.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub definition: DefinitionId,
    pub name: Token<'a>,
    pub arguments: usize,
}

/// What the parser leaves to be checked.
#[derive(Default)]
pub struct Uses<'a> {
    pub all: Vec<Use<'a>>,
    /// Each definition, with the uses that it reaches before any action or delay.
    pub unguarded: Vec<(DefinitionId, Use<'a>)>,
}

impl Program {
    pub fn read(source: &Source) -> Result<Self, Failure> {
        let mut program = Self::default();
        program.read_with(source, |parser| parser.file())?;
        Ok(program)
    }

    /// Reads one process, which may use the definitions.
    pub fn read_process(&mut self, source: &Source) -> Result<CodeId, Failure> {
        self.read_with(source, |parser| parser.lone_process())
    }

    /// The error for a recursion whose only guard turned out to be a timeout of 0.
    pub fn zero_delay_recursion(&self, definition: DefinitionId) -> Failure {
        let Definition { name, source, span, .. } = &self.definitions[definition.index()];
        let message = format!("`{name}` is unguarded: it calls itself through a timeout whose time is 0");
        let error = Diagnostic::error("cycle", span.clone(), message);
        Failure::at(
            &self.sources[*source],
            error.with_hint("pass a positive time, or put an action before the call"),
        )
    }

    /// A new definition, as yet without a body.
    pub(super) fn declare(&mut self, name: Token) -> DefinitionId {
        let source = self.sources.len() - 1;
        self.definitions.push(Definition {
            name: name.text.into(),
            source,
            span: name.span(),
            arity: 0,
            body: None,
        });
        DefinitionId::new(self.definitions.len() - 1)
    }

    /// The top-level definition of this name, declared at its first mention.
    pub(super) fn definition_named(&mut self, name: Token) -> DefinitionId {
        self.by_name.get(name.text).copied().unwrap_or_else(|| {
            let definition = self.declare(name);
            self.by_name.insert(name.text.into(), definition);
            definition
        })
    }

    fn read_with<T>(
        &mut self,
        source: &Source,
        parse: impl FnOnce(&mut Parser) -> Parsed<T>,
    ) -> Result<T, Failure> {
        self.sources.push(source.clone());
        let mut parser = Parser::new(&source.text, self);
        let parsed = parse(&mut parser);
        let uses = parser.uses;
        let checked = parsed.and_then(|result| {
            uses.all.iter().try_for_each(|mention| self.check_use(mention))?;
            self.check_guards(&uses.unguarded)?;
            Ok(result)
        });
        checked.map_err(|diagnostic| Failure::at(source, *diagnostic))
    }

    fn check_use(&self, mention: &Use) -> Parsed<()> {
        let Definition { name, arity, body, .. } = &self.definitions[mention.definition.index()];
        if body.is_none() {
            let defined = self.definitions.iter().filter(|other| other.body.is_some());
            let advice = format!("define it in the file: `{name} = …;`");
            return Err(mention.name.unknown("process", defined.map(|other| other.name.as_str()), &advice));
        }
        if *arity == mention.arguments {
            return Ok(());
        }
        let plural = if *arity == 1 { "" } else { "s" };
        let message = format!("`{name}` takes {arity} argument{plural}, but is given {}", mention.arguments);
        let error = Diagnostic::error("arity", mention.name.span(), message);
        Err(error.with_hint("give one value for each parameter").into())
    }

    fn check_guards(&self, unguarded: &[(DefinitionId, Use)]) -> Parsed<()> {
        let edges = unguarded.iter().map(|(from, mention)| (from.0, mention.definition.0));
        let mut component = vec![0; self.definitions.len()];
        for (number, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).iter().enumerate() {
            members.iter().for_each(|member| component[member.index()] = number);
        }
        let cyclic =
            |(from, to): &&(DefinitionId, Use)| component[from.index()] == component[to.definition.index()];
        let Some((_, Use { name, .. })) = unguarded.iter().find(cyclic) else { return Ok(()) };
        let message = format!("`{}` is unguarded: it reaches itself before any action or delay", name.text);
        let hint =
            format!("put an action before it, as in `a.{0}`, or a delay, as in `<0, {0}>_1`", name.text);
        Err(Diagnostic::error("cycle", name.span(), message).with_hint(hint).into())
    }
}
