//! Lists the standard library's files, so that they are built into the binary.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, module: &str, found: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = format!("{module}.{}", path.file_stem().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            collect(&path, &name, found)?;
        } else if path.extension().is_some_and(|extension| extension == "fopl") {
            found.push((name, path));
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("std");
    let mut modules = Vec::new();
    if folder.is_dir() {
        println!("cargo::rerun-if-changed=std");
        collect(&folder, "std", &mut modules)?;
    }
    modules.sort();
    let mut table = String::new();
    for (name, path) in modules {
        writeln!(table, "({name:?}, include_str!({path:?})),")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("standard.rs"), format!("&[{table}]"))?)
}
