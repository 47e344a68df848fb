//! Output, the progress bar, and Ctrl-C.

use super::exit::{Exit, Status, warn};
use crate::campaign::Monitor;
use crate::text::{escaped, thousands};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(100);
/// CI services kill a job that is silent for much longer.
const SILENCE: Duration = Duration::from_secs(30);

/// Standard output. A reader that leaves early changes nothing: what follows is dropped.
pub(super) struct Stdout {
    escapes: bool,
}

impl Stdout {
    /// For people. Control characters are shown as escapes.
    pub(super) fn text() -> Self {
        Stdout { escapes: true }
    }

    /// For SQL, rows and pages, which are exact unless a terminal would obey them.
    pub(super) fn exact() -> Self {
        Stdout { escapes: io::stdout().is_terminal() }
    }

    pub(super) fn buffered(self) -> impl Write {
        // It never splits a piece of text, so each character arrives whole.
        io::BufWriter::new(self)
    }

    pub(super) fn print(self, result: impl Display, status: Status) -> Exit {
        let mut out = self.buffered();
        writeln!(out, "{result}").and_then(|()| out.flush())?;
        Ok(status)
    }
}

fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match self.escapes {
            true => io::stdout().write_all(escaped(&String::from_utf8_lossy(bytes)).as_bytes()),
            false => io::stdout().write_all(bytes),
        };
        unless_closed(written).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush())
    }
}

/// Prints a command's result.
pub(super) fn print(result: impl Display, status: Status) -> Exit {
    Stdout::text().print(result, status)
}

/// Prints a report as text or as JSON.
pub(super) fn report(
    report: &(impl Display + serde::Serialize),
    json: bool,
    status: Status,
) -> Exit {
    if json {
        print(serde_json::to_string(report).map_err(io::Error::from)?, status)
    } else {
        print(report, status)
    }
}

/// The signals that this process was started to ignore, as `nohup` does: a bit for each, from 1.
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// A monitor that Ctrl-C stops. If the work is `abandonable`, a later Ctrl-C ends the program.
pub(super) fn interruptible(abandonable: bool) -> Arc<Monitor> {
    const SIGHUP: i32 = 1;
    const SIGQUIT: i32 = 3;
    let signalled = Arc::new(AtomicBool::new(false));
    // Where there is no telling, a hangup is left as it was found.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let signals: &[i32] =
        if cfg!(unix) { &[SIGINT, SIGTERM, SIGHUP, SIGQUIT] } else { &[SIGINT, SIGTERM] };
    for &signal in signals.iter().filter(|signal| ignored >> (*signal - 1) & 1 == 0) {
        if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&signalled)) {
            warn(format_args!("warning: Ctrl-C will end the run with no report: {error}"));
        }
    }
    let monitor = Arc::new(Monitor::default());
    let stopper = Arc::clone(&monitor);
    let watch = move || {
        let mut first = None;
        loop {
            std::thread::sleep(TICK / 4);
            if signalled.swap(false, Ordering::Relaxed) {
                stopper.stop();
                // `timeout` and job schedulers send one signal twice.
                if first.get_or_insert_with(Instant::now).elapsed().as_secs() >= 1 && abandonable {
                    std::process::exit(Status::NotDone as i32);
                }
            }
        }
    };
    std::thread::Builder::new().spawn(watch).ok();
    monitor
}

/// Does some work, with a progress bar on a terminal, and elsewhere a line now and then.
pub(super) fn with_progress<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let bar = ProgressBar::no_length();
    let start = Instant::now();
    let (working, done) = mpsc::channel::<()>();
    let show = move || {
        let mut last_line = start;
        while done.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
            let (position, total) = monitor.progress();
            monitor.news().into_iter().for_each(|line| bar.suspend(|| warn(line)));
            if bar.is_hidden() && last_line.elapsed() < SILENCE {
                continue;
            } else if bar.is_hidden() {
                last_line = Instant::now();
                let of = total.map_or(String::new(), |total| format!(" of {}", thousands(total)));
                let time =
                    humantime::format_duration(Duration::from_secs(start.elapsed().as_secs()));
                warn(format_args!("progress: {}{of} after {time}", thousands(position)));
                continue;
            }
            let template = match total.inspect(|total| bar.set_length(*total)) {
                Some(_) => "{wide_bar} {human_pos} of {human_len}, {eta} left",
                None => "{spinner} {human_pos} after {elapsed}",
            };
            bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style()));
            bar.set_position(position);
        }
        bar.finish_and_clear();
        monitor.news().into_iter().for_each(warn);
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().spawn_scoped(scope, show).ok();
        let _working = working;
        work()
    })
}
