-- The helpers have signatures. The same mistake is now blamed on the call, before the helper runs.
import "helpers.mg"

wanted = read_and_quote "region.txt"
minimum = read_and_quote "minimum.txt"

≺SELECT id, ~total cents quantity AS total
 FROM orders
 WHERE ~(both ≺region = ~wanted and not refunded≻ (at_least minimum ≺cents≻))≻
