-- Looking at the unbound variables in the values of a search.
import Control.Search.SearchTree.Unsafe
import Test.Prop

triple :: (Bool, Bool, Bool)
triple = someValue (x =:= z &> (x, y, z)) where x, y, z free

variablesStayUnbound :: Prop
variablesStayUnbound = (isVar value, isVar x) -=- (False, True)
 where value@(x, _, _) = triple

unifiedVariablesAreOne :: Prop
unifiedVariablesAreOne = [identicalVars x y, identicalVars x z] -=- [False, True]
 where (x, y, z) = triple

eachVariableHasItsNumber :: Prop
eachVariableHasItsNumber =
  [varId x == varId y, varId x == varId z, varId y == varId y] -=- [False, True, True]
 where (x, y, z) = triple
