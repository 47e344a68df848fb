import MetaGTLC.Proofs.Reduction

/-! Runs of terms and of code, and the contexts that they go on in. -/

namespace MetaGTLC

/-- Terms or code: how one steps, and how one is blamed. -/
class Level (α : Type) where
  next : α → α → Prop
  blame : Label → α

instance : Level CcTerm := ⟨step, .Blame⟩
instance : Level CcCode := ⟨code_step, fun ℓ => .Splice (.Blame ℓ)⟩

section

variable {α β : Type} [Level α] [Level β] {a b c : α}

/-- Any number of steps. -/
inductive Reaches : α → α → Prop where
  | zero {a : α} : Reaches a a
  | more {a b c : α} : Level.next a b → Reaches b c → Reaches a c

/-- At least one step. -/
def Moves (a c : α) := ∃ b, Level.next a b ∧ Reaches b c

def Blames (a : α) := ∃ ℓ, Reaches a (Level.blame ℓ)

theorem Reaches.one (s : Level.next a b) : Reaches a b := .more s .zero

theorem Reaches.trans (x : Reaches a b) (y : Reaches b c) : Reaches a c := by
  induction x with | zero => exact y | more s _ ih => exact .more s (ih y)

theorem Moves.reaches (x : Moves a b) : Reaches a b := let ⟨_, s, r⟩ := x; .more s r

theorem Reaches.moves (x : Reaches a b) (y : Moves b c) : Moves a c := by
  cases x with | zero => exact y | more s r => exact ⟨_, s, r.trans y.reaches⟩

theorem Reaches.blames (x : Reaches a b) (y : Blames b) : Blames a := y.imp fun _ => x.trans

/-- `f` is an evaluation context: steps and blame pass through it. -/
structure Surrounds (f : α → β) : Prop where
  next : ∀ {a b}, Level.next a b → Level.next (f a) (f b)
  blame : ∀ ℓ, Blames (f (Level.blame ℓ))

variable {f : α → β}

theorem Surrounds.reaches (l : Surrounds f) (x : Reaches a b) : Reaches (f a) (f b) := by
  induction x with | zero => exact .zero | more s _ ih => exact .more (l.next s) ih

theorem Surrounds.moves (l : Surrounds f) (x : Moves a b) : Moves (f a) (f b) :=
  let ⟨_, s, r⟩ := x; ⟨_, l.next s, l.reaches r⟩

theorem Surrounds.blames (l : Surrounds f) (x : Blames a) : Blames (f a) :=
  let ⟨ℓ, r⟩ := x; (l.reaches r).blames (l.blame ℓ)
end

theorem inFrame (F) (h : ∀ {M}, frame (plug F M) F M) : Surrounds (plug F) :=
  ⟨step.«ξ» h, fun ℓ => ⟨ℓ, .one (step.«ξ-blame» h)⟩⟩

theorem inCode (F) (h : ∀ {M}, code_frame (plug_code F M) F M) : Surrounds (plug_code F) :=
  ⟨code_step.«ξᵒ» h, fun ℓ => ⟨ℓ, .one (code_step.«ξ-splice-blame» h)⟩⟩

theorem inCast {c} : Surrounds (CcTerm.Cast · c) := inFrame (.InCast c) .«F-cast»

theorem inFunction {M} : Surrounds (CcTerm.App · M) := inFrame (.InFunction M) .«F-function»

theorem inArgument {V} (v : is_value V) : Surrounds (CcTerm.App V ·) :=
  inFrame (.InArgument V) (.«F-argument» v)

theorem inQuote : Surrounds CcTerm.Quote :=
  ⟨step.«ξ-quote», fun ℓ => ⟨ℓ, .one step.«quote-splice-blame»⟩⟩

theorem inSplice : Surrounds CcCode.Splice := ⟨code_step.«ξ-splice», fun ℓ => ⟨ℓ, .zero⟩⟩

theorem inOLam {x} : Surrounds (CcCode.OLam x) := inCode (.InOLam x) .«Fᵒ-lam»

theorem inAnn {T} : Surrounds (CcCode.Ann · T) := inCode (.InAnn T) .«Fᵒ-ann»

theorem inOFunction {M} : Surrounds (CcCode.OApp · M) := inCode (.InOFunction M) .«Fᵒ-function»

theorem inOArgument {L} (v : splice_free L) : Surrounds (CcCode.OApp L ·) :=
  inCode (.InOArgument L) (.«Fᵒ-argument» v)

theorem Reaches.steps {M N : CcTerm} (h : Reaches M N) : steps M N := by
  induction h with | zero => exact .zero | more s _ ih => exact .more s ih

/-- A term diverges if it has a property that always comes back after some steps. -/
theorem diverges_of_moves {Q : CcTerm → Prop} (again : ∀ M, Q M → ∃ N, Moves M N ∧ Q N) {M} (q : Q M) :
    gives M .Diverge := by
  have one {M K} (r : Reaches M K) (q : Q K) : ∃ N, step M N ∧ ∃ K, Reaches N K ∧ Q K :=
    let ⟨_, p, q⟩ := again _ q; let ⟨_, s, r⟩ := r.moves p; ⟨_, s, _, r, q⟩
  intro N run
  have start : ∃ K, Reaches M K ∧ Q K := ⟨_, .zero, q⟩
  clear q
  induction run <;> obtain ⟨_, r, q⟩ := start <;> obtain ⟨_, s, rest⟩ := one r q
  case zero => exact ⟨_, s⟩
  case more s' _ ih _ _ => cases step_unique s s'; exact ih rest

end MetaGTLC
