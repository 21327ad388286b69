//! Numbers for places in the source that stay the same when a definition moves.
//!
//! A definition numbers its own places from 0. The registry maps each block of those numbers to a block of
//! global ones, and keeps it for good, so it grows with the definitions and not with the edits.

use fopl_base::Span;
use fopl_core::{Site, Symbol};
use rustc_hash::FxHashMap;

use crate::database::{lock, with_deep_stack};
use crate::declarations::{Env, Namespace, locate};
use crate::{Database, Place, items};

const BLOCK: u32 = 16;

/// A question is in no file, so its sites spell their spans: this flag, which text, the start and the length.
const IN_QUESTION: u32 = 1 << 31;
const FIELD_BITS: u32 = 15;
const FIELD_MAX: usize = (1 << FIELD_BITS) - 1;

type Block = (Symbol, Namespace, u32);

#[derive(Default)]
pub(crate) struct SiteRegistry {
    blocks: Vec<Block>,
    numbers: FxHashMap<Block, u32>,
}

/// How the places of one elaboration are numbered.
#[derive(Clone)]
pub(crate) enum Numbering {
    /// Every site is no place.
    Nowhere,
    /// From 1, for use with [`Sites::spans`] alone.
    Private,
    Definition(Symbol, Namespace),
    /// The second text starts at this offset.
    Question(usize),
}

pub(crate) struct Sites {
    pub numbering: Numbering,
    pub spans: Vec<Span>,
}

impl Sites {
    pub fn add(&mut self, db: &Database, span: Span) -> Site {
        let ordinal = self.spans.len() as u32;
        self.spans.push(span.clone());
        Site(match &self.numbering {
            Numbering::Nowhere => 0,
            Numbering::Private => ordinal + 1,
            Numbering::Definition(symbol, namespace) => {
                let SiteRegistry { blocks, numbers } = &mut *lock(&db.shared.sites);
                let number = numbers.entry((symbol.clone(), *namespace, ordinal / BLOCK)).or_insert_with_key(
                    |block| {
                        blocks.push(block.clone());
                        blocks.len() as u32
                    },
                );
                *number * BLOCK + ordinal % BLOCK
            }
            Numbering::Question(second) => {
                let (text, start) =
                    span.start.checked_sub(*second).map_or((0, span.start), |start| (1, start));
                let fields = (text << FIELD_BITS | start) << FIELD_BITS | span.len().min(FIELD_MAX);
                if start > FIELD_MAX { 0 } else { IN_QUESTION | fields as u32 }
            }
        })
    }
}

impl Database {
    /// Where a site of a statement, a definition or a question is now.
    pub fn place(&self, Site(site): Site) -> Option<Place> {
        if site & IN_QUESTION != 0 {
            let field = |index: u32| (site & !IN_QUESTION) as usize >> (index * FIELD_BITS) & FIELD_MAX;
            return Some(Place::Question(field(2), field(1)..field(1) + field(0)));
        }
        let (symbol, namespace, block) =
            lock(&self.shared.sites).blocks.get((site / BLOCK).checked_sub(1)? as usize)?.clone();
        with_deep_stack(|| {
            let def = Env::global(self).find(&symbol, namespace)?;
            let ordinal = (block * BLOCK + site % BLOCK) as usize;
            // The first site of a statement is its name, which an heir's text does not have.
            if ordinal == 0 && namespace == Namespace::Statements && def.is_copy(self) {
                let (file, span) = crate::declarations::inherit_clause(self, def)?;
                return Some(Place::File(file, span));
            }
            let span = items::core(self, def).spans.get(ordinal)?;
            let start = usize::from(locate(self, def)?.text_range().start());
            Some(Place::File(def.file(self), start + span.start..start + span.end))
        })
    }
}
