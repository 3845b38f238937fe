--- The oldest name of Control.Findall.
module Findall (module Control.Findall) where

import Control.Findall
