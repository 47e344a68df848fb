/* Alice's Library A
   compose has a static type signature */
compose : (Code Int -> Code Int)
        -> (Code Int -> Code Int)
        -> Code (Int -> Int)
compose f g = ≺ λx.∼(f (g ≺x≻))≻
