//! The `fopl` command.

fn main() {}
