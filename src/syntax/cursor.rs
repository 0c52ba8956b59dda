//! Walks a text line by line: skips comments, obeys `last column`, tells the apostrophes apart and hands out raw lines.

use std::ops::Range;

use super::lexer::{self, Lexeme};

const TAB_WIDTH: usize = 8;

/// A place in a text, which every method is given afresh. Copying one is how to look ahead.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub margin: Margin,
    at: usize,
    /// The start of this line, unless a `last column` in it has cut it.
    uncut_line_start: Option<usize>,
    /// The end of the part of this line that counts.
    line_end: usize,
    /// The start of the next line to read, which lies past any raw lines taken; `None` before the first line.
    next_line: Option<usize>,
    indent: u16,
    line_is_fresh: bool,
    /// The end of the last word, to see whether an apostrophe touches it.
    word_end: Option<usize>,
    in_label: bool,
}

/// Where lines stop counting.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Margin {
    #[default]
    None,
    /// `last column is n` is in force.
    Column(usize),
    /// The program says `last column is n` later or in another file, so only what looks like a card's sequence number
    /// is dropped.
    SequenceAfter(usize),
}

#[derive(Clone, Debug)]
pub struct Piece {
    /// [`Lexeme::BlockComment`] arrives only if it is never closed.
    pub lexeme: Lexeme,
    pub range: Range<usize>,
    pub starts_line: bool,
    pub indent: u16,
    /// An apostrophe or colon that joins two words.
    pub joins: bool,
}

impl Cursor {
    pub fn new(margin: Margin) -> Cursor {
        Cursor { margin, ..Cursor::default() }
    }

    pub fn next(&mut self, text: &str) -> Option<Piece> {
        loop {
            let Some((mut lexeme, found)) = lexer::first_lexeme(&text[self.at..self.line_end]) else {
                let line = self.take_line(text)?;
                self.enter_line(text, line);
                continue;
            };
            let mut range = self.at + found.start..self.at + found.end;
            if lexeme == Lexeme::Comment && self.in_label {
                (lexeme, range.end) = (Lexeme::Apostrophe, text.ceil_char_boundary(range.start + 1));
            }
            self.at = range.end;
            let mut joins = false;
            match lexeme {
                Lexeme::Run if text[range.clone()].bytes().all(|byte| byte == b'.') => continue,
                Lexeme::Run => self.word_end = Some(range.end),
                Lexeme::Ellipsis => continue,
                Lexeme::Comment => {
                    self.at += lexer::comment_length(&text[self.at..self.line_end]);
                    continue;
                }
                Lexeme::LineComment => {
                    self.at = self.line_end;
                    continue;
                }
                Lexeme::BlockComment => match lexer::block_comment_length(&text[self.at..]) {
                    Some(length) => {
                        self.skip_to(text, self.at + length);
                        continue;
                    }
                    None => self.skip_to(text, text.len()),
                },
                Lexeme::ForeignBlockComment => {
                    let end = text[self.at..].find("*/").map_or(text.len(), |length| self.at + length + 2);
                    self.skip_to(text, end);
                }
                Lexeme::ForeignComment | Lexeme::UnclosedText => self.at = self.line_end,
                Lexeme::Colon => joins = self.joins(text, range.start),
                Lexeme::Apostrophe => {
                    joins = !self.in_label && self.joins(text, range.start);
                    self.in_label = !self.in_label && !joins;
                }
                _ => {}
            }
            let starts_line = std::mem::take(&mut self.line_is_fresh);
            return Some(Piece { lexeme, range, starts_line, indent: self.indent, joins });
        }
    }

    /// The next line that nothing has read yet, cut at the margin. Lexemes go on after it once this line is done.
    pub fn take_line(&mut self, text: &str) -> Option<Range<usize>> {
        let start = self.next_line.unwrap_or(0);
        if start >= text.len() {
            return None;
        }
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        self.next_line = Some(end + 1);
        Some(start..start + self.margin.kept(&text[start..end]))
    }

    /// Takes effect at once, since the line that sets the margin has a sequence number too.
    pub fn set_last_column(&mut self, text: &str, column: usize) {
        self.margin = Margin::Column(column);
        // Only once in a line, as each time costs the line's length.
        if let Some(start) = self.uncut_line_start.take() {
            self.line_end = self.at.max(start + self.margin.kept(&text[start..self.line_end]));
        }
    }

    fn enter_line(&mut self, text: &str, line: Range<usize>) {
        (self.at, self.uncut_line_start, self.line_end) = (line.start, Some(line.start), line.end);
        self.indent = indentation(&text[line]);
        (self.line_is_fresh, self.in_label) = (true, false);
    }

    fn skip_to(&mut self, text: &str, end: usize) {
        if let Some(last_break) = text[self.at..end].rfind('\n') {
            self.next_line = Some(self.at + last_break + 1);
            let line = self.take_line(text).unwrap_or(end..end);
            self.enter_line(text, line);
        }
        self.at = end.min(self.line_end);
    }

    /// Whether the mark just read touches a word on each side, and does not open a label as in `go to'NEXT'`.
    fn joins(&self, text: &str, mark: usize) -> bool {
        if self.word_end != Some(mark) {
            return false;
        }
        let rest = &text[self.at..self.line_end];
        let Some((Lexeme::Run, Range { start: 0, end })) = lexer::first_lexeme(rest) else { return false };
        let closes_label = rest[end..].starts_with('\'') && !rest[end..].starts_with("''");
        &text[mark..self.at] == ":" || !closes_label
    }
}

impl Margin {
    /// The bytes of `line` that count.
    pub fn kept(self, line: &str) -> usize {
        let (Margin::Column(last) | Margin::SequenceAfter(last)) = self else {
            return line.len();
        };
        let mut column = 0;
        let beyond = line.char_indices().find(|&(_, character)| {
            column = advance(column, character);
            column > last
        });
        let cut = beyond.map_or(line.len(), |(at, _)| at);
        let tail = line[cut..].trim_end();
        let is_sequence_number = (tail.len() == 8 || tail.len() < 8 && line[..cut].ends_with("  "))
            && tail.ends_with(|last: char| last.is_ascii_digit())
            && tail.chars().all(|character| character.is_ascii_alphanumeric() || character == ' ');
        if self == Margin::Column(last) || is_sequence_number { cut } else { line.len() }
    }
}

/// The columns that are used once `character` follows `column` others.
fn advance(column: usize, character: char) -> usize {
    if character == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + 1 }
}

pub fn indentation(line: &str) -> u16 {
    let columns = line.chars().take_while(|character| character.is_whitespace()).fold(0, advance);
    columns.try_into().unwrap_or(u16::MAX)
}

/// `line` with plain blanks for its tabs and other spaces, and none at its end.
pub fn with_plain_blanks(line: &str) -> String {
    let line = line.trim_end();
    let mut plain = String::with_capacity(line.len());
    let mut column = 0;
    for character in line.chars().filter(|&character| character != '\x0C') {
        let next = advance(column, character);
        match character.is_whitespace() {
            true => plain.extend(std::iter::repeat_n(' ', next - column)),
            false => plain.push(character),
        }
        column = next;
    }
    plain
}
