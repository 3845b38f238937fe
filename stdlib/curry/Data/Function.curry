--- More functions on functions.
module Data.Function (fix, on) where

--- The least fixed point of a function; it is one shared value.
fix :: (a -> a) -> a
fix f = point where point = f point

--- Applies an operation to an aspect of its operands, as in ``compare `on` fst``.
on :: (b -> b -> c) -> (a -> b) -> a -> a -> c
on operation aspect x y = operation (aspect x) (aspect y)
