//! Finding and replacing files.

use std::fs;
use std::path::Path;

use fopl_base::{Failure, Reader, find_fopl_files, limits, write_atomically};

fn folder_with(files: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in files.iter().map(|name| folder.path().join(name)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "old").unwrap();
    }
    folder
}

fn assert_finds(root: &Path, paths: &[&str], expected: &[&str]) {
    let under_root = |names: &[&str]| names.iter().map(|name| root.join(name)).collect::<Vec<_>>();
    assert_eq!(find_fopl_files(&under_root(paths)).unwrap(), under_root(expected));
}

#[test]
fn a_folder_gives_its_visible_fopl_files_once_and_in_order() {
    let folder = folder_with(&["z.fopl", "my 库/a.FOPL", "notes.txt", ".git/b.fopl", "._z.fopl"]);
    assert_finds(folder.path(), &["", "z.fopl", "notes.txt"], &["my 库/a.FOPL", "z.fopl", "notes.txt"]);
}

#[test]
fn a_folder_with_no_fopl_is_a_failure() {
    let failure = find_fopl_files(&[folder_with(&["notes.txt"]).path()]).unwrap_err();
    assert!(matches!(failure, Failure::Plain { message, .. } if message.contains("no FOPL")));
}

#[test]
fn a_missing_file_gets_a_hint() {
    let folder = folder_with(&["stack.fopl"]);
    for name in ["stack", "stakc.fopl"] {
        let failure = Reader::default().read(&folder.path().join(name)).unwrap_err();
        assert!(matches!(failure, Failure::Plain { hint: Some(hint), .. } if hint.ends_with("stack.fopl?")));
    }
}

#[test]
fn a_huge_file_meets_the_limit_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(limits::FILE_BYTES as u64 + 1).unwrap();
    assert!(
        matches!(Reader::default().read(file.path()), Err(Failure::Located(_, errors)) if errors[0].code == "limit")
    );
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn loops_and_second_names_are_skipped() {
        let folder = folder_with(&["lib/z/a.fopl", "outside/b.fopl"]);
        let links =
            [("..", "z/up"), ("z", "alias"), ("knot", "knot"), ("gone", "c.fopl"), ("../outside", "more")];
        for (target, link) in links {
            symlink(target, folder.path().join("lib").join(link)).unwrap();
        }
        assert_finds(folder.path(), &["lib"], &["lib/more/b.fopl", "lib/z/a.fopl"]);
    }

    #[test]
    fn writing_keeps_links_and_permissions() {
        let folder = folder_with(&["a.fopl"]);
        let (file, link) = (folder.path().join("a.fopl"), folder.path().join("link"));
        symlink(&file, &link).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);

        fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
        assert!(write_atomically(&file, b"newer").is_err());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
