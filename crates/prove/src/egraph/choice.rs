//! Which of the paper's rules a proof may use.

use std::fmt;
use std::str::FromStr;

/// E1–E19 and their primed forms, as the kernel names them.
const NAMES: [&str; 27] = [
    "E1", "E2", "E3", "E4", "E5", "E6", "E7", "E8", "E8'", "E9", "E10", "E10'", "E11", "E11'", "E12", "E12'",
    "E13", "E13'", "E14", "E15", "E15'", "E16", "E16'", "E17", "E17'", "E18", "E19",
];

const ALWAYS_ON: [&str; 7] = ["E1", "E2", "E3", "E4", "E5", "E12", "E12'"];

/// A choice among E1–E19. It parses from `paper` or a list such as `E7,E8'`. E1–E5, E12, E12′ and congruence
/// are always on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PaperRules {
    /// In the user's order, which decides between rules that do the same.
    named: Vec<&'static str>,
    all: bool,
}

impl PaperRules {
    pub fn all() -> Self {
        Self { named: Vec::new(), all: true }
    }

    /// Whether a proof may use the rule that the kernel calls `name`.
    pub fn allows(&self, name: &str) -> bool {
        self.named.contains(&name) || if self.all { NAMES.contains(&name) } else { ALWAYS_ON.contains(&name) }
    }

    /// Lower for a rule that should be tried sooner.
    pub(super) fn preference(&self, name: &str) -> usize {
        self.named.iter().position(|named| *named == name).unwrap_or(usize::MAX)
    }
}

/// A name that is not one of the paper's rules of equality.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownRule(String);

impl UnknownRule {
    /// What to write in its place.
    pub fn hint(&self) -> String {
        let digits: String = self.0.chars().filter(char::is_ascii_digit).collect();
        let number = format!("E{}", digits.trim_start_matches('0'));
        let forms: Vec<&str> =
            NAMES.into_iter().filter(|name| name.trim_end_matches('\'') == number).collect();
        let is_one_name = self.0.chars().all(|c| "Ee_'′’".contains(c) || c.is_ascii_digit());
        if is_one_name && !forms.is_empty() {
            return format!("did you mean `{}`?", forms.join("` or `"));
        }
        let primed: Vec<&str> = NAMES.into_iter().filter(|name| name.ends_with('\'')).collect();
        format!("write `paper`, or names with commas between them: E1 to E19, {}", primed.join(", "))
    }
}

impl fmt::Display for UnknownRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_str() {
            "" => write!(f, "no rule is named; {}", self.hint()),
            name => write!(f, "there is no rule `{name}`; {}", self.hint()),
        }
    }
}

impl std::error::Error for UnknownRule {}

impl FromStr for PaperRules {
    type Err = UnknownRule;

    fn from_str(text: &str) -> Result<Self, UnknownRule> {
        let mut words =
            text.split(|c: char| c == ',' || c.is_whitespace()).filter(|w| !w.is_empty()).peekable();
        words.peek().ok_or(UnknownRule(String::new()))?;
        let mut chosen = Self { named: Vec::new(), all: false };
        for word in words {
            let spelled = word.replace(['′', '’'], "'");
            match NAMES.into_iter().find(|name| name.eq_ignore_ascii_case(&spelled)) {
                Some(name) => chosen.named.push(name),
                None if word.eq_ignore_ascii_case("paper") => chosen.all = true,
                None => return Err(UnknownRule(word.to_owned())),
            }
        }
        Ok(chosen)
    }
}
