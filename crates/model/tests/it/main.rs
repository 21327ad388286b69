//! Each theorem of the samples ends with the size of the largest class of its countermodel, or with `none`.

use fopl_base::{Budget, Reader, Source};
use fopl_check::{Database, StatementKind};
use fopl_core::Prop;
use fopl_model::Countermodels;
use fopl_refute::Counterexample;

/// Searches in slices, so that every search is also continued.
fn countermodels(text: &str, steps: u64) -> Vec<(String, Option<Counterexample>)> {
    let db = Database::new(Reader::default(), Vec::new());
    let file = db.extend(None, Source::new("sample", text));
    assert_eq!(db.diagnostics(file), [], "{text}");
    let (mut assumptions, mut found, mut roots) = (Vec::new(), Vec::new(), db.classes_in_scope(file));
    for statement in db.statements(file) {
        match statement.kind {
            StatementKind::Assumption(assumption) => assumptions.push(assumption),
            StatementKind::Theorem { claim, .. } => {
                let terms = assumptions.iter().chain([&claim]).flat_map(Prop::terms);
                terms.for_each(|term| term.collect_symbols(&mut roots));
                let program = db.program(roots.clone()).unwrap();
                let mut search = Countermodels::new(&program, &claim, &assumptions);
                let model = (0..steps / 100).find_map(|_| search.search(&program, &mut Budget::steps(100)));
                found.push((statement.symbol.name().to_string(), model));
            }
            _ => {}
        }
    }
    found
}

fn check(text: &str, steps: u64) {
    let wanted = text.lines().filter(|line| line.starts_with("theorem")).map(|line| line.rsplit(' ').next());
    let found = countermodels(text, steps);
    assert_eq!(wanted.clone().count(), found.len());
    for ((name, model), wanted) in found.into_iter().zip(wanted) {
        let objects =
            |class: &String| class.lines().filter(|l| l.contains("constructor") && !l.contains('=')).count();
        let size = model
            .as_ref()
            .map_or("none".into(), |model| model.declarations.iter().map(objects).max().unwrap().to_string());
        assert_eq!(Some(&*size), wanted, "{name}: {model:#?}");
        if let Some(Counterexample { declarations, bindings, .. }) = model {
            let values = bindings.iter().filter(|(name, _)| name.starts_with(char::is_lowercase));
            let values = values.map(|(name, value)| format!("\nfun `value of {name}` = {value}"));
            let pasted = format!("{text}\n{}{}", declarations.join("\n"), values.collect::<String>());
            let db = Database::new(Reader::default(), Vec::new());
            assert_eq!(db.diagnostics(db.extend(None, Source::new("pasted", &*pasted))), [], "{pasted}");
        }
    }
}

#[test]
fn algebraic_structures() {
    check(include_str!("algebra.fopl"), 40_000);
}

#[test]
fn objects_of_many_sorts() {
    check(include_str!("objects.fopl"), 3_000);
}

#[test]
fn assumptions_bind_the_model() {
    check(include_str!("assumptions.fopl"), 3_000);
}

#[test]
fn a_model_reads_as_a_class() {
    let text = "type T constructor unit method mul (y :: Self) :: Self method count :: INT
        axiom left (x :: Self) : Self$unit * x ≡ x end
        theorem right (M :: TYPE ≤ T) (x :: M) : x * M$unit ≡ x";
    let model = countermodels(text, 1_000).remove(0).1.unwrap();
    let class = "class Model Typeof T
  constructor a0
  constructor a1
  constructor unit = a0
  method mul (y :: Self) :: Self =
    case self of
    | a0 => case y of | a0 => a0 | a1 => a1 end
    | a1 => a0
    end
  method count :: INT = 0
end";
    assert_eq!(model.declarations, [class]);
    assert_eq!(model.bindings, [("M".into(), "Model".into()), ("x".into(), "Model$a1".into())]);
    assert_eq!(model.observations, [("x * M$unit".into(), "Model$a0".into())]);
}
