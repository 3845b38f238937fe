//! The prompt, the progress line and colour, through a real pseudo-terminal.

use crate::helper::{PATIENCE, Project};
use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";

const SEARCH: &str = "
    spin :: Int -> Bool
    spin n = n < 0 || spin (n + 1)

    extraordinary :: Int
    extraordinary = 42
    ";

/// A command on a terminal, and the screen that a user would see.
struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// All that was written, with its escape sequences.
    raw: Vec<u8>,
}

impl Terminal {
    fn start(project: &Project, line: &str) -> Terminal {
        let size = Winsize { ws_row: 100, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
        let pair = openpty(&size, None).unwrap();
        let side = || pair.slave.try_clone().unwrap();
        // `setsid` makes it the controlling terminal, which is what turns Ctrl-C into a signal.
        let mut shell = project.shell(&format!("exec setsid --ctty env {line}"));
        let child = shell.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (mut display, (sender, output)) = (File::from(pair.master.try_clone().unwrap()), channel());
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(length @ 1..) = display.read(&mut block) {
                let _ = sender.send(block[..length].to_vec());
            }
        });
        let screen = vt100::Parser::new(size.ws_row, size.ws_col, 0);
        Terminal { child, keyboard: File::from(pair.master), output, screen, raw: vec![] }
    }

    fn text(&self) -> String {
        let contents = self.screen.screen().contents();
        contents.lines().map(str::trim_end).collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }

    fn wait_until(&mut self, what: &str, holds: impl Fn(&Terminal) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let bytes = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let bytes = bytes.unwrap_or_else(|_| panic!("waited for {what:?} on this screen:\n{}", self.text()));
            self.screen.process(&bytes);
            self.raw.extend(bytes);
        }
    }

    /// Types, and waits until the screen ends in this text.
    fn press(&mut self, keys: &str, end: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.wait_until(end, |terminal| terminal.text().ends_with(end));
    }

    fn succeeds(&mut self) -> bool {
        self.child.wait().unwrap().success()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn ctrl_c_returns_to_the_prompt_and_loses_nothing() {
    let project = Project::new(SEARCH);
    let mut terminal = Terminal::start(&project, "curry repl Main.curry");
    terminal.press("", "Loaded Main.\nMain>");
    terminal.press("let kept = 7\r", "7\nMain>");
    for goal in ["print (spin 0)", "print (spin 0 ? spin 1)", "getLine"] {
        terminal.press(&format!("putStrLn \"running\" >> {goal}\r"), "\nrunning");
        terminal.press(CTRL_C, "Interrupted.\nMain>");
    }
    terminal.press("half a li", "Main> half a li");
    terminal.press(CTRL_C, "\nMain>");
    terminal.press("kept + extraordinary\r", "\n49\nMain>");
    terminal.press(CTRL_D, "");
    assert!(terminal.succeeds());
}

#[test]
fn tab_completes_commands_files_modules_and_names() {
    let project = Project::new(SEARCH);
    let mut terminal = Terminal::start(&project, "curry");
    terminal.press("", "Prelude>");
    terminal.press(":lo\t Ma\t", "Prelude> :load Main.curry");
    terminal.press("\r", "Main>");
    terminal.press(":add Data.Li\t\r", "Data.List\nMain Data.List>");
    terminal.press(":set +fi\t\r", ":set +first\nMain Data.List>");
    terminal.press("let freshly = 1\r", "= 1\nMain Data.List>");
    terminal.press("Data.List.maximum [extrao\t, fres\t]\r", "[extraordinary, freshly]\n42\nMain Data.List>");
    terminal.press("zipW\t\t\t", "zipWith3\nMain Data.List> zipWith");
}

#[test]
fn the_history_outlives_a_session_and_holds_several_lines() {
    let project = Project::new("");
    let mut first = Terminal::start(&project, "curry -q");
    first.press("", "Prelude>");
    first.press("length [1,\r", "\nPrelude|");
    first.press("2]\r", "\n2\nPrelude>");
    first.press("putStr \"no line break\"\r", "\nno line break\nPrelude>");
    first.press(":q\r", "");
    assert!(first.succeeds());

    let mut second = Terminal::start(&project, "curry -q");
    second.press("", "Prelude>");
    second.press(&format!("{UP}{UP}{UP}\r"), "Prelude> length [1,\n 2]\n2\nPrelude>");
}

#[test]
fn values_come_one_at_a_time_on_request() {
    let project = Project::new("");
    let mut terminal = Terminal::start(&project, "curry -q :set +interactive");
    let question = "More values? [Y(es)/n(o)/a(ll)]";
    terminal.press("", "Prelude>");
    terminal.press("anyOf [1 ..]\r", &format!("\n1\n{question}"));
    terminal.press("\r", &format!("\n2\n{question}"));
    terminal.press("n\r", &format!("{question} n\nPrelude>"));
}

#[test]
fn a_long_search_shows_a_line_that_never_mixes_with_the_output() {
    let project = Project::new(
        "
        import System.Directory
        import System.IO.Unsafe

        -- Loops until the file exists.
        await :: Int -> String -> Bool
        await n file = unsafePerformIO (doesFileExist (drop (min 0 n) file)) || await (n + 1) file
        ",
    );
    let goal = "1 ? (await 0 \"go\" &> 2) ? (await 0 \"end\" &> 3)";
    let mut terminal = Terminal::start(&project, &format!("curry run Main.curry -j 1 -e '{goal}'"));
    terminal.wait_until("progress", |terminal| terminal.text().starts_with("1\nSearching for "));
    assert!(terminal.text().contains(" 1 value, "), "{}", terminal.text());
    project.write("go", "");
    terminal.wait_until("more progress", |terminal| terminal.text().starts_with("1\n2\nSearching for "));
    project.write("end", "");
    terminal.press("", "1\n2\n3");
    assert!(terminal.succeeds());
    assert_eq!(terminal.text(), "1\n2\n3");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let project = Project::new("main = missing");
    for (line, coloured) in [("curry check Main.curry", true), ("NO_COLOR=1 curry check Main.curry", false)] {
        let mut terminal = Terminal::start(&project, line);
        terminal.wait_until("the message", |terminal| terminal.text().contains("main = missing"));
        assert_eq!(terminal.raw.contains(&0x1b), coloured, "{line}");
    }
    assert!(!project.run("curry check Main.curry").messages.contains('\x1b'));
}

#[test]
fn resizing_during_a_goal_and_a_stray_byte_end_no_session() {
    let project = Project::new("");
    let mut terminal = Terminal::start(&project, "curry");
    terminal.press("", "Prelude>");
    terminal.press("putStrLn \"waiting\" >> getLine\r", "\nwaiting");
    for _ in 0..1500 {
        kill(Pid::from_raw(terminal.child.id() as i32), Signal::SIGWINCH).unwrap();
        // Signals that come together count as one.
        std::thread::sleep(Duration::from_micros(200));
    }
    terminal.press("back\r", "\"back\"\nPrelude>");
    terminal.keyboard.write_all(b"\"caf\xff").unwrap();
    terminal.press("", "set it to UTF-8\nPrelude>");
    terminal.press("6 * 7\r", "\n42\nPrelude>");
}
