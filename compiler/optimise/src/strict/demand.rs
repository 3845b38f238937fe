//! Demands: the variables that an expression is sure to evaluate before it does anything else that could be noticed.

use crate::flow::{CHOOSE, FREE, Locals, WORK, is_quiet};
use crate::limits::strict::NEEDS;
use curry_core::Variable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Need {
    pub variable: Variable,
    /// An unbound variable is waited for.
    pub rigid: bool,
    /// It is a number or a product, which can be passed in registers once it is evaluated.
    pub unboxed: bool,
    /// A computation of any length comes before it.
    pub after_work: bool,
}

/// What the evaluation does besides its needs.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rest {
    /// It never ends. Recursive calls start from this assumption.
    Endless,
    #[default]
    Quiet,
    Noisy,
}

/// Evaluating the needs first, in their order, changes nothing: only quiet steps lie between them. A need that may
/// choose never follows work, which would otherwise be repeated in each alternative.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Demand {
    pub needs: Vec<Need>,
    pub rest: Rest,
    pub works: bool,
}

impl Demand {
    pub fn of(rest: Rest) -> Demand {
        Demand { needs: vec![], rest, works: false }
    }

    pub fn position(&self, variable: Variable) -> Option<usize> {
        self.needs.iter().position(|need| need.variable == variable)
    }

    /// Goes on with a step that the demand does not name.
    pub fn step(&mut self, noise: u64) {
        if self.rest == Rest::Quiet {
            self.works |= noise & WORK != 0;
            self.rest = if is_quiet(noise) { Rest::Quiet } else { Rest::Noisy };
        }
    }

    /// Goes on by evaluating a variable.
    pub fn push(&mut self, mut need: Need, locals: &Locals) {
        let noise = locals.head(need.variable);
        need.after_work |= self.works;
        if self.rest != Rest::Quiet || noise == 0 {
            return;
        }
        match self.position(need.variable) {
            Some(earlier) if need.rigid && !self.needs[earlier].rigid => self.step(noise & FREE),
            Some(earlier) => self.needs[earlier].unboxed |= need.unboxed,
            None if self.needs.len() == NEEDS || (need.after_work && noise & CHOOSE != 0) => self.step(noise),
            None => self.needs.push(need),
        }
    }

    /// Goes on with what follows the needs of `other`.
    pub fn finish(&mut self, other: &Demand) {
        if self.rest == Rest::Quiet {
            self.rest = other.rest;
            self.works |= other.works;
        }
    }

    pub fn then(mut self, other: &Demand, locals: &Locals) -> Demand {
        other.needs.iter().for_each(|&need| self.push(need, locals));
        self.finish(other);
        self
    }

    /// The demand outside the scope of some variables.
    pub fn without(self, variables: &[Variable], locals: &Locals) -> Demand {
        if !self.needs.iter().any(|need| variables.contains(&need.variable)) {
            return self;
        }
        let mut result = Demand::default();
        for &need in &self.needs {
            match variables.contains(&need.variable) {
                true => result.step(locals.head(need.variable)),
                false => result.push(need, locals),
            }
        }
        result.finish(&self);
        result
    }

    /// What two branches have in common.
    pub fn either(mut self, mut other: Demand, locals: &Locals) -> Demand {
        let mut result = Demand::default();
        loop {
            let common = |need: &Need| Some((self.next(*need, locals)?, other.next(*need, locals)?));
            let Some((one, two)) = self.needs.iter().chain(&other.needs).find_map(common) else { break };
            let (unboxed, after_work) = (one.unboxed || two.unboxed, one.after_work || two.after_work);
            result.push(Need { variable: one.variable, rigid: one.rigid && two.rigid, unboxed, after_work }, locals);
            if one.rigid != two.rigid {
                result.step(locals.head(one.variable) & FREE);
            }
            self.needs.retain(|need| need.variable != one.variable);
            other.needs.retain(|need| need.variable != one.variable);
        }
        self.needs.iter().chain(&other.needs).for_each(|need| result.step(locals.head(need.variable)));
        result.finish(&Demand { needs: vec![], rest: self.rest.max(other.rest), works: self.works || other.works });
        result
    }

    /// This demand's need of the same variable, if it could come first.
    fn next(&self, wanted: Need, locals: &Locals) -> Option<Need> {
        let mut after_work = false;
        for need in &self.needs {
            if need.variable == wanted.variable {
                return Some(Need { after_work: after_work || need.after_work, ..*need });
            }
            after_work = true;
            if !is_quiet(locals.head(need.variable)) {
                return None;
            }
        }
        (self.rest == Rest::Endless).then_some(wanted)
    }
}
