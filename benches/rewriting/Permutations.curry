-- Much live data: whether the number of all permutations of ten elements is even.
data Nat = Z | S Nat
data List = Nil | Cons Nat List
data Lists = End | More List Lists

{-# STRATEGY append (1 0) #-}
{-# STRATEGY prefix (2 0) #-}
{-# STRATEGY More (2) #-}

append End yss = yss
append (More xs xss) yss = More xs (append xss yss)

prefix _ End = End
prefix x (More ys yss) = More (Cons x ys) (prefix x yss)

insertions x Nil = More (Cons x Nil) End
insertions x (Cons y ys) = More (Cons x (Cons y ys)) (prefix y (insertions x ys))

extend _ End = End
extend x (More ys yss) = append (insertions x ys) (extend x yss)

permutations Z = More Nil End
permutations (S n) = extend n (permutations n)

isEven End = True
isEven (More _ End) = False
isEven (More _ (More _ xss)) = isEven xss

main = isEven (permutations (S (S (S (S (S (S (S (S (S (S Z)))))))))))
