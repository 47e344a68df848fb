import MetaGTLC.Proofs.Precision
import MetaGTLC.Proofs.Substitution

/-! Precision on MetaCC, which substitution keeps.

Only casts that `coerce` makes are allowed. Object code needs no types, since casts read only tags. -/

namespace MetaGTLC

/-- The two types of each meta variable. -/
abbrev TypePairs := Name → Option (Ty × Ty)

def TypePairs.none : TypePairs := fun _ => .none
def TypePairs.set (Δ : TypePairs) (x : Name) (b : Option (Ty × Ty)) : TypePairs :=
  fun y => if y = x then b else Δ y

/-- One index for both levels, so that `induction` applies. -/
inductive Pair where
  | term (M M' : CcTerm) (A A' : Ty)
  | code (M M' : CcCode)

/-- `Related Δ (.term M M' A A')`: `M : A` and `M' : A'` differ only in annotations and in casts, and
`M` is the more precise. -/
inductive Related : TypePairs → Pair → Prop where
  | var {Δ x A A'} : Δ x = some (A, A') → A ⊑ A' → Related Δ (.term (.Var x) (.Var x) A A')
  | const {Δ k A} : type_of k A → Related Δ (.term (.Const k) (.Const k) A A)
  | lam {Δ x A A' N N' B B'} : A ⊑ A' → Related (TypePairs.set Δ x (some (A, A'))) (.term N N' B B') →
      Related Δ (.term (.Lam x A N) (.Lam x A' N') (.Fun A B) (.Fun A' B'))
  | app {Δ L L' M M' A A' B B'} : Related Δ (.term L L' (.Fun A B) (.Fun A' B')) →
      Related Δ (.term M M' A A') → Related Δ (.term (.App L M) (.App L' M') B B')
  | quote {Δ M M' T} : Related Δ (.code M M') →
      Related Δ (.term (.Quote M) (.Quote M') (.Code T) (.Code T))
  | left {Δ M M' A A' B ℓ c} : coerce A B ℓ c → B ⊑ A' → Related Δ (.term M M' A A') →
      Related Δ (.term (.Cast M c) M' B A')
  | right {Δ M M' A A' B' ℓ c} : coerce A' B' ℓ c → A ⊑ B' → Related Δ (.term M M' A A') →
      Related Δ (.term M (.Cast M' c) A B')
  | both {Δ M M' A A' B B' ℓ ℓ' c c'} : coerce A B ℓ c → coerce A' B' ℓ' c' → B ⊑ B' →
      Related Δ (.term M M' A A') → Related Δ (.term (.Cast M c) (.Cast M' c') B B')
  | ovar {Δ x} : Related Δ (.code (.OVar x) (.OVar x))
  | oconst {Δ k} : Related Δ (.code (.OConst k) (.OConst k))
  | olam {Δ x M M'} : Related (TypePairs.set Δ x none) (.code M M') →
      Related Δ (.code (.OLam x M) (.OLam x M'))
  | oapp {Δ L L' M M'} : Related Δ (.code L L') → Related Δ (.code M M') →
      Related Δ (.code (.OApp L M) (.OApp L' M'))
  | ann {Δ M M' T} : Related Δ (.code M M') → Related Δ (.code (.Ann M T) (.Ann M' T))
  | splice {Δ M M' T} : Related Δ (.term M M' (.Code T) (.Code T)) →
      Related Δ (.code (.Splice M) (.Splice M'))

namespace Pair
def free (x : Name) : Pair → Bool | term M .. | code M _ => M.hasFree x
def above : Pair → Nat | term M .. | code M _ => M.above
def height : Pair → Nat | term M .. | code M _ => M.height
def rename (y z : Name) : Pair → Pair
  | term M M' A A' => term (M.rename y z) (M'.rename y z) A A'
  | code M M' => code (M.rename y z) (M'.rename y z)
def replace (x : Name) (V V' : CcTerm) : Pair → Pair
  | term M M' A A' => term (.replace x V M) (.replace x V' M') A A'
  | code M M' => code (.replace x V M) (.replace x V' M')
/-- The two sides have the same names, so substitution renames them alike. -/
def Alike : Pair → Prop
  | term M M' _ _ | code M M' =>
    (∀ x, M'.hasFree x = M.hasFree x) ∧ M'.above = M.above ∧ M'.erase = M.erase
end Pair

attribute [local grind] TypePairs.set TypePairs.none Pair.free Pair.above Pair.height CcTerm.hasFree
  CcCode.hasFree
  CcTerm.above CcCode.above CcTerm.height CcCode.height

theorem Related.alike {Δ p} (h : Related Δ p) : p.Alike := by
  induction h <;> simp_all [Pair.Alike, CcTerm.hasFree, CcCode.hasFree, CcTerm.above, CcCode.above,
    CcTerm.erase, CcCode.erase]

theorem Related.types {Δ M M' A A'} (h : Related Δ (.term M M' A A')) : A ⊑ A' := by
  generalize e : Pair.term M M' A A' = p at h
  induction h generalizing M M' A A' <;> cases e <;> try first | assumption | exact .refl _
  case lam a _ ih => exact .fn a (ih rfl)
  case app ih _ => cases ih rfl; assumption

/-- Only the free variables matter. -/
theorem Related.retype {Δ p} (h : Related Δ p) :
    ∀ Θ : TypePairs, (∀ x, p.free x → Δ x ≠ none → Θ x = Δ x) → Related Θ p := by
  induction h <;> intro Θ same
  case var h a => exact .var (by grind) a
  case const h => exact .const h
  case lam a _ ih => exact .lam a (ih _ (by grind))
  case app l m => exact .app (l _ (by grind)) (m _ (by grind))
  case quote m => exact .quote (m _ same)
  case left c b _ m => exact .left c b (m _ same)
  case right c b _ m => exact .right c b (m _ same)
  case both c d b _ m => exact .both c d b (m _ same)
  case ovar | oconst => constructor
  case olam ih => exact .olam (ih _ (by grind))
  case oapp l m => exact .oapp (l _ (by grind)) (m _ (by grind))
  case ann m => exact .ann (m _ same)
  case splice m => exact .splice (m _ same)

theorem Related.rename {Δ p} (y z : Nat) (h : Related Δ p) : ∀ Θ : TypePairs, p.above ≤ z → Θ z = Δ y →
    (∀ x, p.free x → x ≠ y → Θ x = Δ x) → Related Θ (p.rename y z) := by
  induction h <;> intro Θ hi new same <;> simp only [Pair.rename, CcTerm.rename, CcCode.rename] at *
  case var h a => exact .var (by grind) a
  case const h => exact .const h
  case lam a h ih =>
    split
    · exact .lam a (h.retype _ (by grind))
    · exact .lam a (ih _ (by grind) (by grind) (by grind))
  case olam h ih =>
    split
    · exact .olam (h.retype _ (by grind))
    · exact .olam (ih _ (by grind) (by grind) (by grind))
  case app l m => exact .app (l _ (by grind) new (by grind)) (m _ (by grind) new (by grind))
  case oapp l m => exact .oapp (l _ (by grind) new (by grind)) (m _ (by grind) new (by grind))
  case quote m => exact .quote (m _ hi new same)
  case left c b _ m => exact .left c b (m _ hi new same)
  case right c b _ m => exact .right c b (m _ hi new same)
  case both c d b _ m => exact .both c d b (m _ hi new same)
  case ovar | oconst => constructor
  case ann m => exact .ann (m _ hi new same)
  case splice m => exact .splice (m _ hi new same)

/-- `n` bounds the height, since a renamed body is no subterm. -/
theorem Related.replace {x V V' A A'} (v : Related .none (.term V V' A A')) (n : Nat) :
    ∀ {Δ p}, Related Δ p → ∀ Θ : TypePairs, p.height < n → Δ x = some (A, A') →
      (∀ w, p.free w → w ≠ x → Θ w = Δ w) → Related Θ (p.replace x V V') := by
  obtain ⟨vFree, vAbove, -⟩ := v.alike
  induction n with | zero => intros; omega | succ n outer =>
  intro Δ p h
  induction h <;> intro Θ hi hx same <;> simp only [Pair.replace, CcTerm.replace, CcCode.replace] at *
  case var y _ _ h a =>
    split
    · subst y; cases h.symm.trans hx; exact v.retype _ (by grind)
    · exact .var (by grind) a
  case const h => exact .const h
  case app l m => exact .app (l _ (by grind) hx (by grind)) (m _ (by grind) hx (by grind))
  case oapp l m => exact .oapp (l _ (by grind) hx (by grind)) (m _ (by grind) hx (by grind))
  case quote m => exact .quote (m _ (by grind) hx same)
  case left c b _ m => exact .left c b (m _ (by grind) hx same)
  case right c b _ m => exact .right c b (m _ (by grind) hx same)
  case both c d b _ m => exact .both c d b (m _ (by grind) hx same)
  case ovar | oconst => constructor
  case ann m => exact .ann (m _ (by grind) hx same)
  case splice m => exact .splice (m _ (by grind) hx same)
  case lam Δ y C C' N N' _ _ a h ih =>
    obtain ⟨nFree, nAbove, -⟩ := h.alike
    have : binderName y (.CcTerm N') x V' = binderName y (.CcTerm N) x V := by
      grind [binderName, freshName, Node.hasFree, Node.above]
    rw [this]; clear this vFree vAbove nFree nAbove
    cases e : binderName y (.CcTerm N) x V with
    | none => exact .lam a (h.retype _ (by grind [binderName, Node.hasFree]))
    | some z =>
      dsimp only; split
      · subst z; exact .lam a (ih _ (by grind) (by grind [binderName]) (by grind))
      · have below := fun w => (free_below w).1 N
        have : N.above ≤ z ∧ N.hasFree x := by grind [binderName, freshName, Node.above, Node.hasFree]
        have h := h.rename y z (TypePairs.set Δ z (some (C, C'))) this.1 (by grind) (by grind)
        have := fun w => (free_rename y z w).1 N
        exact .lam a (outer h _ (by simp [Pair.rename, Pair.height]; grind) (by grind)
          (by grind [Pair.rename]))
  case olam Δ y N N' h ih =>
    obtain ⟨nFree, nAbove, -⟩ := h.alike
    have : binderName y (.CcCode N') x V' = binderName y (.CcCode N) x V := by
      grind [binderName, freshName, Node.hasFree, Node.above]
    rw [this]; clear this vFree vAbove nFree nAbove
    cases e : binderName y (.CcCode N) x V with
    | none => exact .olam (h.retype _ (by grind [binderName, Node.hasFree]))
    | some z =>
      dsimp only; split
      · subst z; exact .olam (ih _ (by grind) (by grind [binderName]) (by grind))
      · have below := fun w => (free_below w).2 N
        have : N.above ≤ z ∧ N.hasFree x := by grind [binderName, freshName, Node.above, Node.hasFree]
        have h := h.rename y z (TypePairs.set Δ z none) this.1 (by grind) (by grind)
        have := fun w => (free_rename y z w).2 N
        exact .olam (outer h _ (by simp [Pair.rename, Pair.height]; grind) (by grind)
          (by grind [Pair.rename]))

end MetaGTLC
