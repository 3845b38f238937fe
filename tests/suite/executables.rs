//! `curryc`: the executables that it writes, and the stages that it prints.

use crate::helper::golden;

const COINS: &str = "
    import System.Environment

    coin :: Int
    coin = 0 ? 1

    main :: IO ()
    main = getArgs >>= \\arguments -> if null arguments then error \"no arguments\" else print arguments
    ";

#[test]
fn an_executable_needs_no_source_and_takes_all_arguments() {
    golden!(
        COINS,
        "curryc Main.curry && curryc Main.curry -e '(coin, coin)' --search dfs -n 3 -o coins && rm Main.curry && ls -A",
        "PATH= ./Main --help -j 2",
        "./Main",
        "./coins",
        "CURRY_FLAGS='-j 2 -n 1' ./coins",
        "CURRY_FLAGS='--search sideways' ./coins",
    );
}

#[test]
fn no_source_is_overwritten() {
    golden!(
        "
        import Other
        main = other
        -- FILE Other.curry
        other = True
        ",
        "curryc Main.curry -o ./Main.curry",
        "ln Other.curry alias && curryc Main.curry -o alias",
        "curryc Main.curry --emit core -o Other.curry",
        "cp Other.curry script && curryc script --emit core -o script",
        "curry trace script -e other -o script",
        "mkdir Main && curryc Main.curry",
        "curryc Main.curry -o missing/main",
        "cat Main.curry Other.curry script",
    );
}

#[test]
fn no_half_executable_is_left() {
    golden!(
        "main = True",
        "echo old > out; ulimit -f 64; curryc Main.curry -o out",
        "curryc Main.curry -e 'not 1' -o out 2>/dev/null",
        "ls -A; cat out",
        "mkfifo pipe; cat pipe > copy & curryc Main.curry -o pipe; wait; test -p pipe && chmod +x copy && ./copy",
    );
}

#[test]
fn each_stage_can_be_printed() {
    golden!(
        "
        data Nat = Z | S Nat

        add :: Nat -> Nat -> Nat
        add Z     n = n
        add (S m) n = S (add m n)

        twice :: Nat -> Nat
        twice n = add n n ? n
        ",
        "curryc Main.curry --emit trees",
        "curryc Main.curry --emit core -O0",
        "curryc Main.curry --emit hn -O0",
        "curryc Main.curry --emit core | grep -A3 '^add '",
        "curryc Main.curry --emit asm | grep -o -m1 'Main.add'",
    );
}
