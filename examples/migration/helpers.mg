total : Code (Int -> Int -> Int)
total = ≺λcents. λquantity. cents * quantity≻

at_least : Code Int -> Code Int -> Code Bool
at_least minimum amount = ≺~amount >= ~minimum≻

both : Code Bool -> Code Bool -> Code Bool
both first second = ≺~first and ~second≻
