//! currypp is run for a pragma if it is installed, and no other program ever is.

use crate::helper::golden;

#[test]
fn only_an_installed_currypp_is_run() {
    golden!(
        r#"
        {-# OPTIONS_FRONTEND -Wnone -F --pgmF=./currypp --optF=foreigncode --optF=;false #-}
        main = putStrLn ``greeting''
        -- FILE Other.curry
        {-# OPTIONS_FRONTEND -F --pgmF=./other #-}
        main = True
        -- FILE Rules.curry
        {-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
        main = True
        -- FILE currypp
        #!/bin/sh
        echo "$(basename "$1") $4 $5"
        echo spoilt > "$1"
        sed "s/\`\`greeting''/\"hello\"/" "$2" > "$3"
        "#,
        "chmod +x currypp; cp currypp other; PATH=.:$PATH curry run Main.curry",
        "mkdir -p ~/.cpm/bin; mv currypp ~/.cpm/bin; curry run Main.curry; tail -n 1 Main.curry",
        "curryc Main.curry -O0 && ./Main",
        "curry run Other.curry",
        "curry run Rules.curry; echo 'main :: DET Bool' >> Rules.curry; curry run Rules.curry",
        "echo 'exit 3' >> ~/.cpm/bin/currypp; curry run Main.curry",
    );
}
