--- The names that every module sees: the basic types and classes, lists, input
--- and output, and the operations of logic programming.

-- The Prelude is one module, whose text is the files of this folder. What it
-- does not export is visible to the rest of the library, and to no program.
{-# OPTIONS_FRONTEND -Wno-incomplete-patterns -Wno-overlapping #-}
{-# OPTIONS_FRONTEND --case-mode=free #-}
module Prelude
  (  -- Types
    Bool (..), Char, Either (..), Float, IO, IOError (..), Int, Maybe (..)
  , Ordering (..), DET, FilePath, ReadS, ShowS, String, Success
    -- Classes
  , Alternative (..), Applicative (..), Bounded (..), Data ((===), aValue)
  , Enum (..), Eq ((==), (/=)), Floating (..), Fractional (..), Functor (..)
  , Integral (..), Monad (..), MonadFail (..), Monoid (..), Num (..), Ord (..)
  , Read (..), Real (..), RealFrac (..), Show (..)
    -- Functions
  , ($), (.), apply, asTypeOf, const, curry, flip, id, uncurry, until, PEVAL
    -- Booleans, pairs, Maybe and Either
  , (&&), (||), not, otherwise, ifThenElse, fst, snd, maybe, either
    -- Evaluation
  , ($!), ($!!), ($#), ($##), seq, ensureNotFree, ensureSpine, normalForm
  , groundNormalForm, error
    -- Logic
  , (?), anyOf, failed, unknown, (=:=), (=:<=), (=:<<=), (/==), constrEq, (&)
  , (&>), cond, solve, doSolve, success
    -- Numbers
  , (^), even, odd, fromIntegral, realToFrac
    -- Characters and strings
  , chr, ord, isAlpha, isAlphaNum, isBinDigit, isDigit, isHexDigit, isLower
  , isOctDigit, isSpace, isUpper, eqString, lines, unlines, words, unwords
    -- Lists
  , (!!), (++), all, and, any, break, concat, concatMap, drop, dropWhile, elem
  , filter, foldl, foldl1, foldr, foldr1, head, iterate, length, lookup, map
  , notElem, null, or, repeat, replicate, reverse, span, splitAt, tail, take
  , takeWhile, unzip, unzip3, zip, zip3, zipWith, zipWith3
    -- Showing and reading
  , shows, showChar, showParen, showString, showTuple, lex, read, readParen
  , reads
    -- Monads
  , (<$>), (=<<), ap, liftM2, mapM, mapM_, sequence, sequence_
    -- Input and output
  , getChar, getLine, print, putChar, putStr, putStrLn, appendFile, readFile
  , writeFile, catch, ioError, userError
  ) where

infixr 9 .
infixl 7 *, /, `div`, `mod`, `quot`, `rem`
infixl 6 +, -
infixr 5 ++
infix 4 ==, /=, <, >, <=, >=, ===, /==, =:=, =:<=, =:<<=, `elem`, `notElem`
infixl 4 <$, <$>, <*>, <*, *>
infixl 3 <|>
infixr 3 &&
infixr 2 ||
infixl 1 >>, >>=
infixr 1 =<<
infixr 0 ?, $, $!, $!!, $#, $##, `seq`, &, &>
