/* Carol's program, which uses Library A, B
   scale is dynamically typed */
scale x =
  let r = int (read "i.txt") in
  if r > 0 then ≺false≻
           else ≺3 * (~x)≻

≺SELECT
  ((~(compose sqr scale)) (haskell + proof))
  FROM tstudent≻
