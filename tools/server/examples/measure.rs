//! Measures the language server and the formatter on a package of 20,000 lines, beside `curry check` on the same.
//!
//!     cargo build --release && cargo run -p curry-server --example measure -- target/release/curry
//!
//! All times are processor times, which Linux gives in `/proc`.

use lsp_server::{Message, Notification, Request};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde_json::{Value, json};
use std::fs;
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

/// 25 lines, in which `#` is the number of the copy.
const PIECE: &str = "
--- A shape.
data Shape# = Dot# | Circle# Float | Box# { width#, height# :: Float }
  deriving (Eq, Show)

--- How much it covers.
area# :: Shape# -> Float
area# Dot#        = 0
area# (Circle# r) = 3.14 * r * r
area# (Box# w h)  = w * h

rank# :: Ord a => [(a, Shape#)] -> [String]
rank# pairs = [show shape | (_, shape) <- ordered, area# shape > 1]
  where ordered = sortBy (\\x y -> fst x <= fst y) pairs

final# :: Data a => [a] -> a
final# (_ ++ [x]) = x

report# :: Int -> IO ()
report# limit = do
  line <- getLine
  let shapes = zip (words line) (map (Circle# . fromInt) [1 .. limit])
  case rank# shapes of
    []    -> putStrLn \"nothing\"
    names -> mapM_ putStrLn (final# names : take limit names)
";
const PIECES: usize = 800;

fn main() {
    let curry = fs::canonicalize(std::env::args().nth(1).expect("the path of curry")).expect("the executable");
    println!("| modules | what | ms | of `curry check` |\n| --- | --- | --- | --- |");
    for modules in [40, 1] {
        let folder = tempfile::tempdir().unwrap();
        let text = write_package(folder.path(), modules, PIECES);
        let twin = command_time(&curry, folder.path(), &["check", "src"]);
        let show = |what: &str, time: f64| println!("| {modules} | {what} | {time:.1} | {:.3} |", time / twin);
        show("`curry check`", twin);
        show("`curry fmt --check`", command_time(&curry, folder.path(), &["fmt", "--check", "src"]));
        let mut server = Server::start(&curry, &folder.path().join(format!("src/M{}.curry", modules - 1)), &text);
        show("from the start to the first diagnostics", server.milliseconds());
        // All that comes after an edit has to be moved, so one near the top costs most.
        let (first, last) = (text.lines().position(|line| line.contains("mapM_")).unwrap(), text.lines().count() - 1);
        show("from an edit to its diagnostics", server.average(20, |server, round| server.edit(first, round)));
        for (method, character) in [("hover", 31), ("completion", 15)] {
            let place =
                json!({ "textDocument": { "uri": server.uri }, "position": { "line": last, "character": character } });
            show(
                method,
                server.average(20, |server, _| {
                    assert!(server.ask(&format!("textDocument/{method}"), place.clone()).is_object())
                }),
            );
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let text = write_package(folder.path(), 2, 4);
    let mut server = Server::start(&curry, &folder.path().join("src/M1.curry"), &text);
    let [early, late] = [0..1000, 1000..10_000].map(|rounds| {
        rounds.for_each(|round| server.edit(text.lines().count() - 1, round));
        server.megabytes()
    });
    println!("\nIn a module of 50 lines: {early:.1} MB after 1,000 edits, and {late:.1} MB after 10,000.");
}

/// Each module imports the one before. Gives the text of the last.
fn write_package(folder: &Path, modules: usize, pieces: usize) -> String {
    fs::create_dir(folder.join("src")).unwrap();
    fs::write(folder.join("package.json"), r#"{ "name": "large", "version": "1.0.0" }"#).unwrap();
    let write = |module: usize| {
        let import = module.checked_sub(1).map_or(String::new(), |before| format!("import M{before}\n"));
        let numbers = module * pieces / modules..(module + 1) * pieces / modules;
        let pieces = String::from_iter(numbers.map(|number| PIECE.replace('#', &number.to_string())));
        let text = format!("module M{module} where\n\nimport Data.List\n{import}{pieces}");
        fs::write(folder.join(format!("src/M{module}.curry")), &text).unwrap();
        text
    };
    (0..modules).map(write).fold(String::new(), |_, text| text)
}

/// The best of three runs, in milliseconds.
fn command_time(curry: &Path, folder: &Path, arguments: &[&str]) -> f64 {
    let so_far = || {
        getrusage(UsageWho::RUSAGE_CHILDREN)
            .map(|usage| (usage.user_time() + usage.system_time()).num_microseconds())
            .unwrap()
    };
    let run = |_| {
        let before = so_far();
        let ran = Command::new(curry).args(arguments).current_dir(folder).output().unwrap();
        assert!(ran.stderr.is_empty(), "{}", String::from_utf8_lossy(&ran.stderr));
        so_far() - before
    };
    (0..3).map(run).min().unwrap() as f64 / 1000.0
}

struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    uri: String,
}

impl Server {
    /// Opens a file, and waits for its diagnostics.
    fn start(curry: &Path, file: &Path, text: &str) -> Server {
        let mut process = Command::new(curry).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap());
        let mut server = Server { process, output, uri: format!("file://{}", file.display()) };
        server.ask("initialize", json!({ "capabilities": {} }));
        server
            .tell("textDocument/didOpen", json!({ "textDocument": { "uri": server.uri, "version": 0, "text": text } }));
        server
    }

    /// Replaces the end of a line by a new name and a new string, which the server has to keep.
    fn edit(&mut self, line: usize, round: usize) {
        let range = json!({ "start": { "line": line, "character": 28 }, "end": { "line": line, "character": 200 } });
        let text = format!("(take limit names ++ [name{round} | name{round} <- [\"text {round}\"]])");
        let document = json!({ "uri": self.uri, "version": round + 1 });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": text }] }),
        );
    }

    fn send(&mut self, message: Message) {
        message.write(self.process.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Message {
        Message::read(&mut self.output).unwrap().expect("a message")
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters).into());
        let Message::Notification(news) = self.receive() else { panic!("diagnostics were expected") };
        assert_eq!(news.params["diagnostics"], json!([]));
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.to_owned(), parameters).into());
        let Message::Response(response) = self.receive() else { panic!("a response was expected") };
        response.response_result.unwrap()
    }

    /// With all that the server does in between.
    fn average(&mut self, rounds: usize, mut work: impl FnMut(&mut Server, usize)) -> f64 {
        std::thread::sleep(std::time::Duration::from_secs(1));
        let before = self.milliseconds();
        (0..rounds).for_each(|round| work(self, round));
        (self.milliseconds() - before) / rounds as f64
    }

    fn milliseconds(&self) -> f64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.process.id())).unwrap();
        let figures = threads.map(|thread| fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap());
        figures.map(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e6).sum()
    }

    fn megabytes(&self) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        resident.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
