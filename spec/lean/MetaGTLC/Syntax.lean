/-!
The syntax of Figures 3 to 7. It mirrors the enums of `spec/src/figure*.rs` and `constants.rs`, under
their names. Unlike them, it gives object types a sort of their own, and has no unknown type.
-/

namespace MetaGTLC

/-- Variables of both levels. Only their equality matters. -/
abbrev Name := Nat

abbrev Label := Int

inductive BaseType where
  | Nat | Int | Bool | Unit
  -- added base types
  deriving DecidableEq

inductive ObjectTy where
  | ofBaseType (ι : BaseType)
  | Fun (S T : ObjectTy)
  deriving DecidableEq

inductive Ty where
  | ofBaseType (ι : BaseType)
  | Fun (A B : Ty)
  | Star
  | CodeStar
  | Code (T : ObjectTy)
  deriving DecidableEq

def Ty.ofObjectTy : ObjectTy → Ty
  | .ofBaseType ι => .ofBaseType ι
  | .Fun S T => .Fun (.ofObjectTy S) (.ofObjectTy T)

inductive Binding where
  | OType (T : ObjectTy)
  | MType (A : Ty)
  /-- What a context says of a variable that it lacks. -/
  | None

inductive Env where
  | EMPTY
  | extend (Γ : Env) (x : Name) (b : Binding)

inductive Primitive where
  | Add | Sub | Mul | Less | Not | Suc

inductive Constant where
  | Nat (n : Nat)
  | Int (m : Int)
  | Bool (b : Bool)
  | Unit
  | Prim (p : Primitive)
  | Partial (f k : Constant)
  -- added constants

mutual
inductive MetaTerm where
  | Var (x : Name)
  | Const (k : Constant)
  | Lam (x : Name) (A : Ty) (M : MetaTerm)
  | App (ℓ : Label) (L M : MetaTerm)
  | Quote (M : CodeTerm)

inductive CodeTerm where
  | OVar (x : Name)
  | OConst (k : Constant)
  | OLam (x : Name) (M : CodeTerm)
  | OApp (L M : CodeTerm)
  | Ann (M : CodeTerm) (T : ObjectTy)
  | Splice (ℓ : Label) (M : MetaTerm)
end

inductive Coercion where
  | Id (a : Ty)
  | Inj (G : Ty)
  | Proj (ℓ : Label) (G : Ty)
  | Arrow (c d : Coercion)
  | Seq (c d : Coercion)
  | CodeIdStar
  | CodeId (T : ObjectTy)
  | CodeInj (T : ObjectTy)
  | CodeProj (ℓ : Label) (T : ObjectTy)

mutual
inductive CcTerm where
  | Var (x : Name)
  | Const (k : Constant)
  | Lam (x : Name) (A : Ty) (M : CcTerm)
  | App (L M : CcTerm)
  | Quote (M : CcCode)
  | Cast (M : CcTerm) (c : Coercion)
  | Blame (ℓ : Label)

inductive CcCode where
  | OVar (x : Name)
  | OConst (k : Constant)
  | OLam (x : Name) (M : CcCode)
  | OApp (L M : CcCode)
  | Ann (M : CcCode) (T : ObjectTy)
  | Splice (M : CcTerm)
end

/-- The body of a binder of either level. -/
inductive Node where
  | CcTerm (M : CcTerm)
  | CcCode (M : CcCode)

inductive Frame where
  | InFunction (M : CcTerm)
  | InArgument (V : CcTerm)
  | InCast (c : Coercion)

inductive CodeFrame where
  | InOFunction (M : CcCode)
  | InOArgument (L : CcCode)
  | InAnn (T : ObjectTy)
  | InOLam (x : Name)

inductive EvalResult where
  | Object (M : CcCode)
  | Blamed (ℓ : Label)
  | Diverge
  | Stuck

end MetaGTLC
