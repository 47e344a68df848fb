//! The classic faults of staging, crossed with the forms that a calculus adds: open code that has gone
//! through `⋆`, and open values whose names collide with a form's own binders.

use super::contexts::Builder;
use crate::semantics::generic::Model;
use crate::spec::Type;
use crate::spec::grammar::{CC_TERM, META, NAME, TYPE};
use metagtlc_rules::Choices;
use metagtlc_rules::search::{Goal, Id, Search, View};

/// The operands that are tried for one that may be the open code.
const TRIES: usize = 8;

impl Builder<'_, '_> {
    /// A small program that uses the changed rules.
    pub(super) fn short_run(&mut self, choices: &mut Choices) -> Option<Id> {
        match choices.below(4) {
            0 => self.on_open_code(choices),
            1 => self.across_a_binder(choices),
            _ => self.context(choices).map(|probed| probed.call),
        }
    }

    /// `≺λy. ~((λx:A. M) ≺y≻)≻`, where `M` uses a changed rule on `x`, and `A` is often `⋆`.
    pub(super) fn on_open_code(&mut self, choices: &mut Choices) -> Option<Id> {
        let tags = &self.aimer.model.tags;
        let code = self.ty(&Type::Code(Type::INT));
        let star = self.ty(&Type::Star);
        let held_as = if choices.chance(70) { star } else { code };
        let env = self.env(Some(held_as));
        let x = self.search.store.name("x");
        let variable = self.make(tags.var, &[x]);
        let mut body = self.using(code, None, choices)?;
        let mut operands = self.search.places(body, META);
        operands.retain(|place| place.sort == META && !place.path.is_empty());
        let cast = self.bind("v", code, variable, None);
        for tried in 0.. {
            if self.search.is_free(x, body) && self.type_of(env, body).is_some() {
                break;
            } else if tried == TRIES {
                return None;
            }
            let operand = if choices.chance(70) { cast } else { variable };
            let edited = self.search.replaced(body, &choices.pick(&operands)?.path, operand);
            if self.type_of(env, edited).is_some() {
                body = edited;
                break;
            }
        }
        Some(self.under_an_object_binder(held_as, body))
    }

    /// `≺λy. ~((λx:A. body) ≺y≻)≻`, for a type `A` at which `x` holds the code.
    pub(super) fn under_an_object_binder(&mut self, held_as: Id, body: Id) -> Id {
        let tags = &self.aimer.model.tags;
        let star = self.ty(&Type::Star);
        let y = self.search.store.name("y");
        let open = self.make(tags.ovar, &[y]);
        let open = self.make(tags.quote, &[open]);
        let result = self.bind("x", held_as, open, Some(body));
        let result = self.bind("v", star, result, None);
        self.labels += 1;
        let label = self.search.store.small(self.labels);
        let splice = self.make(tags.splice, &[label, result]);
        let function = self.make(tags.olam, &[y, splice]);
        let arrow = self.ty(&Type::Fun(Type::INT, Type::INT));
        let annotated = self.make(tags.ann, &[function, arrow]);
        self.make(tags.quote, &[annotated])
    }
}

/// Now and then, makes the values in a redex mention the names that its added forms bind, and makes
/// the scope of such a name use one. Answers whether it did, so that the context must stay open.
pub(super) fn collide(
    model: &Model,
    search: &mut Search,
    term: Id,
    goals: &[Goal],
    choices: &mut Choices,
) -> bool {
    let tags = &model.tags;
    let term = search.resolve(term);
    let mut names = Vec::new();
    let mut scopes = Vec::new();
    for place in search.places(term, CC_TERM) {
        if let View::Form(tag, parts) = search.store.view(place.term)
            && search.language.form(tag).is_declared()
        {
            let sorts = search.language.parts_at(tag, place.sort);
            let by_name =
                search.language.form(tag).binders.iter().filter(|(x, _)| sorts[*x] == NAME);
            for &(binder, scope) in by_name {
                names.push(parts[binder]);
                scopes.extend(Some(parts[scope]).filter(|_| sorts[scope] == CC_TERM));
            }
        }
    }
    if names.is_empty() || !choices.chance(40) {
        return false;
    }
    let mut try_to_make = |search: &mut Search, unknown: Id, is_value: bool| {
        let name = names[choices.below(names.len())];
        let mut wanted = search.store.make(tags.var, &[name]);
        if is_value && choices.chance(50) {
            let parts = [search.variable(NAME), search.variable(TYPE), wanted];
            wanted = search.store.make(tags.lam, &parts);
        } else if is_value {
            let code = search.store.make(tags.ovar, &[name]);
            wanted = search.store.make(tags.quote, &[code]);
        }
        let mark = search.mark();
        if !choices.chance(70) || !search.unify(unknown, wanted) {
            search.undo(mark);
        }
    };
    for scope in scopes {
        try_to_make(search, scope, false);
    }
    for goal in goals.iter().filter(|goal| !goal.negated) {
        if search.store.tag(goal.statement) == tags.is_value {
            try_to_make(search, search.store.parts(goal.statement)[0], true);
        }
    }
    true
}
