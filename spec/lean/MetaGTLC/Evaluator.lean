import MetaGTLC.Replace

/-! Typing, compilation and reduction as functions. `Theorems.lean` says that they follow the rules. -/

namespace MetaGTLC

mutual
/-- `coerce A ⋆ ℓ` -/
def Ty.toStar (ℓ : Label) : Ty → Coercion
  | .Star => .Id .Star
  | .ofBaseType ι => .Inj (.ofBaseType ι)
  | .CodeStar => .Inj .CodeStar
  | .Code T => .Seq (.CodeInj T) (.Inj .CodeStar)
  | .Fun A B =>
    if A = .Star ∧ B = .Star then .Inj (.Fun .Star .Star)
    else .Seq (.Arrow (A.fromStar (complement ℓ)) (B.toStar ℓ)) (.Inj (.Fun .Star .Star))

/-- `coerce ⋆ A ℓ` -/
def Ty.fromStar (ℓ : Label) : Ty → Coercion
  | .Star => .Id .Star
  | .ofBaseType ι => .Proj ℓ (.ofBaseType ι)
  | .CodeStar => .Proj ℓ .CodeStar
  | .Code T => .Seq (.Proj ℓ .CodeStar) (.CodeProj ℓ T)
  | .Fun A B =>
    if A = .Star ∧ B = .Star then .Proj ℓ (.Fun .Star .Star)
    else .Seq (.Proj ℓ (.Fun .Star .Star)) (.Arrow (A.toStar (complement ℓ)) (B.fromStar ℓ))
end

def coercion (ℓ : Label) : Ty → Ty → Option Coercion
  | .Star, B => some (B.fromStar ℓ)
  | A, .Star => some (A.toStar ℓ)
  | .ofBaseType ι, .ofBaseType ι' => if ι = ι' then some (.Id (.ofBaseType ι)) else none
  | .Fun A B, .Fun C D =>
    (coercion (complement ℓ) C A).bind fun c => (coercion ℓ B D).map (.Arrow c)
  | .Code S, .Code T => if S = T then some (.CodeId T) else none
  | .CodeStar, .CodeStar => some .CodeIdStar
  | .CodeStar, .Code T => some (.CodeProj ℓ T)
  | .Code T, .CodeStar => some (.CodeInj T)
  | _, _ => none
termination_by A B => sizeOf A + sizeOf B

def Ty.toObjectTy : Ty → Option ObjectTy
  | .ofBaseType ι => some (.ofBaseType ι)
  | .Fun A B => A.toObjectTy.bind fun S => B.toObjectTy.map (.Fun S)
  | _ => none

/-- The application of two compiled terms, each with its type. -/
def application (ℓ : Label) : Ty × CcTerm → Ty × CcTerm → Option (Ty × CcTerm)
  | (.Fun A₁ A₂, L), (B, M) => (coercion ℓ B A₁).map fun c => (A₂, .App L (.Cast M c))
  | (.Star, L), (A, M) =>
    some (.Star, .App (.Cast L (.Proj ℓ (.Fun .Star .Star))) (.Cast M (A.toStar ℓ)))
  | _, _ => none

mutual
def MetaTerm.compiled (Γ : Env) : MetaTerm → Option (Ty × CcTerm)
  | .Const k => k.ty.map (·, .Const k)
  | .Var x => match Γ.get x with | .MType A => some (A, .Var x) | _ => none
  | .Lam x A M => (M.compiled (.extend Γ x (.MType A))).map fun r => (.Fun A r.1, .Lam x A r.2)
  | .App ℓ L M => (L.compiled Γ).bind fun l => (M.compiled Γ).bind (application ℓ l)
  | .Quote M => (M.synthesized Γ).map fun r => (.Code r.1, .Quote r.2)
termination_by M => (sizeOf M, 0)

def CodeTerm.synthesized (Γ : Env) : CodeTerm → Option (ObjectTy × CcCode)
  | .OConst k => (k.ty.bind Ty.toObjectTy).map (·, .OConst k)
  | .OVar x => match Γ.get x with | .OType T => some (T, .OVar x) | _ => none
  | .OApp L M =>
    match L.synthesized Γ with
    | some (.Fun S T, Lc) => (M.checked Γ S).map (T, .OApp Lc ·)
    | _ => none
  | .Ann M T => (M.checked Γ T).map (T, .Ann · T)
  | .OLam .. | .Splice .. => none
termination_by M => (sizeOf M, 0)

def CodeTerm.checked (Γ : Env) (T : ObjectTy) : CodeTerm → Option CcCode
  | .OLam x M =>
    match T with
    | .Fun S T => (M.checked (.extend Γ x (.OType S)) T).map (.OLam x)
    | _ => none
  | .Splice ℓ M =>
    (M.compiled Γ).bind fun r => (coercion ℓ r.1 (.Code T)).map fun c => .Splice (.Cast r.2 c)
  | M => (M.synthesized Γ).bind fun r => if r.1 = T then some r.2 else none
termination_by M => (sizeOf M, 1)
end

def Constant.applied : Constant → Constant → Option Constant
  | .Prim .Not, .Bool b => some (.Bool !b)
  | .Prim .Suc, .Nat n => some (.Nat (n + 1))
  | .Prim .Not, _ | .Prim .Suc, _ => none
  | .Prim p, .Int m => some (.Partial (.Prim p) (.Int m))
  | .Partial (.Prim .Add) (.Int m), .Int n => some (.Int (m + n))
  | .Partial (.Prim .Sub) (.Int m), .Int n => some (.Int (m - n))
  | .Partial (.Prim .Mul) (.Int m), .Int n => some (.Int (m * n))
  | .Partial (.Prim .Less) (.Int m), .Int n => some (.Bool (m < n))
  | _, _ => none

/-- What a term does next. -/
inductive Status (α : Type) where
  /-- It is a value, or code with no splice. -/
  | done
  /-- It is `blame ℓ`, or the splice of that. -/
  | blame (ℓ : Label)
  /-- It steps, by the rule that has this name in the wire format. -/
  | next (rule : String) (reduct : α)
  | stuck

/-- The status of a frame around a term. `after` is its status once that term is done. -/
@[macro_inline]
def Status.inside {α β} (inner : Status α) (around : α → β) (blamed : Label → Status β)
    (after : Status β) : Status β :=
  match inner with
  | .done => after
  | .blame ℓ => blamed ℓ
  | .next rule M => .next rule (around M)
  | .stuck => .stuck

/-- The status of `V W`. -/
def call : CcTerm → CcTerm → Status CcTerm
  | .Lam x _ N, V => .next "beta" (CcTerm.replace x V N)
  | .Cast V (.Arrow c d), W => .next "fun-cast" (.Cast (.App V (.Cast W c)) d)
  | .Const f, .Const k => match f.applied k with | some r => .next "delta" (.Const r) | none => .stuck
  | _, _ => .stuck

/-- The status of `V⟨c⟩`. -/
def casted : CcTerm → Coercion → Status CcTerm
  | _, .Inj _ | _, .Arrow .. | _, .CodeInj _ => .done
  | V, .Id _ => .next "id" V
  | V, .Seq c d => .next "seq" (.Cast (.Cast V c) d)
  | V, .CodeIdStar => .next "code-id*" V
  | V, .CodeId _ => .next "code-idT" V
  | .Cast V (.Inj G), .Proj ℓ H => if G = H then .next "proj" V else .next "proj-blame" (.Blame ℓ)
  | .Cast V (.CodeInj S), .CodeProj ℓ T =>
    if S = T then .next "code-proj" V else .next "code-proj-blame" (.Blame ℓ)
  | _, _ => .stuck

/-- The status of `~V`. -/
def spliced : CcTerm → Status CcCode
  | .Quote M => .next "splice" M
  | _ => .stuck

def raise (ℓ : Label) : Status CcTerm := .next "xi-blame" (.Blame ℓ)

def raiseInCode (ℓ : Label) : Status CcCode := .next "xi-splice-blame" (.Splice (.Blame ℓ))

mutual
def CcTerm.status : CcTerm → Status CcTerm
  | .Var _ => .stuck
  | .Const _ | .Lam .. => .done
  | .Blame ℓ => .blame ℓ
  | .App L M => L.status.inside (.App · M) raise (M.status.inside (.App L) raise (call L M))
  | .Cast M c => M.status.inside (.Cast · c) raise (casted M c)
  | .Quote M => M.status.inside .Quote (fun ℓ => .next "quote-splice-blame" (.Blame ℓ)) .done

def CcCode.status : CcCode → Status CcCode
  | .OVar _ | .OConst _ => .done
  | .OLam x M => M.status.inside (.OLam x) raiseInCode .done
  | .Ann M T => M.status.inside (.Ann · T) raiseInCode .done
  | .OApp L M => L.status.inside (.OApp · M) raiseInCode (M.status.inside (.OApp L) raiseInCode .done)
  | .Splice M => M.status.inside .Splice .blame (spliced M)
end

/-- The term after at most `fuel` steps, and `rules` with the rule of each step added. -/
def run : (fuel : Nat) → CcTerm → (rules : Array String) → CcTerm × Array String
  | 0, M, rules => (M, rules)
  | fuel + 1, M, rules =>
    match M.status with
    | .next rule N => run fuel N (rules.push rule)
    | _ => (M, rules)

end MetaGTLC
