//! What the editor is told about names and types. `¦` marks the cursor.

use fopl_check::{Database, File, NameKind, Totality, show_type};

use crate::support::{files_in, load};

fn load_at(marked: &str) -> (Database, File, usize) {
    let (db, file) = load(&marked.replace('¦', ""));
    (db, file, marked.find('¦').unwrap())
}

#[test]
fn names_lead_to_their_declarations() {
    // `§` marks the declaration.
    for (text, kind) in [
        ("fun f (§x :: INT) = ¦x", NameKind::Parameter),
        ("fun f (x :: INT) = §x = x; ¦x", NameKind::Local),
        ("Var §v :: INT main v ← 1; ¦v", NameKind::Var),
        ("class C (§A :: TYPE) constructor c (x :: ¦A) end", NameKind::TypeVariable),
        (
            "class C constructor c (§x :: INT) end class H inherit C end fun f (h :: H) = h.¦x",
            NameKind::Field,
        ),
        ("class C constructor §c end fun f = C.¦new", NameKind::Constructor),
        ("type T method §add (k :: INT) :: INT end fun f (t :: T) = t ¦+ 1", NameKind::Method),
        ("type T axiom §a : true end theorem t : true by using ¦a", NameKind::Axiom),
        (
            "type T axiom a (§x :: Self) : true end class C Typeof T prove a by induction ¦x end",
            NameKind::Parameter,
        ),
        ("theorem t : true by have §h : true then using ¦h", NameKind::Theorem),
    ] {
        let (db, file, cursor) = load_at(&text.replace('§', ""));
        let analysis = db.analysis(file);
        let target = &analysis
            .names
            .iter()
            .find(|name| name.span.start == cursor)
            .unwrap_or_else(|| panic!("{text}"))
            .target;
        assert_eq!((target.span.start, target.kind), (text.find('§').unwrap(), kind), "{text}");
    }
}

#[test]
fn half_typed_code_has_names_and_operations() {
    let locals = |text| {
        let (db, file, cursor) = load_at(text);
        db.names_at(file, cursor)
            .into_iter()
            .filter(|it| it.symbol.is_none())
            .map(|it| it.name)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(locals("fun f (xs :: LIST INT) = k = 1; case xs of | cons y r => y + ¦"), "r y k xs");
    assert_eq!(locals("fun f (a :: INT) = (fn b => b) ¦ fun g (c :: INT) = c"), "a");
    assert_eq!(locals("class C (A :: TYPE) method m (a :: A) = ¦ end"), "a A");
    let operations = |text: &str| {
        let (db, file, cursor) =
            load_at(&format!("class C constructor c (x :: INT) private method p = 1 {text}"));
        db.operations_after(file, cursor).into_iter().map(|it| it.name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(operations("method m = self.¦ end"), "p m x");
    assert_eq!(operations("end fun f = o = c 1; o.¦"), "x");
    assert_eq!(operations("end fun f = C$¦"), "c x");
    assert_eq!(operations("end fun f = C.n¦"), "new");
}

#[test]
fn declarations_are_described() {
    let (db, file) = load("--- Twice.\nfun f (A :: TYPE) (x y :: A) = [x, y] fun g (n :: INT) = 1 / n");
    let symbol = |name| db.resolve(Some(file), name).unwrap();
    let description = db.describe(&db.target(&symbol("f")).unwrap()).unwrap();
    assert_eq!(description.signature, "fun f (A :: TYPE) (x y :: A) :: LIST A");
    let params: Vec<_> = description
        .params
        .iter()
        .map(|(span, is_type)| (&description.signature[span.clone()], *is_type))
        .collect();
    assert_eq!(
        (params, description.docs.as_deref()),
        (vec![("(A :: TYPE)", true), ("x", false), ("y", false)], Some("Twice."))
    );
    assert_eq!(db.totality(&symbol("f")), Some(Totality::Total));
    assert_eq!(db.totality(&symbol("g")), Some(Totality::Partial("it may divide by zero".to_owned())));
}

#[test]
fn expressions_have_types_and_reads() {
    let text = "Var v w :: INT main k = [w]; v ← 1; v + w";
    let (db, file) = load(text);
    let analysis = db.analysis(file);
    let inferred: Vec<_> =
        analysis.inferred.iter().map(|(span, ty)| (&text[span.clone()], show_type(ty))).collect();
    assert_eq!(inferred, [("k", "LIST INT".to_owned())]);
    let reads = |part| {
        analysis.reads.iter().find(|(span, _)| &text[span.clone()] == part).map(|(_, names)| names.join(" "))
    };
    assert_eq!(
        [reads("v + w"), reads("v ← 1; v + w"), reads("1")],
        [Some("v w".to_owned()), Some("w".to_owned()), None]
    );
}

#[test]
fn files_that_are_cut_short_still_answer() {
    let mut candidates = 0;
    for path in files_in("tests/types") {
        let text = std::fs::read_to_string(path).unwrap();
        for end in (0..text.len()).step_by(1201).map(|end| text.floor_char_boundary(end)) {
            let (db, file) = load(&text[..end]);
            db.analysis(file).names.iter().for_each(|name| _ = db.describe(&name.target));
            candidates += db.names_at(file, end).len() + db.operations_after(file, end).len();
        }
    }
    assert!(candidates > 0);
}
