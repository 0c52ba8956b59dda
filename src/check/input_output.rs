//! Lowers the statements of input and output.

use super::body::Body;
use crate::source::Span;
use crate::syntax::ast::InputOutput;

impl Body<'_, '_> {
    pub fn input_output(&mut self, _statement: &InputOutput, span: Span) {
        self.error(span, "input and output are not lowered yet");
    }
}
