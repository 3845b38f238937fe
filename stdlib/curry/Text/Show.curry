--- Text as pieces that are joined in constant time. The Prelude has them too.
module Text.Show (ShowS, shows, showChar, showString, showParen) where
