//! Random expressions without recursion, and random instances of the paper's rules, as FOPL text.

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Bool,
}

/// What an expression must be.
#[derive(Clone, Copy)]
struct Demand {
    pure: bool,
    total: bool,
}

const ANY: Demand = Demand { pure: false, total: false };
const PURE: Demand = Demand { pure: true, total: false };

/// An identifier in scope.
#[derive(Clone, Copy)]
struct Name {
    name: &'static str,
    /// What is written for it: a hole, if a rule will substitute for it.
    text: &'static str,
    ty: Type,
    is_var: bool,
    total: bool,
}

const fn name(name: &'static str, ty: Type, is_var: bool) -> Name {
    Name { name, text: name, ty, is_var, total: true }
}

/// Nothing binds `b` or `q`, so an expression over these alone can be moved without capture.
const GLOBALS: [Name; 6] = [
    name("b", Type::Int, false),
    name("q", Type::Bool, false),
    name("a", Type::Int, false),
    name("p", Type::Bool, false),
    name("v", Type::Int, true),
    name("w", Type::Int, true),
];

const VALUES: [Name; 4] = [
    name("x", Type::Int, false),
    name("y", Type::Int, false),
    name("a", Type::Int, false),
    name("p", Type::Bool, false),
];
const OBJECTS: [Name; 3] =
    [name("v", Type::Int, true), name("w", Type::Int, true), name("u", Type::Int, true)];
const HOLE: &str = "#";

/// Each rule with an instance of its own, and the others that the instance needs.
pub const RULES: [&str; 20] = [
    "E4",
    "E5",
    "E6",
    "E7",
    "E8",
    "E8'",
    "E9",
    "E10",
    "E10'",
    "E11,E10,E8'",
    "E11',E10',E6",
    "E13",
    "E13'",
    "E14",
    "E15'",
    "E16'",
    "E17",
    "E17'",
    "E18",
    "E19",
];

/// Whether an instance meets the corrected side conditions, or only those that the paper prints.
#[derive(Clone, Copy, PartialEq)]
pub enum Conditions {
    Corrected,
    AsPrinted,
}

/// Reads its choices from bytes. When they run out it takes the simplest.
pub struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    scope: Vec<Name>,
}

impl<'a> Generator<'a> {
    pub fn new(choices: &'a [u8]) -> Self {
        Self { choices: choices.iter(), scope: GLOBALS.to_vec() }
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(*self.choices.next().unwrap_or(&0)) % options.len()]
    }

    pub fn any(&mut self, ty: Type, depth: u32) -> String {
        self.expression(ty, depth, ANY)
    }

    /// Runs `make` in a scope that `change` has altered.
    fn within(
        &mut self,
        change: impl FnOnce(&mut Vec<Name>),
        make: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let outer = self.scope.clone();
        change(&mut self.scope);
        let text = make(self);
        self.scope = outer;
        text
    }

    fn under(&mut self, bound: &[Name], make: impl FnOnce(&mut Self) -> String) -> String {
        let bind = |scope: &mut Vec<Name>| {
            scope.retain(|old| bound.iter().all(|new| new.name != old.name));
            scope.extend(bound);
        };
        self.within(bind, make)
    }

    fn without(&mut self, hidden: &[Name], ty: Type, depth: u32, demand: Demand) -> String {
        let hide =
            |scope: &mut Vec<Name>| scope.retain(|old| hidden.iter().all(|name| name.name != old.name));
        self.within(hide, |this| this.expression(ty, depth, demand))
    }

    fn expression(&mut self, ty: Type, depth: u32, demand: Demand) -> String {
        let allowed = |name: &Name| !(demand.pure && name.is_var) && (name.total || !demand.total);
        self.within(|scope| scope.retain(allowed), |this| this.form(ty, depth, demand.total))
    }

    fn form(&mut self, ty: Type, depth: u32, total: bool) -> String {
        let part = |this: &mut Self, ty| this.form(ty, depth - 1, total);
        match (if depth == 0 { 0 } else { self.pick(&[0, 1, 1, 2, 3, 4, 5]) }, ty) {
            (0, _) => {
                let names = self.scope.iter().filter(|name| name.ty == ty).map(|name| name.text);
                let constants: &[&str] = if ty == Type::Int { &["0", "1", "2"] } else { &["true", "false"] };
                self.pick(&constants.iter().copied().chain(names).collect::<Vec<_>>()).into()
            }
            (1, Type::Int) => {
                let operator = self.pick(&["+", "-", "*", "/", "%"][..if total { 3 } else { 5 }]);
                format!("({} {operator} {})", part(self, ty), part(self, ty))
            }
            (1, Type::Bool) => {
                let operator = self.pick(&["==", "!=", "<", "<="]);
                format!("({} {operator} {})", part(self, Type::Int), part(self, Type::Int))
            }
            (kind @ (2 | 3), _) => {
                let bound = Name { total, ..self.pick(if kind == 2 { &VALUES[..] } else { &OBJECTS }) };
                let value = part(self, bound.ty);
                format!("({} {})", binding(bound, &value), self.under(&[bound], |this| part(this, ty)))
            }
            (4, _) => {
                let first = format!("{}, {}", part(self, ty), part(self, Type::Bool));
                match if total { 0 } else { self.pick(&[0, 0, 1, 2]) } {
                    0 => format!("({first}, {}, otherwise)", part(self, ty)),
                    1 => format!("({first}, {}, {})", part(self, ty), part(self, Type::Bool)),
                    _ => format!("({first})"),
                }
            }
            (_, Type::Int) => {
                let (function, count) = self.function();
                format!("({function} {})", (0..count).map(|_| part(self, ty)).collect::<Vec<_>>().join(" "))
            }
            (_, Type::Bool) => match self.pick(&["&&", "||", "not"]) {
                "not" => format!("(not {})", part(self, ty)),
                operator => format!("({} {operator} {})", part(self, ty), part(self, ty)),
            },
        }
    }

    /// A function and how many parameters it has, some lazy and some `Var`.
    fn function(&mut self) -> (&'static str, usize) {
        self.pick(&[("lazyOne", 1), ("strictOne", 1), ("first", 2), ("strictFirst", 2), ("strictSecond", 2)])
    }

    /// The two sides of an instance of a rule from [`RULES`]. Its parts have the given depth.
    pub fn instance(&mut self, rule: &str, conditions: Conditions, depth: u32) -> (String, String) {
        let corrected = conditions == Conditions::Corrected;
        let (ty, total) = (self.pick(&[Type::Int, Type::Bool]), Demand { pure: false, total: corrected });
        let rule = rule.split(',').next().unwrap_or(rule);
        let assigns = matches!(rule, "E6" | "E7" | "E8" | "E10'" | "E11'" | "E13'");
        let x = Name { total: false, ..self.pick(if assigns { &OBJECTS[..] } else { &VALUES[..3] }) };
        match rule {
            "E4" | "E5" | "E10" | "E10'" | "E15'" | "E16'" => {
                let (e, other) = (self.without(&[x], Type::Int, depth, ANY), self.any(Type::Int, depth));
                match rule {
                    "E4" => (format!("({e})"), e),
                    "E5" => (format!("({e} :: INT)"), e),
                    "E15'" => (format!("Counter.new[{e}].count"), format!("(Counter$at {e}).count")),
                    "E16'" => (format!("{e} / {other}"), format!("INT$div {e} {other}")),
                    _ => (format!("{} {}", binding(x, &e), x.name), e),
                }
            }
            "E6" => {
                let e = self.without(&[x], Type::Int, depth, PURE);
                (format!("{} {e}", binding(x, &e)), e)
            }
            "E7" => {
                let others: Vec<Name> =
                    OBJECTS.into_iter().filter(|y| !corrected || y.name != x.name).collect();
                let y = self.pick(&others);
                let [first, second] =
                    [x, y].map(|bound| binding(bound, &self.expression(Type::Int, depth, PURE)));
                let body = self.under(&[x, y], |this| this.any(ty, depth));
                (format!("{first} {second} {body}"), format!("{second} {first} {body}"))
            }
            "E8" | "E8'" => {
                let value = self.expression(Type::Int, depth, if assigns { total } else { ANY });
                let body = self.without(&[x], ty, depth, ANY);
                (format!("{} {body}", binding(x, &value)), body)
            }
            "E9" => {
                let (before, e) =
                    (self.without(&[x], Type::Int, depth, ANY), self.expression(Type::Int, depth, PURE));
                let function = format!("{} {before}", self.pick(&["first", "strictFirst", "strictSecond"]));
                (format!("{function} {e}"), format!("{} {function} {}", binding(x, &e), x.name))
            }
            "E11" | "E11'" | "E13" | "E13'" => {
                let demand = Demand { pure: true, total: corrected && rule == "E13'" };
                let value =
                    self.within(|scope| scope.truncate(2), |this| this.expression(Type::Int, depth, demand));
                let body = self.under(&[Name { text: HOLE, ..x }], |this| this.any(ty, depth));
                let kept = if rule.starts_with("E11") { binding(x, &value) } else { String::new() };
                let left = format!("{} {}", binding(x, &value), body.replace(HOLE, x.name));
                (left, format!("{kept} {}", body.replace(HOLE, &value)))
            }
            "E14" => {
                let (function, names) =
                    self.pick(&[("first", [false, false]), ("strictSecond", [false, true])]);
                let [e1, e2] =
                    names.map(|is_var| self.expression(Type::Int, depth, if is_var { ANY } else { total }));
                let [y1, y2] = if corrected { ["y1", "y2"] } else { ["v", "u"] };
                (format!("{function} {e1} {e2}"), format!("{y1} ← {e1}; {y2} ← {e2}; {function} {y1} {y2}"))
            }
            "E17" | "E17'" => {
                let (e, rest) = (
                    self.any(ty, depth),
                    format!("{}, {}", self.any(ty, depth), self.any(Type::Bool, depth)),
                );
                if rule == "E17" {
                    (format!("{e}, true, {rest}"), e)
                } else {
                    (format!("{e}, false, {rest}"), rest)
                }
            }
            "E18" => {
                let (e, guard) = (self.any(ty, depth), self.expression(Type::Bool, depth, total));
                let last = if corrected { "otherwise".into() } else { self.any(Type::Bool, depth) };
                (format!("{e}, {guard}, {e}, {last}"), e)
            }
            _ => {
                let guard =
                    self.within(|scope| scope.truncate(2), |this| this.expression(Type::Bool, depth, PURE));
                let hole = Name { text: HOLE, ..name("guard", Type::Bool, false) };
                let (arm, other) =
                    (self.under(&[hole, hole], |this| this.any(ty, depth)), self.any(ty, depth));
                let side = |value: &str| format!("{}, {guard}, {other}, otherwise", arm.replace(HOLE, value));
                (side(&guard), side("true"))
            }
        }
    }
}

/// `x = value;` or `x ← value;`
fn binding(bound: Name, value: &str) -> String {
    format!("{} {} {value};", bound.name, if bound.is_var { "←" } else { "=" })
}
