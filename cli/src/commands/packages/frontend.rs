//! `curry frontend`, with the command line of the Curry front end.

use super::other_frontend::{Foreign, delegate};
use crate::disk::Disk;
use crate::ending::Ending;
use crate::messages::{Warnings, cause, fail, reported, tell};
use crate::output::cannot_write;
use crate::{compile, installation};
use curry_driver::{Outcome, Package};
use curry_frontend::{Format, Output, Program, Request, Target};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Write modules and their imports as FlatCurry or AbstractCurry
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry frontend --flat Main                      write .curry/Main.fcy, and the same for its imports
  curry frontend --acy -i src -o out Data.Tree

For the targets --html, --parse-only, --tokens, --comments, --ast and --short-ast, it runs the program in CURRY_FRONTEND.")]
pub struct Arguments {
    /// Names of modules, or their files
    #[arg(required = true, value_name = "MODULE")]
    modules: Vec<String>,
    /// FlatCurry (.fcy) and its interface (.fint); this is the default
    #[arg(long)]
    flat: bool,
    /// Typed FlatCurry (.tfcy)
    #[arg(long)]
    typed_flat: bool,
    /// FlatCurry with a type at every node (.afcy)
    #[arg(long)]
    type_annotated_flat: bool,
    /// AbstractCurry (.acy)
    #[arg(long)]
    acy: bool,
    /// AbstractCurry with only the types that are written (.uacy)
    #[arg(long)]
    uacy: bool,
    /// Search these folders, after the current one and before CURRYPATH and the package
    #[arg(
        short = 'i',
        long = "import-dir",
        short_alias = 'P',
        alias = "lib-dir",
        value_name = "DIR",
        value_delimiter = ':'
    )]
    folders: Vec<String>,
    /// Where the results go, from the folder that each module is in
    #[arg(short, long = "output", value_name = "DIR", default_value = ".curry")]
    output: PathBuf,
    /// Write also what is up to date
    #[arg(short, long)]
    force: bool,
    /// Do not name the modules
    #[arg(short = 'q', long)]
    no_verb: bool,
    /// Show no warnings
    #[arg(long)]
    no_warn: bool,
    #[command(flatten)]
    implied: Implied,
    #[command(flatten)]
    foreign: Foreign,
}

/// What tools pass, and what holds here anyway or concerns only warnings.
#[derive(clap::Args)]
struct Implied {
    #[arg(short = 'e', long, hide = true)]
    extended: bool,
    #[arg(long, hide = true)]
    no_overlap_warn: bool,
    #[arg(long, hide = true)]
    cpp: bool,
    #[arg(short = 'W', hide = true)]
    warnings: Vec<String>,
    #[arg(short = 'D', hide = true)]
    definitions: Vec<String>,
}

pub fn frontend(arguments: Arguments) -> Ending {
    let (option, target) = (arguments.foreign.option(&arguments.implied.definitions), arguments.foreign.target());
    if let Some(flag) = target.as_ref().or(option.as_ref()) {
        delegate(flag, &arguments.modules, &arguments.output)?;
    }
    if option.is_some() {
        return Ok(());
    }
    let library = installation::folder().map_err(fail)?.join("lib");
    let given = std::iter::once(PathBuf::new()).chain(arguments.folders.iter().map(PathBuf::from));
    let of_package = Package::around(&Disk, Path::new("")).map(|package| package.load_path(&Disk)).unwrap_or_default();
    let folders: Vec<PathBuf> = given.chain(crate::options::Folders::default().all()).chain(of_package).collect();
    let sources = compile::sources(folders.clone());
    let mut program = Program::new(curry_pipeline::library(), library, folders);
    arguments.modules.iter().for_each(|module| program.add(&sources, module));
    let request = Request {
        targets: arguments.targets(),
        format: format()?,
        output: arguments.output.clone(),
        force: arguments.force,
        replaces_foreign: target.is_some(),
    };
    let outcome = Outcome {
        result: program.translate(&sources, &request),
        diagnostics: std::mem::take(&mut program.diagnostics),
    };
    if outcome.result.is_none() && request.targets.is_empty() {
        // The other front end has done all that was asked for, and has had its say.
        return Ok(());
    }
    let is_quiet =
        target.is_some() || arguments.no_warn || arguments.implied.warnings.iter().any(|flag| flag == "none");
    for translation in reported(outcome, &program, if is_quiet { Warnings::None } else { Warnings::Unusual })? {
        if !arguments.no_verb && target.is_none() {
            tell(format!("Translating {}", translation.module));
        }
        for file in &translation.files {
            write(file).map_err(|error| cannot_write(&file.path, cause(&error)))?;
        }
    }
    Ok(())
}

impl Arguments {
    fn targets(&self) -> Vec<Target> {
        let is_default =
            !(self.typed_flat || self.type_annotated_flat || self.acy || self.uacy || self.foreign.target().is_some());
        let is_flat = self.flat || is_default || self.typed_flat || self.type_annotated_flat;
        let all = [
            (self.flat || is_default, Target::Flat),
            (self.typed_flat, Target::TypedFlat),
            (self.type_annotated_flat, Target::AnnotatedFlat),
            (is_flat, Target::FlatInterface),
            (is_flat || self.acy || self.uacy, Target::Interface),
            (self.acy, Target::Abstract),
            (self.uacy, Target::UntypedAbstract),
        ];
        all.into_iter().filter(|(is_wanted, _)| *is_wanted).map(|(_, target)| target).collect()
    }
}

fn format() -> Ending<Format> {
    match env::var(curry_pipeline::FLAT_FORMAT).unwrap_or_default().as_str() {
        "" | "5" => Ok(Format::Five),
        "4" => Ok(Format::Four),
        other => Err(fail(format!("{} is `{other}`; it must be 4 or 5", curry_pipeline::FLAT_FORMAT))),
    }
}

/// Another tool may be reading the file, so it is replaced at once.
fn write(Output { path, text }: &Output) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let draft = path.with_added_extension(std::process::id().to_string());
    let replace = || {
        fs::write(&draft, text)?;
        // Tools keep a compact copy of what they have read, which they trust unless it is older.
        let _ = fs::remove_file(path.with_added_extension("rw"));
        fs::rename(&draft, path)
    };
    replace().inspect_err(|_| _ = fs::remove_file(&draft))
}
