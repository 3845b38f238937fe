//! The commands that change a project. Each makes a plan, and has it carried out.

use crate::plan::{Freedom, outdated};
use crate::transaction::Transaction;
use crate::{Fault, Manager, Project, Result, edit};
use curry_driver::packages::{BASE, BASE_VERSION, COPIES, Constraint, MANIFEST, Origin, Version, is_package_name};

const DEPENDENCIES: &str = "dependencies";
const SOURCES: &str = "dependencySources";
const ANY_RELEASE: &str = ">= 0.0.0";

/// A package that the user asks for.
pub struct Request {
    pub name: String,
    pub constraint: Option<String>,
    pub origin: Option<Origin>,
}

impl Request {
    fn check(&self) -> Result<()> {
        if !is_package_name(&self.name) {
            return Err(Fault::new(format!("`{}` is no name of a package", self.name)));
        }
        match self.constraint.as_ref().map(|text| (text, text.parse::<Constraint>())) {
            Some((text, Err(reason))) if is_package_name(text) => {
                Err(Fault::new(reason).help("name one package at a time"))
            }
            Some((_, Err(reason))) => Err(Fault::new(reason)),
            Some((text, Ok(constraint))) if !constraint.is_standard() => {
                Err(Fault::new(format!("cypm could not read `{text}`")).help("write whole versions, as in `^1.2.0`"))
            }
            _ => Ok(()),
        }
    }
}

impl Manager<'_> {
    /// With `locked`, the lock must not change.
    pub fn install(&self, project: &Project, locked: bool) -> Result<()> {
        let plan = self.plan(project, if locked { Freedom::None } else { Freedom::WhereItDoesNotFit })?;
        if locked && plan.lock.iter().flat_map(|lock| &lock.packages).any(|it| !plan.packages.contains_key(&it.name)) {
            return Err(outdated(project));
        }
        self.carry_out(project, plan, None)
    }

    pub fn update(&self, project: &Project, only: Option<&str>) -> Result<()> {
        let refreshed = self.refresh_index();
        let plan = self.plan(project, only.map_or(Freedom::ToUpdateAll, Freedom::ToUpdate))?;
        match refreshed {
            Err(fault) if !plan.built_in.is_empty() => return Err(fault),
            // The project has nothing from the index.
            Err(fault) => self.observer.warn(&fault.message),
            Ok(()) => {}
        }
        let is_used = |name: &&str| plan.packages.contains_key(*name) || plan.built_in.iter().any(|it| it == name);
        match only.filter(|name| !is_used(name)) {
            Some(name) => Err(Fault::new(format!("{} does not depend on `{name}`", project.title()))),
            None => self.carry_out(project, plan, None),
        }
    }

    /// Without a constraint, it takes the newest release that fits, and allows later ones of the same major version.
    pub fn add(&self, project: &Project, request: &Request) -> Result<()> {
        request.check()?;
        let Request { name, constraint, origin } = request;
        if *name == project.manifest.name {
            return Err(Fault::new(format!("`{name}` cannot depend on itself")));
        }
        let with = |constraint: &str| {
            let text = edit::set(&project.bytes, DEPENDENCIES, name, &json(constraint));
            let source =
                |kind, value: &str| edit::set(&text, SOURCES, name, &format!("{{ \"{kind}\": {} }}", json(value)));
            match origin {
                Some(Origin::Path(path)) => Project::with(&project.home, source("path", path)),
                Some(Origin::Git(url)) => Project::with(&project.home, source("git", url)),
                None => Project::with(&project.home, text.clone()),
            }
        };
        let given = constraint.as_ref().or(project.manifest.dependencies.get(name).filter(|_| origin.is_none()));
        let mut changed = with(given.map_or(if origin.is_some() { "*" } else { ANY_RELEASE }, String::as_str))?;
        let plan = self.plan(&changed, Freedom::WhereItDoesNotFit)?;
        if given.is_none() {
            let base = BASE_VERSION.parse().ok().filter(|_| name == BASE);
            let chosen = plan.packages.get(name).and_then(|chosen| chosen.version.clone()).or(base);
            changed = with(&chosen.as_ref().map_or(ANY_RELEASE.to_owned(), compatible_with))?;
        }
        self.carry_out(&changed, plan, Some(&changed.bytes))?;
        self.observer.step(&format!("{} depends on {name} {}", changed.title(), changed.manifest.dependencies[name]));
        Ok(())
    }

    pub fn remove(&self, project: &Project, name: &str) -> Result<()> {
        if !project.manifest.dependencies.contains_key(name) {
            let all = Vec::from_iter(project.manifest.dependencies.keys().map(String::as_str)).join(", ");
            return Err(Fault::new(format!("{} does not depend on `{name}`", project.title()))
                .notes((!all.is_empty()).then(|| format!("it depends on {all}"))));
        }
        let text = edit::remove(&edit::remove(&project.bytes, DEPENDENCIES, name, false), SOURCES, name, true);
        let changed = Project::with(&project.home, text)?;
        let planned = self.plan(&changed, Freedom::WhereItDoesNotFit);
        if let Err(fault) = planned.and_then(|plan| self.carry_out(&changed, plan, Some(&changed.bytes))) {
            // What is wrong with the other dependencies must not keep this one in.
            let mut transaction = Transaction::within(&project.home)?;
            transaction.file(&project.home.join(MANIFEST), &changed.bytes)?;
            self.check_interrupt()?;
            transaction.commit()?;
            self.observer.warn(&format!("{}; run `curry install`", fault.message));
        }
        self.observer.step(&format!("{} no longer depends on {name}", project.title()));
        Ok(())
    }

    /// Puts a published package with executables into the folder of applications, ready to be built.
    pub fn install_application(&self, request: &Request) -> Result<Project> {
        request.check()?;
        let (name, home) = (&request.name, self.places.applications.join(&request.name));
        let constraint = json(request.constraint.as_deref().unwrap_or(ANY_RELEASE));
        let wish = format!("{{\"name\": \"the command\", \"{DEPENDENCIES}\": {{\"{name}\": {constraint}}}}}");
        let wish = Project::with(&home.join(COPIES), wish.into_bytes())?;
        let mut plan = self.plan(&wish, Freedom::ToUpdateAll).map_err(|mut fault| {
            fault.message = fault.message.replace(&wish.title(), name);
            fault
        })?;
        let no_executable = || {
            Fault::new(format!("{name} has no executable")).help(format!("a package uses it after `curry add {name}`"))
        };
        let version = plan.packages.shift_remove(name).and_then(|it| it.version).ok_or_else(no_executable)?;
        let files = self.obtain(name, &version, None)?;
        let project = Project::with(&home, files.get(MANIFEST).unwrap_or_default().to_vec())?;
        if project.executables()?.is_empty() {
            return Err(no_executable());
        }
        // The version that is installed stays until all of the new one is at hand.
        for (name, chosen) in &plan.packages {
            chosen.version.as_ref().map(|version| self.obtain(name, version, None)).transpose()?;
        }
        let mut transaction = Transaction::within(&self.places.applications)?;
        transaction.folder(&home, &files)?;
        transaction.commit()?;
        self.carry_out(&project, plan, None)?;
        Ok(project)
    }

    /// The package that scripts outside any other one use. It is written when something is added to it.
    pub fn home_package(&self) -> Result<Project> {
        let home = &self.places.home_package;
        match home.join(MANIFEST).exists() {
            true => Project::open(home),
            false => Project::with(home, crate::scaffold::home_manifest().into_bytes()),
        }
    }
}

fn compatible_with(version: &Version) -> String {
    match version.is_release() {
        true => format!(">= {version}, < {}.0.0", version.major().saturating_add(1)),
        false => format!("= {version}"),
    }
}

fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
