import Lean.Data.Json
import MetaGTLC.Evaluator

/-! The evaluator, on the wire format of `docs/wire-format.md`. Nothing here is proved. -/

open Lean (Json)

namespace MetaGTLC

/-- Reading gives each name a number. -/
abbrev Reader := StateT (Std.HashMap String Name) (Except String)

def expected {α} (what : String) (json : Json) : Except String α :=
  throw s!"expected {what}, not {json.compress.take 80}"

def readName (json : Json) : Reader Name := do
  let text ← json.getStr?
  modifyGet fun names => match names[text]? with
    | some x => (x, names)
    | none => (names.size, names.insert text names.size)

partial def readTy : Json → Except String Ty
  | .str "Nat" => pure (.ofBaseType .Nat)
  | .str "Int" => pure (.ofBaseType .Int)
  | .str "Bool" => pure (.ofBaseType .Bool)
  | .str "Unit" => pure (.ofBaseType .Unit)
  | .str "*" => pure .Star
  | .str "Code*" => pure .CodeStar
  | .arr #[.str "->", A, B] => .Fun <$> readTy A <*> readTy B
  | .arr #[.str "Code", T] => do (← readTy T).toObjectTy.elim (expected "an object type" T) (pure <| .Code ·)
  | other => expected "a type" other

def readObjectTy (json : Json) : Except String ObjectTy := do
  (← readTy json).toObjectTy.elim (expected "an object type" json) pure

def readConstant : Json → Except String Constant
  | .arr #[.str "nat", n] => .Nat <$> n.getNat?
  | .arr #[.str "int", m] => .Int <$> m.getInt?
  | .arr #[.str "bool", .bool b] => pure (.Bool b)
  | .arr #[.str "unit"] => pure .Unit
  | .arr #[.str "prim", .str "+"] => pure (.Prim .Add)
  | .arr #[.str "prim", .str "-"] => pure (.Prim .Sub)
  | .arr #[.str "prim", .str "*"] => pure (.Prim .Mul)
  | .arr #[.str "prim", .str "<"] => pure (.Prim .Less)
  | .arr #[.str "prim", .str "not"] => pure (.Prim .Not)
  | .arr #[.str "prim", .str "suc"] => pure (.Prim .Suc)
  | other => expected "a term" other

mutual
partial def readMeta (json : Json) : Reader MetaTerm := do
  match (← json.getArr?).toList with
  | [.str "var", x] => return .Var (← readName x)
  | [.str "lam", x, A, M] => return .Lam (← readName x) (← readTy A) (← readMeta M)
  | [.str "app", ℓ, L, M] => return .App (← ℓ.getInt?) (← readMeta L) (← readMeta M)
  | [.str "quote", M] => return .Quote (← readCode M)
  | _ => return .Const (← readConstant json)

partial def readCode (json : Json) : Reader CodeTerm := do
  match (← json.getArr?).toList with
  | [.str "var", x] => return .OVar (← readName x)
  | [.str "lam", x, M] => return .OLam (← readName x) (← readCode M)
  | [.str "app", L, M] => return .OApp (← readCode L) (← readCode M)
  | [.str "ann", M, T] => return .Ann (← readCode M) (← readObjectTy T)
  | [.str "splice", ℓ, M] => return .Splice (← ℓ.getInt?) (← readMeta M)
  | _ => return .OConst (← readConstant json)
end

/-- Appends to a line. -/
abbrev Writer := String → String

@[inline] def text (literal : String) : Writer := (· ++ literal)

@[inline] def tagged (tag : String) (parts : List Writer) : Writer := fun line =>
  (parts.foldl (fun line part => part (line.push ',')) (line ++ "[\"" ++ tag ++ "\"")).push ']'

def writeName (x : Name) : Writer := text s!"\"v{x}\""

def writeTy : Ty → Writer
  | .ofBaseType .Nat => text "\"Nat\""
  | .ofBaseType .Int => text "\"Int\""
  | .ofBaseType .Bool => text "\"Bool\""
  | .ofBaseType .Unit => text "\"Unit\""
  | .Star => text "\"*\""
  | .CodeStar => text "\"Code*\""
  | .Fun A B => tagged "->" [writeTy A, writeTy B]
  | .Code T => tagged "Code" [writeObjectTy T]
where
  writeObjectTy : ObjectTy → Writer
    | .ofBaseType ι =>
      text (match ι with | .Nat => "\"Nat\"" | .Int => "\"Int\"" | .Bool => "\"Bool\"" | .Unit => "\"Unit\"")
    | .Fun S T => tagged "->" [writeObjectTy S, writeObjectTy T]

def writeConstant : Constant → Writer
  | .Nat n => tagged "nat" [text (toString n)]
  | .Int m => tagged "int" [text (toString m)]
  | .Bool b => tagged "bool" [text (toString b)]
  | .Unit => tagged "unit" []
  | .Partial f k => tagged "app" [writeConstant f, writeConstant k]
  | .Prim p =>
    let symbol := match p with
      | .Add => "+" | .Sub => "-" | .Mul => "*" | .Less => "<" | .Not => "not" | .Suc => "suc"
    tagged "prim" [text s!"\"{symbol}\""]

def writeCoercion : Coercion → Writer
  | .Id a => tagged "id" [writeTy a]
  | .Inj G => tagged "inj" [writeTy G]
  | .Proj ℓ G => tagged "proj" [text (toString ℓ), writeTy G]
  | .Arrow c d => tagged "fun" [writeCoercion c, writeCoercion d]
  | .Seq c d => tagged "seq" [writeCoercion c, writeCoercion d]
  | .CodeIdStar => tagged "code-id*" []
  | .CodeId T => tagged "code-id" [writeTy (.ofObjectTy T)]
  | .CodeInj T => tagged "code-inj" [writeTy (.ofObjectTy T)]
  | .CodeProj ℓ T => tagged "code-proj" [text (toString ℓ), writeTy (.ofObjectTy T)]

mutual
def writeTerm : CcTerm → Writer
  | .Var x => tagged "var" [writeName x]
  | .Const k => writeConstant k
  | .Lam x A M => tagged "lam" [writeName x, writeTy A, writeTerm M]
  | .App L M => tagged "app" [writeTerm L, writeTerm M]
  | .Quote M => tagged "quote" [writeCode M]
  | .Cast M c => tagged "cast" [writeTerm M, writeCoercion c]
  | .Blame ℓ => tagged "blame" [text (toString ℓ)]

def writeCode : CcCode → Writer
  | .OVar x => tagged "var" [writeName x]
  | .OConst k => writeConstant k
  | .OLam x M => tagged "lam" [writeName x, writeCode M]
  | .OApp L M => tagged "app" [writeCode L, writeCode M]
  | .Ann M T => tagged "ann" [writeCode M, writeTy (.ofObjectTy T)]
  | .Splice M => tagged "splice" [writeTerm M]
end

def writeValue : CcTerm → Writer
  | .Cast V _ => writeValue V
  | .Quote M => tagged "code" [writeCode M]
  | .Const (.Prim _) | .Const (.Partial ..) => tagged "function" []
  | .Const k => tagged "const" [writeConstant k]
  | _ => tagged "function" []

def writeResult (M : CcTerm) : Writer :=
  match M.status with
  | .done => writeValue M
  | .blame ℓ => tagged "blame" [text (toString ℓ)]
  | .next .. => tagged "timeout" []
  | .stuck => tagged "stuck" []

/-- The keys of a reply, after its `id`. -/
def answer (request : Json) : Except String String := do
  let program ← (readMeta (← request.getObjVal? "program")).run' {}
  let fuel ← (request.getObjVal? "fuel").toOption.elim (pure 10000) Json.getNat?
  let some (A, M) := program.compiled .EMPTY | return "\"result\":[\"ill-typed\"]"
  let (N, rules) := run fuel M #[]
  let line := "\"result\":" |> writeResult N |> text ",\"type\":" |> writeTy A
  let line := line |> text ",\"compiled\":" |> writeTerm M
  return line ++ ",\"rules\":[" ++ ",".intercalate (rules.toList.map ("\"" ++ · ++ "\"")) ++ "]"

def reply (number : Nat) (line : String) : String :=
  let request := Json.parse line
  let id := (request.toOption.map (·.getObjValD "id")).getD .null
  match request >>= answer with
  | .ok keys => "{\"id\":" ++ id.compress ++ "," ++ keys ++ "}"
  | .error cause => (Json.mkObj [("id", id), ("error", s!"line {number}: {cause}")]).compress

end MetaGTLC

def main : IO Unit := do
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  let mut number := 0
  repeat
    let line ← input.getLine
    if line.isEmpty then break
    number := number + 1
    let request := (line.dropPrefix "\uFEFF").trimAscii.toString
    unless request.isEmpty do
      output.putStrLn (MetaGTLC.reply number request)
      output.flush
