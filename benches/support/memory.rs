//! Measures the peak memory of this process.

/// The peak resident memory in bytes, mapped pages of files included. NaN except on Linux.
pub fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        let value = line.strip_prefix("VmHWM:")?.strip_suffix("kB")?;
        value.trim().parse::<f64>().ok()
    });
    kibibytes.unwrap_or(f64::NAN) * 1024.0
}
