//! An index with archives, in the folder `site` of a project, and a server for it on loopback.

use crate::helper::{Project, Ran};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};

/// A project whose package `shop` lies beside an index.
pub struct Shop {
    pub project: Project,
    pub index: String,
}

impl Shop {
    /// Each entry is `NAME VERSION`, and more members of its manifest.
    pub fn new(published: &[(&str, &str)]) -> Shop {
        let project = Project::new("");
        project.output("curry new shop");
        let shop = Shop { index: format!("file://{}", project.path("site").display()), project };
        published.iter().for_each(|(title, members)| shop.prepare(title, members));
        shop.publish();
        shop
    }

    /// The sources of a version, in `sources/NAME-VERSION`. Its module exports its title, under the package's name.
    pub fn prepare(&self, title: &str, members: &str) {
        let (name, version) = title.split_once(' ').unwrap();
        let module = name[..1].to_uppercase() + &name[1..];
        let comma = if members.is_empty() { "" } else { "," };
        let manifest = format!(
            r#"{{ "name": "{name}", "version": "{version}", "synopsis": "All about {name}",
                 "exportedModules": ["{module}"]{comma} {members} }}"#
        );
        self.project.write(&format!("index/{name}/{version}/package.json"), &manifest);
        self.project.write(&format!("sources/{name}-{version}/package.json"), &manifest);
        let source = format!("{name} :: String\n{name} = \"{title}\"\n");
        self.project.write(&format!("sources/{name}-{version}/src/{module}.curry"), source);
    }

    pub fn publish(&self) {
        let pack = "for it in $(ls sources); do tar czf site/$it.tar.gz -C sources/$it .; done";
        self.project.output(&format!("mkdir -p site index sources; tar czf site/INDEX.tar.gz -C index .; {pack}"));
    }

    /// Runs a line in the package.
    pub fn run(&self, line: &str) -> Ran {
        self.project.run(&format!("cd shop; export CURRY_INDEX={}; {line}", self.index))
    }

    pub fn output(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.status, 0, "{line}\n{}{}", ran.output, ran.messages);
        ran.output
    }

    /// The lines, each with all that it prints.
    pub fn transcript(&self, lines: &[&str]) -> String {
        let shown = |line: &&str| match self.run(&format!("exec 2>&1; {line}")) {
            Ran { output, status: 0, .. } => format!("$ {line}\n{output}\n"),
            Ran { output, status, .. } => format!("$ {line}\n{output}[status {status}]\n\n"),
        };
        let home = self.project.path("").parent().unwrap().display().to_string();
        lines.iter().map(shown).collect::<String>().replace(&home, "~")
    }

    /// Every name and byte in the package.
    pub fn state(&self) -> String {
        self.output("find . | sort; find . -type f -exec cksum {} + | sort")
    }

    /// From now on the index is on a server, which hands the bytes of each file to `answer`.
    pub fn serve(&mut self, answer: impl Fn(&str, Vec<u8>, &mut TcpStream) + Send + 'static) {
        let (listener, site) = (TcpListener::bind("127.0.0.1:0").unwrap(), self.project.path("site"));
        self.index = format!("http://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                let lines = BufReader::new(&client).lines().map_while(Result::ok);
                let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
                let name = request[0].split(' ').nth(1).unwrap().trim_start_matches('/');
                let (status, bytes) = std::fs::read(site.join(name)).map_or((404, vec![]), |bytes| (200, bytes));
                let length = bytes.len();
                write!(client, "HTTP/1.1 {status} -\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n").unwrap();
                answer(name, bytes, &mut client);
            }
        });
    }
}

macro_rules! session {
    ($shop:expr, $($line:expr),+ $(,)?) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($shop.transcript(&[$($line),+])) })
    };
}
pub(crate) use session;
