module GreetingTest where

import Data.List (isInfixOf)
import Greeting
import Test.Prop

greetsByName :: String -> Prop
greetsByName name = always (name `isInfixOf` greeting name)
