//! The heap, and its copying collector (Cheney, 1970).

use fopl_core::BigInt;

use super::word::{Kind, Word};
use crate::code::Tag;

#[derive(Default)]
pub(crate) struct Heap {
    pub words: Vec<Word>,
    bigs: Vec<BigInt>,
    big_words: usize,
    /// The space that the last collection left, kept to save the system from clearing new pages.
    spare: Vec<Word>,
}

impl Heap {
    pub fn clear(&mut self) {
        self.words.clear();
        self.bigs.clear();
        self.big_words = 0;
    }

    /// The number of words in use.
    pub fn size(&self) -> usize {
        self.words.len() + self.big_words
    }

    pub fn number(&mut self, value: BigInt) -> Word {
        (&value).try_into().ok().and_then(Word::small).unwrap_or_else(|| {
            self.big_words += value.bits() as usize / 64 + 8;
            self.bigs.push(value);
            Word::new(Kind::Big, self.bigs.len() - 1, 0)
        })
    }

    pub fn as_number(&self, word: Word) -> Option<BigInt> {
        match word.kind() {
            Kind::Small => Some(word.integer().into()),
            Kind::Big => Some(self.bigs[word.address()].clone()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn object(&mut self, tag: u32, fields: impl ExactSizeIterator<Item = Word>) -> Word {
        let address = if fields.len() == 0 { 0 } else { self.words.len() };
        self.words.extend(fields);
        Word::new(Kind::Object, address, tag)
    }

    /// A thunk or a closure.
    #[inline(always)]
    pub fn suspend(&mut self, kind: Kind, routine: u32, args: impl ExactSizeIterator<Item = Word>) -> Word {
        let address = self.words.len();
        self.words.push(Word::new(Kind::Header, args.len(), routine));
        self.words.extend(args);
        Word::new(kind, address, 0)
    }

    /// The value of a thunk that has one. Any other word is returned as it is.
    #[inline(always)]
    pub fn follow(&self, word: Word) -> Word {
        if word.is(Kind::Thunk) && self.words[word.address()].is_value() {
            self.words[word.address()]
        } else {
            word
        }
    }

    /// Keeps only what `roots` reach, and updates them.
    pub fn collect<'r>(&mut self, tags: &[Tag], roots: impl Iterator<Item = &'r mut Word>) {
        let old = std::mem::replace(&mut self.words, std::mem::take(&mut self.spare));
        let old_bigs = std::mem::take(&mut self.bigs);
        self.clear();
        let mut copier = Copier { moved_bigs: vec![None; old_bigs.len()], old, old_bigs, tags, new: self };
        for root in roots {
            *root = copier.copy(*root);
        }
        let mut scanned = 0;
        while let Some(&word) = copier.new.words.get(scanned) {
            copier.new.words[scanned] = copier.copy(word);
            scanned += 1;
        }
        self.spare = copier.old;
    }
}

struct Copier<'a> {
    old: Vec<Word>,
    old_bigs: Vec<BigInt>,
    moved_bigs: Vec<Option<Word>>,
    tags: &'a [Tag],
    new: &'a mut Heap,
}

impl Copier<'_> {
    #[inline(always)]
    fn shortcut(&self, word: Word) -> Word {
        let is_evaluated = word.is(Kind::Thunk) && self.old[word.address()].is_value();
        if is_evaluated { self.old[word.address()] } else { word }
    }

    /// How many words the pointer covers, or 0 for a word that is no pointer.
    #[inline(always)]
    fn size(&self, word: Word) -> usize {
        match word.kind() {
            Kind::Object => self.tags[word.label() as usize].size as usize,
            Kind::Thunk | Kind::Closure if self.old[word.address()].is(Kind::Header) => {
                1 + self.old[word.address()].address()
            }
            Kind::Thunk | Kind::Closure => 1,
            _ => 0,
        }
    }

    #[inline(always)]
    fn copy(&mut self, word: Word) -> Word {
        let word = self.shortcut(word);
        if word.is(Kind::Big) {
            let (new, old) = (&mut *self.new, &mut self.old_bigs[word.address()]);
            return *self.moved_bigs[word.address()].get_or_insert_with(|| new.number(std::mem::take(old)));
        }
        let (mut next, mut size) = (word, self.size(word));
        if size == 0 {
            return word;
        }
        // Following last fields at once keeps the cells of a list next to each other, and so in the cache.
        while size > 0 && !self.old[next.address()].is(Kind::Moved) {
            let (address, moved) = (next.address(), Word::new(Kind::Moved, self.new.words.len(), 0));
            for part in &self.old[address..address + size] {
                self.new.words.push(*part);
            }
            let last = self.old[address + size - 1];
            self.old[address] = moved;
            next = self.shortcut(last);
            size = self.size(next);
        }
        Word::new(word.kind(), self.old[word.address()].address(), word.label())
    }
}
