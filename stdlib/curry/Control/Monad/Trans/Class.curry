--- Monad transformers, which add an effect to any monad. The modules below
--- Control.Monad.Trans have the interface of the package `transformers`.
module Control.Monad.Trans.Class (MonadTrans (..)) where

--- The transformers.
class MonadTrans t where
  --- A computation of the inner monad, which has none of the added effect.
  lift :: Monad m => m a -> t m a
