//! Names that a compiler to another language must keep apart from that language's words and from
//! its own. Many are bound at once, around every construct, and shrinking finds the one.

use super::{Drill, Odometer};
use crate::stretch::template::Filling;
use crate::stretch::writer::{balanced, each};
use std::collections::BTreeSet;

/// What hosts call their constants, then the words of JavaScript, of Python and of other hosts, and
/// then what compilers call their helpers.
const WORDS: &str = "\
    undefined null NaN Infinity true false None True False nil NULL unit UNIT Unit BigInt Number Object Array \
    String Symbol Boolean Error TypeError Function Math JSON Map Set globalThis int bool str list tuple dict \
    type len isinstance callable Exception this arguments eval new void typeof delete in instanceof of var let const \
    function return if else for while do switch case default break continue throw try catch finally class extends \
    super import export yield await async static enum with debugger interface package private public protected \
    implements console process require module exports constructor prototype __proto__ toString valueOf length name \
    def lambda elif pass raise except from as is not and or del global nonlocal assert match self print \
    __builtins__ __debug__ _ __ end then local fn func go struct impl mut ref loop where data rec fun val begin \
    define quote set! main char long double goto sizeof Int Nat Bool Code nat suc succ add sub mul lt plus less \
    t tmp temp _t _tmp $t $tmp __tmp $ $$ v _v $v x f g k a b c e r n i s fx arg args res result ret value acc cont \
    env _env $env ctx scope rt _rt $rt __rt RT R runtime lib fuel _fuel $fuel steps step tick gas depth counter \
    cast _cast $cast coerce check inject inj project proj wrap proxy box tag blame _blame $blame Blame fail error label \
    apply app call _call $call closure lam splice code gensym fresh sym prim prims consts types K T Timeout id run";

/// How temporaries are numbered.
const PREFIXES: &str =
    "t _t tmp v _ $ x $t _v _tmp temp r k a f c e __t $v t_ tmp_ v_ x_ t$ x$ arg _x L %";

/// How a name is changed to keep it from a reserved word, or from another of its spelling.
const MANGLINGS: &[&str] = &["#", "#_", "_#", "$#", "#$", "#_1", "#1", "v_#", "#$1", "#_0", "__#"];

const GROUP: usize = Drill::MOST_NAMES;

/// Uses each construct, and the value of `#` in the midst of them.
const CONSTRUCTS: &str = "\
    (let uu:Unit = [unit : ⋆] in let bb:Bool = [not [< 1 2 : ⋆] : ⋆] in let mm:Nat = [suc [1n : ⋆] : ⋆] in
     let bb:Bool = [true : ⋆] in let bb:Bool = [false : ⋆] in
     let cc:Code Int = [≺(λyy. ~[≺yy≻ : Code⋆] : Int → Int) 1≻ : ⋆] in
     let pp:Int → Int = [λzz:⋆. * zz 18446744073709551616 : ⋆] in
     - (pp 3) ([λzz:Int. λww:⋆. + zz ww : ⋆] (pp 5) ((λzz:Int. pp (+ (pp zz) [# : ⋆])) 7)))";

/// Each way for a program to end. `#` is an integer, and `%` is code of one.
#[rustfmt::skip]
const ENDINGS: &[&str] = &[
    "#", "#", "unit", "true", "false", "< # 0", "suc 1n", "λzz:Int. #", "[[# : ⋆] : Bool]", "[λzz:Bool. 1 : ⋆] #", "[# : ⋆] 1",
    "≺not ~[% : ⋆]≻", "≺(λyy. λww. + yy ~% : Int → Unit → Int) 1 unit≻", "≺+ ~% ~[[# : ⋆] : ⋆]≻",
];

/// Names to bind together.
fn group(odometer: &mut Odometer, words: &[&str]) -> Vec<String> {
    let prefixes = Vec::from_iter(PREFIXES.split(' '));
    let numbered = |prefix, count| (0..count).map(move |n| format!("{prefix}{n}"));
    match odometer.below(8) {
        0..4 => {
            let some = odometer.pick(&Vec::from_iter(words.chunks(GROUP)));
            some.iter().map(|word| word.to_string()).collect()
        }
        4 => {
            // Nearly every host reserves the first two.
            let names = BTreeSet::from(["class", "if", odometer.pick(words)]);
            let spellings =
                |name| MANGLINGS.iter().map(move |mangling| mangling.replace('#', name));
            names.into_iter().flat_map(spellings).collect()
        }
        5 | 6 => {
            let some = odometer.pick(&Vec::from_iter(prefixes.chunks(GROUP / 4)));
            some.iter().flat_map(|prefix| numbered(*prefix, 4)).collect()
        }
        // A counter has not gone far when there are few binders, and has when there are many.
        _ => numbered(odometer.pick(&prefixes), odometer.pick(&[3, 8, GROUP])).collect(),
    }
}

pub(super) fn program(
    odometer: &mut Odometer,
    own: &[String],
    left_out: u64,
    filling: &mut Filling,
) -> String {
    // The user's own names take every other turn.
    let mut pools = vec![Vec::from_iter(WORDS.split_whitespace())];
    if !own.is_empty() {
        pools.insert(0, own.iter().map(String::as_str).collect());
    }
    let opening = odometer.opening(ENDINGS.len() * pools.len());
    let pool = match opening {
        Some(n) => n % pools.len(),
        None if own.is_empty() => 0,
        None => odometer.below(2),
    };
    filling.names = group(odometer, &pools[pool]);
    let kept = (0..filling.names.len()).filter(|i| left_out >> i & 1 == 0);
    let names = Vec::from_iter(kept.map(|i| format!("n{i}")));
    let count = names.len();
    let sum = balanced("(+ # %)", &[&names[..], &["1".into()]].concat());
    let ending =
        ENDINGS[opening.map_or_else(|| odometer.below(ENDINGS.len()), |n| n / pools.len())];
    let ending = ending.replace('#', "rr").replace('%', "dd");
    let body = |number: &str, code: &str| {
        let constructs = CONSTRUCTS.replace('#', number);
        format!("let rr:Int = - {constructs} {number} in let dd:Code Int = {code} in {ending}")
    };
    match odometer.pick(&["Int", "⋆", "Int", "Int", "⋆", "object", "object", "unbound"]) {
        "unbound" => format!("let uu:⋆ = n{} in 0", odometer.below(count.max(1))),
        "object" => format!(
            "≺{}~(let ee:⋆ = {} in ≺{sum}≻) : {}Int≻",
            each(count, |i| format!("λ{}. ", names[i])),
            body("1", &format!("≺{sum}≻")),
            "Int → ".repeat(count)
        ),
        ty => {
            let binders = each(count, |i| format!("let {}:{ty} = {} in ", names[i], i * i + 2));
            binders + &body(&sum, &format!("≺+ 1 ~(let ss:Int = {sum} in ≺2≻)≻"))
        }
    }
}
