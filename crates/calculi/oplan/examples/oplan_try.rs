use clap::Parser;
#[derive(Parser)]
enum Top {
    #[command(subcommand)]
    Oplan(fopl_oplan::Command),
}
fn main() {
    let Top::Oplan(c) = Top::parse();
    match fopl_oplan::run(c, &Default::default(), &mut std::io::stdout().lock()) {
        Ok(s) => std::process::exit(s.exit_code().into()),
        Err(fopl_base::Failure::Located(_, d)) => {
            eprintln!("{d:?}");
            std::process::exit(2)
        }
        Err(e) => {
            eprintln!("{e:?}");
            std::process::exit(2)
        }
    }
}
