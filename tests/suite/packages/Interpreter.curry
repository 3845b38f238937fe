-- Runs FlatCurry, to show that it means what its source means. Sharing, choice and free variables are Curry's own.
-- The arguments are a module, and the files of all modules; it prints each value of the string `result`.
{-# OPTIONS_FRONTEND -Wnone #-}
import Control.Search.AllValues (getAllValues)
import Control.Search.SetFunctions
import qualified Data.Map as Map
import Data.Maybe (fromJust)
import ReadShowTerm (readUnqualifiedTerm)
import System.Environment (getArgs)
import System.IO.Unsafe (isVar)

type Name = (String, String)

data Prog = Prog String [String] [TypeDecl] [FuncDecl] [()]
data Visibility = Public | Private
data TypeDecl = Type Name Visibility [(Int, Kind)] [ConsDecl] | TypeNew Name Visibility [(Int, Kind)] ConsDecl
data ConsDecl = Cons Name Int Visibility [TypeExpr] | NewCons Name Visibility TypeExpr
data Kind = KStar | KArrow Kind Kind
data TypeExpr = TVar Int | FuncType TypeExpr TypeExpr | TCons Name [TypeExpr] | ForallType [(Int, Kind)] TypeExpr
data FuncDecl = Func Name Int Visibility TypeExpr Rule
data Rule = Rule [Int] Expr | External String
data CombType = FuncCall | ConsCall | FuncPartCall Int | ConsPartCall Int
data CaseType = Rigid | Flex
data Expr = Var Int | Lit Literal | Comb CombType Name [Expr] | Let [(Int, TypeExpr, Expr)] Expr
          | Free [(Int, TypeExpr)] Expr | Or Expr Expr | Case CaseType Expr [BranchExpr] | Typed Expr TypeExpr
data BranchExpr = Branch Pattern Expr
data Pattern = Pattern Name [Int] | LPattern Literal
data Literal = Intc Int | Floatc Float | Charc Char

data Value = Built Name [Value] | Constant Literal | Partial CombType Name [Value]

type Rules = Map.Map Name Rule

main :: IO ()
main = do
  name : files <- getArgs
  modules <- mapM (fmap (readUnqualifiedTerm ["Interpreter", "Prelude"]) . readFile) files
  let rules = Map.fromList [(function, rule) | Prog _ _ _ all _ <- modules, Func function _ _ _ rule <- all]
  values <- rules `seq` getAllValues (text (call rules FuncCall (name, "result") []))
  mapM_ putStrLn values
 where text = map (\(Constant (Charc c)) -> c) . elements

evaluate :: Rules -> [(Int, Value)] -> Expr -> Value
evaluate rules scope expression = case expression of
  Var number            -> fromJust (lookup number scope)
  Lit literal           -> Constant literal
  Comb kind name parts  -> call rules kind name (map inner parts)
  Let bindings body     -> let wider = [(it, evaluate rules wider value) | (it, _, value) <- bindings] ++ scope
                           in evaluate rules wider body
  Free variables body   -> evaluate rules ([(it, unknown) | (it, _) <- variables] ++ scope) body
  Or left right         -> inner left ? inner right
  Typed body _          -> inner body
  Case Rigid subject branches -> select (ensureNotFree (inner subject)) branches
  Case Flex subject branches  -> (`narrow` branches) $! inner subject
 where
  inner = evaluate rules scope

  narrow value branches | isVar value = value =:= anyOf (map shape branches) &> select value branches
                        | otherwise   = select value branches

  shape (Branch (Pattern name fields) _) = Built name (map (\_ -> unknown) fields)
  shape (Branch (LPattern literal) _)    = Constant literal

  -- Another thread may be binding the value, a constructor at a time. Its parts are awaited, since `zip` would guess them.
  select value (Branch pattern body : others) = case (value, pattern) of
    (Built name fields, Pattern wanted names)
      | groundNormalForm name == wanted -> evaluate rules (zip names (ensureSpine fields) ++ scope) body
    (Constant literal, LPattern wanted) | groundNormalForm literal === wanted -> inner body
    _ -> select value others

-- A call with a wrong number of arguments fails.
call :: Rules -> CombType -> Name -> [Value] -> Value
call rules kind name arguments = case (kind, Map.lookup name rules) of
  (ConsCall, _) -> Built name arguments
  (FuncCall, Just (Rule parameters body))
    | length parameters == length arguments -> evaluate rules (zip parameters arguments) body
  (FuncCall, Just (External _)) -> primitive rules (snd name) arguments
  (FuncCall, _) -> error ("a wrong call of " ++ show name)
  _ -> Partial kind name arguments

primitive :: Rules -> String -> [Value] -> Value
primitive rules name arguments = case (name, arguments) of
  ("apply", [f, x])              -> applied f x
  ("$!", [f, x])                 -> applied f $! x
  ("$##", [f, x])                -> applied f $## x
  ("seq", [x, y])                -> x `seq` y
  ("failed", [])                 -> failed
  ("cond", [c, x])               -> c =:= boolean True &> x
  ("&", [x, y])                  -> boolean (x =:= boolean True & y =:= boolean True)
  ("=:=", [_, x, y])             -> boolean (x =:= y)
  ("=:<=", [_, x, y])            -> boolean (x =:<= y)
  ("primEncapsulateSet", [f])    -> list (sortValuesBy (\_ _ -> True) (set1 (applied f) (Built ("Prelude", "()") [])))
  (_, [Constant x])              -> unary x
  (_, [Constant x, Constant y])  -> binary (number x) (number y)
 where
  applied (Partial kind function earlier) x = call rules (next kind) function (earlier ++ [x])

  next (FuncPartCall missing) = if missing == 1 then FuncCall else FuncPartCall (missing - 1)
  next (ConsPartCall missing) = if missing == 1 then ConsCall else ConsPartCall (missing - 1)

  unary literal = case (name, literal) of
    ("hostShowNumber", Intc n) -> list (map (Constant . Charc) (show n))
    ("primCharToInt", Charc c) -> Constant (Intc (ord c))
    ("primIntToChar", Intc n)  -> Constant (Charc (chr n))
    _                          -> error ("no primitive " ++ name)

  number (Intc n)  = n
  number (Charc c) = ord c

  binary x y = case lookup (drop (if take 8 name == "primChar" then 8 else 7) name) operations of
    Just operation -> operation x y
    Nothing        -> error ("no primitive " ++ name)

operations :: [(String, Int -> Int -> Value)]
operations =
  [ (name, \x y -> Constant (Intc (f x y)))
  | (name, f) <- [("Add", (+)), ("Subtract", (-)), ("Multiply", (*)), ("Div", div), ("Mod", mod), ("Quot", quot), ("Rem", rem)] ]
  ++ [ (name, \x y -> boolean (f x y))
     | (name, f) <- [ ("Equal", (==)), ("NotEqual", (/=)), ("Less", (<)), ("LessOrEqual", (<=)), ("Greater", (>))
                    , ("GreaterOrEqual", (>=)) ] ]

boolean :: Bool -> Value
boolean truth = if truth then Built ("Prelude", "True") [] else Built ("Prelude", "False") []

list :: [Value] -> Value
list = foldr (\x rest -> Built ("Prelude", ":") [x, rest]) (Built ("Prelude", "[]") [])

elements :: Value -> [Value]
elements (Built _ fields) = case fields of
  [x, rest] -> x : elements rest
  _         -> []
