//! Sorts the pieces of a text into the few kinds that an editor colours.

use std::ops::Range;

use super::lexer::{self, Lexeme};
use super::vocabulary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    Name,
    Number,
    Text,
    Comment,
    Symbol,
}

/// The byte ranges of the words, literals, comments and symbols in `text`, judged without context.
pub fn highlight(text: &str) -> impl Iterator<Item = (Range<usize>, Highlight)> {
    let end_of_line = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
    let (mut at, mut line_end) = (0, end_of_line(0));
    std::iter::from_fn(move || {
        let (lexeme, found) = loop {
            if at > line_end {
                line_end = end_of_line(at);
            }
            match lexer::first_lexeme(&text[at..line_end]) {
                Some(next) => break next,
                None if line_end == text.len() => return None,
                None => at = line_end + 1,
            }
        };
        let (start, end) = (at + found.start, at + found.end);
        let (end, kind) = match lexeme {
            Lexeme::Run => (end, of_run(&text[start..end])),
            Lexeme::Text => (end, Highlight::Text),
            Lexeme::UnclosedText => (line_end, Highlight::Text),
            Lexeme::Comment => (end + lexer::comment_length(&text[end..line_end]), Highlight::Comment),
            Lexeme::LineComment => (line_end, Highlight::Comment),
            Lexeme::BlockComment => (
                lexer::block_comment_length(&text[end..]).map_or(text.len(), |length| end + length),
                Highlight::Comment,
            ),
            _ => (end, Highlight::Symbol),
        };
        at = end;
        Some((start..end, kind))
    })
}

fn of_run(run: &str) -> Highlight {
    match run.trim_end_matches('.') {
        "" => Highlight::Symbol,
        _ if lexer::number(run).is_some() => Highlight::Number,
        word if vocabulary::is_keyword(&word.to_lowercase()) => Highlight::Keyword,
        _ => Highlight::Name,
    }
}
