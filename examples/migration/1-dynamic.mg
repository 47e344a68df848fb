-- A report of large orders, with no annotations. The minimum is read as text, and never turned
-- into a number. That surfaces last: when a helper splices it.
total = ≺λcents. λquantity. cents * quantity : Int -> Int -> Int≻
at_least minimum amount = ≺~amount >= ~minimum≻
both first second = ≺~first and ~second≻

wanted = read_and_quote "region.txt"
minimum = read_and_quote "minimum.txt"

≺SELECT id, (~total : Int -> Int -> Int) cents quantity AS total
 FROM orders
 WHERE ~(both ≺region = ~wanted and not refunded≻ (at_least minimum ≺cents≻))≻
