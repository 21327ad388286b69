//! Definitions, uses, hierarchies and renaming.

use fopl_ide::*;

use crate::fixture::{Fixture, check};

#[test]
fn definitions() {
    let cases = [
        ("fun f (x :: INT) = x = 1; ¦x", "fun f (x :: INT) = «x» = 1; x"),
        ("import b\nmain g¦ 1\n//- b\nfun g (n :: INT) = n", "fun «g» (n :: INT) = n"),
        ("import ¦b\n//- b\nmain 1", "«»main 1"),
        ("main ¦not true", "fun «not» (b :: BOOL) :: BOOL = case b of | true => false | false => true end"),
        ("main [1] +¦+ [2]", "method «append» (other :: Self) :: Self ="),
        ("theorem t : true\ntheorem u : true by using ¦t", "theorem «t» : true"),
        ("main ¦1", ""),
    ];
    check(&cases, |it| it.show(definition(&it.db, it.file, it.offset)).join("\n"));
}

#[test]
fn type_definitions() {
    let cases = [
        ("class C constructor c end\nfun f (x :: C) = ¦x", "class «C» constructor c end"),
        ("class C constructor c end\nfun ¦f (n :: INT) = c", "class «C» constructor c end"),
        ("type T end\nfun f (S :: TYPE ≤ T) (x :: S) = ¦x", "type «T» end"),
        ("main ¦1", "class «INT» end"),
    ];
    check(&cases, |it| it.show(type_definition(&it.db, it.file, it.offset)).join("\n"));
}

const SHAPES: &str = "type SHAPE method area :: INT end
type SOLID Super SHAPE end
//- b
import a
class Cube Typeof SOLID constructor cube method area :: INT = 6 end
class Die inherit Cube end
class Field constructor field method area :: INT = 1 end
main cube.area + field.area";

#[test]
fn implementations_and_references() {
    let cube = "class Cube Typeof SOLID constructor cube method «area» :: INT = 6 end";
    let it = Fixture::new(&SHAPES.replacen("area", "¦area", 1));
    assert_eq!(it.show(implementations(&it.db, it.file, it.offset)), [cube]);
    let uses = ["type SHAPE method «area» :: INT end", cube, "main cube.«area» + field.area"];
    assert_eq!(it.show(references(&it.db, it.file, it.offset, true)), uses);
    assert_eq!(it.show(references(&it.db, it.file, it.offset, false)), uses[2..]);
}

#[test]
fn hierarchy() {
    let it = Fixture::new(&SHAPES.replacen("SOLID", "¦SOLID", 1));
    let solid = type_at(&it.db, it.file, it.offset).unwrap();
    let names = |targets: Vec<fopl_check::Target>| {
        format!("{:?}", Vec::from_iter(targets.iter().flat_map(|it| &it.symbol)))
    };
    assert_eq!(names(supertypes(&it.db, &solid)), "[SHAPE]");
    assert_eq!(names(subtypes(&it.db, &solid)), "[Cube]");
    assert_eq!(implementations(&it.db, it.file, it.offset).len(), 2);
}

#[test]
fn highlights_stay_with_one_binding() {
    let it = Fixture::new("fun f (¦x :: INT) = x + (x = 1; x)");
    let found: Vec<_> =
        highlights(&it.db, it.file, it.offset).into_iter().map(|it| (it.span, it.is_declaration)).collect();
    assert_eq!(found, [(7..8, true), (19..20, false)]);
}

fn renamed(it: &Fixture, new: &str) -> String {
    match rename(&it.db, it.file, it.offset, new) {
        Ok(files) => {
            files.iter().map(|(file, edits)| it.edited(*file, edits)).collect::<Vec<_>>().join("\n//-\n")
        }
        Err(reason) => reason,
    }
}

#[test]
fn renames() {
    let cases = [
        ("fun f (¦x :: INT) = x + (x = 1; x)", "fun f (y :: INT) = y + (x = 1; x)"),
        ("fun ¦f = 1\n//- b\nimport a\nmain f -- f", "fun y = 1\n//-\nimport a\nmain y -- f"),
        (
            "type T method m :: INT end class C Typeof T constructor c method ¦m :: INT = 1 end fun f (t :: T) = t.m + c.m",
            "type T method y :: INT end class C Typeof T constructor c method y :: INT = 1 end fun f (t :: T) = t.y + c.y",
        ),
        (
            "class C constructor a (¦n :: INT) constructor b (n :: INT) end main (b 1).n",
            "class C constructor a (y :: INT) constructor b (y :: INT) end main (b 1).y",
        ),
        (
            "class C constructor ¦c (n :: INT) end main case C.new[1] of | c _ => C$c 2 end",
            "class C constructor y (n :: INT) end main case C.new[1] of | y _ => C$y 2 end",
        ),
        (
            "type T axiom ¦k (s :: Self) : true end class C Typeof T constructor c prove k by auto end",
            "type T axiom y (s :: Self) : true end class C Typeof T constructor c prove y by auto end",
        ),
        ("Var ¦v :: INT\nmain v ← 1; v", "Var y :: INT\nmain y ← 1; y"),
    ];
    check(&cases, |it| renamed(&it, "y"));
    assert_eq!(renamed(&Fixture::new("fun ¦f = f"), "`a b`"), "fun `a b` = `a b`");
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let cases = [
        ("fun f (¦x :: INT) = y = 1; x + y", "`x` on line 1 of a.fopl would be captured"),
        ("fun y = 1\nfun f (¦x :: INT) = x + y", "`y` on line 2 of a.fopl would be captured"),
        ("fun ¦f = 1\n//- b\nimport a\nfun y = 2\nmain f", "`f` on line 3 of b.fopl would be captured"),
        (
            "class C constructor ¦c constructor d end\nfun f (x :: C) = case x of | y => 1 end",
            "would be captured",
        ),
        ("fun ¦f = 1\nfun y = 2", "declared twice"),
        ("class P constructor p method ¦m = 1 end class H inherit P method y = 2 end", "`H` already has `y`"),
        ("class V constructor v method ¦add (o :: V) :: V = o end main v + v", "on line 1 of a.fopl"),
        ("main ¦not true", "belongs to the standard library"),
        ("main ¦1", "there is no name here"),
    ];
    for (text, reason) in cases {
        let it = Fixture::new(text);
        let refusal = rename(&it.db, it.file, it.offset, "y").expect_err(text);
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
    for new in ["end", "a b", "1", "", "x -- y"] {
        assert!(renamed(&Fixture::new("fun ¦f = 1"), new).contains("is not a name"), "{new}");
    }
}
