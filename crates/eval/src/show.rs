//! Prints values as FOPL.

use fopl_base::Budget;
use fopl_core::{BigInt, Symbol};
use fopl_print::{quote_name, quote_text};

use crate::machine::{Kind, Word};
use crate::{Evaluator, Excess, Handle, Stop};

/// The longest text of a whole value, in bytes.
const TEXT_LIMIT: usize = 64 << 20;
/// The longest number that is printed: about 1,260,000 digits.
const NUMBER_BITS: u64 = 1 << 22;

/// What is left to print. Each task but `Close` has a word on top of the machine's roots.
enum Task {
    Value {
        is_argument: bool,
    },
    /// The rest of a list whose `[` is at `start`. `text` is the list so far, while it is all characters.
    Elements {
        start: usize,
        text: Option<String>,
        is_argument: bool,
    },
    Close,
}

struct Showing<'e, 'p> {
    evaluator: &'e mut Evaluator<'p>,
    budget: &'e mut Budget,
    out: String,
    tasks: Vec<Task>,
    /// Whether to mark a part that has no value, and go on.
    is_lenient: bool,
}

impl Evaluator<'_> {
    /// The whole value. A function prints as `<function>`.
    pub fn show(&mut self, value: Handle, budget: &mut Budget) -> Result<String, Stop> {
        self.print(value, budget, TEXT_LIMIT, false)
    }

    /// About `bytes` of the value, with `⊥` for each part that is ⊥ and `…` for what is not known or left out.
    pub fn sketch(&mut self, value: Handle, bytes: usize, budget: &mut Budget) -> String {
        self.print(value, budget, bytes, true).unwrap_or_else(|_| "…".into())
    }

    fn print(
        &mut self,
        value: Handle,
        budget: &mut Budget,
        limit: usize,
        is_lenient: bool,
    ) -> Result<String, Stop> {
        let held = self.machine.roots.len();
        self.machine.roots.push(self.word(value));
        let tasks = vec![Task::Value { is_argument: false }];
        let result = Showing { evaluator: self, budget, out: String::new(), tasks, is_lenient }.run(limit);
        self.machine.roots.truncate(held);
        result
    }
}

impl Showing<'_, '_> {
    fn run(mut self, limit: usize) -> Result<String, Stop> {
        let mut done = 0u64;
        while let Some(task) = self.tasks.pop() {
            done += 1;
            if self.out.len() > limit && !matches!(task, Task::Close) {
                return if self.is_lenient {
                    Ok(self.out + " …")
                } else {
                    Err(Stop::TooLarge(Excess::Text))
                };
            }
            if done.is_multiple_of(8) && !self.budget.spend(1) && !self.is_lenient {
                return Err(Stop::OutOfFuel);
            }
            match task {
                Task::Value { is_argument } => self.value(is_argument)?,
                Task::Elements { start, text, is_argument } => self.elements(start, text, is_argument)?,
                Task::Close => self.out.push(')'),
            }
        }
        Ok(self.out)
    }

    /// Takes the next word and evaluates it, or gives the mark that stands for it.
    fn next(&mut self) -> Result<Result<Word, &'static str>, Stop> {
        let word = self.evaluator.machine.roots.pop().ok_or(Stop::Stuck)?;
        match self.evaluator.machine.force(word, self.budget) {
            Ok(word) => Ok(Ok(word)),
            Err(Stop::Bottom(_)) if self.is_lenient => Ok(Err("⊥")),
            Err(_) if self.is_lenient => Ok(Err("…")),
            Err(stop) => Err(stop),
        }
    }

    fn class(&self, word: Word) -> Option<&Symbol> {
        word.is(Kind::Object).then(|| &self.evaluator.machine.code.tag(word.label()).owner)
    }

    /// Makes the fields of an object the next words, and gives their number.
    fn unpack(&mut self, object: Word) -> usize {
        let machine = &mut self.evaluator.machine;
        let count = machine.code.tag(object.label()).fields as usize;
        machine.roots.extend(machine.heap.words[object.address()..][..count].iter().rev());
        count
    }

    /// The character that the next word is. It is evaluated, and left in its place.
    fn peek_character(&mut self) -> Option<char> {
        let machine = &mut self.evaluator.machine;
        let word = machine.force(*machine.roots.last()?, self.budget).ok()?;
        self.class(word).filter(|class| class.is_prelude("CHAR"))?;
        let machine = &mut self.evaluator.machine;
        let code = machine.force(machine.heap.words[word.address()], self.budget).ok()?;
        char::from_u32(machine.heap.as_number(code)?.try_into().ok()?)
    }

    fn value(&mut self, is_argument: bool) -> Result<(), Stop> {
        self.out.push_str(if is_argument { " " } else { "" });
        let character = self.peek_character();
        let word = match self.next()? {
            Ok(word) => word,
            Err(mark) => {
                self.out.push_str(mark);
                return Ok(());
            }
        };
        match (character, self.evaluator.machine.heap.as_number(word), self.class(word)) {
            (Some(character), ..) => self.out.push_str(&quote_text(&character.to_string(), '\'')),
            (_, Some(number), _) => self.number(&number, is_argument)?,
            (.., Some(class)) if class.is_prelude("LIST") => {
                self.evaluator.machine.roots.push(word);
                self.tasks.push(Task::Elements {
                    start: self.out.len(),
                    text: Some(String::new()),
                    is_argument,
                });
                self.out.push('[');
            }
            (.., Some(_)) => self.object(word, is_argument),
            _ => self.out.push_str("<function>"),
        }
        Ok(())
    }

    fn number(&mut self, number: &BigInt, is_argument: bool) -> Result<(), Stop> {
        // Finding the digits takes quadratic time, and cannot be interrupted.
        let (bits, words) = (number.bits(), number.bits() / 64);
        if bits > NUMBER_BITS || (words > 0 && !self.budget.spend(words * words / 256)) {
            let stop = if bits > NUMBER_BITS { Stop::TooLarge(Excess::Text) } else { Stop::OutOfFuel };
            self.out.push('…');
            return if self.is_lenient { Ok(()) } else { Err(stop) };
        }
        let is_bracketed = is_argument && *number < BigInt::ZERO;
        self.out.push_str(&if is_bracketed { format!("({number})") } else { number.to_string() });
        Ok(())
    }

    fn object(&mut self, word: Word, is_argument: bool) {
        let count = self.unpack(word);
        if is_argument && count > 0 {
            self.out.push('(');
            self.tasks.push(Task::Close);
        }
        self.tasks.extend((0..count).map(|_| Task::Value { is_argument: true }));
        let code = &self.evaluator.machine.code;
        let tag = code.tag(word.label());
        let constructor =
            tag.index.and_then(|index| code.program().class(&tag.owner)?.constructors.get(index as usize));
        let owner = (!tag.owner.is_prelude("BOOL") || constructor.is_none()).then(|| tag.owner.name());
        let names: Vec<_> =
            owner.into_iter().chain(constructor.map(|c| &c.name)).map(|name| quote_name(name)).collect();
        self.out.push_str(&names.join("$"));
    }

    fn elements(&mut self, start: usize, mut text: Option<String>, is_argument: bool) -> Result<(), Stop> {
        let is_first = self.out.len() == start + 1;
        let rest = self.next()?;
        if rest.is_ok_and(|rest| self.unpack(rest) > 0) {
            text = text
                .and_then(|mut text| self.peek_character().map(|character| (text.push(character), text).1));
            self.out.push_str(if is_first { "" } else { ", " });
            self.tasks
                .extend([Task::Elements { start, text, is_argument }, Task::Value { is_argument: false }]);
            return Ok(());
        }
        self.out.push(']');
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            self.out.replace_range(start.., &quote_text(&text, '"'));
        }
        if let Err(mark) = rest {
            self.out.push_str(&format!(" ++ {mark}"));
            if is_argument {
                self.out.insert(start, '(');
                self.out.push(')');
            }
        }
        Ok(())
    }
}
