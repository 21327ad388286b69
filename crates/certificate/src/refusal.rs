//! Why a text is not accepted.

use std::fmt;

use fopl_core::Symbol;
use fopl_kernel::Rejection;

/// Why a certificate is refused.
#[derive(Clone, Debug)]
pub enum Refusal {
    NotACertificate,
    /// It is in this version of the format, which is later than [`crate::VERSION`].
    Newer(u64),
    /// It lacks its last line.
    Truncated,
    /// The checksum does not match.
    Altered,
    /// Lines count from 1.
    Malformed {
        line: usize,
        problem: String,
    },
    /// The kernel refused the definitions.
    Definitions(Rejection),
    /// The kernel refused this theorem or assumption.
    Theorem(Symbol, Rejection),
}

impl Refusal {
    /// What the user can do about it.
    pub fn hint(&self) -> &'static str {
        match self {
            Self::NotACertificate => "`fopl check --certificate FILE` writes one",
            Self::Newer(_) => "a later version of fopl wrote it; upgrade to verify it",
            Self::Truncated | Self::Altered => "copy it again, or write it afresh with `--certificate`",
            Self::Malformed { .. } | Self::Definitions(_) | Self::Theorem(..) => {
                "its checksum is right, so it was made this way; trust none of its statements"
            }
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACertificate => f.write_str("it is not a fopl certificate"),
            Self::Newer(version) => {
                write!(
                    f,
                    "it is in version {version} of the format, newer than this fopl's {}",
                    crate::VERSION
                )
            }
            Self::Truncated => f.write_str("it is truncated: the checksum at its end is missing"),
            Self::Altered => f.write_str("it has been altered: its checksum does not match"),
            Self::Malformed { line, problem } => write!(f, "line {line} is malformed: {problem}"),
            Self::Definitions(rejection) => write!(f, "the kernel rejects a definition: {rejection}"),
            Self::Theorem(name, rejection) => write!(f, "the kernel rejects `{name}`: {rejection}"),
        }
    }
}

impl std::error::Error for Refusal {}
