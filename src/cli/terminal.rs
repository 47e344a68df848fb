//! Output, the progress bar, and Ctrl-C.

use super::{Exit, Status};
use crate::campaign::Monitor;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// Prints a command's result. A reader that leaves early does not change its status.
pub(super) fn print(result: impl Display, status: Status) -> Exit {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match writeln!(out, "{result}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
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

/// Unlike `eprintln!`, this does not panic on a closed pipe.
pub(super) fn warn(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// A monitor that Ctrl-C stops. If the work is `abandonable`, a later Ctrl-C ends the program.
pub(super) fn interruptible(abandonable: bool) -> Arc<Monitor> {
    let (monitor, mut first) = (Arc::new(Monitor::default()), None);
    let stopper = Arc::clone(&monitor);
    let handler = ctrlc::set_handler(move || {
        stopper.stop();
        // `timeout` and job schedulers send one signal twice.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) && abandonable
        {
            std::process::exit(Status::NotDone as i32);
        }
    });
    if let Err(error) = handler {
        warn(format_args!("warning: Ctrl-C will end the run with no report: {error}"));
    }
    monitor
}

/// Does some work, with a progress bar if standard error is a terminal.
pub(super) fn with_progress<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let bar = ProgressBar::no_length();
    if bar.is_hidden() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while done.recv_timeout(Duration::from_millis(100))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                let (position, total) = monitor.progress();
                let template = match total.inspect(|total| bar.set_length(*total)) {
                    Some(_) => "{wide_bar} {human_pos} of {human_len}, {eta} left",
                    None => "{spinner} {human_pos}",
                };
                bar.set_style(
                    ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style()),
                );
                bar.set_position(position);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work()
    })
}
