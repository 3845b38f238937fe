-- Symbolic differentiation, with functional patterns.
--
-- A pattern may call functions. `within _ (padded e)` matches a term that has,
-- anywhere inside it, something that comes to `e`.
--
-- $ curry run examples/Simplify.curry
-- (X :+ X) :+ Number 3
import Control.Search.SetFunctions (isEmpty, selectValue, set1)

infixl 7 :*
infixl 6 :+

data Term = X | Number Int | Term :+ Term | Term :* Term
  deriving Show

derive :: Term -> Term
derive X          = Number 1
derive (Number _) = Number 0
derive (a :+ b)   = derive a :+ derive b
derive (a :* b)   = derive a :* b :+ a :* derive b

-- Any term that is plainly the same as the given one.
padded :: Term -> Term
padded e = Number 0 :+ e ? e :+ Number 0 ? Number 1 :* e ? e :* Number 1
padded (Number 0) = Number 0 :* _ ? _ :* Number 0

-- The path to a place in a term, and the rest of the term along it.
data Context
  = Here | AddTo Context Term | Add Term Context
  | Scale Context Term | Times Term Context

within :: Context -> Term -> Term
within Here        e = e
within (AddTo c b) e = within c e :+ b
within (Add a c)   e = a :+ within c e
within (Scale c b) e = within c e :* b
within (Times a c) e = a :* within c e

-- Any way to make a term smaller.
step :: Term -> Term
step (within place (padded e)) = within place e

simplify :: Term -> Term
simplify term = if isEmpty steps then term else simplify (selectValue steps)
 where steps = set1 step term

main :: Term
main = simplify (derive (X :* X :+ Number 3 :* X))
