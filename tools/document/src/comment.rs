//! A doc comment: Markdown, and CurryDoc's lines that start with `@`.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comment {
    /// Markdown.
    pub text: String,
    /// In the order of the comment.
    pub tags: Vec<Tag>,
}

/// `@word name - text`, with the lines that continue it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub word: String,
    /// Only a parameter, a constructor and a field have one.
    pub name: String,
    pub text: String,
}

const NAMED: [&str; 3] = ["param", "cons", "field"];
const UNNAMED: [&str; 7] = ["return", "returns", "result", "author", "version", "category", "deprecated"];

impl Comment {
    pub fn parse(written: &str) -> Comment {
        let (mut comment, mut in_tag, mut in_code) = (Comment::default(), false, false);
        for line in written.lines() {
            in_code ^= line.trim_start().starts_with("```");
            let (word, rest) = first_word(line.trim_start().strip_prefix('@').filter(|_| !in_code).unwrap_or(""));
            let (word, rest) = header_field(line).filter(|_| !in_code).unwrap_or((word, rest));
            if NAMED.contains(&word) || UNNAMED.contains(&word) {
                let (name, rest) = if NAMED.contains(&word) { first_word(rest) } else { ("", rest) };
                let text = rest.strip_prefix("- ").unwrap_or(rest).trim().to_owned();
                comment.tags.push(Tag { word: word.to_owned(), name: name.to_owned(), text });
                in_tag = true;
            } else if let Some(tag) = comment.tags.last_mut().filter(|_| in_tag && !line.trim().is_empty()) {
                tag.text.extend([" ", line.trim()]);
            } else {
                in_tag = false;
                comment.text.extend([line, "\n"]);
            }
        }
        comment.text.truncate(comment.text.trim_end().len());
        comment
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Tag> {
        self.tags.iter().filter(|tag| tag.word == "param")
    }

    /// What the comment of a type says of one of its constructors or fields.
    pub fn member(&self, name: &str) -> Option<&str> {
        let is_wanted = |tag: &&Tag| tag.word != "param" && tag.name.trim_matches(['(', ')']) == name;
        self.tags.iter().find(is_wanted).map(|tag| tag.text.as_str())
    }

    /// The text, and then the tags as a list.
    pub fn markdown(&self) -> String {
        let items = self.tags.iter().map(|tag| match tag.name.as_str() {
            "" => format!("\n- *{}:* {}", tag.title(), tag.text),
            name => format!("\n- `{name}`: {}", tag.text),
        });
        format!("{}\n{}", self.text, String::from_iter(items)).trim().to_owned()
    }
}

impl Tag {
    /// What stands before the text of a tag without a name.
    pub fn title(&self) -> String {
        let word = if self.word.starts_with("re") { "returns" } else { &self.word };
        word[..1].to_uppercase() + &word[1..]
    }
}

/// A line such as `Author : name` in the comment of a module, as a tag.
fn header_field(line: &str) -> Option<(&'static str, &str)> {
    let (title, rest) = line.split_once(':')?;
    let fields = [("Author", "author"), ("Version", "version"), ("Category", "category")];
    fields.into_iter().find(|(known, _)| *known == title.trim()).map(|(_, word)| (word, rest))
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}
