-- Everything has a signature. The mistake is now a type error where it is made, and nothing runs.
import "helpers.mg"

wanted : Code String
wanted = read_and_quote "region.txt"
minimum : Code Int
minimum = read_and_quote "minimum.txt"

≺SELECT id, ~total cents quantity AS total
 FROM orders
 WHERE ~(both ≺region = ~wanted and not refunded≻ (at_least minimum ≺cents≻))≻
