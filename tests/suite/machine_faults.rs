//! Programs that take the native machine's rare paths: in the collector, and among workers.

use crate::helper::{PATIENCE, Project, golden};
use curry_core::Level;
use curry_driver::{MemorySources, Root, Workspace};
use curry_host::{Goal, Host, Outcome, Search, Settings};
use std::sync::atomic::Ordering;
use std::sync::mpsc;
use std::time::{Duration, Instant};

#[test]
fn an_old_selector_of_a_shared_constant_survives_a_full_collection() {
    golden!(
        "
        import Data.List (sum)

        table :: ([Int], [Int])
        table = build 50

        build :: Int -> ([Int], [Int])
        build n = if n == 0 then ([], []) else let (a, b) = build (n - 1) in (n : a, 2 * n : b)

        firsts :: Int -> ([Int], [Int]) -> [[Int]]
        firsts n pair = if n == 0 then [] else a : firsts (n - 1) pair
          where (a, _) = pair

        main :: IO ()
        main = do
          let many = firsts 1000 table
          print (length many, length (reverse [1 .. 2000 :: Int]))
          print (sum (snd table), length (reverse [1 .. 9000 :: Int]))
          print (sum (map sum many), sum (fst table))
        ",
        "CURRY_STRESS=2000,2000 curry run Main.curry",
    );
}

#[test]
fn a_set_function_keeps_its_choices_when_another_worker_hands_it_back() {
    golden!(
        "
        import Control.Search.SetFunctions

        permute :: [a] -> [a]
        permute [] = []
        permute (x : xs) = insert (permute xs)
          where insert ys = x : ys
                insert (y : ys) = y : insert ys

        unsafe :: [Int] -> Bool
        unsafe (_ ++ [x] ++ ys ++ [z] ++ _) | abs (x - z) == length ys + 1 = True

        queens :: Int -> [Int]
        queens n | isEmpty (set1 unsafe p) = p where p = permute [1 .. n]

        main :: Int
        main = length (sortValues (set1 queens 7))
        ",
        "CURRY_STRESS=4096,5000 curry run Main.curry -j 3",
    );
}

#[test]
fn a_thread_that_an_exception_left_waiting_does_not_run_the_handler_again() {
    golden!(
        "
        after :: Bool -> IO ()
        after stop = do
          let x free
              next = x + (1 :: Int)
              twice = 2 * next
          catch (print (next =:= 5 & twice =:= 5 & stop)) (\\_ -> putStrLn \"caught\")
          print ((twice =:= 4 & x =:= 1) &> next)

        main :: IO ()
        main = after (error \"stop\") >> after failed
        ",
        "curry run Main.curry --engine graph",
        "CURRY_STRESS=16,64 curry run Main.curry -O0",
        "curry run Main.curry",
    );
}

/// In this process, since the commands would leave an engine that does not stop behind.
#[test]
fn an_interrupt_ends_the_workers_that_wait_for_their_turn() {
    let source = "spin :: Int -> Int\nspin n = if n < 0 then 0 else spin (n + 1)\n\
        main :: Int\nmain = spin 0 ? error \"later\" ? error \"last\"\n";
    let mut workspace = Workspace::new(curry_stdlib::library(), vec![]);
    let loaded =
        workspace.load(&MemorySources::default().with("Main.curry", source), &[Root::File("Main.curry".into())]);
    let entry = workspace.goal(loaded.result.unwrap().pop(), "main").result.unwrap();
    let program = workspace.link(&entry, Level::Plain).ok().unwrap();
    let image =
        curry_codegen::compile(&program, curry_codegen::Options { level: Level::Plain, counters: false }).unwrap();

    let settings = Settings { search: Search::DepthFirst, workers: Some(4), ..Settings::default() };
    let (progress, (sender, receiver), start) = (settings.progress.clone(), mpsc::channel(), Instant::now());
    let host = Host::captured("Main", vec![], b"").0;
    #[allow(unsafe_code, reason = "it runs machine code")]
    // SAFETY: the image has just been compiled.
    std::thread::spawn(move || sender.send(unsafe { curry_native::run(&image, Goal::Values, &settings, &host) }));
    // By then the search is long past the part that stays with one worker.
    while progress.collections.load(Ordering::Relaxed) < 3000 {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(5));
    }
    progress.interrupt.store(true, Ordering::Relaxed);
    let report = receiver.recv_timeout(PATIENCE).expect("all workers have ended");
    assert_eq!(report.outcome, Outcome::Interrupted);
    assert!(report.counters.iter().any(|&(name, count)| name == "steals" && count > 0), "{report:?}");
}

/// Found by random programs. If `length x` ran before `x` is bound, it would narrow for ever.
#[test]
fn a_choice_does_not_let_a_later_pair_overtake_the_threads_of_an_earlier() {
    let source = "
        empty :: [Bool]
        empty = (n =:= (if b then 0 else 1 :: Int) & (not b `seq` True)) &> [] where b, n free

        main = (x, length x) =:= (empty, y) &> (x, y) where x, y free
    ";
    let project = crate::helper::Project::new(source);
    for flags in ["--search bfs -O0", "--search bfs", "--search dfs", "--engine graph"] {
        let values = project.output(&format!("curry run Main.curry --max-memory 200M {flags}"));
        assert_eq!(values, "([],0)\n([],0)\n", "{flags}");
    }
}

/// The inner search is paused and handed out in a function, by an outer one that has been paused itself.
#[test]
fn a_paused_search_in_a_value_keeps_its_own_nodes() {
    let source = "
        import Control.Search.SetFunctions
        import Control.Search.Unsafe
        import Data.List

        slow :: Int -> Int
        slow n = let x = foldr1 (?) [1 .. n] in length (show [1 .. 3000 + x]) `seq` x

        binding, choosing :: Int -> Int
        binding n = let b free in slow n `seq` (b =:= True &> (if b then 1 else 2))
        choosing n = let c = 0 ? 100 in sum (slow n `seq` [c, c])

        later :: a -> (a -> b) -> (a -> Int) -> () -> Int
        later xs first rest = first xs `seq` slow 4 `seq` \\unit -> unit `seq` rest xs

        variables, choices :: [Int]
        variables = map ($ ()) (allValues (later (rewriteAll (binding 4)) head length))
        choices = map ($ ()) (allValues (later (set1 choosing 3) (valueOf 0) (foldValues (+) 0)))";
    for flags in ["-O0", "-O2"] {
        let output = Project::new(source).output(&format!("curry run Main.curry {flags} -e '(variables, choices)'"));
        assert_eq!(output, "([4,4,4,4],[600,600,600,600])\n", "{flags}");
    }
}
