//! Hash-consed values, so that comparing and memoising cost one word each.

/// A value in a [`Lab`](super::Lab). Two that hold no function are equal exactly when the values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

/// Rows of values under a key, each stored once and with one word of payload.
#[derive(Default)]
pub(super) struct Table {
    /// Each row is its key, its length, its payload and its values.
    words: Vec<Value>,
    /// Open addressing: the hash and one more than the start of a row.
    buckets: Vec<(u32, u32)>,
    rows: usize,
}

const ROW_HEADER: usize = 3;

fn hash(key: u32, values: &[Value]) -> u32 {
    let mix =
        |state: u64, word: u32| (state.rotate_left(23) ^ u64::from(word)).wrapping_mul(0xf135_7aea_2e62_a9c5);
    (values.iter().fold(mix(0, key), |state, value| mix(state, value.0)) >> 32) as u32
}

impl Table {
    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn clear(&mut self) {
        if self.rows > 0 {
            // Shrinking keeps the next clearing as cheap as the filling before it.
            self.buckets.truncate((4 * self.rows).next_power_of_two());
            self.buckets.fill((0, 0));
            self.words.clear();
            self.rows = 0;
        }
    }

    fn values(&self, row: usize) -> &[Value] {
        &self.words[row + ROW_HEADER..][..self.words[row + 1].0 as usize]
    }

    #[inline]
    fn find(&self, key: u32, values: &[Value]) -> Option<usize> {
        let (hash, mask) = (hash(key, values), self.buckets.len().checked_sub(1)?);
        let mut bucket = hash as usize & mask;
        loop {
            let (other, start) = self.buckets[bucket];
            let row = (start as usize).checked_sub(1)?;
            if other == hash && self.words[row].0 == key && self.values(row).iter().eq(values) {
                return Some(row);
            }
            bucket = (bucket + 1) & mask;
        }
    }

    #[inline]
    pub fn get(&self, key: u32, values: &[Value]) -> Option<Value> {
        self.find(key, values).map(|row| self.words[row + 2])
    }

    /// Adds a row that is not there yet, and gives its start.
    pub fn insert(&mut self, key: u32, values: &[Value], payload: Value) -> usize {
        if 2 * (self.rows + 1) > self.buckets.len() {
            let larger = vec![(0, 0); (2 * self.buckets.len()).max(64)];
            for entry in std::mem::replace(&mut self.buckets, larger).into_iter().filter(|entry| entry.1 != 0)
            {
                self.place(entry);
            }
        }
        let row = self.words.len();
        self.words.extend([Value(key), Value(values.len() as u32), payload]);
        self.words.extend_from_slice(values);
        self.place((hash(key, values), row as u32 + 1));
        self.rows += 1;
        row
    }

    fn place(&mut self, entry: (u32, u32)) {
        let mask = self.buckets.len() - 1;
        let mut bucket = entry.0 as usize & mask;
        while self.buckets[bucket].1 != 0 {
            bucket = (bucket + 1) & mask;
        }
        self.buckets[bucket] = entry;
    }
}

/// What a value is. Each comment gives its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Node {
    /// `[fields…, types…]`, with its tag.
    Object(u32),
    /// `[arguments so far…]`, with its function.
    Closure(u32),
    /// `[seed]`: a pseudo-random function, with its type. Its seed is odd if it is constant.
    Oracle(u32),
    /// `[function, argument, result]`: a function that is changed at one argument.
    Patch,
    /// `[number]`: an element of an abstract type. With no number, the type itself.
    Opaque(u32),
    /// `[high, middle, low]`: the bits of a number that is too wide for a [`Value`].
    Wide,
    /// A number, ⊥ or a computation that was given up.
    Atom,
}

/// What a value holds anywhere inside it.
pub(crate) mod holds {
    pub const BOTTOM: u32 = 1;
    pub const UNKNOWN: u32 = 2;
    pub const FUNCTION: u32 = 4;
}

impl Value {
    pub(crate) const BOTTOM: Self = Self(0);
    /// The result of a computation that was given up.
    pub(crate) const UNKNOWN: Self = Self(2);
    const FIRST_ROW: u32 = 4;

    pub(crate) fn small(number: i32) -> Self {
        Self((number << 1 | 1) as u32)
    }

    pub(crate) fn is_undefined(self) -> bool {
        self == Self::BOTTOM || self == Self::UNKNOWN
    }

    pub(crate) fn bits(self) -> u64 {
        self.0.into()
    }

    fn row(self) -> Option<usize> {
        (self.0 & 1 == 0 && self.0 >= Self::FIRST_ROW).then(|| (self.0 - Self::FIRST_ROW) as usize / 2)
    }
}

#[derive(Default)]
pub(crate) struct Store(Table);

impl Store {
    /// The number of words in use.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn make(&mut self, node: Node, parts: &[Value]) -> Value {
        let (key, own) = match node {
            Node::Object(tag) => (tag << 3, 0),
            Node::Closure(function) => (function << 3 | 1, holds::FUNCTION),
            Node::Oracle(ty) => (ty << 3 | 2, holds::FUNCTION),
            Node::Patch => (3, holds::FUNCTION),
            Node::Opaque(ty) => (ty << 3 | 4, 0),
            Node::Wide | Node::Atom => (5, 0),
        };
        let row = self.0.find(key, parts).unwrap_or_else(|| {
            let inside = parts.iter().fold(0, |inside, part| inside | self.holds(*part));
            // A ⊥ that a closure has captured is no part of the function's value.
            let visible = if own == 0 { inside } else { own | inside & holds::UNKNOWN };
            self.0.insert(key, parts, Value(visible))
        });
        Value(2 * row as u32 + Value::FIRST_ROW)
    }

    #[inline]
    pub fn node(&self, value: Value) -> Node {
        let Some(row) = value.row() else { return Node::Atom };
        let key = self.0.words[row].0;
        match key & 7 {
            0 => Node::Object(key >> 3),
            1 => Node::Closure(key >> 3),
            2 => Node::Oracle(key >> 3),
            3 => Node::Patch,
            4 => Node::Opaque(key >> 3),
            _ => Node::Wide,
        }
    }

    #[inline]
    pub fn parts(&self, value: Value) -> &[Value] {
        value.row().map_or(&[], |row| self.0.values(row))
    }

    /// The bits of [`holds`] that apply.
    #[inline]
    pub fn holds(&self, value: Value) -> u32 {
        match value {
            Value::BOTTOM => holds::BOTTOM,
            Value::UNKNOWN => holds::UNKNOWN,
            _ => value.row().map_or(0, |row| self.0.words[row + 2].0),
        }
    }

    #[inline]
    pub fn number(&mut self, number: i64) -> Value {
        if number << 33 >> 33 == number {
            return Value::small(number as i32);
        }
        let pieces = [number >> 48, number >> 24 & 0xff_ffff, number & 0xff_ffff];
        self.make(Node::Wide, &pieces.map(|piece| Value::small(piece as i32)))
    }

    #[inline]
    pub fn as_number(&self, value: Value) -> Option<i64> {
        let small = |value: Value| i64::from(value.0 as i32 >> 1);
        if value.0 & 1 == 1 {
            return Some(small(value));
        }
        (self.node(value) == Node::Wide)
            .then(|| self.parts(value).iter().fold(0, |high, low| high << 24 | small(*low)))
    }
}
