-- The minimum is parsed, and lifted into code.
import "helpers.mg"

wanted : Code String
wanted = read_and_quote "region.txt"
minimum : Code Int
minimum = lift (int (read "minimum.txt"))

≺SELECT id, ~total cents quantity AS total
 FROM orders
 WHERE ~(both ≺region = ~wanted and not refunded≻ (at_least minimum ≺cents≻))≻
