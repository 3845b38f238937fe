//! Files as people save them, and where they save them. The syntax crate's tests have each encoding in detail.

use crate::helper::Project;

#[test]
fn neither_path_nor_encoding_nor_locale_changes_the_result() {
    let (project, folder) = (Project::new(""), "my files (copy 2)/Größe 数");
    let main = "\u{FEFF}import Maße\r\nmain = do\r\n\tputStrLn\u{A0}größe\r\n\tputStrLn \"数\"";
    project.write(&format!("{folder}/Main.curry"), main.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    project.write(&format!("{folder}/Maße.lcurry"), b"Prose\r\r> gr\xF6\xDFe = \"5 \x80\"\r");
    let listing = project.output(&format!("chmod a-w '{folder}'; ls -A '{folder}'"));
    for locale in ["C", "C.UTF-8", "de_DE.ISO-8859-1", "no_SUCH"] {
        assert_eq!(project.output(&format!("LC_ALL={locale} curry run '{folder}/Main.curry'")), "5 €\n数\n");
    }
    assert_eq!(project.output(&format!("chmod u+w '{folder}'; ls -A '{folder}'")), listing);
}

#[test]
fn an_extension_may_be_in_capitals() {
    let project = Project::new("-- FILE Plain.CURRY\nmain = 1\n-- FILE Prose.LCURRY\nProse.\n\n> main = 2");
    let line = "curry :load Plain.CURRY :main :quit && curry run Prose.LCURRY && curry check . 2>&1 | grep -c Warning";
    assert_eq!(project.output(line), "1\n2\n2\n");
}

#[test]
fn a_pragma_turns_off_the_warnings_about_the_text_too() {
    let project = Project::new("");
    let text = "{-# OPTIONS_FRONTEND --odd #-}\nmodule Other where\nlost :: String\nlost = \"\u{FFFD}\"\n";
    for (pragma, warnings) in [("", 3), ("-Wno-lost-characters", 2), ("-Wno-module-name", 2), ("-Wnone", 0)] {
        project.write("Main.curry", format!("{{-# OPTIONS_FRONTEND {pragma} #-}}\n{text}"));
        let ran = project.run("curry check Main.curry");
        assert_eq!((ran.messages.matches("Warning:").count(), ran.status), (warnings, 0), "{}", ran.messages);
    }
}
