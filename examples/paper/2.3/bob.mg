/* Bob's Library B
   sqr also has a static type signature */
sqr : Code Int -> Code Int
sqr x = ≺(∼x) * (∼x)≻
