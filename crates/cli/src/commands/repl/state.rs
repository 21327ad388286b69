//! What the prompt knows, and how it answers.

use std::io::Write;
use std::path::PathBuf;

use fopl_base::{Failure, Source, nearest_name};
use fopl_check::File;
use fopl_driver::{Depth, Evaluation, Kind, Limit, Options, Plan, Query, Verdict};

use crate::commands::{Context, ask};
use crate::render::printable;
use crate::session::{Declarations, Session};

pub const COMMANDS: [&str; 8] = [":load", ":reload", ":reset", ":type", ":pure", ":total", ":help", ":quit"];

const HELP: &str = "\
1 + 2                 evaluate an expression
a ≡ b                 decide a judgment (=== is ≡); also e :: T, S ≤ T, pure e, total e
fun f (x :: INT) = x  declare anything that a file may hold; a theorem is proved at once
:type e               print the least type
:pure e, :total e     derive purity or totality
:load FILE            use a file, and keep what was declared here
:reload               read the file again
:reset                forget the file and all declarations
:{ … :}               one entry on many lines; an unfinished entry goes on by itself, until an empty line
:quit                 leave, as does Ctrl-D
Tab completes a name. Ctrl-C stops a computation and keeps the declarations.
";

const INTERRUPTED: &str = "interrupted";

pub enum Next {
    Prompt,
    Quit,
}

pub struct State<'c> {
    context: &'c Context,
    options: Options,
    /// The limit of an evaluation.
    fuel: Limit,
    pub session: Session,
    /// The file that was last asked for, even if it had errors.
    path: Option<PathBuf>,
    /// What has been declared at the prompt.
    entries: Vec<Source>,
}

impl<'c> State<'c> {
    pub fn new(context: &'c Context, options: Options, fuel: Limit) -> Self {
        let session = Session { db: context.database(), files: Vec::new() };
        Self { context, options, fuel, session, path: None, entries: Vec::new() }
    }

    pub fn respond(&mut self, entry: &str, out: &mut dyn Write) -> Result<Next, Failure> {
        let entry = entry.trim();
        match entry.strip_prefix(":{") {
            Some(block) => self.enter(block.strip_suffix(":}").unwrap_or(block).trim(), out)?,
            None if entry.starts_with(':') => return self.command(entry, out),
            None => self.enter(entry, out)?,
        }
        Ok(Next::Prompt)
    }

    fn command(&mut self, entry: &str, out: &mut dyn Write) -> Result<Next, Failure> {
        let (word, argument) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        let complaint = |message: String, hint: String| Err(Failure::Plain { message, hint: Some(hint) });
        // A command may be cut short: `:t`, `:r`.
        let command = COMMANDS.into_iter().find(|command| word.len() > 1 && command.starts_with(word));
        match (command, argument.trim()) {
            (Some(":quit"), _) => return Ok(Next::Quit),
            (Some(":help"), _) => out.write_all(HELP.as_bytes())?,
            (Some(":reset"), _) => *self = Self::new(self.context, self.options.clone(), self.fuel),
            (Some(":reload"), _) => match self.path.clone() {
                Some(path) => self.load(path, out)?,
                None => return complaint("no file is loaded".to_owned(), "use `:load FILE`".to_owned()),
            },
            (Some(command), "") => {
                let wanted = if command == ":load" { "a file" } else { "an expression" };
                return complaint(
                    format!("`{command}` needs {wanted}"),
                    "`:help` lists the commands".to_owned(),
                );
            }
            (Some(":load"), path) => self.load(path.trim_matches(['"', '\'']).into(), out)?,
            (Some(":type"), text) => {
                let ty = fopl_driver::type_of(&self.session.db, self.session.scope(false), text)?;
                writeln!(out, "{}", printable(&ty))?;
            }
            (Some(command), text) => self.decide(&format!("{} {text}", &command[1..]), out)?,
            (None, _) => {
                let near = nearest_name(word, COMMANDS).map(|near| format!("did you mean `{near}`?"));
                let hint = near.unwrap_or_else(|| "`:help` lists the commands".to_owned());
                return complaint(format!("there is no command `{word}`"), hint);
            }
        }
        Ok(Next::Prompt)
    }

    fn enter(&mut self, text: &str, out: &mut dyn Write) -> Result<(), Failure> {
        let (parse, source) = (fopl_syntax::parse_repl_line(text), Source::new("<prompt>", text));
        if !parse.errors().is_empty() {
            return Err(Failure::Located(source, parse.errors().to_vec()));
        }
        let line = parse.tree();
        if line.expr().is_some() {
            self.evaluate(text, out)
        } else if line.judgment().is_some() {
            self.decide(text, out)
        } else if line.items().next().is_some() {
            self.declare(source, true, out)
        } else {
            Ok(())
        }
    }

    fn evaluate(&self, text: &str, out: &mut dyn Write) -> Result<(), Failure> {
        let evaluation = Evaluation::of_expression(&self.session.db, self.session.scope(false), text)?;
        match evaluation.run(&mut Options { limit: self.fuel, ..self.options.clone() }.budget()) {
            Ok(value) => Ok(writeln!(out, "{}", printable(&value))?),
            Err(_) if self.options.is_cancelled() => Ok(writeln!(out, "{INTERRUPTED}")?),
            Err(stop) => {
                let stopped = evaluation.explain(&self.session.db, &stop);
                Err(Failure::at(&stopped.source, stopped.diagnostic))
            }
        }
    }

    fn decide(&self, text: &str, out: &mut dyn Write) -> Result<(), Failure> {
        let query = Query::judgment(&self.session.db, self.session.scope(true), &self.session.files, text)?;
        let answer = query.answer(&self.options, None);
        if self.options.is_cancelled() {
            return Ok(writeln!(out, "{INTERRUPTED}")?);
        }
        Ok(out.write_all(ask::describe(&query, &answer).as_bytes())?)
    }

    /// Keeps declarations unless they have an error. A theorem that is not proved stays, but cannot be used.
    fn declare(&mut self, source: Source, is_new: bool, out: &mut dyn Write) -> Result<(), Failure> {
        let file = self.session.declare(source.clone())?;
        if self.prove(file, is_new, out)? {
            self.entries.push(source);
        } else {
            self.session.files.pop();
        }
        Ok(())
    }

    /// Reports on a file's statements. The result is false if a function that must be total is not shown to be.
    fn prove(&self, file: File, lists_proved: bool, out: &mut dyn Write) -> Result<bool, Failure> {
        let Session { db, files } = &self.session;
        let source = db.source(file);
        out.write_all(self.context.renderer.diagnostics(&source, &db.diagnostics(file)).as_bytes())?;
        out.flush()?;
        let plan = Plan::continuing(db, &[(file, Depth::Everything)], files);
        let Some(outcomes) = plan.run(&self.options, &|_, _| {}) else {
            writeln!(out, "{INTERRUPTED}")?;
            return Ok(true);
        };
        for outcome in &outcomes {
            let subject = &outcome.subject;
            if lists_proved && outcome.verdict == Verdict::Proved && subject.kind != Kind::Totality {
                let name =
                    if subject.kind == Kind::Assert { String::new() } else { format!(" {}", subject.symbol) };
                let assuming = crate::commands::check::assuming(&outcome.assumes);
                writeln!(out, "{}", printable(&format!("proved{name}{assuming}")))?;
            }
            out.write_all(self.context.renderer.diagnostics(&source, &outcome.diagnostics).as_bytes())?;
        }
        Ok(outcomes.iter().all(|it| it.subject.kind != Kind::Totality || it.verdict == Verdict::Proved))
    }

    /// Puts a file under what was declared at the prompt. If it has errors, all stays as it was.
    pub fn load(&mut self, path: PathBuf, out: &mut dyn Write) -> Result<(), Failure> {
        if path.is_file() {
            self.path = Some(path.clone());
        }
        let declarations = Declarations { file: Some(path.clone()), with: Vec::new() };
        self.session = Session::open(&declarations, self.context)?;
        self.prove(self.session.files[0], false, out)?;
        writeln!(out, "loaded {}", printable(&path.display().to_string()))?;
        for entry in std::mem::take(&mut self.entries) {
            let declared = self.declare(entry, false, out);
            if let Err(Failure::Located(..)) = declared {
                writeln!(out, "this declaration no longer checks, and is dropped:")?;
            }
            super::report(declared, self.context, out)?;
        }
        Ok(())
    }
}
