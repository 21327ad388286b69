//! `fopl explain`: what an error code or a rule means, with an example. The entries are the Markdown beside this file.

use std::io::Write;

use fopl_base::{Failure, Status, nearest_name};

#[derive(clap::Args)]
pub struct Args {
    /// An error code such as `not-total`, or a rule such as `E13`. Without one, they are all listed
    topic: Option<String>,
}

const SECTIONS: [(&str, &str); 2] =
    [("Error codes", include_str!("errors.md")), ("Rules", include_str!("rules.md"))];

struct Entry {
    name: &'static str,
    title: &'static str,
    body: &'static str,
}

fn entries(section: &'static str) -> impl Iterator<Item = Entry> {
    section.split("## ").filter_map(|text| {
        let (heading, body) = text.split_once('\n')?;
        let (name, title) = heading.split_once(": ")?;
        Some(Entry { name, title, body: body.trim_end() })
    })
}

pub fn run(args: &Args, out: &mut dyn Write) -> Result<Status, Failure> {
    let Some(topic) = &args.topic else {
        for (heading, section) in SECTIONS {
            writeln!(out, "{heading}")?;
            entries(section)
                .try_for_each(|Entry { name, title, .. }| writeln!(out, "  {name:18} {title}"))?;
        }
        return Ok(Status::Yes);
    };
    let all = || SECTIONS.into_iter().flat_map(|(_, section)| entries(section));
    let wanted = topic.replace('′', "'");
    let Some(Entry { name, title, body }) = all().find(|entry| entry.name.eq_ignore_ascii_case(&wanted))
    else {
        let hint = match nearest_name(&wanted, all().map(|entry| entry.name)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "`fopl explain` lists them all".into(),
        };
        return Err(Failure::Plain {
            message: format!("`{topic}` is no error code and no rule"),
            hint: Some(hint),
        });
    };
    writeln!(out, "{name}: {title}\n{body}")?;
    Ok(Status::Yes)
}
