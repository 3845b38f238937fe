//! How a file was saved, so that it can be saved in the same way again.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
    line_end: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Utf8,
    Windows1252,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

impl Encoding {
    /// The encoding that gives `bytes` for their decoded `text`, but for the ends of lines, where the commonest wins.
    /// None if decoding has lost something.
    pub fn of(bytes: &[u8], text: &str) -> Option<Encoding> {
        let wide = [false, true].map(|big_endian| [Form::Utf16 { big_endian }, Form::Utf32 { big_endian }]);
        let forms = [Form::Utf8, Form::Windows1252].into_iter().chain(wide.into_iter().flatten());
        forms.flat_map(|form| [(form, false), (form, true)]).find_map(|(form, has_mark)| {
            let encoded = |text: &str| form.encode(text).unwrap_or_default();
            let (feed, carriage_return) = (encoded("\n"), encoded("\r"));
            let mut rest = if has_mark { bytes.strip_prefix(&*form.encode("\u{FEFF}")?)? } else { bytes };
            let mut counts = [("\r", 0), ("\r\n", 0), ("\n", 0)];
            for line in text.split_inclusive('\n') {
                rest = rest.strip_prefix(&*form.encode(line.trim_end_matches('\n'))?)?;
                if line.ends_with('\n') {
                    let once = rest.strip_prefix(&*carriage_return);
                    let twice = once.and_then(|rest| rest.strip_prefix(&*carriage_return));
                    let both = [once, twice].into_iter().flatten().find_map(|rest| rest.strip_prefix(&*feed));
                    let ends = [(1, both), (0, once), (2, rest.strip_prefix(&*feed))];
                    let sort;
                    (sort, rest) = ends.into_iter().find_map(|(sort, rest)| Some((sort, rest?)))?;
                    counts[sort].1 += 1;
                }
            }
            let line_end = counts.into_iter().max_by_key(|&(_, count)| count)?.0;
            rest.iter().all(|&byte| byte == 0 || byte == 0x1A).then_some(Encoding { form, has_mark, line_end })
        })
    }

    /// None if the text has a character that the encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        self.form.encode(&format!("{mark}{}", text.replace('\n', self.line_end)))
    }
}

impl Form {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        Some(match self {
            Form::Utf8 => text.as_bytes().to_vec(),
            Form::Windows1252 => text.chars().map(curry_syntax::windows_1252_byte).collect::<Option<_>>()?,
            Form::Utf16 { big_endian } => {
                text.encode_utf16().flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
            }
            Form::Utf32 { big_endian } => text
                .chars()
                .map(u32::from)
                .flat_map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes })
                .collect(),
        })
    }
}
