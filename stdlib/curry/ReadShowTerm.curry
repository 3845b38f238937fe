--- Data as text in prefix notation, without `Show` and `Read` instances.
---
--- Reading knows the program's constructors but no types: the text must denote
--- a value of the type that the program expects, or the program may crash.
module ReadShowTerm (showTerm, readsUnqualifiedTerm, readUnqualifiedTerm) where

--- A value, once it has no unbound variables, with every application of a
--- constructor in parentheses.
showTerm :: Data a => a -> String
showTerm value = hostShowTerm $## value

--- Reads a term whose constructors belong to the given modules.
readsUnqualifiedTerm :: Data a => [String] -> String -> [(a, String)]
readsUnqualifiedTerm modules text = readsPrefixTerm modules text

--- The term that a whole text denotes. Any other text is an error.
readUnqualifiedTerm :: Data a => [String] -> String -> a
readUnqualifiedTerm modules text = readPrefixTerm modules text
