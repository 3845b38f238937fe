//! Threads for the work on modules that do not depend on each other. They are started only where that pays.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::OnceCell;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Less source than this is compiled before threads would have started.
const WORTHWHILE_BYTES: usize = 16 * 1024;

/// Dropping and copying a tree recurse without a guard. Only the pages that are touched cost anything.
const STACK_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Workers(OnceCell<Option<ThreadPool>>);

impl Workers {
    /// The threads for files of these sizes; none if one thread does as well, or if the system gives no more.
    pub fn for_files(&self, sizes: impl Iterator<Item = usize>) -> Option<&ThreadPool> {
        let (total, largest) = sizes.fold((0, 0), |(total, largest), size| (total + size, size.max(largest)));
        if total - largest < WORTHWHILE_BYTES {
            return None;
        }
        self.0.get_or_init(|| ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().ok()).as_ref()
    }
}

/// Runs each task after those that it needs, which have smaller numbers.
pub fn run_tasks(pool: Option<&ThreadPool>, needs: &[Vec<usize>], run: &(dyn Fn(usize) + Sync)) {
    let Some(pool) = pool else { return (0..needs.len()).for_each(run) };
    let mut followers = vec![vec![]; needs.len()];
    for (task, needed) in needs.iter().enumerate() {
        needed.iter().for_each(|&earlier| followers[earlier].push(task));
    }
    let tasks = Tasks { waiting: needs.iter().map(|needed| needed.len().into()).collect(), followers, run };
    pool.scope(|scope| {
        (0..needs.len()).filter(|&task| needs[task].is_empty()).for_each(|task| tasks.spawn(scope, task))
    });
}

struct Tasks<'a> {
    /// For each task, how many that it needs have not ended.
    waiting: Vec<AtomicUsize>,
    followers: Vec<Vec<usize>>,
    run: &'a (dyn Fn(usize) + Sync),
}

impl Tasks<'_> {
    fn spawn<'s>(&'s self, scope: &rayon::Scope<'s>, task: usize) {
        scope.spawn(move |scope| {
            (self.run)(task);
            for &follower in &self.followers[task] {
                if self.waiting[follower].fetch_sub(1, Ordering::AcqRel) == 1 {
                    self.spawn(scope, follower);
                }
            }
        });
    }
}
