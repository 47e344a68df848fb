import MetaGTLC.Syntax

/-! What the rules call and `spec/src` has as plain functions. Each says which Rust it mirrors.
These hold whatever forms a rule file adds. -/

namespace MetaGTLC

/-- `syntax/context.rs` -/
def Env.get : Env → Name → Binding
  | .EMPTY, _ => .None
  | .extend Γ y b, x => if x = y then b else Γ.get x
  -- added entries

abbrev lookup (Γ : Env) (x : Name) (b : Binding) : Prop := Γ.get x = b

/-- `Label::complement` in `syntax/name.rs` -/
def complement (ℓ : Label) : Label := -ℓ

/-- `Primitive::is_binary` in `constants.rs` -/
def is_binary : Primitive → Prop
  | .Add | .Sub | .Mul | .Less => True
  | _ => False

/-- `Constant::ty` in `constants.rs`. A `Partial` that `δ` does not make has no type here. -/
def Constant.ty : Constant → Option Ty
  | .Nat _ => some (.ofBaseType .Nat)
  | .Int _ => some (.ofBaseType .Int)
  | .Bool _ => some (.ofBaseType .Bool)
  | .Unit => some (.ofBaseType .Unit)
  | .Prim .Add | .Prim .Sub | .Prim .Mul =>
    some (.Fun (.ofBaseType .Int) (.Fun (.ofBaseType .Int) (.ofBaseType .Int)))
  | .Prim .Less => some (.Fun (.ofBaseType .Int) (.Fun (.ofBaseType .Int) (.ofBaseType .Bool)))
  | .Prim .Not => some (.Fun (.ofBaseType .Bool) (.ofBaseType .Bool))
  | .Prim .Suc => some (.Fun (.ofBaseType .Nat) (.ofBaseType .Nat))
  | .Partial (.Prim .Add) (.Int _) | .Partial (.Prim .Sub) (.Int _) | .Partial (.Prim .Mul) (.Int _) =>
    some (.Fun (.ofBaseType .Int) (.ofBaseType .Int))
  | .Partial (.Prim .Less) (.Int _) => some (.Fun (.ofBaseType .Int) (.ofBaseType .Bool))
  | .Partial _ _ => none
  -- types of added constants

abbrev type_of (k : Constant) (A : Ty) : Prop := k.ty = some A

/-! The arithmetic of `constants.rs`. -/

abbrev sum {α} [Add α] (m n r : α) : Prop := r = m + n
abbrev difference (m n r : Int) : Prop := r = m - n
abbrev product (m n r : Int) : Prop := r = m * n
abbrev «<» (m n : Int) : Bool := m < n
abbrev «!» (b : Bool) : Bool := !b

/-- `any A`, where a lemma has it. -/
abbrev unknown (_ : Ty) : Prop := True

/-- `int(k) = k′`, which only rule files have. -/
def as_int (k k' : Constant) : Prop := ∃ n : Nat, k = .Nat n ∧ k' = .Int n

end MetaGTLC
