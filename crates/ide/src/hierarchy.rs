//! How classes and types, and their operations, descend from each other.

use fopl_check::{Database, File, NameKind, Target};
use fopl_core::Symbol;
use fopl_syntax::SyntaxKind;

use crate::Location;
use crate::cursor::{is_same, name_of, occurrence_at};

/// The class or type that the name at `offset` stands for.
pub fn type_at(db: &Database, file: File, offset: usize) -> Option<Target> {
    let target = occurrence_at(db, file, offset)?.target;
    matches!(target.kind, NameKind::Class | NameKind::Type).then_some(target)
}

/// What stands after `Super`, `Typeof` and `inherit`.
pub fn supertypes(db: &Database, target: &Target) -> Vec<Target> {
    target.symbol.iter().flat_map(|symbol| parents(db, symbol)).filter_map(|it| db.target(&it)).collect()
}

/// The loaded classes and types that have `target` among their [`supertypes`].
pub fn subtypes(db: &Database, target: &Target) -> Vec<Target> {
    let is_child = |owner: &Symbol| parents(db, owner).iter().any(|it| Some(it) == target.symbol.as_ref());
    owners(db).into_iter().filter(is_child).filter_map(|owner| db.target(&owner)).collect()
}

/// The classes that descend from the type at `offset`, or their code for the operation or axiom there.
pub fn implementations(db: &Database, file: File, offset: usize) -> Vec<Location> {
    let Some(Target { symbol: Some(symbol), .. }) = occurrence_at(db, file, offset).map(|name| name.target)
    else {
        return Vec::new();
    };
    let root = owner_of(&symbol).unwrap_or_else(|| symbol.clone());
    let mut found: Vec<Location> = Vec::new();
    for owner in owners(db).iter().filter(|owner| ancestry(db, owner)[1..].contains(&root)) {
        let class = db.target(owner).filter(|target| target.kind == NameKind::Class);
        let member = |class| db.target(&owner.member(symbol.name().clone())).unwrap_or(class);
        let place = if symbol == root { class } else { class.map(member) }.map(Location::from);
        found.extend(place.filter(|place| !found.contains(place)));
    }
    found
}

pub(crate) fn owner_of(member: &Symbol) -> Option<Symbol> {
    Some(Symbol::new(member.module().clone(), None, member.owner()?.clone()))
}

fn parents(db: &Database, owner: &Symbol) -> Vec<Symbol> {
    let parents = db.parents(owner);
    [parents.supertypes, parents.inherits].concat()
}

/// The owner, and then all that it descends from.
fn ancestry(db: &Database, owner: &Symbol) -> Vec<Symbol> {
    let (mut found, mut done) = (vec![owner.clone()], 0);
    while let Some(next) = found.get(done) {
        for parent in parents(db, next) {
            found.extend((!found.contains(&parent)).then_some(parent));
        }
        done += 1;
    }
    found
}

/// The classes and types of all loaded files.
pub(crate) fn owners(db: &Database) -> Vec<Symbol> {
    let of_file = |file: File| {
        let items = db.parse(file).syntax().children();
        let owners = items.filter(|item| matches!(item.kind(), SyntaxKind::ClassDecl | SyntaxKind::TypeDecl));
        owners.filter_map(move |item| db.resolve(Some(file), &name_of(&item)?.text()))
    };
    db.files().into_iter().flat_map(of_file).collect()
}

/// The members called `name` of an owner and of all that it descends from.
pub(crate) fn members_named(db: &Database, owner: &Symbol, name: &str) -> Vec<Target> {
    ancestry(db, owner).iter().filter_map(|ancestor| db.target(&ancestor.member(name))).collect()
}

/// The declarations that must share the target's name: itself, and what it implements, restates or replaces.
pub(crate) fn family(db: &Database, target: &Target) -> Vec<Target> {
    let mut family = vec![target.clone()];
    let Some(symbol) = target.symbol.as_ref().filter(|symbol| symbol.owner().is_some()) else {
        return family;
    };
    let is_fact = |target: &Target| matches!(target.kind, NameKind::Theorem | NameKind::Axiom);
    let mut groups: Vec<Vec<Target>> =
        owners(db).iter().map(|it| members_named(db, it, symbol.name())).collect();
    groups.iter_mut().for_each(|group| group.retain(|member| is_fact(member) == is_fact(target)));
    let has = |targets: &[Target], member: &Target| targets.iter().any(|it| is_same(it, member));
    while let Some(at) = groups.iter().position(|group| group.iter().any(|member| has(&family, member))) {
        for member in groups.swap_remove(at) {
            family.extend((!has(&family, &member)).then_some(member));
        }
    }
    family
}
