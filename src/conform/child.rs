//! An implementation in a process of its own. A thread serves each of its three pipes, so nothing
//! that it does or fails to do can block the test.

use super::Kind;
use super::peer::{Fault, Peer};
use super::stderr::Stderr;
use crate::Error;
use crate::campaign::Monitor;
use crate::stack::STACK;
use crate::wire::Lines;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How often a wait looks up to see whether the child has died, or the user has had enough.
const TICK: Duration = Duration::from_millis(50);
/// The least time allowed for starting up.
const START: Duration = Duration::from_secs(5);
const UNFLUSHED: &str = "its reply came only when its input was closed: \
    answer each line as it arrives, and flush standard output after each reply";
const PROMPTED: &str = "it was stopped when it used the terminal, as ssh does to ask for a password: \
    it runs in the background, so give it a way to start with no question";

pub(super) struct Process<'p> {
    command: &'p [OsString],
    monitor: &'p Monitor,
    child: Option<Child>,
    /// How long the first child took to give its first reply.
    startup: Option<Duration>,
}

struct Child {
    process: std::process::Child,
    requests: Option<Sender<String>>,
    replies: Receiver<Result<String, String>>,
    stderr: Arc<Mutex<Stderr>>,
    has_replied: bool,
}

impl Child {
    fn spawn(command: &[OsString]) -> io::Result<Child> {
        let (program, arguments) = command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // A group of its own, so that whatever it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = command.spawn()?;
        let pipes = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (requests, queued) = mpsc::channel::<String>();
        let (replied, replies) = mpsc::sync_channel(32);
        let child = Child {
            process,
            requests: Some(requests),
            replies,
            stderr: Arc::default(),
            has_replied: false,
        };
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };

        thread::Builder::new().spawn(move || {
            queued.iter().try_for_each(|line| stdin.write_all((line + "\n").as_bytes()))
        })?;
        thread::Builder::new().stack_size(STACK).spawn(move || {
            Lines::new(stdout)
                .map_while(Result::ok)
                .try_for_each(|line| replied.send(line.text).ok())
        })?;
        let tail = Arc::clone(&child.stderr);
        thread::Builder::new().spawn(move || {
            let mut stderr = BufReader::new(stderr);
            let mut line = Vec::new();
            while let Ok(1..) = (&mut stderr).take(1 << 16).read_until(b'\n', &mut line) {
                let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
                tail.push(&String::from_utf8_lossy(&line));
                line.clear();
            }
        })?;
        Ok(child)
    }

    /// Its exit status, if it exits soon.
    fn status(&mut self) -> Option<ExitStatus> {
        for _ in 0..250 {
            if let Some(status) = self.process.try_wait().ok()? {
                return Some(status);
            }
            thread::sleep(Duration::from_millis(2));
        }
        None
    }

    /// Whether the system has stopped it for using the terminal.
    fn wants_the_terminal(&self) -> bool {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};
            let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
            if let Ok(Some(status)) = waitid(WaitId::Pid(Pid::from_child(&self.process)), options) {
                let is_it = |signal: &Signal| status.stopping_signal() == Some(signal.as_raw());
                return [Signal::TTIN, Signal::TTOU].iter().any(is_it);
            }
        }
        false
    }

    fn crash(&mut self) -> Fault {
        match self.status() {
            Some(status) => Fault::new(Kind::Crash, format!("it ended with no reply ({status})")),
            None => Fault::new(Kind::Crash, "it closed its standard output with no reply"),
        }
    }

    /// Ends it, and answers the last lines of its standard error.
    fn end(self) -> Stderr {
        let tail = Arc::clone(&self.stderr);
        drop(self);
        // The thread that reads them lets go when the pipe closes.
        for _ in (0..100).take_while(|_| Arc::strong_count(&tail) > 1) {
            thread::sleep(Duration::from_millis(1));
        }
        std::mem::take(&mut tail.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.process), Signal::KILL).ok();
        }
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

impl<'p> Process<'p> {
    pub(super) fn start(command: &'p [OsString], monitor: &'p Monitor) -> Result<Self, Error> {
        let child = Child::spawn(command).map_err(|error| {
            let program = command.first().map(|program| program.display().to_string());
            Error(format!("cannot start {}: {error}", program.unwrap_or_default()))
        })?;
        Ok(Process { command, monitor, child: Some(child), startup: None })
    }
}

impl Peer for Process<'_> {
    const IS_PROCESS: bool = true;

    fn send(&mut self, line: String) {
        if self.child.is_none() {
            self.child = Child::spawn(self.command).ok();
        }
        // If it has died, that shows when its reply is due.
        if let Some(requests) = self.child.as_ref().and_then(|child| child.requests.as_ref()) {
            requests.send(line).ok();
        }
    }

    fn receive(&mut self, patience: Duration) -> Result<String, Fault> {
        let Some(child) = &mut self.child else {
            return Err(Fault::new(Kind::Crash, "it could not be started again"));
        };
        let allowed = match self.startup {
            _ if child.has_replied => patience,
            Some(startup) => patience.saturating_add(2 * startup),
            None => patience.max(START),
        };
        let start = Instant::now();
        let mut ticks_dead = 0;
        while start.elapsed() < allowed && !self.monitor.is_stopped() {
            match child.replies.recv_timeout(TICK) {
                Ok(reply) => {
                    child.has_replied = true;
                    self.startup.get_or_insert(start.elapsed());
                    return reply.map_err(|cause| Fault::new(Kind::BadReply, cause));
                }
                Err(RecvTimeoutError::Timeout) if child.wants_the_terminal() => {
                    return Err(Fault::new(Kind::Hang, PROMPTED));
                }
                // Something that it started may hold the pipe open after its death.
                Err(RecvTimeoutError::Timeout) if ticks_dead < 10 => {
                    ticks_dead +=
                        u32::from(child.process.try_wait().is_ok_and(|status| status.is_some()));
                }
                Err(_) => return Err(child.crash()),
            }
        }
        child.requests = None;
        let first = self.startup.is_none() && !self.monitor.is_stopped();
        let cause = if !first {
            format!("no reply within {allowed:.1?}")
        } else if child.replies.recv_timeout(Duration::from_secs(1)).is_ok() {
            UNFLUSHED.into()
        } else {
            format!(
                "no reply within {allowed:.1?}, even to the first request: does it flush standard output? \
                 If it is slow to start, give a longer --timeout"
            )
        };
        Err(Fault::new(Kind::Hang, cause))
    }

    fn restart(&mut self) -> Stderr {
        self.child.take().map(Child::end).unwrap_or_default()
    }
}
