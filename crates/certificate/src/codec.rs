//! How plain data becomes tokens, and the two macros that give a type its form in both directions.

use std::sync::Arc;

use fopl_core::{BigInt, Hint, Local, Name, Symbol, Term, grow_stack};
use fopl_kernel::FactId;

use crate::reader::{Read, Reader};
use crate::writer::Writer;

/// The longest number. Reading one takes time that grows with the square of its length.
const DIGITS: usize = 1_000_000;

pub(crate) trait Code: Sized {
    fn write(&self, writer: &mut Writer);
    fn read(reader: &mut Reader<'_>) -> Read<Self>;
}

/// A struct is its fields in order. Those after `;` are not stored, and are read as their defaults.
macro_rules! record {
    ($type:ident { $($field:ident),* $(; $($omitted:ident),*)? }) => {
        impl Code for $type {
            fn write(&self, writer: &mut Writer) {
                $(self.$field.write(writer);)*
            }

            fn read(reader: &mut Reader<'_>) -> Read<Self> {
                Ok(Self { $($field: Code::read(reader)?,)* $($($omitted: Default::default(),)*)? })
            }
        }
    };
}

/// An enum is the word for its variant, then that variant's fields in order.
macro_rules! choice {
    ($type:ident, $wanted:literal, { $($word:literal => $variant:ident $(($($part:ident),*))? $({$($field:ident),*})?,)* }) => {
        impl Code for $type {
            fn write(&self, writer: &mut Writer) {
                match self {
                    $(Self::$variant $(($($part),*))? $({$($field),*})? => {
                        writer.word($word);
                        $($($part.write(writer);)*)?
                        $($($field.write(writer);)*)?
                    })*
                }
            }

            fn read(reader: &mut Reader<'_>) -> Read<Self> {
                $(if reader.eat($word) {
                    $($(let $part = Code::read(reader)?;)*)?
                    $($(let $field = Code::read(reader)?;)*)?
                    return Ok(Self::$variant $(($($part),*))? $({$($field),*})?);
                })*
                Err(reader.unexpected($wanted))
            }
        }
    };
}

pub(crate) use {choice, record};

/// A type with its own way to be written and read.
macro_rules! token {
    ($([$($generic:ident),*] $type:ty: $write:expr, $read:expr;)*) => {$(
        impl<$($generic: Code),*> Code for $type {
            fn write(&self, writer: &mut Writer) {
                let write: fn(&Self, &mut Writer) = $write;
                write(self, writer);
            }

            fn read(reader: &mut Reader<'_>) -> Read<Self> {
                let read: fn(&mut Reader<'_>) -> Read<Self> = $read;
                read(reader)
            }
        }
    )*};
}

token! {
    [] bool: |it, w| w.word(it), |r| r.parse("`true` or `false`");
    [] u32: |it, w| w.word(it), |r| r.parse("an index");
    [] usize: |it, w| w.word(it), |r| r.parse::<u32>("an index").map(|index| index as usize);
    [] BigInt: |it, w| w.word(it), |r| r.word("a number", |_, it| (it.len() <= DIGITS).then(|| it.parse().ok())?);
    [] FactId: |it, w| w.word(it.0), |r| u32::read(r).map(FactId);
    [] Name: |it, w| w.string(it), |r| r.string().map(Name::from);
    [] Hint: |it, w| w.string(&it.0), |r| Name::read(r).map(Hint);
    [] Symbol: |it, w| w.symbol(it), |r| r.symbol();
    [] Local: |it, w| w.variable(it), |r| r.variable();
    [] Term: |it, w| w.term(it), |r| r.term();
    [T] Box<T>: |it, w| grow_stack(|| T::write(it, w)), |r| r.nested(T::read).map(Box::new);
    [T] Arc<T>: |it, w| T::write(it, w), |r| T::read(r).map(Arc::new);
    [T] Vec<T>: |it, w| grow_stack(|| w.list(it)), |r| r.list();
    [T] Box<[T]>: |it, w| w.list(it), |r| r.list().map(Box::from);
    [T] Arc<[T]>: |it, w| w.list(it.iter()), |r| r.list().map(Arc::from);
}

impl<T: Code> Code for Option<T> {
    fn write(&self, writer: &mut Writer) {
        match self {
            Some(item) => item.write(writer),
            None => writer.word("-"),
        }
    }

    fn read(reader: &mut Reader<'_>) -> Read<Self> {
        if reader.eat("-") { Ok(None) } else { T::read(reader).map(Some) }
    }
}

impl<A: Code, B: Code> Code for (A, B) {
    fn write(&self, writer: &mut Writer) {
        self.0.write(writer);
        self.1.write(writer);
    }

    fn read(reader: &mut Reader<'_>) -> Read<Self> {
        Ok((A::read(reader)?, B::read(reader)?))
    }
}
