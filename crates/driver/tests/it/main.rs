//! Tests of what holds of every run. What particular programs give is tested as data, under `tests/`.

mod cache;
mod runs;

use std::path::Path;

use fopl_base::Reader;
use fopl_check::Database;
use fopl_driver::{Cache, Depth, Limit, Options, Outcome, Plan};

const LISTS: &str = "\
fun len (xs :: LIST INT) :: INT = case xs of | nil => 0 | cons _ r => 1 + len r end
fun rev (xs :: LIST INT) :: LIST INT = case xs of | nil => [] | cons x r => rev r ++ [x] end
fun double (n :: INT) :: INT = n + n
theorem lengths (xs ys :: LIST INT) : len (xs ++ ys) ≡ len xs + len ys
theorem doubled (n :: INT) : double n ≡ 2 * n
theorem kept (xs :: LIST INT) : len (rev xs) ≡ len xs
theorem same (xs :: LIST INT) : rev xs ≡ xs
theorem open (n :: INT) : double (double n) ≡ 4 * n by ?
";

fn options(cache: &Cache) -> Options {
    Options { limit: Limit::Steps(100_000), cache: cache.clone(), ..Options::default() }
}

fn plan(text: &str) -> Plan {
    let mut db = Database::new(Reader::default(), Vec::new());
    let file = db.set_text(Path::new("/nowhere/test.fopl"), text);
    assert_eq!(db.diagnostics(file), []);
    Plan::new(&db, &[(file, Depth::Everything)])
}

fn run(text: &str, options: &Options) -> Vec<Outcome> {
    plan(text).run(options, &|_, _| {}).unwrap()
}

/// All that a user is told.
fn told(outcomes: &[Outcome]) -> Vec<String> {
    let told =
        |it: &Outcome| format!("{} {} {:?} {:?}", it.subject.symbol, it.verdict, it.assumes, it.diagnostics);
    outcomes.iter().map(told).collect()
}
