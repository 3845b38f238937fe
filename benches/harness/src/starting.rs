//! The time from source to output, beside `runghc` and `swipl`.

use crate::measure::{Bench, Job, Result, heading};
use std::path::Path;

/// A program that is both Curry and Haskell, of 25 lines for each part, all of whose code is run.
pub fn program(parts: usize) -> String {
    let part = |n: usize| {
        format!(
            "data Item{n} = Plain{n} Int | Named{n} String Int | Group{n} [Item{n}]
  deriving (Eq, Ord, Show)

instance Weighed Item{n} where
  weight (Plain{n} k)      = k + {n}
  weight (Named{n} name k) = k * length name
  weight (Group{n} items)  = foldr (\\item total -> weight item + total) 0 items

stock{n} :: Int -> [Item{n}]
stock{n} size = [make k | k <- [1 .. size], k `mod` 7 /= {n} `mod` 7]
 where
  make k | even k         = Plain{n} (k `div` 2)
         | k `mod` 3 == 0 = Group{n} (map Plain{n} [1 .. k `mod` 4])
         | otherwise      = Named{n} (show k) {n}

summary{n} :: [Item{n}] -> String
summary{n} items = case partition isHeavy (nub items) of
  ([], _)        -> \"nothing heavy\"
  (heavy, light) -> intercalate \", \" (map show (take 2 (sort heavy))) ++ show (length light)

report{n} :: IO ()
report{n} = do
  let items = stock{n} 30
  putStrLn (summary{n} items)

"
        )
    };
    let start = "import Data.List\n\nclass Weighed a where\n  weight :: a -> Int\n\nisHeavy :: Weighed a => a -> Bool\nisHeavy item = weight item > 12\n\n";
    let reports: String = (1..=parts).map(|n| format!("  report{n}\n")).collect();
    format!("{start}{}main :: IO ()\nmain = do\n{reports}", (1..=parts).map(part).collect::<String>())
}

pub fn table(bench: &Bench) -> Result<()> {
    heading(&["from start to end", "seconds", "`runghc`", "`swipl`"]);
    let (rounds, one_line) = (5 * bench.runs, "main = print (1 + 2)\n");
    let small = bench.write("Small.curry", one_line)?;
    let jobs = [
        bench.curry(&["run", &small]),
        Job::new("runghc", &[&bench.write("Small.hs", one_line)?]),
        Job::new(
            "swipl",
            &[&bench.write("small.pl", ":- initialization(main, main).\nmain :- X is 1 + 2, writeln(X).\n")?],
        ),
        Job::new(bench.compile(Path::new(&small), &[])?, &[]),
    ];
    let [run, haskell, prolog, executable] =
        bench.race(jobs.map(|job| job.printing("3")).each_ref(), rounds)?.map(|cost| cost.seconds);
    println!("| `curry run`, one line | {run:.3} | {haskell:.3} | {prolog:.3} |");
    println!("| its executable from `curryc` | {executable:.4} | | |");

    let medium = program(19);
    let jobs = [
        bench.curry(&["run", &bench.write("Medium.curry", &medium)?]),
        Job::new("runghc", &[&bench.write("Medium.hs", &medium)?]),
    ];
    let [run, haskell] = bench.race(jobs.each_ref(), bench.runs)?.map(|cost| cost.seconds);
    println!(
        "| `curry run`, {} lines with classes and `Data.List` | {run:.3} | {haskell:.3} | |",
        medium.lines().count()
    );

    let large = program(2000);
    let [check] = bench.race([&bench.curry(&["check", &bench.write("Large.curry", &large)?])], bench.runs)?;
    println!("| `curry check`, {} such lines | {:.3} | | |", large.lines().count(), check.seconds);
    Ok(())
}
