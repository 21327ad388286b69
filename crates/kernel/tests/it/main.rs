//! Each rule of the kernel, with a proof that it accepts and a forged twin that one side condition stops.

mod arithmetic;
mod definitions;
mod goals;
mod library;
mod limits;
mod notation;
mod paradoxes;
mod rewriting;
mod statements;
mod twins;
