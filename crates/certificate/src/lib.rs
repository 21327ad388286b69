//! Proofs as text that the kernel alone replays. `docs/certificates.md` gives the format.
//!
//! Nothing here is trusted to be right about proofs: whatever is read goes through the kernel. [`verify`] is
//! trusted only to hand back the very definitions and statements that the kernel saw.
//!
//! A certificate is self-contained. A [`fragment`] leans on a kernel that the reader already has.

mod codec;
mod digest;
mod envelope;
pub mod fragment;
mod grammar;
mod reader;
mod refusal;
mod whole;
mod writer;

pub use digest::{Digest, Key};
pub use envelope::{VERSION, seal};
pub use refusal::Refusal;
pub use whole::{Verified, verify, write};
