//! Choosing a constructor: by a bare name, or by the arguments of `C.new`.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Name, Term};
use fopl_syntax::ast::{self, AstNode, Expr};
use smallvec::SmallVec;

use super::calls::{Argument, Callee};
use super::conclude::is_restrictive;
use super::{Elaborator, Meaning, Requirement, count, listing};
use crate::declarations::{Def, Member, header, shape};
use crate::types::{self, as_unknown, is_error, show_member, show_type};

/// What may make an object.
#[derive(Clone, PartialEq)]
enum Maker<'db> {
    /// A class, at arguments that are yet to be inferred.
    Class(Def<'db>),
    /// A bounded parameter, or `Self` in a type.
    Variable(Term),
}

impl<'db> Elaborator<'db> {
    /// A class or type at unknown arguments.
    pub(super) fn fresh_instance(&mut self, owner: Def<'db>, span: &Span) -> Term {
        let params = &header(self.db, owner).params;
        let mut args = Vec::with_capacity(params.len());
        for param in params {
            args.push(self.solver.argument(span.clone(), &param.ty.subst(params, &args)));
        }
        let ty = self.env().instance(owner, args);
        if params.iter().any(|param| is_restrictive(&param.ty)) {
            self.requirements.push((Requirement::WellFormed(ty.clone()), span.clone()));
        }
        ty
    }

    /// Whether a name is no more than a constructor, and the names in scope do not single one out.
    pub(super) fn is_open_constructor(&self, name: &str) -> bool {
        let is_inherited = || {
            let mut heirs = self.env().outlines().flat_map(|outline| &outline.heirs);
            heirs.any(|heir| shape(self.db, *heir).member(name).is_some())
        };
        let found = self.find_binding(name).is_none().then(|| self.env().lookup(name));
        found.is_some_and(|found| found.defs.is_empty() && (found.classes.len() != 1 || is_inherited()))
    }

    fn constructor_of(&self, maker: &Maker<'db>, name: &str) -> Option<&'db Member<'db>> {
        let member = match maker {
            Maker::Class(class) => shape(self.db, *class).member(name),
            Maker::Variable(variable) => {
                self.env().operation(variable, name).map(|operation| operation.member)
            }
        };
        member.filter(|member| member.is_constructor())
    }

    fn maker_of(&self, ty: &Term) -> Option<Maker<'db>> {
        match ty.head() {
            Head::Class(_) => self.env().owner(ty).map(Maker::Class),
            Head::Local(_) | Head::Val(_) if as_unknown(ty).is_none() => Some(Maker::Variable(ty.clone())),
            _ => None,
        }
    }

    fn made_type(&mut self, maker: &Maker<'db>, span: &Span) -> Term {
        match maker {
            Maker::Class(class) => self.fresh_instance(*class, span),
            Maker::Variable(variable) => variable.clone(),
        }
    }

    /// The one constructor named `name` that fits, given the classes in scope that declare one. `None` if there is
    /// no such constructor at all.
    pub(super) fn bare_constructor(
        &mut self,
        name: &str,
        span: &Span,
        declaring: &[Def<'db>],
        args: &mut [Argument],
        want: Option<&Term>,
    ) -> Option<Callee> {
        let mut goal = want.map(|want| self.solver.peek(want));
        while let Some((Head::Arrow, [_, result])) = goal.as_ref().map(Term::parts) {
            goal = Some(self.solver.peek(result));
        }
        let mut makers = self.makers(name, declaring, goal.as_ref());
        if makers.len() > 1 {
            self.narrow(&mut makers, name, span, args);
        }
        match makers.as_slice() {
            [] if declaring.is_empty() => None,
            [only] => {
                let ty = self.made_type(only, span);
                let class_args = ty.args().to_vec();
                Some(Callee { class_args, ..self.qualified_operation(&ty, name, span.clone()) })
            }
            // A class may have lost the constructor to an error, or the context may be one.
            _ if makers.is_empty() || goal.as_ref().is_some_and(is_error) => Some(self.placeholder().into()),
            _ => {
                let full_name = |maker: &Maker<'db>| match maker {
                    Maker::Class(class) => format!("{}${name}", class.symbol(self.db)),
                    Maker::Variable(variable) => format!("{}${name}", show_type(variable)),
                };
                let error = Diagnostic::error(
                    "ambiguous",
                    span.clone(),
                    format!("more than one constructor is named `{name}`"),
                );
                let error = error.with_hint(format!("write {}", listing(makers.iter().map(full_name), "or")));
                Some(self.fail(error).into())
            }
        }
    }

    /// What has a constructor `name` and could give a `goal`, or else what has one at all.
    fn makers(&self, name: &str, declaring: &[Def<'db>], goal: Option<&Term>) -> SmallVec<[Maker<'db>; 2]> {
        let has_it = |maker: &Maker<'db>| self.constructor_of(maker, name).is_some();
        if let Some(wanted) = goal.and_then(|goal| self.maker_of(goal)).filter(has_it) {
            return [wanted].into_iter().collect();
        }
        let own = self.owner.as_ref().and_then(|(_, this)| self.maker_of(this));
        let others =
            declaring.iter().map(|class| Maker::Class(*class)).filter(|maker| Some(maker) != own.as_ref());
        let near: SmallVec<[Maker<'db>; 2]> = own.clone().into_iter().chain(others).filter(has_it).collect();
        let implements = |maker: &Maker<'db>| {
            let ty = match maker {
                Maker::Class(class) => &header(self.db, *class).this,
                Maker::Variable(variable) => variable,
            };
            goal.filter(|goal| matches!(goal.head(), Head::Spec(_))).is_none_or(|goal| {
                self.env().ancestors(ty).iter().any(|ancestor| ancestor.head() == goal.head())
            })
        };
        if near.iter().any(implements) {
            return near.into_iter().filter(implements).collect();
        }
        // Heirs have the constructors of their parents, and bounded parameters those of their bounds.
        let heirs = self.env().outlines().flat_map(|outline| &outline.heirs).copied();
        let variables = self.scope.iter().filter_map(|binding| match &binding.meaning {
            Meaning::Type(ty) if binding.kind == crate::NameKind::TypeVariable && ty.as_local().is_some() => {
                self.maker_of(ty)
            }
            _ => None,
        });
        let far: SmallVec<[Maker<'db>; 2]> =
            heirs.map(Maker::Class).chain(variables).filter(has_it).collect();
        if far.iter().any(implements) {
            far.into_iter().filter(implements).collect()
        } else if near.is_empty() {
            far
        } else {
            near
        }
    }

    /// Drops the makers that fit worse than another.
    fn narrow(
        &mut self,
        makers: &mut SmallVec<[Maker<'db>; 2]>,
        name: &str,
        span: &Span,
        args: &mut [Argument],
    ) {
        prefer(makers, |maker| match (maker, self.constructor_of(maker, name)) {
            (Maker::Class(class), Some(member)) => self.can_see(*class, member),
            _ => true,
        });
        let given =
            args.iter().filter(|arg| !matches!(arg, Argument::Written(expr) if self.is_type(expr))).count();
        prefer(makers, |maker| {
            self.constructor_of(maker, name).is_some_and(|member| value_count(member) >= given)
        });
        let own = self.owner.as_ref().and_then(|(_, this)| self.maker_of(this));
        prefer(makers, |maker| Some(maker) == own.as_ref());
        if given > 0 {
            prefer(makers, |maker| {
                self.constructor_of(maker, name).is_some_and(|member| value_count(member) == given)
            });
        }
        if makers.len() > 1 && given > 0 {
            self.check_early(args);
            prefer(makers, |maker| {
                let requirements = self.requirements.len();
                let ty = self.made_type(maker, span);
                let fits = self
                    .env()
                    .operation(&ty, name)
                    .is_some_and(|operation| self.accepts(&operation.ty(), args, false));
                self.requirements.truncate(requirements);
                self.solver.abandon(&ty);
                fits
            });
        }
    }

    /// Checks the arguments that need no context, so that their types can choose a constructor.
    fn check_early(&mut self, args: &mut [Argument]) {
        for arg in args {
            if let Argument::Written(expr) = &*arg
                && !self.is_type(expr)
                && !self.needs_context(expr)
            {
                *arg = Argument::Checked(self.infer(expr, None), expr.span());
            }
        }
    }

    /// Whether a function of type `ty` could take `args`, with numerals at any type or at their default.
    fn accepts(&mut self, ty: &Term, args: &[Argument], default_numerals: bool) -> bool {
        let args: Vec<&Argument> =
            args.iter().filter(|arg| !matches!(arg, Argument::Written(expr) if self.is_type(expr))).collect();
        self.solver.allows(|solver| {
            let mut rest = ty.clone();
            args.into_iter().all(|arg| {
                while let (Head::Forall(_), [kind, body]) = rest.parts() {
                    rest = body.open(&[solver.argument(0..0, kind)]);
                }
                let Some((param, result)) = solver.as_arrow(&rest) else { return false };
                rest = result;
                match arg {
                    Argument::Checked(draft, _) if default_numerals && solver.is_numeric(&draft.ty) => {
                        solver.subtype(&solver.peek(&draft.ty), &param)
                    }
                    Argument::Checked(draft, _) => {
                        matches!(draft.ty.head(), Head::Forall(_)) || solver.subtype(&draft.ty, &param)
                    }
                    Argument::Written(expr) => {
                        !matches!(super::without_parentheses(expr.clone()), Expr::Fn(_))
                            || solver.as_arrow(&param).is_some()
                    }
                }
            })
        })
    }

    /// The constructor of `ty` that `ty.new[args]` means: the one that fits by count, then by type.
    pub(super) fn new_object(&mut self, ty: &Term, send: &ast::SendExpr, args: &mut [Argument]) -> Callee {
        let span = send.name().map_or_else(|| send.span(), |name| name.span());
        let mut all = self.env().operations(ty, ty);
        let mut seen: Vec<Name> = Vec::new();
        all.retain(|it| {
            it.member.is_constructor() && !seen.contains(&it.member.name) && {
                seen.push(it.member.name.clone());
                true
            }
        });
        if matches!(ty.head(), Head::Spec(_)) {
            return self.fail(self.not_a_class(ty, send.span())).into();
        }
        let given =
            args.iter().filter(|arg| !matches!(arg, Argument::Written(expr) if self.is_type(expr))).count();
        let mut fitting: SmallVec<[_; 2]> = all.iter().filter(|it| value_count(it.member) == given).collect();
        if fitting.len() > 1 {
            self.check_early(args);
            fitting.retain(|it| self.accepts(&it.ty(), args, false));
            prefer(&mut fitting, |it| self.can_see(it.owner, it.member));
            prefer(&mut fitting, |it| self.accepts(&it.ty(), args, true));
        }
        let is_excused = self.env().may_lack_operations(ty)
            || args.iter().any(|arg| matches!(arg, Argument::Checked(draft, _) if is_error(&draft.ty)));
        let shown = show_type(&self.solver.resolve(ty)).replace(" _", "");
        let error = match fitting.as_slice() {
            [only] => return self.qualified_operation(ty, &only.member.name, span),
            _ if is_excused => return self.placeholder().into(),
            [] => {
                let how = if all.iter().any(|it| value_count(it.member) == given) {
                    "these arguments".to_owned()
                } else {
                    count(given, "argument")
                };
                let signature = |it: &types::Operation<'db>| {
                    show_member(it.member, ty, &header(self.db, it.owner).this).replacen(
                        "constructor ",
                        "",
                        1,
                    )
                };
                let hint = if all.is_empty() {
                    "it has no constructors".to_owned()
                } else {
                    format!("it has {}", listing(all.iter().map(signature), "and"))
                };
                Diagnostic::error(
                    "no-constructor",
                    send.span(),
                    format!("no constructor of `{shown}` takes {how}"),
                )
                .with_hint(hint)
            }
            several => Diagnostic::error(
                "ambiguous",
                send.span(),
                format!("more than one constructor of `{shown}` fits"),
            )
            .with_hint(format!(
                "write {}",
                listing(several.iter().map(|it| format!("{shown}${}", it.member.name)), "or")
            )),
        };
        self.fail(error).into()
    }

    pub(super) fn not_a_class(&self, ty: &Term, span: Span) -> Diagnostic {
        let name = ty.head().symbol().map(ToString::to_string).unwrap_or_default();
        Diagnostic::error(
            "no-constructor",
            span,
            format!("`{name}` is a type, and only classes make objects"),
        )
        .with_hint(format!("use a class that implements it, or a parameter `(M :: TYPE ≤ {name})`"))
    }
}

fn value_count(member: &Member) -> usize {
    member.params.iter().filter(|param| !param.ty.is_kind()).count()
}

/// Keeps the candidates that pass `test`, unless none does.
fn prefer<T: Clone>(candidates: &mut SmallVec<[T; 2]>, mut test: impl FnMut(&T) -> bool) {
    let passing: SmallVec<[T; 2]> = candidates.iter().filter(|candidate| test(candidate)).cloned().collect();
    if !passing.is_empty() {
        *candidates = passing;
    }
}
