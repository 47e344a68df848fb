//! A new term for a place in a program.

use super::Generator;
use super::scope::Role;
use crate::Fragment;
use crate::types::Ty;
use metagtlc_spec::Binding::{self, MType, OType};
use metagtlc_spec::{Name, Node};

impl<'a> Generator<'a, '_, '_> {
    /// A term of about the type `ty`, which may use these variables.
    pub(super) fn in_scope(
        &mut self,
        fragment: &Fragment<'a>,
        left: &[(Name<'a>, Binding<'a>)],
        ty: Ty<'a>,
        is_code: bool,
    ) -> Node<'a> {
        let Some((&(x, binding), rest)) = left.split_first() else {
            let goal = self.sharpen(ty, fragment);
            let budget = self.choose.pick(&[1, 3, 5, 5, 9, 16]);
            return if is_code {
                self.synthesizing(goal, budget).into()
            } else {
                self.meta(goal, budget).term.into()
            };
        };
        let (role, stated) = match binding {
            OType(t) => (Role::Object, t),
            MType(a) => (Role::Meta, a),
        };
        let real = self.sharpen(stated, fragment);
        self.next_name = Some(x);
        let (_, term) = self.bind(role, real, stated, |g| g.in_scope(fragment, rest, ty, is_code));
        term
    }
}
