-- Deep recursion on Peano numbers: whether the 31st Fibonacci number is even.
data Nat = Z | S Nat

{-# STRATEGY plus (1 0) #-}
{-# STRATEGY times (1 0) #-}

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

fib Z = Z
fib (S Z) = S Z
fib (S (S n)) = plus (fib (S n)) (fib n)

isEven Z = True
isEven (S Z) = False
isEven (S (S n)) = isEven n

five = S (S (S (S (S Z))))

main = isEven (fib (S (times five (S five))))
