//! The commands that choose and fetch packages.

use super::registry::{Shop, session};
use std::io::Write;

#[test]
fn dependencies_are_added_shown_and_removed() {
    let mut shop = Shop::new(&[
        ("near 1.0.0", r#""dependencies": { "far": "^0.1.0", "directory": ">= 3.0.0" }"#),
        ("near 1.1.0", r#""compilerCompatibility": { "kics2": ">= 3.0.0" }"#),
        ("near 1.2.0", r#""dependencies": { "base": "< 3.0.0" }"#),
        ("near 2.0.0-beta", ""),
        ("far 0.1.0", ""),
        ("far 0.9.0", r#""configModule": "Far.Config""#),
        ("far 1.0.0", ""),
    ]);
    shop.serve(|_, bytes, client| client.write_all(&bytes).unwrap());
    shop.project.write("shop/src/Main.curry", "import Far.Config\nimport Near\nmain = print (near, packageVersion)");
    session!(
        shop,
        "curry search about",
        "curry run",
        "curry add near",
        "curry run",
        "curry deps",
        "curry add far 0.1.0",
        "grep -A 4 dependencies package.json; ls .cpm/packages .cpm/package_cache; cat .cpm/CURRYPATH_CACHE",
        "curry remove near",
        "curry remove near",
        "curry deps",
    );
}

#[test]
fn a_conflict_is_explained_and_changes_nothing() {
    let shop = Shop::new(&[
        ("left 1.0.0", r#""dependencies": { "core": "< 2.0.0" }"#),
        ("left 1.1.0", r#""dependencies": { "core": "< 2.0.0" }"#),
        ("right 1.0.0", r#""dependencies": { "core": ">= 2.0.0" }"#),
        ("other 1.0.0", r#""compilerCompatibility": { "pakcs": "< 3.0.0" }"#),
        ("core 1.0.0", ""),
        ("core 2.0.0", ""),
    ]);
    shop.output("curry add left");
    let before = shop.state();
    session!(
        shop,
        "curry add right",
        "curry add core '> 2.0.0'",
        "curry add other",
        "curry add lefty",
        "curry add left right",
        "curry add left 1.0",
        "curry add ../left",
    );
    assert_eq!(shop.state(), before);
}

#[test]
fn the_lock_holds_until_an_update() {
    let shop = Shop::new(&[("one 1.0.0", ""), ("two 1.0.0", "")]);
    shop.output("curry add one && curry add two");
    ["one 1.1.0", "two 1.1.0", "two 2.0.0"].iter().for_each(|title| shop.prepare(title, ""));
    shop.publish();
    session!(
        shop,
        "rm -r .cpm; curry install --offline --locked",
        "rm -r .cpm ~/.cpm; curry install --offline",
        "curry install",
        "echo >> .cpm/packages/one-1.0.0/src/One.curry; curry install",
        "curry update two",
        "curry update three",
        "curry update",
        "sed -i 's/\"two\": .*/\"two\": \"2.0.0\"/' package.json; curry install --locked",
        "curry check",
        "curry install; curry deps",
    );
}

#[test]
fn a_stored_lock_is_opened() {
    let shop = Shop::new(&[("one 1.0.0", ""), ("one 1.1.0", "")]);
    shop.project.write("shop/package.json", r#"{ "dependencies": { "one": ">= 1.0.0", "time": ">= 3.0.0" } }"#);
    shop.project.write("shop/curry.lock", include_str!("first-format.lock"));
    session!(
        shop,
        "curry install --locked; curry deps",
        "sed -i 's/\"version\": 1,/\"version\": 2,/' curry.lock; curry install",
        "echo '<<<<<<<' > curry.lock; curry install",
        "curry update",
    );
}

#[test]
fn working_copies_and_repositories_need_no_index() {
    let shop = Shop::new(&[]);
    shop.prepare("near 1.0.0", "");
    shop.prepare("far 0.3.0", "");
    shop.project.write("shop/src/Main.curry", "import Far\nimport Near\nmain = print (near, far)");
    let commit = "git -C ../sources/far-0.3.0 -c user.name=Test -c user.email=test@example.org commit -qam Change";
    shop.output(&format!(
        "rm -r ../site; git init -q ../sources/far-0.3.0; git -C ../sources/far-0.3.0 add .; {commit}"
    ));
    session!(
        shop,
        "cd src; curry add near --path ../../sources/near-1.0.0",
        "curry add far --git ../sources/far-0.3.0",
        "curry add wrong --path ../sources/near-1.0.0",
        "tail -n 6 package.json",
        &format!("sed -i 's/\\.0\"$/.0, changed\"/' ../sources/*/src/*; {commit}"),
        "rm -r .cpm ~/.cpm; curry install; curry run",
        "curry update far; curry run",
        "curry remove far; curry remove near; tail -n 3 package.json",
    );
}

#[test]
fn a_tool_is_built_into_the_users_folder() {
    let tool = r#""executable": { "name": "hello" }, "configModule": "Config", "dependencies": { "core": "1.0.0" }"#;
    let shop = Shop::new(&[("core 1.0.0", "")]);
    shop.prepare("tool 1.0.0", tool);
    shop.project.write(
        "sources/tool-1.0.0/src/Main.curry",
        "import Config\nimport Core\nmain = print (core, packageExecutable)",
    );
    shop.publish();
    shop.project.write(
        "../.cpmrc",
        format!(
            "bin_install_path = tools\nPACKAGE_INDEX_URL=file:///none.tar|{0}/INDEX.tar.gz\nPACKAGE_TARFILES_URL={0}",
            shop.index
        ),
    );
    session!(
        shop,
        "unset CURRY_INDEX; curry install tool",
        "~/tools/hello",
        "curry install core",
        "curry install toll"
    );
}

#[test]
fn the_home_package_serves_scripts() {
    let shop = Shop::new(&[("one 1.0.0", "")]);
    shop.project.write("Script.curry", "import One\nmain = one");
    session!(shop, "cd ..; curry add one", "cd ..; curry add --home one", "cd ..; curry Script.curry");
}
