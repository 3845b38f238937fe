//! How much memory a run may take if the user does not say.

use std::fs::read_to_string;
use std::path::Path;

/// Three quarters of the machine's memory, or of what its container allows.
pub fn default_memory_limit() -> u64 {
    [physical(), contained()].into_iter().flatten().min().unwrap_or(4 << 30) / 4 * 3
}

fn physical() -> Option<u64> {
    let table = read_to_string("/proc/meminfo").ok()?;
    let kilobytes = table.lines().find_map(|line| line.strip_prefix("MemTotal:")?.trim().strip_suffix(" kB"))?;
    kilobytes.parse::<u64>().ok().map(|kilobytes| kilobytes << 10)
}

fn contained() -> Option<u64> {
    group_limit(&read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// The least limit of the process's control groups and those above them, in either version of their file system.
fn group_limit(groups: &str, root: &Path) -> Option<u64> {
    let files = groups.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => Some((root.to_owned(), group, "memory.max")),
        [_, "memory", group] => Some((root.join("memory"), group, "memory.limit_in_bytes")),
        _ => None,
    });
    let limits = files.flat_map(|(root, group, file)| {
        let limit = move |group: &Path| read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit)
    });
    limits.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_on_the_way_up_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in
            [("a/b/memory.max", "max\n"), ("a/memory.max", "700\n"), ("memory/memory.limit_in_bytes", "900\n")]
        {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(group_limit("0::/a/b\n", root.path()), Some(700));
        assert_eq!(group_limit("5:cpu:/a\n4:memory:/docker/x\n", root.path()), Some(900));
        assert_eq!(group_limit("0::/\n", root.path()), None);
    }
}
