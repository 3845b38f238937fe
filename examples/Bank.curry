-- Concurrent objects. An account waits for messages on a list that is not yet
-- complete, and answers by binding a variable in the message. `&` runs it beside
-- its customer; each goes on whenever the other has bound what it waits for.
--
-- $ curry run examples/Bank.curry
-- [Balance 0,Deposit 40,Balance 40,Deposit 40,Balance 80,Withdraw 75,Balance 5]

data Message = Deposit Int | Withdraw Int | Balance Int
  deriving Show

-- Unlike rules, `case` does not guess: it waits.
account :: Int -> [Message] -> Bool
account money messages = case messages of
  []                 -> True
  Deposit n : later  -> account (money + n) later
  Withdraw n : later -> account (money - n) later
  Balance n : later  -> n =:= money & account money later

-- Saves up for something, and buys it.
customer :: Int -> [Message] -> Bool
customer price messages =
  messages =:= Balance money : later &>
  if money >= price
    then later =:= [Withdraw price, Balance _]
    else later =:= Deposit 40 : rest &> customer price rest
 where money, later, rest free

main :: [Message]
main | account 0 messages & customer 75 messages = messages
 where messages free
