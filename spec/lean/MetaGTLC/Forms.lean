import MetaGTLC.Functions

/-! The plain functions of `spec/src` that go by the paper's forms of types, frames and code. -/

namespace MetaGTLC

/-- `Type::is_atomic` in `figure3.rs` -/
def is_atomic : Ty → Prop
  | .Star | .ofBaseType _ => True
  | _ => False

/-- `Type::is_ground` in `figure3.rs` -/
def is_ground : Ty → Prop
  | .ofBaseType _ | .Fun .Star .Star | .CodeStar => True
  | _ => False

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
