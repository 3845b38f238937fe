module Greeting where

--- A line that greets somebody.
greeting :: String -> String
greeting name = "Hello, " ++ name ++ "!"
