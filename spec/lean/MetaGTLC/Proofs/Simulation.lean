import MetaGTLC.Proofs.Preservation
import MetaGTLC.Proofs.Progress
import MetaGTLC.Proofs.RelatedCompilation
import MetaGTLC.Proofs.RelatedValues
import MetaGTLC.Proofs.Results

/-! The dynamic gradual guarantee. Related terms are blamed on the left, or reach related values, or
both take at least one step to related terms. So no measure on stuttering is needed. -/

namespace MetaGTLC

/-! ## Calls -/

/-- Both take at least one step, to related terms. -/
def BothMove (M M' : CcTerm) (A A' : Ty) :=
  ∃ N N', Moves M N ∧ Moves M' N' ∧ Related .none (.term N N' A A')

theorem call_related {V V' F F'} (v : RelatedValues V V' F F') :
    ∀ {A B A' B' W W'}, F = .Fun A B → F' = .Fun A' B' →
    RelatedValues W W' A A' → Blames (CcTerm.App V W) ∨ BothMove (.App V W) (.App V' W') B B' := by
  induction v <;> intro A B A' B' W W' e e' w <;> cases e <;> cases e'
  case prim h =>
    obtain ⟨_, rfl, applies⟩ := constant_function h
    cases w with | base k =>
    obtain ⟨_, d⟩ := Option.isSome_iff_exists.1 (applies _ k)
    have d := applied_iff.1 d
    exact .inr ⟨_, _, ⟨_, step.«δ» d, .zero⟩, ⟨_, step.«δ» d, .zero⟩, .const (delta_typed d h)⟩
  case lam r =>
    exact .inr ⟨_, _, ⟨_, step.«β» w.values.1 (substitute_iff.2 rfl), .zero⟩,
      ⟨_, step.«β» w.values.2 (substitute_iff.2 rfl), .zero⟩,
      w.related.replace _ r _ (Nat.lt_succ_self _) (if_pos rfl) fun _ _ n => (if_neg n).symm⟩
  case funLeft c d _ b v ih =>
    have s {c d} : Reaches (CcTerm.App (.Cast _ (.Arrow c d)) W) _ :=
      .one (step.«fun-cast» v.values.1 w.values.1)
    obtain f | ⟨_, r, w⟩ := cast_left c w (by cases v.types; assumption)
    · exact .inl (s.blames (inCast.blames ((inArgument v.values.1).blames f)))
    have s {d} := s.trans ((inCast (c := d)).reaches ((inArgument v.values.1).reaches r))
    exact (ih rfl rfl w).imp (s.blames ∘ inCast.blames)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, s.moves (inCast.moves p), p', .left d b n⟩
  case funRight c d _ b v ih =>
    have s {c d} : Reaches (CcTerm.App (.Cast _ (.Arrow c d)) W') _ :=
      .one (step.«fun-cast» v.values.2 w.values.2)
    obtain ⟨_, r, w⟩ := cast_right c w (by cases v.types; assumption)
    have s {d} := s.trans ((inCast (c := d)).reaches ((inArgument v.values.2).reaches r))
    exact (ih rfl rfl w).imp_right
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, p, s.moves (inCast.moves p'), .right d b n⟩
  case funBoth c d c' d' _ b v ih =>
    have s {c d} : Reaches (CcTerm.App (.Cast _ (.Arrow c d)) W) _ :=
      .one (step.«fun-cast» v.values.1 w.values.1)
    have s' {c d} : Reaches (CcTerm.App (.Cast _ (.Arrow c d)) W') _ :=
      .one (step.«fun-cast» v.values.2 w.values.2)
    obtain f | ⟨_, _, r, r', w⟩ := cast_both c c' w (by cases v.types; assumption)
    · exact .inl (s.blames (inCast.blames ((inArgument v.values.1).blames f)))
    have s {d} := s.trans ((inCast (c := d)).reaches ((inArgument v.values.1).reaches r))
    have s' {d} := s'.trans ((inCast (c := d)).reaches ((inArgument v.values.2).reaches r'))
    exact (ih rfl rfl w).imp (s.blames ∘ inCast.blames)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, s.moves (inCast.moves p), s'.moves (inCast.moves p'),
        .both d d' b n⟩

/-! ## Terms -/

def Pair.Advances : Pair → Prop
  | .term M M' A A' => Blames M ∨ BothReturn M M' A A' ∨ BothMove M M' A A'
  | .code M M' => Blames M ∨ (∃ S, Reaches M S ∧ Reaches M' S ∧ splice_free S) ∨
      ∃ N N', Moves M N ∧ Moves M' N' ∧ Related .none (.code N N')

theorem advance {Δ p} (h : Related Δ p) (closed : Δ = .none) : p.Advances := by
  have same (x) : TypePairs.none.set x none = .none := by funext; simp [TypePairs.set, TypePairs.none]
  induction h <;> subst closed
  case var => contradiction
  case const h =>
    obtain ⟨_, rfl⟩ | ⟨_, _, rfl⟩ := constant_type h
    · exact .inr (.inl ⟨_, _, .zero, .zero, .base h⟩)
    · exact .inr (.inl ⟨_, _, .zero, .zero, .prim h⟩)
  case lam a r _ => exact .inr (.inl ⟨_, _, .zero, .zero, .lam a r⟩)
  case ovar | oconst => exact .inr (.inl ⟨_, .zero, .zero, trivial⟩)
  case app _ arg l m =>
    obtain f | ⟨_, _, r, r', v⟩ | ⟨_, _, p, p', n⟩ := l rfl
    · exact .inl (inFunction.blames f)
    rotate_left
    · exact .inr (.inr ⟨_, _, inFunction.moves p, inFunction.moves p', .app n arg⟩)
    have i := inArgument v.values.1; have i' := inArgument v.values.2
    obtain f | ⟨_, _, s, s', w⟩ | ⟨_, _, p, p', n⟩ := m rfl
    · exact .inl ((inFunction.reaches r).blames (i.blames f))
    · have r := (inFunction.reaches r).trans (i.reaches s)
      have r' := (inFunction.reaches r').trans (i'.reaches s')
      exact (call_related v rfl rfl w).imp r.blames
        fun ⟨_, _, p, p', n⟩ => .inr ⟨_, _, r.moves p, r'.moves p', n⟩
    · exact .inr (.inr ⟨_, _, (inFunction.reaches r).moves (i.moves p),
        (inFunction.reaches r').moves (i'.moves p'), .app v.related n⟩)
  case oapp _ arg l m =>
    obtain f | ⟨_, r, r', v⟩ | ⟨_, _, p, p', n⟩ := l rfl
    · exact .inl (inOFunction.blames f)
    rotate_left
    · exact .inr (.inr ⟨_, _, inOFunction.moves p, inOFunction.moves p', .oapp n arg⟩)
    have i := inOArgument v
    obtain f | ⟨_, s, s', w⟩ | ⟨_, _, p, p', n⟩ := m rfl
    · exact .inl ((inOFunction.reaches r).blames (i.blames f))
    · exact .inr (.inl ⟨_, (inOFunction.reaches r).trans (i.reaches s),
        (inOFunction.reaches r').trans (i.reaches s'), v, w⟩)
    · exact .inr (.inr ⟨_, _, (inOFunction.reaches r).moves (i.moves p),
        (inOFunction.reaches r').moves (i.moves p'),
        .oapp (.finished _ v _) n⟩)
  case left c b _ m =>
    obtain f | ⟨_, _, r, r', v⟩ | ⟨_, _, p, p', n⟩ := m rfl
    · exact .inl (inCast.blames f)
    · exact (cast_left c v b).imp (inCast.reaches r).blames
        fun ⟨_, s, w⟩ => .inl ⟨_, _, (inCast.reaches r).trans s, r', w⟩
    · exact .inr (.inr ⟨_, _, inCast.moves p, p', .left c b n⟩)
  case right c b _ m =>
    obtain f | ⟨_, _, r, r', v⟩ | ⟨_, _, p, p', n⟩ := m rfl
    · exact .inl f
    · obtain ⟨_, s, w⟩ := cast_right c v b; exact .inr (.inl ⟨_, _, r, (inCast.reaches r').trans s, w⟩)
    · exact .inr (.inr ⟨_, _, p, inCast.moves p', .right c b n⟩)
  case both c c' b _ m =>
    obtain f | ⟨_, _, r, r', v⟩ | ⟨_, _, p, p', n⟩ := m rfl
    · exact .inl (inCast.blames f)
    · exact (cast_both c c' v b).imp (inCast.reaches r).blames
        fun ⟨_, _, s, s', w⟩ => .inl ⟨_, _, (inCast.reaches r).trans s, (inCast.reaches r').trans s', w⟩
    · exact .inr (.inr ⟨_, _, inCast.moves p, inCast.moves p', .both c c' b n⟩)
  case quote m =>
    exact (m rfl).imp inQuote.blames
      (.imp (fun ⟨_, r, r', s⟩ => ⟨_, _, inQuote.reaches r, inQuote.reaches r', .quote s⟩)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, inQuote.moves p, inQuote.moves p', .quote n⟩)
  case ann m =>
    exact (m rfl).imp inAnn.blames
      (.imp (fun ⟨_, r, r', s⟩ => ⟨_, inAnn.reaches r, inAnn.reaches r', s⟩)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, inAnn.moves p, inAnn.moves p', .ann n⟩)
  case olam m =>
    exact (m (same _)).imp inOLam.blames
      (.imp (fun ⟨_, r, r', s⟩ => ⟨_, inOLam.reaches r, inOLam.reaches r', s⟩)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, inOLam.moves p, inOLam.moves p', .olam (by rwa [same])⟩)
  case splice m =>
    refine (m rfl).imp inSplice.blames (.imp (fun ⟨_, _, r, r', v⟩ => ?_)
      fun ⟨_, _, p, p', n⟩ => ⟨_, _, inSplice.moves p, inSplice.moves p', .splice n⟩)
    cases v with | quote s =>
    exact ⟨_, (inSplice.reaches r).trans (.one (code_step.«splice» s)),
      (inSplice.reaches r').trans (.one (code_step.«splice» s)), s⟩

/-! ## Programs -/

theorem related_outcomes {M M' A A'} (h : Related .none (.term M M' A A')) :
    Blames M ∨ BothReturn M M' A A' ∨ gives M .Diverge ∧ gives M' .Diverge := by
  let Going (M M') := Related .none (.term M M' A A') ∧ ¬ Blames M ∧ ¬ BothReturn M M' A A'
  have again {M M'} (g : Going M M') : ∃ N N', Moves M N ∧ Moves M' N' ∧ Going N N' := by
    obtain ⟨_, _, p, p', n⟩ := ((advance g.1 rfl).resolve_left g.2.1).resolve_left g.2.2
    exact ⟨_, _, p, p', n, g.2.1 ∘ p.reaches.blames,
      fun ⟨_, _, r, r', v⟩ => g.2.2 ⟨_, _, p.reaches.trans r, p'.reaches.trans r', v⟩⟩
  refine Classical.or_iff_not_imp_left.2 fun f => Classical.or_iff_not_imp_left.2 fun a => ⟨?_, ?_⟩
  · exact diverges_of_moves (Q := fun M => ∃ M', Going M M')
      (fun _ ⟨_, g⟩ => let ⟨_, _, p, _, g⟩ := again g; ⟨_, p, _, g⟩) ⟨_, h, f, a⟩
  · exact diverges_of_moves (Q := fun M' => ∃ M, Going M M')
      (fun _ ⟨_, g⟩ => let ⟨_, _, _, p, g⟩ := again g; ⟨_, p, _, g⟩) ⟨_, h, f, a⟩

theorem less_precise_runs : DynamicGuarantee := by
  intro P P' A p typed
  obtain ⟨M, c⟩ := typed_compiles typed
  obtain ⟨_, M', c', r⟩ := compile_related c (Δ := .none) ⟨.empty, by simp [Env.get]⟩ p
  simp only [outcomes c, outcomes c', gives]
  have same := @steps.same_end
  have v := @value_ends
  have b := @blame_ends
  have : ∀ p, ¬ is_value (.Blame p) := fun _ h => by cases h
  obtain f | ⟨V, V', s, s', w⟩ | ⟨d, d'⟩ := related_outcomes r
  · obtain ⟨p, f⟩ := f
    have : steps M (.Blame p) := f.steps
    grind
  · have := s.steps; have := s'.steps; have := w.values; have := w.related.alike.2.2
    grind
  · simp only [gives] at d d'; grind

theorem less_precise_code : SameCode := by
  rintro P P' Ms p ⟨_, M, c, s, f⟩
  have e : ∀ S : CcCode, splice_free S → S.erase = S := by
    intro S; fun_induction splice_free S <;> simp_all [CcCode.erase]
  exact (less_precise_runs p (compile_typed c).1).1 _ ⟨_, _, _, c, s, .«value-quote» f,
    congrArg CcTerm.Quote (e _ f)⟩

end MetaGTLC
