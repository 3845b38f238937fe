-- The blood donors of Antoy et al., section 1: narrowing over a small database.
data Blood = Ap | An | ABp | ABn | Op | On | Bp | Bn

giveTo :: Blood -> Blood
giveTo Ap  = Ap ? ABp
giveTo An  = An ? Ap ? ABn ? ABp
giveTo ABp = ABp
giveTo ABn = ABn ? ABp
giveTo Op  = Op ? Ap ? Bp ? ABp
giveTo On  = On ? Op ? An ? Ap ? Bn ? Bp ? ABn ? ABp
giveTo Bp  = Bp ? ABp
giveTo Bn  = Bn ? Bp ? ABn ? ABp

btype :: String -> Blood
btype "John" = ABp
btype "Doug" = ABn
btype "Lisa" = An

donorFor :: String -> String
donorFor x | giveTo (btype y) =:= btype x & x /= y = y
  where y free

-- ??? donorFor "John"
-- "Doug"
-- "Lisa"

-- ??? donorFor "Lisa"
-- !! no value

-- ??? giveTo b =:= Bp where b free
-- {b=Op} True
-- {b=On} True
-- {b=Bp} True
-- {b=Bn} True

-- ??? btype who where who free
-- {who="John"} ABp
-- {who="Doug"} ABn
-- {who="Lisa"} An
