//! Any text as the `package.json` of a project and of an installed package, and as the records of an installation,
//! while a module is looked for.

#![no_main]

mod loading;

use curry_driver::MemorySources;
use std::sync::LazyLock;

libfuzzer_sys::fuzz_target!(init: LazyLock::force(&loading::LIBRARY), |bytes: &[u8]| {
    let manifest = String::from_utf8_lossy(bytes);
    let sources = MemorySources::default()
        .with("Main.curry", "import Set\nimport Missing")
        .with("package.json", &*manifest)
        .with(".cpm/packages/sets-1.2.0/package.json", &*manifest)
        .with(".cpm/packages/sets-1.2.0/src/Set.curry", "")
        .with(".cpm/packages/sets-2.0.0-b1/src/Set.curry", "")
        .with("curry.lock", &*manifest)
        .with(".cpm/CURRYPATH_CACHE", &*manifest)
        .with("vendor/other/package.json", &*manifest);
    loading::load(&sources);
});
