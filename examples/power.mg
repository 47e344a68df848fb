-- The staged power function: the recursion runs now, and only the multiplications remain.
power : Int -> Code Int -> Code Int
power n x = if n = 0 then ≺1≻ else ≺~x * ~(power (n - 1) x)≻

(≺λx. ~(power 3 ≺x≻)≻ : Code (Int -> Int))
