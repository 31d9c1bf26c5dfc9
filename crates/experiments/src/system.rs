//! What the standard library lacks for watching and ending a tree of processes.
//!
//! The tree is read from Linux's `/proc`. Elsewhere it seems empty, and only process groups are ended.

use std::fs;
use std::process::Command;

use crate::record::{Machine, Usage};

pub type Pid = libc::pid_t;

/// Sends a signal to a process, or to the group `-pid`. One that is gone already needs none.
pub fn signal(pid: Pid, signal: libc::c_int) {
    // SAFETY: the call takes no pointer.
    unsafe { libc::kill(pid, signal) };
}

/// Makes orphaned descendants children of this process, so that none can leave its tree.
pub fn adopt_orphans() {
    // SAFETY: this option takes no pointer.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong)
    };
}

/// Has the kernel kill the child when the thread that starts it ends.
pub fn tie_to_this_thread(command: &mut Command) {
    // SAFETY: between fork and exec, the closure makes one system call, with no pointer, and allocates nothing.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        })
    };
}

fn children(parent: Pid) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists: String = threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    lists.split_whitespace().filter_map(|pid| pid.parse().ok()).collect()
}

fn descendants() -> Vec<Pid> {
    let (mut found, mut next) = (children(std::process::id() as Pid), 0);
    while let Some(&parent) = found.get(next) {
        found.extend(children(parent));
        next += 1;
    }
    found
}

pub fn kill_descendants() {
    descendants().into_iter().for_each(|pid| signal(pid, libc::SIGKILL));
}

/// Kills every descendant and waits for it. Nothing else may be waiting for a child.
pub fn reap_descendants() {
    loop {
        kill_descendants();
        // SAFETY: a null status pointer is allowed.
        if unsafe { libc::waitpid(-1, std::ptr::null_mut(), 0) } < 0 {
            return;
        }
    }
}

/// The CPU time and resident memory of the descendants, now.
pub fn current_usage() -> Usage {
    // Positions among the fields after the command's name: see proc_pid_stat(5).
    const TIMES: std::ops::Range<usize> = 11..15;
    const RESIDENT_PAGES: usize = 21;
    let (mut ticks, mut pages) = (0, 0);
    for stat in descendants().iter().filter_map(|pid| fs::read_to_string(format!("/proc/{pid}/stat")).ok()) {
        let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
        let numbers: Vec<u64> = fields.map(|field| field.parse().unwrap_or(0)).collect();
        ticks += numbers.get(TIMES).unwrap_or_default().iter().sum::<u64>();
        pages += numbers.get(RESIDENT_PAGES).unwrap_or(&0);
    }
    // SAFETY: the call takes no pointer.
    let [tick_rate, page_bytes] = [libc::_SC_CLK_TCK, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    let memory_mib = (pages * page_bytes as u64) >> 20;
    Usage { cpu_seconds: ticks as f64 / tick_rate as f64, memory_mib, ..Usage::default() }
}

/// The CPU time of the descendants that have been waited for, and the peak memory of the largest.
pub fn final_usage() -> Usage {
    const UNITS_PER_MIB: u64 = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    // SAFETY: the structure holds only integers, so zeros are valid, and it outlives the call that fills it.
    let used = unsafe {
        let mut used: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut used);
        used
    };
    let cpu_seconds =
        [used.ru_utime, used.ru_stime].into_iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6);
    Usage { cpu_seconds: cpu_seconds.sum(), memory_mib: used.ru_maxrss as u64 / UNITS_PER_MIB, ..Usage::default() }
}

pub fn machine() -> Machine {
    let [host, processors] =
        ["/proc/sys/kernel/hostname", "/proc/cpuinfo"].map(|path| fs::read_to_string(path).unwrap_or_default());
    let model = processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    Machine { host: host.trim().to_owned(), processor: model.unwrap_or(std::env::consts::ARCH).to_owned() }
}
