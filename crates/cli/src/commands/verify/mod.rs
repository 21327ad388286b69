//! `fopl verify`

mod listing;

use std::io::Write;
use std::path::{Path, PathBuf};

use fopl_base::{Failure, Status, write_atomically};
use fopl_certificate::{Refusal, Verified};
use serde_json::json;

use super::Context;
use crate::flags::Format;
use crate::json;
use crate::render::printable;
use listing::Listing;

#[derive(clap::Args)]
pub struct Args {
    /// What `--certificate` wrote; `-` is standard input
    certificate: PathBuf,

    /// How to print what was checked
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(args: &Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let refused = |refusal: &Refusal| Failure::Plain {
        message: format!("{} is refused: {refusal}", args.certificate.display()),
        hint: Some(refusal.hint().to_owned()),
    };
    let verified = match context.reader.open(&args.certificate) {
        Ok(decoded) => fopl_certificate::verify(&decoded.source.text),
        Err(Failure::Located(..)) => Err(Refusal::NotACertificate),
        Err(failure) => return fail(failure, args.format, out),
    };
    match verified {
        Ok(verified) => report(&verified, args.format, out),
        Err(refusal @ (Refusal::Definitions(_) | Refusal::Theorem(..))) => {
            let failure = fail(refused(&refusal), args.format, out).err();
            failure.iter().for_each(|failure| crate::complain(&context.error_renderer.failure(failure)));
            Ok(Status::No)
        }
        Err(refusal) => fail(refused(&refusal), args.format, out),
    }
}

fn fail(failure: Failure, format: Format, out: &mut dyn Write) -> Result<Status, Failure> {
    if format == Format::Json {
        json::write_failure(out, &failure, json!({"verified": false}))?;
    }
    Err(failure)
}

fn report(verified: &Verified, format: Format, out: &mut dyn Write) -> Result<Status, Failure> {
    let listing = Listing::of(verified);
    match format {
        Format::Json => json::write(out, &listing)?,
        Format::Text => out.write_all(printable(&listing.to_string()).as_bytes())?,
    }
    Ok(Status::Yes)
}

/// Writes a certificate, but never over a source file: `--certificate a.fopl b.fopl` is an easy slip.
pub fn write_certificate(path: &Path, text: &str) -> Result<(), Failure> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fopl")) {
        return Err(Failure::Plain {
            message: format!(
                "will not write a certificate to {}, which is named like a source file",
                path.display()
            ),
            hint: Some(format!("write `--certificate {}`", path.with_extension("cert").display())),
        });
    }
    write_atomically(path, text.as_bytes())
}
