//! Reads tar, gzipped tar and zip archives, which it tells apart by their first bytes.

use crate::files::{Files, Gathering, damaged};
use std::io::{self, Cursor, Read};
use std::path::Path;

/// The error can follow the name of the archive.
pub fn unpack(bytes: &[u8]) -> Result<Files, String> {
    let mut gathering = Gathering::default();
    match bytes {
        [] => return Err(damaged("it is empty")),
        [b'P', b'K', 3, 4, ..] => read_zip(bytes, &mut gathering)?,
        [0x1f, 0x8b, ..] => read_tar(flate2::read::GzDecoder::new(bytes), &mut gathering)?,
        _ if bytes.get(257..262) == Some(b"ustar") => read_tar(bytes, &mut gathering)?,
        _ => return Err("it is no tar or zip archive".to_owned()),
    }
    gathering.finish()
}

fn read_tar(stream: impl Read, gathering: &mut Gathering) -> Result<(), String> {
    // Long names and padding are unpacked too, and count towards no file.
    const MOST_BYTES: u64 = 1 << 30;
    let mut archive = tar::Archive::new(stream.take(MOST_BYTES));
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        let (path, kind) = (entry.path().map_err(damaged)?.into_owned(), entry.header().entry_type());
        let target = entry.link_name().map_err(damaged)?.unwrap_or_default().into_owned();
        let is_executable = entry.header().mode().is_ok_and(|mode| mode & 0o100 != 0);
        match kind {
            tar::EntryType::Regular | tar::EntryType::Continuous => gathering.file(&path, &mut entry, is_executable)?,
            tar::EntryType::Directory => gathering.folder(&path)?,
            tar::EntryType::Symlink => gathering.link(&path, &target)?,
            tar::EntryType::Link => gathering.hard_link(&path, &target)?,
            tar::EntryType::XGlobalHeader => {}
            _ => return Err(format!("its entry {} is no file, folder or link", path.display())),
        }
    }
    // The checksum of gzip stands after the end of the tar.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map(drop).map_err(damaged)
}

fn read_zip(bytes: &[u8], gathering: &mut Gathering) -> Result<(), String> {
    const LONGEST_TARGET: u64 = 4096;
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if entry.is_dir() {
            gathering.folder(Path::new(&name))?;
        } else if entry.is_symlink() {
            let target = io::read_to_string(entry.take(LONGEST_TARGET)).map_err(damaged)?;
            gathering.link(Path::new(&name), Path::new(&target))?;
        } else {
            let is_executable = entry.unix_mode().is_some_and(|mode| mode & 0o100 != 0);
            gathering.file(Path::new(&name), &mut entry, is_executable)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::unpack;
    use tar::EntryType::{self, Fifo, Link, Regular, Symlink};

    /// The paths that it unpacks to. The builder of `tar` would refuse bad names, so they are put in by hand.
    fn unpacked(entries: &[(EntryType, &str, &str)]) -> Result<String, String> {
        let mut builder = tar::Builder::new(Vec::new());
        for &(kind, name, text) in entries {
            let (mut header, content) = (tar::Header::new_ustar(), if kind == Regular { text } else { "" });
            header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
            header.set_link_name_literal(&text[content.len()..]).unwrap();
            header.set_entry_type(kind);
            header.set_size(content.len() as u64);
            header.set_cksum();
            builder.append(&header, content.as_bytes()).unwrap();
        }
        let files = unpack(&builder.into_inner().unwrap())?;
        let line = |path: &std::path::Path| {
            format!("{}={}", path.display(), str::from_utf8(files.get(path).unwrap()).unwrap())
        };
        Ok(files.paths().map(line).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn links_within_the_folder_become_copies() {
        let entries = [(Regular, "./a/x", "1"), (Symlink, "b", "a"), (Symlink, "c/y", "../b/x"), (Link, "c/z", "a/x")];
        assert_eq!(unpacked(&entries).unwrap(), "a/x=1 b/x=1 c/y=1 c/z=1");
    }

    #[test]
    fn nothing_leaves_the_folder() {
        for (entries, reason) in [
            (&[(Regular, "../x", "")][..], "its entry ../x lies outside"),
            (&[(Regular, "/x", "")], "its entry /x lies outside"),
            (&[(Symlink, "a", "/x")], "its link a leads out"),
            (&[(Symlink, "a/b", "../../x")], "its link a/b leads out"),
            (&[(Link, "a/b", "../x")], "its link a/b leads out"),
            (&[(Link, "a/b", "/x")], "its link a/b leads out"),
            (&[(Symlink, "a", "."), (Symlink, "b", "a/..")], "its link b leads out"),
            (&[(Symlink, "a", "b"), (Symlink, "b", "a")], "its link a leads in a circle"),
            (&[(Symlink, "a", "b"), (Regular, "a/x", "")], "its entry a/x lies below"),
            (&[(Fifo, "a", "")], "its entry a is no file"),
        ] {
            let found = unpacked(entries).unwrap_err();
            assert!(found.starts_with(reason), "{found}");
        }
    }

    #[test]
    fn a_zip_archive_is_read_and_checked_alike() {
        let zipped = |name: &str| {
            let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
            writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            std::io::Write::write_all(&mut writer, b"{}").unwrap();
            unpack(&writer.finish().unwrap().into_inner())
        };
        assert_eq!(zipped("top/package.json").unwrap().unwrapped().get("package.json"), Some(&b"{}"[..]));
        assert!(zipped("../x").unwrap_err().contains("outside"));
    }
}
