//! How much memory the command may use.

use std::fs;

/// The limit to assume on a system that reports none.
const ASSUMED: u64 = 4 << 30;

/// Where Linux states a limit: the file, the start of the line, and the unit of its number.
const LIMITS: [(&str, &str, u64); 5] = [
    ("/proc/meminfo", "MemAvailable:", 1024),
    ("/proc/self/limits", "Max address space", 1),
    ("/proc/self/limits", "Max data size", 1),
    ("/sys/fs/cgroup/memory.max", "", 1),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", 1),
];

/// Three quarters of the lowest limit, which leaves room for stacks and allocator overhead.
pub fn available() -> u64 {
    let read = |&(file, label, unit): &(&str, &str, u64)| {
        let text = fs::read_to_string(file).ok()?;
        let line = text.lines().find_map(|line| line.strip_prefix(label))?;
        let number: u64 = line.split_whitespace().next()?.parse().ok()?;
        number.checked_mul(unit)
    };
    LIMITS.iter().filter_map(read).min().unwrap_or(ASSUMED) / 4 * 3
}
