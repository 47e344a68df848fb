import MetaGTLC.Variables

/-! The rules that run, as `metagtlc rules --lean` prints them. -/

namespace MetaGTLC

/-- Figure 3 -/
inductive consistent : Ty → Ty → Prop where
  -- ⋆ ∼ A
  | «∼-⋆-left» {A : Ty} :
      consistent .Star A
  -- A ∼ ⋆
  | «∼-⋆-right» {A : Ty} :
      consistent A .Star
  -- ι₂ ∼ ι₂
  | «∼-base» {ι₂ : BaseType} :
      consistent (.ofBaseType ι₂) (.ofBaseType ι₂)
  -- A₁ ∼ A₂    B₁ ∼ B₂    ⟹  A₁ → B₁ ∼ A₂ → B₂
  | «∼-fun» {A₁ A₂ B₁ B₂ : Ty} :
      consistent A₁ A₂ →
      consistent B₁ B₂ →
      consistent (.Fun A₁ B₁) (.Fun A₂ B₂)
  -- Code T ∼ Code T
  | «∼-code» {T : ObjectTy} :
      consistent (.Code T) (.Code T)
  -- Code⋆ ∼ Code⋆
  | «∼-code⋆» :
      consistent .CodeStar .CodeStar
  -- Code⋆ ∼ Code T
  | «∼-code⋆-left» {T : ObjectTy} :
      consistent .CodeStar (.Code T)
  -- Code T ∼ Code⋆
  | «∼-code⋆-right» {T : ObjectTy} :
      consistent (.Code T) .CodeStar

mutual
/-- Figure 4 -/
inductive synthesize : Env → CodeTerm → ObjectTy → Prop where
  -- k : T    ⟹  Γ ⊢ᵒ k ⇒ T
  | «⊢ᵒ-const» {k : Constant} {T : ObjectTy} {Γ : Env} :
      type_of k (.ofObjectTy T) →
      synthesize Γ (.OConst k) T
  -- Γ(x) = otype T    ⟹  Γ ⊢ᵒ x ⇒ T
  | «⊢ᵒ-var» {Γ : Env} {x : Name} {T : ObjectTy} :
      lookup Γ x (.OType T) →
      synthesize Γ (.OVar x) T
  -- Γ ⊢ᵒ L ⇒ S → T    Γ ⊢ᵒ M ⇐ S    ⟹  Γ ⊢ᵒ L M ⇒ T
  | «⊢ᵒ-app» {Γ : Env} {L M : CodeTerm} {S T : ObjectTy} :
      synthesize Γ L (.Fun S T) →
      check Γ M S →
      synthesize Γ (.OApp L M) T
  -- Γ ⊢ᵒ M ⇐ T    ⟹  Γ ⊢ᵒ M : T ⇒ T
  | «⊢ᵒ-ann» {Γ : Env} {M : CodeTerm} {T : ObjectTy} :
      check Γ M T →
      synthesize Γ (.Ann M T) T

/-- Figure 4 -/
inductive check : Env → CodeTerm → ObjectTy → Prop where
  -- Γ, x:otype S ⊢ᵒ M ⇐ T    ⟹  Γ ⊢ᵒ λx. M ⇐ S → T
  | «⊢ᵒ-lam» {Γ : Env} {x : Name} {S T : ObjectTy} {M : CodeTerm} :
      check (.extend Γ x (.OType S)) M T →
      check Γ (.OLam x M) (.Fun S T)
  -- Γ ⊢ᵒ M ⇒ T    ⟹  Γ ⊢ᵒ M ⇐ T
  | «⊢ᵒ-check-infer» {Γ : Env} {M : CodeTerm} {T : ObjectTy} :
      synthesize Γ M T →
      check Γ M T
  -- Γ ⊢ᵐ M : A    A ∼ Code T    ⟹  Γ ⊢ᵒ ~ˡM ⇐ T
  | «⊢ᵒ-splice» {Γ : Env} {M : MetaTerm} {A : Ty} {T : ObjectTy} {ℓ : Label} :
      meta_type Γ M A →
      consistent A (.Code T) →
      check Γ (.Splice ℓ M) T

/-- Figure 4 -/
inductive meta_type : Env → MetaTerm → Ty → Prop where
  -- k : A    ⟹  Γ ⊢ᵐ k : A
  | «⊢ᵐ-const» {k : Constant} {A : Ty} {Γ : Env} :
      type_of k A →
      meta_type Γ (.Const k) A
  -- Γ(x) = mtype A    ⟹  Γ ⊢ᵐ x : A
  | «⊢ᵐ-var» {Γ : Env} {x : Name} {A : Ty} :
      lookup Γ x (.MType A) →
      meta_type Γ (.Var x) A
  -- Γ, x:mtype A ⊢ᵐ M : B    ⟹  Γ ⊢ᵐ λx:A. M : A → B
  | «⊢ᵐ-lam» {Γ : Env} {x : Name} {A B : Ty} {M : MetaTerm} :
      meta_type (.extend Γ x (.MType A)) M B →
      meta_type Γ (.Lam x A M) (.Fun A B)
  -- Γ ⊢ᵐ L : A₁ → A₂    Γ ⊢ᵐ M : B    A₁ ∼ B    ⟹  Γ ⊢ᵐ (L M)ˡ : A₂
  | «⊢ᵐ-app» {Γ : Env} {L M : MetaTerm} {A₁ A₂ B : Ty} {ℓ : Label} :
      meta_type Γ L (.Fun A₁ A₂) →
      meta_type Γ M B →
      consistent A₁ B →
      meta_type Γ (.App ℓ L M) A₂
  -- Γ ⊢ᵐ L : ⋆    Γ ⊢ᵐ M : A    ⟹  Γ ⊢ᵐ (L M)ˡ : ⋆
  | «⊢ᵐ-app⋆» {Γ : Env} {L M : MetaTerm} {A : Ty} {ℓ : Label} :
      meta_type Γ L .Star →
      meta_type Γ M A →
      meta_type Γ (.App ℓ L M) .Star
  -- Γ ⊢ᵒ M ⇒ T    ⟹  Γ ⊢ᵐ ≺M≻ : Code T
  | «⊢ᵐ-quote» {Γ : Env} {M : CodeTerm} {T : ObjectTy} :
      synthesize Γ M T →
      meta_type Γ (.Quote M) (.Code T)
end

/-- Figure 5 -/
inductive coercion_type : Coercion → Ty → Ty → Prop where
  -- atomic a    ⟹  ⊢ id a : a ⇒ a
  | «⊢-id» {a : Ty} :
      is_atomic a →
      coercion_type (.Id a) a a
  -- G is ground    ⟹  ⊢ G! : G ⇒ ⋆
  | «⊢-inj» {G : Ty} :
      is_ground G →
      coercion_type (.Inj G) G .Star
  -- G is ground    ⟹  ⊢ G?ˡ : ⋆ ⇒ G
  | «⊢-proj» {G : Ty} {ℓ : Label} :
      is_ground G →
      coercion_type (.Proj ℓ G) .Star G
  -- ⊢ c : B₁ ⇒ A₁    ⊢ d : A₂ ⇒ B₂    ⟹  ⊢ c → d : A₁ → A₂ ⇒ B₁ → B₂
  | «⊢-fun» {c d : Coercion} {B₁ A₁ A₂ B₂ : Ty} :
      coercion_type c B₁ A₁ →
      coercion_type d A₂ B₂ →
      coercion_type (.Arrow c d) (.Fun A₁ A₂) (.Fun B₁ B₂)
  -- ⊢ c : A ⇒ B₂    ⊢ d : B₂ ⇒ C    ⟹  ⊢ c ; d : A ⇒ C
  | «⊢-seq» {c d : Coercion} {A B₂ C : Ty} :
      coercion_type c A B₂ →
      coercion_type d B₂ C →
      coercion_type (.Seq c d) A C
  -- ⊢ code-id⋆ : Code⋆ ⇒ Code⋆
  | «⊢-code-id⋆» :
      coercion_type .CodeIdStar .CodeStar .CodeStar
  -- ⊢ code-id T : Code T ⇒ Code T
  | «⊢-code-idT» {T : ObjectTy} :
      coercion_type (.CodeId T) (.Code T) (.Code T)
  -- ⊢ code! T : Code T ⇒ Code⋆
  | «⊢-code-inj» {T : ObjectTy} :
      coercion_type (.CodeInj T) (.Code T) .CodeStar
  -- ⊢ code?ˡ T : Code⋆ ⇒ Code T
  | «⊢-code-proj» {ℓ : Label} {T : ObjectTy} :
      coercion_type (.CodeProj ℓ T) .CodeStar (.Code T)

mutual
/-- Figure 6 -/
inductive cc_code_type : Env → CcCode → ObjectTy → Prop where
  -- k : T    ⟹  Γ ⊢ᵒᶜ k : T
  | «⊢ᵒᶜ-const» {k : Constant} {T : ObjectTy} {Γ : Env} :
      type_of k (.ofObjectTy T) →
      cc_code_type Γ (.OConst k) T
  -- Γ(x) = otype T    ⟹  Γ ⊢ᵒᶜ x : T
  | «⊢ᵒᶜ-var» {Γ : Env} {x : Name} {T : ObjectTy} :
      lookup Γ x (.OType T) →
      cc_code_type Γ (.OVar x) T
  -- Γ, x:otype S ⊢ᵒᶜ M : T    ⟹  Γ ⊢ᵒᶜ (λx. M) : S → T
  | «⊢ᵒᶜ-lam» {Γ : Env} {x : Name} {S T : ObjectTy} {M : CcCode} :
      cc_code_type (.extend Γ x (.OType S)) M T →
      cc_code_type Γ (.OLam x M) (.Fun S T)
  -- Γ ⊢ᵒᶜ L : S → T    Γ ⊢ᵒᶜ M : S    ⟹  Γ ⊢ᵒᶜ L M : T
  | «⊢ᵒᶜ-app» {Γ : Env} {L M : CcCode} {S T : ObjectTy} :
      cc_code_type Γ L (.Fun S T) →
      cc_code_type Γ M S →
      cc_code_type Γ (.OApp L M) T
  -- Γ ⊢ᵒᶜ M : T    ⟹  Γ ⊢ᵒᶜ (M : T) : T
  | «⊢ᵒᶜ-ann» {Γ : Env} {M : CcCode} {T : ObjectTy} :
      cc_code_type Γ M T →
      cc_code_type Γ (.Ann M T) T
  -- Γ ⊢ᶜ M : Code T    ⟹  Γ ⊢ᵒᶜ ~M : T
  | «⊢ᵒᶜ-splice» {Γ : Env} {M : CcTerm} {T : ObjectTy} :
      cc_type Γ M (.Code T) →
      cc_code_type Γ (.Splice M) T

/-- Figure 6 -/
inductive cc_type : Env → CcTerm → Ty → Prop where
  -- k : A    ⟹  Γ ⊢ᶜ k : A
  | «⊢ᶜ-const» {k : Constant} {A : Ty} {Γ : Env} :
      type_of k A →
      cc_type Γ (.Const k) A
  -- Γ(x) = mtype A    ⟹  Γ ⊢ᶜ x : A
  | «⊢ᶜ-var» {Γ : Env} {x : Name} {A : Ty} :
      lookup Γ x (.MType A) →
      cc_type Γ (.Var x) A
  -- Γ, x:mtype A ⊢ᶜ M : B    ⟹  Γ ⊢ᶜ λx:A. M : A → B
  | «⊢ᶜ-lam» {Γ : Env} {x : Name} {A B : Ty} {M : CcTerm} :
      cc_type (.extend Γ x (.MType A)) M B →
      cc_type Γ (.Lam x A M) (.Fun A B)
  -- Γ ⊢ᶜ L : A → B    Γ ⊢ᶜ M : A    ⟹  Γ ⊢ᶜ L M : B
  | «⊢ᶜ-app» {Γ : Env} {L M : CcTerm} {A B : Ty} :
      cc_type Γ L (.Fun A B) →
      cc_type Γ M A →
      cc_type Γ (.App L M) B
  -- Γ ⊢ᵒᶜ M : T    ⟹  Γ ⊢ᶜ ≺M≻ : Code T
  | «⊢ᶜ-quote» {Γ : Env} {M : CcCode} {T : ObjectTy} :
      cc_code_type Γ M T →
      cc_type Γ (.Quote M) (.Code T)
  -- Γ ⊢ᶜ M : A    ⊢ c : A ⇒ B    ⟹  Γ ⊢ᶜ M⟨c⟩ : B
  | «⊢ᶜ-cast» {Γ : Env} {M : CcTerm} {A B : Ty} {c : Coercion} :
      cc_type Γ M A →
      coercion_type c A B →
      cc_type Γ (.Cast M c) B
  -- Γ ⊢ᶜ blame ℓ : A
  | «⊢ᶜ-blame» {Γ : Env} {ℓ : Label} {A : Ty} :
      cc_type Γ (.Blame ℓ) A
end

/-- Figure 7 -/
inductive is_inert : Coercion → Prop where
  -- inert G!
  | «inert-inj» {G : Ty} :
      is_inert (.Inj G)
  -- inert (c → d)
  | «inert-fun» {c d : Coercion} :
      is_inert (.Arrow c d)
  -- inert (code! T)
  | «inert-code-inj» {T : ObjectTy} :
      is_inert (.CodeInj T)

/-- Figure 7 -/
inductive is_value : CcTerm → Prop where
  -- value k
  | «value-const» {k : Constant} :
      is_value (.Const k)
  -- value (λx:A. M)
  | «value-lam» {x : Name} {A : Ty} {M : CcTerm} :
      is_value (.Lam x A M)
  -- splice-free M    ⟹  value ≺M≻
  | «value-quote» {M : CcCode} :
      splice_free M →
      is_value (.Quote M)
  -- inert c    value V    ⟹  value V⟨c⟩
  | «value-cast» {c : Coercion} {V : CcTerm} :
      is_inert c →
      is_value V →
      is_value (.Cast V c)

/-- Figure 7 -/
inductive frame : CcTerm → Frame → CcTerm → Prop where
  -- L M = (□ M)[L]
  | «F-function» {L M : CcTerm} :
      frame (.App L M) (.InFunction M) L
  -- value V    ⟹  V M = (V □)[M]
  | «F-argument» {V M : CcTerm} :
      is_value V →
      frame (.App V M) (.InArgument V) M
  -- M⟨c⟩ = □⟨c⟩[M]
  | «F-cast» {M : CcTerm} {c : Coercion} :
      frame (.Cast M c) (.InCast c) M

/-- Figure 7 -/
inductive code_frame : CcCode → CodeFrame → CcCode → Prop where
  -- Lᵒ Mᵒ = (□ Mᵒ)[Lᵒ]
  | «Fᵒ-function» {Lo Mo : CcCode} :
      code_frame (.OApp Lo Mo) (.InOFunction Mo) Lo
  -- splice-free Lᵒ    ⟹  Lᵒ Mᵒ = (Lᵒ □)[Mᵒ]
  | «Fᵒ-argument» {Lo Mo : CcCode} :
      splice_free Lo →
      code_frame (.OApp Lo Mo) (.InOArgument Lo) Mo
  -- Mᵒ : T = (□ : T)[Mᵒ]
  | «Fᵒ-ann» {Mo : CcCode} {T : ObjectTy} :
      code_frame (.Ann Mo T) (.InAnn T) Mo
  -- λx. Mᵒ = (λx. □)[Mᵒ]
  | «Fᵒ-lam» {x : Name} {Mo : CcCode} :
      code_frame (.OLam x Mo) (.InOLam x) Mo

/-- Figure 8 -/
inductive ground : Ty → Ty → Prop where
  -- ground ι = ι
  | «ground-base» {ι : BaseType} :
      ground (.ofBaseType ι) (.ofBaseType ι)
  -- ground (A → B) = ⋆ → ⋆
  | «ground-fun» {A B : Ty} :
      ground (.Fun A B) (.Fun .Star .Star)
  -- ground (Code T) = Code⋆
  | «ground-code» {T : ObjectTy} :
      ground (.Code T) .CodeStar
  -- ground Code⋆ = Code⋆
  | «ground-code⋆» :
      ground .CodeStar .CodeStar

/-- Figure 8 -/
inductive coerce : Ty → Ty → Label → Coercion → Prop where
  -- coerce ι₂ ι₂ ℓ = id ι₂
  | «coerce-base» {ι₂ : BaseType} {ℓ : Label} :
      coerce (.ofBaseType ι₂) (.ofBaseType ι₂) ℓ (.Id (.ofBaseType ι₂))
  -- coerce ⋆ ⋆ ℓ = id ⋆
  | «coerce-⋆» {ℓ : Label} :
      coerce .Star .Star ℓ (.Id .Star)
  -- G is ground    ⟹  coerce ⋆ G ℓ = G?ˡ
  | «coerce-proj» {G : Ty} {ℓ : Label} :
      is_ground G →
      coerce .Star G ℓ (.Proj ℓ G)
  -- G is ground    ⟹  coerce G ⋆ ℓ = G!
  | «coerce-inj» {G : Ty} {ℓ : Label} :
      is_ground G →
      coerce G .Star ℓ (.Inj G)
  -- ground A = G    A ≠ G    coerce ⋆ G ℓ = c    coerce G A ℓ = d    ⟹  coerce ⋆ A ℓ = c ; d
  | «coerce-from-⋆» {A G : Ty} {ℓ : Label} {c d : Coercion} :
      ground A G →
      ¬ A = G →
      coerce .Star G ℓ c →
      coerce G A ℓ d →
      coerce .Star A ℓ (.Seq c d)
  -- ground A = G    A ≠ G    coerce A G ℓ = c    coerce G ⋆ ℓ = d    ⟹  coerce A ⋆ ℓ = c ; d
  | «coerce-to-⋆» {A G : Ty} {ℓ : Label} {c d : Coercion} :
      ground A G →
      ¬ A = G →
      coerce A G ℓ c →
      coerce G .Star ℓ d →
      coerce A .Star ℓ (.Seq c d)
  -- coerce C A ℓ̄ = c    coerce B D ℓ = d    ⟹  coerce (A → B) (C → D) ℓ = c → d
  | «coerce-fun» {C A B D : Ty} {ℓ : Label} {c d : Coercion} :
      coerce C A (complement ℓ) c →
      coerce B D ℓ d →
      coerce (.Fun A B) (.Fun C D) ℓ (.Arrow c d)
  -- coerce (Code T) (Code T) ℓ = code-id T
  | «coerce-code» {T : ObjectTy} {ℓ : Label} :
      coerce (.Code T) (.Code T) ℓ (.CodeId T)
  -- coerce Code⋆ Code⋆ ℓ = code-id⋆
  | «coerce-code⋆» {ℓ : Label} :
      coerce .CodeStar .CodeStar ℓ .CodeIdStar
  -- coerce Code⋆ (Code T) ℓ = code?ˡ T
  | «coerce-code-proj» {T : ObjectTy} {ℓ : Label} :
      coerce .CodeStar (.Code T) ℓ (.CodeProj ℓ T)
  -- coerce (Code T) Code⋆ ℓ = code! T
  | «coerce-code-inj» {T : ObjectTy} {ℓ : Label} :
      coerce (.Code T) .CodeStar ℓ (.CodeInj T)

mutual
/-- Figure 9 -/
inductive compile_synthesize : Env → CodeTerm → ObjectTy → CcCode → Prop where
  -- k : T    ⟹  Γ ⊢ᵒ k ⇒ T ⇝ k
  | «⇝ᵒ-const» {k : Constant} {T : ObjectTy} {Γ : Env} :
      type_of k (.ofObjectTy T) →
      compile_synthesize Γ (.OConst k) T (.OConst k)
  -- Γ(x) = otype T    ⟹  Γ ⊢ᵒ x ⇒ T ⇝ x
  | «⇝ᵒ-var» {Γ : Env} {x : Name} {T : ObjectTy} :
      lookup Γ x (.OType T) →
      compile_synthesize Γ (.OVar x) T (.OVar x)
  -- Γ ⊢ᵒ L ⇒ S → T ⇝ Lᶜ    Γ ⊢ᵒ M ⇐ S ⇝ Mᶜ    ⟹  Γ ⊢ᵒ L M ⇒ T ⇝ Lᶜ Mᶜ
  | «⇝ᵒ-app» {Γ : Env} {L M : CodeTerm} {S T : ObjectTy} {Lc Mc : CcCode} :
      compile_synthesize Γ L (.Fun S T) Lc →
      compile_check Γ M S Mc →
      compile_synthesize Γ (.OApp L M) T (.OApp Lc Mc)
  -- Γ ⊢ᵒ M ⇐ T ⇝ Mᶜ    ⟹  Γ ⊢ᵒ M : T ⇒ T ⇝ Mᶜ : T
  | «⇝ᵒ-ann» {Γ : Env} {M : CodeTerm} {T : ObjectTy} {Mc : CcCode} :
      compile_check Γ M T Mc →
      compile_synthesize Γ (.Ann M T) T (.Ann Mc T)

/-- Figure 9 -/
inductive compile_check : Env → CodeTerm → ObjectTy → CcCode → Prop where
  -- Γ, x:otype S ⊢ᵒ M ⇐ T ⇝ Mᶜ    ⟹  Γ ⊢ᵒ λx. M ⇐ S → T ⇝ λx. Mᶜ
  | «⇝ᵒ-lam» {Γ : Env} {x : Name} {S T : ObjectTy} {M : CodeTerm} {Mc : CcCode} :
      compile_check (.extend Γ x (.OType S)) M T Mc →
      compile_check Γ (.OLam x M) (.Fun S T) (.OLam x Mc)
  -- Γ ⊢ᵒ M ⇒ T ⇝ Mᶜ    ⟹  Γ ⊢ᵒ M ⇐ T ⇝ Mᶜ
  | «⇝ᵒ-check-infer» {Γ : Env} {M : CodeTerm} {T : ObjectTy} {Mc : CcCode} :
      compile_synthesize Γ M T Mc →
      compile_check Γ M T Mc
  -- Γ ⊢ᵐ M : A ⇝ Mᶜ    A ∼ Code T    coerce A (Code T) ℓ = c    ⟹  Γ ⊢ᵒ ~ˡM ⇐ T ⇝ ~(Mᶜ⟨c⟩)
  | «⇝ᵒ-splice» {Γ : Env} {M : MetaTerm} {A : Ty} {Mc : CcTerm} {T : ObjectTy} {ℓ : Label} {c : Coercion} :
      compile Γ M A Mc →
      consistent A (.Code T) →
      coerce A (.Code T) ℓ c →
      compile_check Γ (.Splice ℓ M) T (.Splice (.Cast Mc c))

/-- Figure 9 -/
inductive compile : Env → MetaTerm → Ty → CcTerm → Prop where
  -- k : A    ⟹  Γ ⊢ᵐ k : A ⇝ k
  | «⇝ᵐ-const» {k : Constant} {A : Ty} {Γ : Env} :
      type_of k A →
      compile Γ (.Const k) A (.Const k)
  -- Γ(x) = mtype A    ⟹  Γ ⊢ᵐ x : A ⇝ x
  | «⇝ᵐ-var» {Γ : Env} {x : Name} {A : Ty} :
      lookup Γ x (.MType A) →
      compile Γ (.Var x) A (.Var x)
  -- Γ, x:mtype A ⊢ᵐ M : B ⇝ Mᶜ    ⟹  Γ ⊢ᵐ λx:A. M : A → B ⇝ λx:A. Mᶜ
  | «⇝ᵐ-lam» {Γ : Env} {x : Name} {A B : Ty} {M : MetaTerm} {Mc : CcTerm} :
      compile (.extend Γ x (.MType A)) M B Mc →
      compile Γ (.Lam x A M) (.Fun A B) (.Lam x A Mc)
  -- Γ ⊢ᵐ L : A₁ → A₂ ⇝ Lᶜ    Γ ⊢ᵐ M : B ⇝ Mᶜ    A₁ ∼ B    coerce B A₁ ℓ = c    ⟹  Γ ⊢ᵐ (L M)ˡ : A₂ ⇝ Lᶜ Mᶜ⟨c⟩
  | «⇝ᵐ-app» {Γ : Env} {L M : MetaTerm} {A₁ A₂ B : Ty} {Lc Mc : CcTerm} {ℓ : Label} {c : Coercion} :
      compile Γ L (.Fun A₁ A₂) Lc →
      compile Γ M B Mc →
      consistent A₁ B →
      coerce B A₁ ℓ c →
      compile Γ (.App ℓ L M) A₂ (.App Lc (.Cast Mc c))
  -- Γ ⊢ᵐ L : ⋆ ⇝ Lᶜ    Γ ⊢ᵐ M : A ⇝ Mᶜ    coerce ⋆ (⋆ → ⋆) ℓ = c    coerce A ⋆ ℓ = d    ⟹  Γ ⊢ᵐ (L M)ˡ : ⋆ ⇝ Lᶜ⟨c⟩ Mᶜ⟨d⟩
  | «⇝ᵐ-app⋆» {Γ : Env} {L M : MetaTerm} {Lc Mc : CcTerm} {A : Ty} {ℓ : Label} {c d : Coercion} :
      compile Γ L .Star Lc →
      compile Γ M A Mc →
      coerce .Star (.Fun .Star .Star) ℓ c →
      coerce A .Star ℓ d →
      compile Γ (.App ℓ L M) .Star (.App (.Cast Lc c) (.Cast Mc d))
  -- Γ ⊢ᵒ M ⇒ T ⇝ Mᶜ    ⟹  Γ ⊢ᵐ ≺M≻ : Code T ⇝ ≺Mᶜ≻
  | «⇝ᵐ-quote» {Γ : Env} {M : CodeTerm} {T : ObjectTy} {Mc : CcCode} :
      compile_synthesize Γ M T Mc →
      compile Γ (.Quote M) (.Code T) (.Quote Mc)
end

/-- Section 6 -/
inductive no_meta_variables : Env → Prop where
  -- Emptyᵐ (∅)
  | «Emptyᵐ-∅» :
      no_meta_variables .EMPTY
  -- Emptyᵐ (Γ₁)    ⟹  Emptyᵐ (Γ₁, x:otype T)
  | «Emptyᵐ-otype» {Γ₁ : Env} {x : Name} {T : ObjectTy} :
      no_meta_variables Γ₁ →
      no_meta_variables (.extend Γ₁ x (.OType T))

/-- Figure 10 -/
inductive result_type : EvalResult → ObjectTy → Prop where
  -- splice-free M    ∅ ⊢ᵒᶜ M : T    ⟹  ⊢ M : T
  | «WT-STLC» {M : CcCode} {T : ObjectTy} :
      splice_free M →
      cc_code_type .EMPTY M T →
      result_type (.Object M) T
  -- ⊢ blame ℓ : T
  | «WT-blame» {ℓ : Label} {T : ObjectTy} :
      result_type (.Blamed ℓ) T
  -- ⊢ diverge : T
  | «WT-diverge» {T : ObjectTy} :
      result_type .Diverge T

/-- Primitives -/
inductive delta : Constant → Constant → Constant → Prop where
  -- binary p    ⟹  δ(p, m) = (m p)
  | «δ-partial» {p : Primitive} {m : Int} :
      is_binary p →
      delta (.Prim p) (.Int m) (.Partial (.Prim p) (.Int m))
  -- r = m + n    ⟹  δ((m +), n) = r
  | «δ-add» {m n r : Int} :
      sum m n r →
      delta (.Partial (.Prim .Add) (.Int m)) (.Int n) (.Int r)
  -- r = m − n    ⟹  δ((m −), n) = r
  | «δ-sub» {m n r : Int} :
      difference m n r →
      delta (.Partial (.Prim .Sub) (.Int m)) (.Int n) (.Int r)
  -- r = m × n    ⟹  δ((m ×), n) = r
  | «δ-mul» {m n r : Int} :
      product m n r →
      delta (.Partial (.Prim .Mul) (.Int m)) (.Int n) (.Int r)
  -- b = (m < n)    ⟹  δ((m <), n) = b
  | «δ-less» {b : Bool} {m n : Int} :
      b = («<» m n) →
      delta (.Partial (.Prim .Less) (.Int m)) (.Int n) (.Bool b)
  -- b₁ = ¬ b    ⟹  δ(not, b) = b₁
  | «δ-not» {b₁ b : Bool} :
      b₁ = («!» b) →
      delta (.Prim .Not) (.Bool b) (.Bool b₁)
  -- r = n + 1    ⟹  δ(suc, n) = r
  | «δ-suc» {n r : Nat} :
      sum n (1 : Nat) r →
      delta (.Prim .Suc) (.Nat n) (.Nat r)

/-- Substitution -/
inductive under_binder : Name → Node → Name → CcTerm → Name → Prop where
  -- y ≠ x    y ∉ FV(V)    ⟹  [x := V] enters λy. N as λy
  | «subst-under» {y x : Name} {V : CcTerm} {N : Node} :
      ¬ y = x →
      ¬ is_free y V →
      under_binder y N x V y
  -- y ≠ x    y ∈ FV(V)    x ∈ FV(N)    z fresh    ⟹  [x := V] enters λy. N as λz
  | «subst-rename» {y x z : Name} {V : CcTerm} {N : Node} :
      ¬ y = x →
      is_free y V →
      has_free N x →
      fresh y N V z →
      under_binder y N x V z

/-- Substitution -/
inductive substitute : CcTerm → Name → CcTerm → CcTerm → Prop where
  -- M is N with V for each free x    ⟹  N[x := V] = M
  | «subst» {N V M : CcTerm} {x : Name} :
      replace under_binder N x V M →
      substitute N x V M

mutual
/-- Figure 7 -/
inductive step : CcTerm → CcTerm → Prop where
  -- L = F[M]    M ⟶ N    ⟹  L ⟶ F[N]
  | «ξ» {L M N : CcTerm} {F : Frame} :
      frame L F M →
      step M N →
      step L (plug F N)
  -- M ⟶ₒ N    ⟹  ≺M≻ ⟶ ≺N≻
  | «ξ-quote» {M N : CcCode} :
      code_step M N →
      step (.Quote M) (.Quote N)
  -- L = F[blame ℓ]    ⟹  L ⟶ blame ℓ
  | «ξ-blame» {L : CcTerm} {F : Frame} {ℓ : Label} :
      frame L F (.Blame ℓ) →
      step L (.Blame ℓ)
  -- value V    N[x := V] = M    ⟹  (λx:A. N) V ⟶ M
  | «β» {V N M : CcTerm} {x : Name} {A : Ty} :
      is_value V →
      substitute N x V M →
      step (.App (.Lam x A N) V) M
  -- δ(k₁, k₂) = k    ⟹  k₁ k₂ ⟶ k
  | «δ» {k₁ k₂ k : Constant} :
      delta k₁ k₂ k →
      step (.App (.Const k₁) (.Const k₂)) (.Const k)
  -- value V    value W    ⟹  V⟨c → d⟩ W ⟶ (V W⟨c⟩)⟨d⟩
  | «fun-cast» {V W : CcTerm} {c d : Coercion} :
      is_value V →
      is_value W →
      step (.App (.Cast V (.Arrow c d)) W) (.Cast (.App V (.Cast W c)) d)
  -- value V    ⟹  V⟨id a⟩ ⟶ V
  | «id» {V : CcTerm} {a : Ty} :
      is_value V →
      step (.Cast V (.Id a)) V
  -- value V    ⟹  V⟨c ; d⟩ ⟶ V⟨c⟩⟨d⟩
  | «seq» {V : CcTerm} {c d : Coercion} :
      is_value V →
      step (.Cast V (.Seq c d)) (.Cast (.Cast V c) d)
  -- value V    ⟹  V⟨H!⟩⟨H?ˡ⟩ ⟶ V
  | «proj» {V : CcTerm} {H : Ty} {ℓ : Label} :
      is_value V →
      step (.Cast (.Cast V (.Inj H)) (.Proj ℓ H)) V
  -- value V    G ≠ H    ⟹  V⟨G!⟩⟨H?ˡ⟩ ⟶ blame ℓ
  | «proj-blame» {V : CcTerm} {G H : Ty} {ℓ : Label} :
      is_value V →
      ¬ G = H →
      step (.Cast (.Cast V (.Inj G)) (.Proj ℓ H)) (.Blame ℓ)
  -- value V    ⟹  V⟨code-id⋆⟩ ⟶ V
  | «code-id⋆» {V : CcTerm} :
      is_value V →
      step (.Cast V .CodeIdStar) V
  -- value V    ⟹  V⟨code-id T⟩ ⟶ V
  | «code-idT» {V : CcTerm} {T : ObjectTy} :
      is_value V →
      step (.Cast V (.CodeId T)) V
  -- value V    ⟹  V⟨code! T⟩⟨code?ˡ T⟩ ⟶ V
  | «code-proj» {V : CcTerm} {T : ObjectTy} {ℓ : Label} :
      is_value V →
      step (.Cast (.Cast V (.CodeInj T)) (.CodeProj ℓ T)) V
  -- value V    S ≠ T    ⟹  V⟨code! S⟩⟨code?ˡ T⟩ ⟶ blame ℓ
  | «code-proj-blame» {V : CcTerm} {S T : ObjectTy} {ℓ : Label} :
      is_value V →
      ¬ S = T →
      step (.Cast (.Cast V (.CodeInj S)) (.CodeProj ℓ T)) (.Blame ℓ)
  -- ≺~(blame ℓ)≻ ⟶ blame ℓ
  | «quote-splice-blame» {ℓ : Label} :
      step (.Quote (.Splice (.Blame ℓ))) (.Blame ℓ)

/-- Figure 7 -/
inductive code_step : CcCode → CcCode → Prop where
  -- L = F[M]    M ⟶ₒ N    ⟹  L ⟶ₒ F[N]
  | «ξᵒ» {L M N : CcCode} {F : CodeFrame} :
      code_frame L F M →
      code_step M N →
      code_step L (plug_code F N)
  -- M ⟶ N    ⟹  ~M ⟶ₒ ~N
  | «ξ-splice» {M N : CcTerm} :
      step M N →
      code_step (.Splice M) (.Splice N)
  -- splice-free M    ⟹  ~≺M≻ ⟶ₒ M
  | «splice» {M : CcCode} :
      splice_free M →
      code_step (.Splice (.Quote M)) M
  -- L = F[~(blame ℓ)]    ⟹  L ⟶ₒ ~(blame ℓ)
  | «ξ-splice-blame» {L : CcCode} {F : CodeFrame} {ℓ : Label} :
      code_frame L F (.Splice (.Blame ℓ)) →
      code_step L (.Splice (.Blame ℓ))
end

/-- Definition 3.2 -/
inductive steps : CcTerm → CcTerm → Prop where
  | zero {M} : steps M M
  | more {L M N} : step L M → steps M N → steps L N

/-! The lemmas. They are stated here, and not proved. -/

-- Γ ⊢ᶜ M : A    Emptyᵐ (Γ)    ⟹  value M ∨ M = blame ℓ ∨ M ⟶ N
protected def Lemma.«progress» : Prop :=
  ∀ {Γ : Env} {M : CcTerm} {A : Ty},
    no_meta_variables Γ →
    cc_type Γ M A →
    is_value M ∨
    (∃ ℓ : Label, M = (.Blame ℓ)) ∨
    (∃ N : CcTerm, step M N)

-- Γ ⊢ᶜ M : A    M ⟶ N    ⟹  Γ ⊢ᶜ N : A
protected def Lemma.«preservation» : Prop :=
  ∀ {Γ : Env} {M N : CcTerm} {A : Ty},
    cc_type Γ M A →
    step M N →
    cc_type Γ N A

-- Γ ⊢ᶜ M : A    M ⟶* N    ⟹  Γ ⊢ᶜ N : A
protected def Lemma.«multi-step-preservation» : Prop :=
  ∀ {Γ : Env} {M N : CcTerm} {A : Ty},
    cc_type Γ M A →
    steps M N →
    cc_type Γ N A

-- Γ ⊢ᵐ M : A    ⟹  Γ ⊢ᵐ M : A ⇝ Mᶜ    Γ ⊢ᶜ Mᶜ : A
protected def Lemma.«cast-insertion» : Prop :=
  ∀ {Γ : Env} {M : MetaTerm} {A : Ty},
    meta_type Γ M A →
    (∃ Mc : CcTerm, compile Γ M A Mc ∧ cc_type Γ Mc A)

-- Γ ⊢ᶜ V : Code T    value V    ⟹  V = ≺Mˢ≻    splice-free Mˢ
protected def Lemma.«canonical-forms» : Prop :=
  ∀ {V : CcTerm} {Γ : Env} {T : ObjectTy},
    is_value V →
    cc_type Γ V (.Code T) →
    (∃ Ms : CcCode, V = (.Quote Ms) ∧ splice_free Ms)

-- ∅ ⊢ᵐ M : Code T    ∅ ⊢ᵐ M : Code T ⇝ Mᶜ    Mᶜ ⟶* N    ⟹  N = ≺Nˢ≻    splice-free Nˢ    ∅ ⊢ᵒᶜ Nˢ : T ∨ N = blame ℓ ∨ N ⟶ L
protected def Lemma.«type-safety» : Prop :=
  ∀ {M : MetaTerm} {T : ObjectTy} {Mc N : CcTerm},
    meta_type .EMPTY M (.Code T) →
    compile .EMPTY M (.Code T) Mc →
    steps Mc N →
    (∃ Ns : CcCode, N = (.Quote Ns) ∧ splice_free Ns ∧ cc_code_type .EMPTY Ns T) ∨
    (∃ ℓ : Label, N = (.Blame ℓ)) ∨
    (∃ L : CcTerm, step N L)

end MetaGTLC
