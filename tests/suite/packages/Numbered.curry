data Box a = Box { content :: a, size :: Int }

class Shelf f where
  store :: b -> f a -> [(a, b)]

instance Shelf Box where
  store tag box@(Box { size = 0 }) = map pair [content box] where pair x = (x, tag)

late :: Monad m => m a -> b -> m (b, a)
late action y = do
  _ <- action
  let tagged z = (y, z)
  x <- action
  return (tagged (early x x))

early x y | null [z | z <- [x, y]] = case [x] of
              []    -> keep 1
              w : _ -> w
          | otherwise = content ((Box { content = x }) { size = negate 1 })
 where keep _ = if odd (count 2) then y else keep 3 `seq` x where count n = n
