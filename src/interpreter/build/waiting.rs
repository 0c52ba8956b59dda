//! The nodes of the library's primitives, where they are not part of a [call's](super::library_calls).

use super::operations::node;
use super::{Builder, Usage};
use crate::interpreter::Machine;
use crate::program::{ClassId, Expr, MethodId, WaitOp, Word};
use crate::runtime::Fallible;
use crate::source::Span;

impl Builder<'_> {
    pub(super) fn wait_operation<U: Usage>(
        &mut self,
        op: WaitOp,
        arguments: Vec<Expr>,
        span: Span,
        usage: U,
    ) -> U::Built {
        if op == WaitOp::Outcome {
            return node(usage, [], span, move |machine, []| machine.outcome_node(span));
        }
        node(usage, self.fixed::<4>(arguments), span, move |machine, words| machine.wait_operation(op, &words, span))
    }

    pub(super) fn likely_receiver(&self, method: MethodId) -> ClassId {
        let likely = self.program.methods[method.index()].bodies.iter().next().map(|(class, _)| class);
        likely.expect("a method that is put in place has a body")
    }

    pub(super) fn receiver<U: Usage>(
        &mut self,
        method: MethodId,
        arguments: Vec<Expr>,
        span: Span,
        usage: U,
    ) -> U::Built {
        let likely = self.likely_receiver(method);
        node(usage, self.fixed(arguments), span, move |machine, [object]| {
            if machine.world.memory.is_of(object, likely) { Ok(object) } else { machine.receiver(method, object) }
        })
    }
}

impl Machine<'_> {
    #[inline(never)]
    fn receiver(&self, method: MethodId, object: Word) -> Fallible<Word> {
        self.dispatch(method, object).map(|_| object)
    }
}
