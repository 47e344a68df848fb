import MetaGTLC.Rules

/-! Progress for `examples/rules/system-f.rules`. The lemma is about every value of `Sort_e`, and a rule
that matches a binder wants a fresh name, so the work is to show that a scope opens with any such name. -/

namespace MetaGTLC

theorem under_comp (f g : Nat → Nat) : under f ∘ under g = under (f ∘ g) := by
  funext n
  cases n <;> rfl

theorem map_u_comp (f g) (e : Sort_e) : (e.map_u g).map_u f = e.map_u (f ∘ g) := by
  induction e generalizing f g <;> simp_all [Sort_e.map_u, under_comp]

theorem map_type_comp (f g) (τ : «Sort_τ») : (τ.«map_α» g).«map_α» f = τ.«map_α» (f ∘ g) := by
  induction τ generalizing f g <;> simp_all [«Sort_τ».«map_α», under_comp]

theorem map_term_comp (f g) (e : Sort_e) : (e.«map_α» g).«map_α» f = e.«map_α» (f ∘ g) := by
  induction e generalizing f g <;> simp_all [Sort_e.«map_α», under_comp, map_type_comp]

theorem mem_outside {n : Nat} {names : List Nat} : n ∈ outside names ↔ n + 1 ∈ names := by
  fun_induction outside names <;> simp_all

theorem under_congr {f g : Nat → Nat} {names : List Nat} (h : ∀ n ∈ outside names, f n = g n) :
    ∀ n ∈ names, under f n = under g n
  | 0, _ => rfl
  | n + 1, free => congrArg (· + 1) (h n (mem_outside.mpr free))

theorem map_u_congr {f g} (e : Sort_e) (h : ∀ n ∈ e.names_u, f n = g n) : e.map_u f = e.map_u g := by
  induction e generalizing f g with
  | «λ _ : _. _» _ _ ih => simp only [Sort_e.map_u, ih (under_congr h)]
  | _ => grind [Sort_e.map_u, Sort_e.names_u]

theorem map_type_congr {f g} (τ : «Sort_τ») (h : ∀ n ∈ τ.«names_α», f n = g n) :
    τ.«map_α» f = τ.«map_α» g := by
  induction τ generalizing f g with
  | «∀_. _» _ ih => simp only [«Sort_τ».«map_α», ih (under_congr h)]
  | _ => grind [«Sort_τ».«map_α», «Sort_τ».«names_α»]

theorem map_term_congr {f g} (e : Sort_e) (h : ∀ n ∈ e.«names_α», f n = g n) :
    e.«map_α» f = e.«map_α» g := by
  induction e generalizing f g with
  | «Λ _. _» _ ih => simp only [Sort_e.«map_α», ih (under_congr h)]
  | «λ _ : _. _» τ _ ih | «_ [_]» _ τ ih =>
    simp only [Sort_e.«names_α», List.forall_mem_append] at h
    simp only [Sort_e.«map_α», ih (f := f) (g := g) (by grind), map_type_congr (f := f) (g := g) τ (by grind)]
  | _ => grind [Sort_e.«map_α», Sort_e.«names_α»]

theorem exists_above (names : List Nat) : ∃ new, ∀ n ∈ names, n < new := by
  induction names with
  | nil => exact ⟨0, nofun⟩
  | cons n _ ih => exact ih.elim fun new _ => ⟨n + new + 1, by grind⟩

/-- A binder may take a new name, which is also not `used`. -/
theorem rename_binder (old : Nat) (names used : List Nat) :
    ∃ new, is_fresh new used ∧ ∃ f : Nat → Nat, ∀ n ∈ names, close old n = (close new ∘ f) n := by
  have ⟨new, above⟩ := exists_above (names ++ used)
  have is_new : new ∉ names ++ used := fun is_old => Nat.lt_irrefl _ (above _ is_old)
  exact ⟨new, by grind, fun n => if n = old then new else n, by grind [close]⟩

theorem progress_of_f : Lemma.«f-progress» := by
  intro e τ typed
  generalize empty : Env.EMPTY = Γ at typed
  induction typed with
  | «t-zero» => exact .inl .«done-zero»
  | «t-var» found => cases empty; cases found
  | «t-lam» => exact .inl .«done-lam»
  | «t-gen» => exact .inl .«done-gen»
  | @«t-app» _ _ argument τ σ typed _ left right =>
    refine .inr ((left empty).elim (fun done => ?_) fun ⟨_, steps⟩ => ⟨_, .«app-1» steps⟩)
    refine (right empty).elim (fun ready => ?_) fun ⟨_, steps⟩ => ⟨_, .«app-2» done steps⟩
    generalize arrow : «Sort_τ».«_ → _» τ σ = type at typed
    cases typed with
    | @«t-lam» _ old _ _ body =>
      have ⟨_, fresh, _, same⟩ := rename_binder old body.names_u argument.names_u
      rw [map_u_congr body same, ← map_u_comp]
      exact ⟨_, .«e-beta» fresh ready⟩
    | «t-zero» | «t-gen» => cases arrow
    | _ => cases done
  | @«t-inst» _ _ σ τ α _ typed _ inner =>
    refine .inr ((inner empty).elim (fun done => ?_) fun ⟨_, steps⟩ => ⟨_, .«inst-1» steps⟩)
    generalize all : «Sort_τ».«∀_. _» (τ.«map_α» (close α)) = type at typed
    cases typed with
    | @«t-gen» _ old body =>
      have ⟨_, fresh, _, same⟩ := rename_binder old body.«names_α» σ.«names_α»
      rw [map_term_congr body same, ← map_term_comp]
      exact ⟨_, .«type-beta» fresh⟩
    | «t-zero» | «t-lam» => cases all
    | _ => cases done

end MetaGTLC
