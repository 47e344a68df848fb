import MetaGTLC.Definitions

/-! Beyond the paper: the gradual guarantees and the blame theorem, stated of the exported rules.
`Theorems.lean` proves each statement, or refutes it. -/

namespace MetaGTLC

/-! ## Precision. The more precise side is on the left. -/

/-- `A ⊑ B`. Object types have no `⋆`, so `Code` is invariant. -/
inductive Ty.Precise : Ty → Ty → Prop where
  | star {A} : Precise A .Star
  | base {ι} : Precise (.ofBaseType ι) (.ofBaseType ι)
  | fn {A B A' B'} : Precise A A' → Precise B B' → Precise (.Fun A B) (.Fun A' B')
  | code {T} : Precise (.Code T) (.Code T)
  | forget {T} : Precise (.Code T) .CodeStar
  | codeStar : Precise .CodeStar .CodeStar

infix:50 " ⊑ " => Ty.Precise

mutual
/-- The same program, but for the annotations of meta `λ`s. -/
inductive MetaTerm.Precise : MetaTerm → MetaTerm → Prop where
  | var {x} : MetaTerm.Precise (.Var x) (.Var x)
  | const {k} : MetaTerm.Precise (.Const k) (.Const k)
  | lam {x A A' M M'} : A ⊑ A' → M.Precise M' → MetaTerm.Precise (.Lam x A M) (.Lam x A' M')
  | app {ℓ L L' M M'} : L.Precise L' → M.Precise M' → MetaTerm.Precise (.App ℓ L M) (.App ℓ L' M')
  | quote {M M'} : M.Precise M' → MetaTerm.Precise (.Quote M) (.Quote M')

inductive CodeTerm.Precise : CodeTerm → CodeTerm → Prop where
  | var {x} : CodeTerm.Precise (.OVar x) (.OVar x)
  | const {k} : CodeTerm.Precise (.OConst k) (.OConst k)
  | lam {x M M'} : M.Precise M' → CodeTerm.Precise (.OLam x M) (.OLam x M')
  | app {L L' M M'} : L.Precise L' → M.Precise M' → CodeTerm.Precise (.OApp L M) (.OApp L' M')
  | ann {T M M'} : M.Precise M' → CodeTerm.Precise (.Ann M T) (.Ann M' T)
  | splice {ℓ M M'} : M.Precise M' → CodeTerm.Precise (.Splice ℓ M) (.Splice ℓ M')
end

/-- `Γ'` has each variable of `Γ`, at a type that is no more precise. -/
def Env.Precise (Γ Γ' : Env) : Prop :=
  ∀ x, (∀ T, Γ.get x = .OType T → Γ'.get x = .OType T) ∧
    ∀ A, Γ.get x = .MType A → ∃ A', Γ'.get x = .MType A' ∧ A ⊑ A'

/-- A less precise program is well typed too, at a less precise type. -/
def StaticGuarantee : Prop :=
  ∀ {Γ Γ' : Env} {P P' : MetaTerm} {A}, Γ.Precise Γ' → P.Precise P' → meta_type Γ P A →
    ∃ A', meta_type Γ' P' A' ∧ A ⊑ A'

/-! ## Results, at any type

`meta_eval` will not do: it speaks only of programs of type `Code T`, and a less precise one may have
type `⋆` or `Code⋆`. -/

mutual
/-- The term with no casts, and `⋆` for each annotation. Names and object annotations are kept. -/
def CcTerm.erase : CcTerm → CcTerm
  | .Lam x _ M => .Lam x .Star M.erase
  | .App L M => .App L.erase M.erase
  | .Quote M => .Quote M.erase
  | .Cast M _ => M.erase
  | M => M

def CcCode.erase : CcCode → CcCode
  | .OLam x M => .OLam x M.erase
  | .OApp L M => .OApp L.erase M.erase
  | .Ann M T => .Ann M.erase T
  | .Splice M => .Splice M.erase
  | M => M
end

/-- The program ends in a value whose erasure is `E`. For code, `E` is `≺Mˢ≻` itself. -/
def returns (P : MetaTerm) (E : CcTerm) : Prop :=
  ∃ A M V, compile .EMPTY P A M ∧ steps M V ∧ is_value V ∧ V.erase = E

def blames (P : MetaTerm) (ℓ : Label) : Prop := ∃ A M, compile .EMPTY P A M ∧ steps M (.Blame ℓ)

def diverges (P : MetaTerm) : Prop := ∃ A M, compile .EMPTY P A M ∧ gives M .Diverge

/-- A less precise program does the same, unless the more precise one is blamed. The results are
equal, not only up to renaming: no fresh name depends on a cast. -/
def DynamicGuarantee : Prop :=
  ∀ {P P' : MetaTerm} {A}, P.Precise P' → meta_type .EMPTY P A →
    (∀ E, returns P E → returns P' E) ∧
    (diverges P → diverges P') ∧
    (∀ E, returns P' E → returns P E ∨ ∃ ℓ, blames P ℓ) ∧
    (diverges P' → diverges P ∨ ∃ ℓ, blames P ℓ) ∧
    ∀ ℓ', blames P' ℓ' → ∃ ℓ, blames P ℓ

/-- In the paper's words: dropping annotations never changes the code that is generated. -/
def SameCode : Prop :=
  ∀ {P P' : MetaTerm} {Ms}, P.Precise P' → meta_eval P (.Object Ms) → returns P' (.Quote Ms)

/-! ## Blame -/

/-- Wadler and Findler's subtyping: `Safe true` is `<:⁺`, and `Safe false` is `<:⁻`. -/
inductive Safe : Bool → Ty → Ty → Prop where
  | base {s ι} : Safe s (.ofBaseType ι) (.ofBaseType ι)
  | fn {s A B C D} : Safe (!s) C A → Safe s B D → Safe s (.Fun A B) (.Fun C D)
  | toStar {A} : Safe true A .Star
  | fromStar {B} : Safe false .Star B
  | viaGround {A G} : is_ground G → Safe false A G → Safe false A .Star
  | code {s T} : Safe s (.Code T) (.Code T)
  | codeStar {s} : Safe s .CodeStar .CodeStar
  | toCodeStar {s T} : Safe s (.Code T) .CodeStar
  | fromCodeStar {T} : Safe false .CodeStar (.Code T)

mutual
/-- By Figure 4 alone, the program casts `A` to `B` under the label `ℓ`. -/
inductive MetaTerm.Casts : Env → MetaTerm → Label → Ty → Ty → Prop where
  | argument {Γ ℓ L M A B C} :
      meta_type Γ L (.Fun B C) → meta_type Γ M A → MetaTerm.Casts Γ (.App ℓ L M) ℓ A B
  | dynamicFunction {Γ ℓ L M} :
      meta_type Γ L .Star → MetaTerm.Casts Γ (.App ℓ L M) ℓ .Star (.Fun .Star .Star)
  | dynamicArgument {Γ ℓ L M A} :
      meta_type Γ L .Star → meta_type Γ M A → MetaTerm.Casts Γ (.App ℓ L M) ℓ A .Star
  | lam {Γ x C M ℓ A B} :
      MetaTerm.Casts (.extend Γ x (.MType C)) M ℓ A B → MetaTerm.Casts Γ (.Lam x C M) ℓ A B
  | left {Γ p L M ℓ A B} : MetaTerm.Casts Γ L ℓ A B → MetaTerm.Casts Γ (.App p L M) ℓ A B
  | right {Γ p L M ℓ A B} : MetaTerm.Casts Γ M ℓ A B → MetaTerm.Casts Γ (.App p L M) ℓ A B
  | quote {Γ M T ℓ A B} :
      synthesize Γ M T → CodeTerm.Casts Γ M T ℓ A B → MetaTerm.Casts Γ (.Quote M) ℓ A B

/-- The same, of code at the type `T`. -/
inductive CodeTerm.Casts : Env → CodeTerm → ObjectTy → Label → Ty → Ty → Prop where
  | splice {Γ ℓ M A T} : meta_type Γ M A → CodeTerm.Casts Γ (.Splice ℓ M) T ℓ A (.Code T)
  | inside {Γ p M T ℓ A B} : MetaTerm.Casts Γ M ℓ A B → CodeTerm.Casts Γ (.Splice p M) T ℓ A B
  | lam {Γ x M S T ℓ A B} : CodeTerm.Casts (.extend Γ x (.OType S)) M T ℓ A B →
      CodeTerm.Casts Γ (.OLam x M) (.Fun S T) ℓ A B
  | left {Γ L M S T ℓ A B} : synthesize Γ L (.Fun S T) → CodeTerm.Casts Γ L (.Fun S T) ℓ A B →
      CodeTerm.Casts Γ (.OApp L M) T ℓ A B
  | right {Γ L M S T ℓ A B} : synthesize Γ L (.Fun S T) → CodeTerm.Casts Γ M S ℓ A B →
      CodeTerm.Casts Γ (.OApp L M) T ℓ A B
  | ann {Γ M T ℓ A B} : CodeTerm.Casts Γ M T ℓ A B → CodeTerm.Casts Γ (.Ann M T) T ℓ A B
end

/-- Blame falls only on a cast of the program that is not safe on that side. Labels may repeat, and may
be zero or negative, so the statement finds the cast. -/
def BlameTheorem : Prop :=
  ∀ {P p}, blames P p → ∃ ℓ A B, MetaTerm.Casts .EMPTY P ℓ A B ∧
    (p = ℓ ∧ ¬ Safe true A B ∨ p = complement ℓ ∧ ¬ Safe false A B)

/-- So a cast that loses precision is never blamed positively, nor one that gains it negatively. -/
def PrecisionIsSafe : Prop := ∀ {A B}, A ⊑ B → Safe true A B ∧ Safe false B A

/-! ## What Definition 3.2 takes for granted -/

def MetaEvalIsAFunction : Prop := ∀ {P r r'}, meta_eval P r → meta_eval P r' → r = r'

/-! ## Tempting, and false -/

/-- The less precise program may have type `⋆`, and then `meta_eval` says nothing of it. -/
def SameMetaEval : Prop :=
  ∀ {P P' : MetaTerm} {Ms}, P.Precise P' → meta_eval P (.Object Ms) → meta_eval P' (.Object Ms)

/-- The more precise program may fail sooner, at another cast. -/
def SameBlame : Prop :=
  ∀ {P P' : MetaTerm} {A ℓ}, P.Precise P' → meta_type .EMPTY P A → blames P' ℓ → blames P ℓ

end MetaGTLC
