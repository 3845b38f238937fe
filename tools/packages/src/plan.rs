//! Chooses the versions for a project: exactly those of its lock if they still fit, and else as few others as need be.

use crate::catalogue::{Catalogue, Place};
use crate::{Fault, Manager, Project, Result};
use curry_driver::packages::{Candidate, LOCK, Lock, Offer, Unresolved, resolve};
use indexmap::IndexMap;

pub struct Plan {
    /// Nearest first.
    pub packages: IndexMap<String, Candidate<Place>>,
    pub built_in: Vec<String>,
    /// The entries of the lock whose checksums must hold.
    pub lock: Option<Lock>,
}

/// How far the lock binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom<'a> {
    None,
    WhereItDoesNotFit,
    ToUpdate(&'a str),
    ToUpdateAll,
}

impl Manager<'_> {
    pub(crate) fn plan(&self, project: &Project, freedom: Freedom) -> Result<Plan> {
        if let Some(reason) = project.manifest.incompatibility() {
            return Err(Fault::new(format!("{} {reason}", project.manifest.title())));
        }
        let lock = if freedom == Freedom::ToUpdateAll { project.lock().unwrap_or_default() } else { project.lock()? };
        let is_settled = |name: &str| freedom != Freedom::ToUpdateAll && freedom != Freedom::ToUpdate(name);
        let kept = lock.clone().map(|mut kept| {
            kept.packages.retain(|locked| is_settled(&locked.name));
            kept.built_in.retain(|name| is_settled(name));
            kept
        });
        let attempt = |offer: fn(&mut Catalogue, &str) -> Result<Offer<Place>>| {
            let (mut catalogue, mut failure) = (Catalogue::new(self, project, kept.as_ref(), &is_settled), None);
            let mut ask = |name: &str| offer(&mut catalogue, name).map_err(|it| failure.insert(it).message.clone());
            match resolve(&project.manifest, &mut ask) {
                Ok(packages) => Ok(Ok(Plan::new(project, packages, catalogue.built_in, lock.clone()))),
                Err(Unresolved::Conflict(facts)) => Ok(Err(facts)),
                Err(Unresolved::Failure(reason)) => Err(failure.unwrap_or_else(|| Fault::new(reason))),
            }
        };
        if freedom == Freedom::None && lock.is_none() {
            return Err(Fault::new(format!("there is no {LOCK}")).help("run `curry install` without --locked"));
        }
        match attempt(|catalogue, name| catalogue.locked(name))? {
            Ok(plan) => Ok(plan),
            Err(facts) if freedom == Freedom::None => {
                Err(outdated(project).notes(facts.into_iter().map(|fact| fact.replace("there is", "it has"))))
            }
            Err(_) => attempt(|catalogue, name| catalogue.all(name))?.map_err(|facts| self.conflict(project, facts)),
        }
    }

    fn conflict(&self, project: &Project, facts: Vec<String>) -> Fault {
        let fault = Fault::new(format!("the dependencies of {} cannot be met", project.title()));
        let fault = fault.notes(facts.iter().cloned());
        if self.offline {
            return fault.help("offline, only the versions that were fetched before count");
        }
        let unknown = facts.iter().find_map(|fact| fact.strip_prefix("there is no package "));
        match unknown.and_then(|name| self.similar_name(name)) {
            Some(similar) => fault.help(format!("did you mean `{similar}`?")),
            None => fault,
        }
    }

    fn similar_name(&self, name: &str) -> Option<String> {
        let distance = |other: &String| strsim::osa_distance(&other.to_lowercase(), &name.to_lowercase());
        let near = self.published_names().ok()?.into_iter().filter(|it| distance(it) <= (name.len() / 3).clamp(1, 2));
        near.min_by_key(distance)
    }
}

impl Plan {
    fn new(
        project: &Project,
        packages: IndexMap<String, Candidate<Place>>,
        mut built_in: Vec<String>,
        lock: Option<Lock>,
    ) -> Plan {
        let manifests = || packages.values().map(|chosen| &chosen.manifest).chain([&project.manifest]);
        built_in.retain(|name| manifests().any(|manifest| manifest.dependencies.contains_key(name)));
        Plan { packages, built_in, lock }
    }
}

pub fn outdated(project: &Project) -> Fault {
    Fault::new(format!("{LOCK} does not agree with {}", project.title())).help("run `curry install` without --locked")
}
