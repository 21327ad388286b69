//! `fopl fmt`

use std::io::Write;
use std::path::{Path, PathBuf};

use fopl_base::{Decoded, Failure, Status, find_fopl_files, write_atomically};

use super::Context;

#[derive(clap::Args)]
pub struct Args {
    /// Files or folders to rewrite; `-` formats standard input to standard output
    #[arg(default_value = "-")]
    paths: Vec<PathBuf>,

    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut status = Status::Yes;
    let mut unusable = 0;
    for path in find_fopl_files(&args.paths)? {
        match format_file(&path, args.check, context, out) {
            Ok(Status::Yes) => {}
            Ok(other) => status = other,
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => {
                out.flush()?;
                crate::complain(&context.error_renderer.failure(&failure));
                unusable += usize::from(matches!(failure, Failure::Plain { .. }));
                status = Status::No;
            }
        }
    }
    match unusable {
        0 => Ok(status),
        _ => Err(Failure::Plain {
            message: format!("{unusable} of the files could not be formatted"),
            hint: None,
        }),
    }
}

fn format_file(
    path: &Path,
    only_check: bool,
    context: &Context,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    let Decoded { source, format, doubt } = context.reader.open(path)?;
    if let Some(doubt) = doubt {
        crate::complain(&context.error_renderer.diagnostics(&source, &[doubt]));
    }
    let text =
        fopl_syntax::format(&source.text).map_err(|errors| Failure::Located(source.clone(), errors))?;
    let is_changed = *text != *source.text;
    if only_check && is_changed {
        writeln!(out, "{} is not formatted", source.name)?;
        return Ok(Status::No);
    }
    let bytes = || {
        format.encode(&text).ok_or_else(|| Failure::Plain {
            message: format!("cannot write {} back in {}", source.name, format.encoding()),
            hint: Some("save it as UTF-8".to_owned()),
        })
    };
    if path == Path::new("-") && !only_check {
        out.write_all(&bytes()?)?;
    } else if is_changed {
        write_atomically(path, &bytes()?)?;
        writeln!(out, "formatted {}", source.name)?;
    }
    Ok(Status::Yes)
}
