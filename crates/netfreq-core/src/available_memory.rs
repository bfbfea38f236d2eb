//! How much memory the process can still take.

use std::fs;
use std::path::Path;

/// The bytes that this process can still take without being killed for it: the least that the
/// machine and the process's control groups have left. `None` on systems other than Linux.
pub fn available_memory() -> Option<usize> {
    available_under(Path::new("/")).map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
}

fn available_under(root: &Path) -> Option<u64> {
    let machine = field(&root.join("proc/meminfo"), "MemAvailable:")?.saturating_mul(1024);
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    Some(groups.lines().filter_map(|line| left_in_groups(root, line)).fold(machine, u64::min))
}

/// The least that is left in the group on one line of `/proc/self/cgroup` and in its ancestors.
fn left_in_groups(root: &Path, line: &str) -> Option<u64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let (mount, limit, usage) = match controllers {
        "" => ("sys/fs/cgroup", "memory.max", "memory.current"),
        "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
        _ => return None,
    };
    let left = |group: &Path| {
        let folder = root.join(mount).join(group);
        let number = |file| fs::read_to_string(folder.join(file)).ok()?.trim().parse::<u64>().ok();
        // No group is limited to exabytes; that is how version 1 spells "unlimited".
        let limit = number(limit).filter(|&limit| limit < 1 << 60)?;
        // The kernel drops its caches of files and of their names before it kills anything.
        let stat = |name| field(&folder.join("memory.stat"), name);
        let cached = match controllers {
            "" => ["active_file", "inactive_file", "slab_reclaimable"].map(stat),
            // Version 1 only has a total for the kernel's own memory, of which names are the bulk.
            _ => {
                let kernel = number("memory.kmem.usage_in_bytes");
                [stat("total_active_file"), stat("total_inactive_file"), kernel]
            }
        };
        Some(limit.saturating_sub(number(usage)?.saturating_sub(cached.iter().flatten().sum())))
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
}

/// The number after `name` in a file of names and numbers.
fn field(file: &Path, name: &str) -> Option<u64> {
    let contents = fs::read_to_string(file).ok()?;
    contents.split_whitespace().skip_while(|&word| word != name).nth(1)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_machine_and_groups_counts() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, contents: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        };
        assert_eq!(available_under(root.path()), None);
        write("proc/meminfo", "MemTotal: 900 kB\nMemAvailable: 800 kB\n");
        assert_eq!(available_under(root.path()), Some(800 * 1024));

        write("proc/self/cgroup", "4:memory:/old\n0::/jobs/mine\n");
        write("sys/fs/cgroup/jobs/mine/memory.max", "max\n");
        write("sys/fs/cgroup/jobs/memory.max", "5000\n");
        write("sys/fs/cgroup/jobs/memory.current", "3000\n");
        write(
            "sys/fs/cgroup/jobs/memory.stat",
            "anon 1900\ninactive_file 500\nactive_file 300\nslab_reclaimable 200\nslab 300\n",
        );
        assert_eq!(available_under(root.path()), Some(3000));

        write("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "2000\n");
        write("sys/fs/cgroup/memory/old/memory.usage_in_bytes", "500\n");
        assert_eq!(available_under(root.path()), Some(1500));
        write("sys/fs/cgroup/memory/old/memory.kmem.usage_in_bytes", "400\n");
        assert_eq!(available_under(root.path()), Some(1900));
    }
}
