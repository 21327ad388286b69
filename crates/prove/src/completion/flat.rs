//! First-order terms as flat arrays in prefix order, with matching and unification.

/// The most cells that a term may have.
pub const SIZE_LIMIT: usize = (1 << 12) - 1;
pub const SYMBOL_LIMIT: usize = 1 << 13;
pub const SORT_LIMIT: usize = 1 << 6;
/// The most variables that an equation may have. An overlap of two has twice as many.
pub const VARIABLE_LIMIT: usize = 32;
pub const SLOTS: usize = 2 * VARIABLE_LIMIT;

/// The top of a subterm. From the highest bit: whether it is a variable, its number, its sort, and its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(u32);

pub type Flat = Vec<Cell>;

impl Cell {
    /// A constant, until it is [`Cell::resized`].
    pub fn symbol(number: usize, sort: usize) -> Self {
        Self((number << 18 | sort << 12 | 1) as u32)
    }

    pub fn variable(number: usize, sort: usize) -> Self {
        Self(Self::symbol(number, sort).0 | 1 << 31)
    }

    pub fn is_variable(self) -> bool {
        self.0 >> 31 == 1
    }

    pub fn number(self) -> usize {
        (self.0 >> 18) as usize % SYMBOL_LIMIT
    }

    /// A variable's number.
    pub fn slot(self) -> usize {
        self.number() % SLOTS
    }

    pub fn sort(self) -> usize {
        (self.0 >> 12) as usize % SORT_LIMIT
    }

    pub fn size(self) -> usize {
        self.0 as usize & SIZE_LIMIT
    }

    pub fn resized(self, size: usize) -> Self {
        Self(self.0 & !(SIZE_LIMIT as u32) | size as u32)
    }

    pub fn has_head_of(self, other: Self) -> bool {
        self.0 >> 12 == other.0 >> 12
    }
}

pub fn subterm(term: &[Cell], position: usize) -> &[Cell] {
    &term[position..position + term[position].size()]
}

pub fn arguments(term: &[Cell]) -> impl Iterator<Item = &[Cell]> {
    let mut rest = &term[1..];
    std::iter::from_fn(move || {
        let (first, others) = rest.split_at(rest.first()?.size());
        rest = others;
        Some(first)
    })
}

pub fn application(head: Cell, args: &[&[Cell]]) -> Flat {
    let mut term = [&[head][..], &args.concat()].concat();
    term[0] = head.resized(term.len());
    term
}

/// Puts `new` for the subterm at `position`. The result must be within [`SIZE_LIMIT`].
pub fn replace(term: &mut Flat, position: usize, new: &[Cell]) {
    let old = term[position].size();
    if old == new.len() {
        return term[position..position + old].copy_from_slice(new);
    }
    for (at, cell) in term[..position].iter_mut().enumerate() {
        if at + cell.size() > position {
            *cell = cell.resized(cell.size() + new.len() - old);
        }
    }
    term.splice(position..position + old, new.iter().copied());
}

/// The set of a term's variables.
pub fn variables(term: &[Cell]) -> u64 {
    term.iter().filter(|cell| cell.is_variable()).fold(0, |set, cell| set | 1 << cell.slot())
}

/// Numbers the variables in the order in which they first occur.
pub fn renumbered(left: &[Cell], right: &[Cell]) -> [Flat; 2] {
    let mut seen = Vec::new();
    let mut rename = |&cell: &Cell| {
        if !cell.is_variable() {
            return cell;
        }
        seen.extend((!seen.contains(&cell)).then_some(cell));
        Cell::variable(seen.iter().take_while(|&&old| old != cell).count(), cell.sort())
    };
    [left, right].map(|side| side.iter().map(&mut rename).collect())
}

/// Appends `pattern` with `value` for each variable, unless `out` would grow past `limit`.
pub fn instantiate<'v>(
    pattern: &[Cell],
    value: &impl Fn(Cell) -> &'v [Cell],
    out: &mut Flat,
    limit: usize,
) -> Option<()> {
    let start = out.len();
    if pattern[0].is_variable() {
        out.extend_from_slice(value(pattern[0]));
    } else {
        out.push(pattern[0]);
        arguments(pattern).try_for_each(|arg| instantiate(arg, value, out, limit))?;
        out[start] = pattern[0].resized(out.len() - start);
    }
    (out.len() <= limit).then_some(())
}

/// Values for the variables of one or more patterns.
#[derive(Clone)]
pub struct Matcher<'t> {
    pub bound: u32,
    pub values: [&'t [Cell]; VARIABLE_LIMIT],
}

impl<'t> Matcher<'t> {
    pub fn new() -> Self {
        Self { bound: 0, values: [&[]; VARIABLE_LIMIT] }
    }

    pub fn get(&self, variable: Cell) -> Option<&'t [Cell]> {
        let slot = variable.number() % VARIABLE_LIMIT;
        (self.bound >> slot & 1 == 1).then(|| self.values[slot])
    }

    /// Gives a variable a value, or compares it with the one that it has.
    #[inline]
    pub fn bind(&mut self, variable: Cell, value: &'t [Cell]) -> bool {
        if let Some(old) = self.get(variable) {
            return old == value;
        }
        let slot = variable.number() % VARIABLE_LIMIT;
        self.values[slot] = value;
        self.bound |= 1 << slot;
        variable.sort() == value[0].sort()
    }

    /// Extends the values so that `pattern` becomes `term`.
    pub fn matches(&mut self, pattern: &[Cell], term: &'t [Cell]) -> bool {
        let mut position = 0;
        pattern.len() <= term.len()
            && pattern.iter().all(|&cell| {
                let here = subterm(term, position);
                position += if cell.is_variable() { here.len() } else { 1 };
                if cell.is_variable() { self.bind(cell, here) } else { cell.has_head_of(here[0]) }
            })
    }

    pub fn values(&self) -> impl Iterator<Item = &'t [Cell]> {
        (0..VARIABLE_LIMIT).filter(|slot| self.bound >> slot & 1 == 1).map(|slot| self.values[slot])
    }
}

/// A term, and what to add to the numbers of its variables to keep them apart from another's.
pub type Shifted<'t> = (&'t [Cell], usize);

pub struct Unifier<'t> {
    bound: u64,
    values: [Shifted<'t>; SLOTS],
    /// Bounds the work on values that are exponential as trees.
    effort: usize,
}

impl<'t> Unifier<'t> {
    pub fn new() -> Self {
        Self { bound: 0, values: [(&[], 0); SLOTS], effort: 0 }
    }

    /// Starts afresh, and finds the most general unifier.
    pub fn solve(&mut self, a: Shifted<'t>, b: Shifted<'t>) -> bool {
        (self.bound, self.effort) = (0, SIZE_LIMIT);
        self.unify(a, b)
    }

    fn value(&self, variable: Cell, shift: usize) -> Option<Shifted<'t>> {
        let slot = (variable.number() + shift) % SLOTS;
        (variable.is_variable() && self.bound >> slot & 1 == 1).then(|| self.values[slot])
    }

    fn resolve(&self, mut term: Shifted<'t>) -> Shifted<'t> {
        while let Some(value) = self.value(term.0[0], term.1) {
            term = value;
        }
        term
    }

    fn unify(&mut self, a: Shifted<'t>, b: Shifted<'t>) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        let ((variable, shift), value) = if b.0[0].is_variable() { (b, a) } else { (a, b) };
        if !variable[0].is_variable() {
            return self.has_effort()
                && a.0[0].has_head_of(b.0[0])
                && arguments(a.0).zip(arguments(b.0)).all(|(x, y)| self.unify((x, a.1), (y, b.1)));
        }
        let slot = variable[0].number() + shift;
        if value.0[0].is_variable() && value.0[0].number() + value.1 == slot {
            return true;
        }
        let fits = variable[0].sort() == value.0[0].sort() && !self.may_occur(slot, value);
        self.values[slot] = value;
        self.bound |= 1 << slot;
        fits
    }

    fn has_effort(&mut self) -> bool {
        self.effort = self.effort.saturating_sub(1);
        self.effort > 0
    }

    fn may_occur(&mut self, slot: usize, (term, shift): Shifted<'t>) -> bool {
        term.iter().filter(|cell| cell.is_variable()).any(|&cell| match self.value(cell, shift) {
            Some(value) => !self.has_effort() || self.may_occur(slot, value),
            None => cell.number() + shift == slot,
        })
    }

    /// The values of the variables, in which other variables may have values in turn.
    pub fn values(&self) -> impl Iterator<Item = &'t [Cell]> {
        (0..SLOTS).filter(|slot| self.bound >> slot & 1 == 1).map(|slot| self.values[slot].0)
    }

    /// Appends the instance of a term, unless `out` would grow past `limit`.
    pub fn apply(&self, term: Shifted<'t>, out: &mut Flat, limit: usize) -> Option<()> {
        let ((term, shift), start) = (self.resolve(term), out.len());
        if start >= limit {
            return None;
        }
        if term[0].is_variable() {
            out.push(Cell::variable(term[0].number() + shift, term[0].sort()));
        } else {
            out.push(term[0]);
            arguments(term).try_for_each(|arg| self.apply((arg, shift), out, limit))?;
            out[start] = term[0].resized(out.len() - start);
        }
        Some(())
    }
}

/// Which argument leads from the top of `term` towards `position`, and where that argument starts.
pub fn descend(term: &[Cell], position: usize) -> (usize, usize) {
    let (mut index, mut start) = (0, 1);
    while start + term[start].size() <= position {
        start += term[start].size();
        index += 1;
    }
    (index, start)
}

/// Where the subterm at `position` of a pattern is in one of its instances.
pub fn position_in_instance(pattern: &[Cell], position: usize, instance: &[Cell]) -> usize {
    pattern[..position]
        .iter()
        .fold(0, |at, cell| at + if cell.is_variable() { instance[at].size() } else { 1 })
}
