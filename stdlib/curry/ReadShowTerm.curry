--- Data as text in prefix notation, without `Show` and `Read` instances.
---
--- Reading follows the type that the program expects, so the text of a value of
--- another type is not read.
module ReadShowTerm (showTerm, readsUnqualifiedTerm, readUnqualifiedTerm) where

--- A value, once it has no unbound variables, with every application of a
--- constructor in parentheses.
showTerm :: Data a => a -> String
showTerm value = hostShowTerm $## value

--- Reads a term from the start of a text. The type says which constructor a
--- name means, so the list of modules makes no difference.
readsUnqualifiedTerm :: Data a => [String] -> String -> [(a, String)]
readsUnqualifiedTerm _ text = readsLike failed text

--- The term that a whole text denotes. Any other text is an error.
readUnqualifiedTerm :: Data a => [String] -> String -> a
readUnqualifiedTerm modules text = case readsUnqualifiedTerm modules text of
  [(value, "")] -> value
  _             ->
    error
      ("cannot read a term of the expected type from "
         ++ show (take 60 text))

-- The first argument only gives the type.
readsLike :: Data a => a -> ReadS a
readsLike sample text = case term True (termShape sample) text of
  Just (value, rest) -> [(retyped value, dropWhile isSpace rest)]
  Nothing            -> []

-- Sound here, since each value is built as the shape of its type says.
retyped :: a -> b
retyped external

-- No reader goes back in the text, so the time is in proportion to it.
type Reader = String -> Maybe (Untyped, String)

-- With `applied`, a constructor may have arguments without parentheses.
term :: Bool -> TermShape -> Reader
term applied shape spaced = case shape of
  IntShape   -> literal (reads text :: [(Int, String)])
  FloatShape -> literal (reads text :: [(Float, String)])
  CharShape  -> literal (reads text :: [(Char, String)])
  -- `showTerm` leaves the constructor of a newtype out.
  NewtypeShape variant@(name, _, inner : _)
    | startsWithName name text -> term applied (DataShape [variant]) text
    | otherwise                -> term applied inner text
  DataShape [('(' : _, build, fields)] ->
    after '(' (components build fields) text
  DataShape [("[]", _, _), (_, _, item : _)] -> case (text, item) of
    ('"' : _, CharShape) -> literal (reads text :: [(String, String)])
    ('[' : inside, _)    -> items item [] inside
    _                    -> parenthesised
  DataShape variants -> case constructorName text of
    Nothing           -> parenthesised
    Just (name, rest) -> case filter (\(own, _, _) -> own == name) variants of
      (_, build, fields) : _ | applied || null fields ->
        arguments build fields rest
      _ -> Nothing
  _ -> Nothing
 where
  text          = dropWhile isSpace spaced
  parenthesised = after '(' (term True shape) text `andThen` closed

literal :: [(a, String)] -> Maybe (Untyped, String)
literal results = case results of
  [(value, rest)] -> Just (retyped value, rest)
  _               -> Nothing

arguments :: Untyped -> [TermShape] -> Reader
arguments built []               text = Just (built, text)
arguments build (field : fields) text =
  term False field text `andThen` \value ->
    arguments (retyped build value) fields

-- Of a tuple, with its closing parenthesis.
components :: Untyped -> [TermShape] -> Reader
components built []               text = closed built text
components build (field : fields) text =
  term True field text `andThen` \value ->
    let later = components (retyped build value) fields
    in if null fields then later else after ',' later

-- Of a list, given the earlier ones backwards, with its closing bracket.
items :: TermShape -> [Untyped] -> Reader
items item earlier text = case dropWhile isSpace text of
  ']' : rest -> Just (retyped (reverse earlier), rest)
  _
    | null earlier -> next text
    | otherwise    -> after ',' next text
 where
  next rest =
    term True item rest `andThen` \value -> items item (value : earlier)

-- An identifier, or an operator in parentheses, without the module before it.
constructorName :: String -> Maybe (String, String)
constructorName text = case text of
  c : _ | isNameStart c -> case spanStrictly isNamePart text of
    (_, '.' : rest@(next : _)) | isNameStart next -> constructorName rest
    found -> Just found
  '(' : inside -> case spanStrictly isSymbolPart inside of
    (name@(_ : _), ')' : rest) -> Just (name, rest)
    _ -> Nothing
  _ -> Nothing

startsWithName :: String -> String -> Bool
startsWithName name text = case (constructorName text, text) of
  (Just (found, _), _) -> found == name
  (_, '(' : inside)    -> startsWithName name (dropWhile isSpace inside)
  _                    -> False

after :: Char -> Reader -> Reader
after mark reader text = case dropWhile isSpace text of
  c : rest | c == mark -> reader rest
  _                    -> Nothing

closed :: Untyped -> Reader
closed value text = after ')' (\rest -> Just (value, rest)) text

andThen :: Maybe (Untyped, String) -> (Untyped -> Reader)
        -> Maybe (Untyped, String)
andThen Nothing              _    = Nothing
andThen (Just (value, rest)) next = next value rest
