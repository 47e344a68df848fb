import MetaGTLC.Syntax

/-! What the rules call and `spec/src` has as plain functions. Each says which Rust it mirrors. -/

namespace MetaGTLC

/-- `syntax/context.rs` -/
def Env.get : Env → Name → Binding
  | .EMPTY, _ => .None
  | .extend Γ y b, x => if x = y then b else Γ.get x

abbrev lookup (Γ : Env) (x : Name) (b : Binding) : Prop := Γ.get x = b

/-- `Type::is_atomic` in `figure3.rs` -/
def is_atomic : Ty → Prop
  | .Star | .ofBaseType _ => True
  | _ => False

/-- `Type::is_ground` in `figure3.rs` -/
def is_ground : Ty → Prop
  | .ofBaseType _ | .Fun .Star .Star | .CodeStar => True
  | _ => False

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

/-- `plug` in `figure7.rs` -/
def plug : Frame → CcTerm → CcTerm
  | .InFunction N, M => .App M N
  | .InArgument V, M => .App V M
  | .InCast c, M => .Cast M c

/-- `plug_code` in `figure7.rs` -/
def plug_code : CodeFrame → CcCode → CcCode
  | .InOFunction N, M => .OApp M N
  | .InOArgument L, M => .OApp L M
  | .InAnn T, M => .Ann M T
  | .InOLam x, M => .OLam x M

/-- `splice_free` in `figure7.rs` -/
def splice_free : CcCode → Prop
  | .OVar _ | .OConst _ => True
  | .OLam _ M | .Ann M _ => splice_free M
  | .OApp L M => splice_free L ∧ splice_free M
  | .Splice _ => False

end MetaGTLC
