//! The second layer over the lexer. It looks ahead so that the grammar need not: it marks the words that begin an
//! assignment, and fuses phrases into single tokens.

use rustc_hash::FxHashSet;

use super::ast::{AttributeKind, RoutineKind};
use super::lexicon::{Key, Lexicon};
use super::token::{Bare, Kind, Token};
use super::vocabulary::{Phrase, Slot};
use crate::source::{SourceFile, Span};

/// How many names back a `define` is looked for, which keeps the reading of any file linear.
const LONGEST_DEFINE: usize = 100;

/// The names shaped like a number with an exponent, such as `3E4`, that a `define` or an `every` declares.
pub fn declared_number_names<'a>(files: impl Iterator<Item = &'a [Token]>, lexicon: &Lexicon) -> FxHashSet<Key> {
    let mut declared = FxHashSet::default();
    for tokens in files {
        let mut in_define = false;
        for pair in tokens.windows(2) {
            let (previous, token) = (&pair[0], &pair[1]);
            in_define = previous.kind == Kind::Define || in_define && !matches!(previous.kind, Kind::As | Kind::Equal);
            in_define &= !token.starts_line || matches!(previous.kind, Kind::Comma | Kind::And);
            if token.kind == Kind::Real
                && (in_define && matches!(previous.kind, Kind::Define | Kind::Comma | Kind::And)
                    || matches!(previous.kind, Kind::A | Kind::Every))
                && lexicon.key(token).contains('e')
                && !lexicon.key(token).contains(['+', '-'])
            {
                declared.insert(lexicon.entry(token.value).key);
            }
        }
    }
    declared
}

/// Rewrites the tokens of a file into those that the grammar reads, the last of which is a barrier.
pub fn fuse(mut tokens: Vec<Token>, file: &SourceFile, lexicon: &Lexicon, number_names: &FxHashSet<Key>) -> Vec<Token> {
    if !number_names.is_empty() {
        let numbers = tokens.iter_mut().filter(|token| token.kind == Kind::Real);
        numbers
            .filter(|token| number_names.contains(&lexicon.entry(token.value).key))
            .for_each(|token| token.kind = Kind::Name);
    }
    mark_assignments(&mut tokens);
    let mut fused: Vec<Token> = Vec::with_capacity(tokens.len() + tokens.len() / 8);
    let mut listing = false;
    let mut rest = &tokens[..];
    while let [first, after @ ..] = rest {
        let mut token = *first;
        rest = after;
        if token.spelled && !token.assigned && !is_operand(&token, &fused) && !is_declared(&token, &fused, lexicon) {
            let phrases = lexicon.entry(token.value).phrases.iter();
            if let Some((phrase, length)) =
                phrases.filter_map(|phrase| Some((phrase, fit(phrase, rest, lexicon)?))).next()
            {
                token.kind = phrase.kind.unwrap_or(token.kind);
                token.span = rest[..length].last().map_or(token.span, |last| token.span.to(last.span));
                rest = &rest[length..];
            }
        }
        if token.kind != Kind::Name {
            listing = token.kind == Kind::AttributesOfEach || listing && !token.kind.begins_statement();
            if !adjust(&mut token, &mut fused, rest, listing, lexicon) {
                continue;
            }
        }
        fused.push(token);
    }
    let end = file.span().end;
    fused.push(Token { starts_line: true, ..Token::at(Kind::Barrier, Span::new(end, end)) });
    fused
}

/// Marks each word that is followed by groups and `=`, and makes it a plain name, since only one of those may begin
/// an assignment without `let`.
fn mark_assignments(tokens: &mut [Token]) {
    let mut open_groups: Vec<Option<usize>> = Vec::new();
    let mut word = None;
    for index in 0..tokens.len() {
        word = match tokens[index].kind {
            Kind::LeftParenthesis => {
                open_groups.push(word);
                None
            }
            Kind::RightParenthesis => open_groups.pop().flatten(),
            Kind::Equal => {
                if let Some(word) = word {
                    let has_groups = word + 1 < index;
                    let ends_operand = |previous: &Token| !previous.kind.precedes_name();
                    let may_compare =
                        !has_groups && !tokens[word].starts_line && tokens[..word].last().is_some_and(ends_operand);
                    let token = &mut tokens[word];
                    token.assigned = true;
                    match token.kind {
                        Kind::If | Kind::While(_) | Kind::With | Kind::When(_) if has_groups => {}
                        Kind::Is if may_compare => {}
                        Kind::Qualified => {}
                        _ => token.kind = Kind::Name,
                    }
                }
                None
            }
            _ => tokens[index].is_word().then_some(index),
        };
    }
}

/// Whether the word before shows this one to be a name, as in `subtract back from X` and `remove the move from S`.
fn is_operand(token: &Token, before: &[Token]) -> bool {
    use Kind::*;
    let wants_operand = |previous: &Token| {
        matches!(
            previous.kind,
            Add | Subtract | Remove | RemoveEnd(_) | ForEach | The | Minus | Power | LeftParenthesis
        )
    };
    let follows_reset_the = matches!(before, [.., Token { kind: Reset, .. }, Token { kind: The, .. }]);
    !token.starts_line && before.last().is_some_and(wants_operand) && !follows_reset_the && token.is_word()
}

/// Whether a word that begins a phrase is here the name in a declaration: `define Read as ...`, `has a Left method`.
fn is_declared(token: &Token, before: &[Token], lexicon: &Lexicon) -> bool {
    match lexicon.key(token) {
        "left" | "right" => !token.starts_line && before.last().is_some_and(|last| last.kind == Kind::A),
        "read" | "write" => {
            let mut separators = before.iter().rev().step_by(2).take(LONGEST_DEFINE).map(|earlier| earlier.kind);
            separators.find(|kind| !matches!(kind, Kind::Comma | Kind::And)) == Some(Kind::Define)
        }
        _ => false,
    }
}

fn begins_assignment(token: &Token) -> bool {
    token.assigned && matches!(token.kind, Kind::Name | Kind::Qualified)
}

/// How many of the tokens after its first word belong to `phrase`, if it fits.
fn fit(phrase: &Phrase, tokens: &[Token], lexicon: &Lexicon) -> Option<usize> {
    let (mut at, mut length) = (0, 0);
    for slot in phrase.slots {
        if fills(slot, tokens.get(at), lexicon) != slot.negated {
            at += 1;
            length += usize::from(!slot.lookahead);
        } else if !slot.optional {
            return None;
        }
    }
    (!tokens[..length].last().is_some_and(begins_assignment)).then_some(length)
}

fn fills(slot: &Slot, token: Option<&Token>, lexicon: &Lexicon) -> bool {
    let Some(token) = token else { return slot.choices == ["$"] };
    let key = match token.kind {
        Kind::Equal => "=",
        Kind::LeftParenthesis => "(",
        _ => lexicon.key(token),
    };
    let free_word = || token.is_word() && !begins_assignment(token);
    let fills_choice = |&choice: &&str| match choice {
        "_" => free_word(),
        "%" => is_plain_operand(token),
        "#" => {
            free_word() && token.kind != Kind::For
                || matches!(token.kind, Kind::Integer | Kind::Real | Kind::LeftParenthesis)
        }
        "0" => token.kind == Kind::Integer,
        "$" => token.starts_line,
        _ => choice == key && !(slot.lookahead && begins_assignment(token)),
    };
    !(slot.same_line && token.starts_line) && slot.choices.iter().any(fills_choice)
}

/// Whether it is a word that is far more likely to be a name than to carry a statement on or begin another.
fn is_plain_operand(token: &Token) -> bool {
    use Kind::*;
    token.is_word()
        && !begins_assignment(token)
        && !token.kind.begins_statement()
        && !matches!(token.kind, From | In | At | Now | Next | Called | Given | Is | First | Last | Before | After)
}

/// Applies the rules that look back as well as ahead. Returns whether to keep the token.
fn adjust(token: &mut Token, before: &mut Vec<Token>, after: &[Token], listing: bool, lexicon: &Lexicon) -> bool {
    let back = |count: usize| before.len().checked_sub(count).map(|index| before[index].kind);
    let next = after.first();
    let next_kind = next.map(|next| next.kind);
    let ends_line = next.is_none_or(|next| next.starts_line);
    let next_is_operand =
        || !ends_line && next.is_some_and(|next| next.kind == Kind::Integer || next.is_word() && next.kind != Kind::As);
    // Whether a comma or `and` before the token is mere punctuation.
    let absorbs_separator = match token.kind {
        Kind::And => back(1) == Some(Kind::Comma),
        Kind::Clause(_) => matches!(next_kind, Some(Kind::A | Kind::The)),
        Kind::IsA(_) | Kind::ThenBy(_) | Kind::RankedBy(_) | Kind::Without | Kind::InReverse | Kind::Saving => true,
        Kind::Monitored(_) | Kind::Suppressing | Kind::InGroupsOf => true,
        Kind::Given | Kind::Yielding => next_is_operand(),
        Kind::With | Kind::When(_) => listing,
        Kind::If => {
            back(1) == Some(Kind::Comma) && next.is_some_and(|next| matches!(lexicon.key(next), "found" | "none"))
        }
        // A class may be called `A`, as in `an A reference variable` and `as A reference variables`.
        Kind::A if next_kind == Some(Kind::Reference) => {
            let is_plural = after.get(1).is_some_and(|noun| lexicon.key(noun).ends_with('s'));
            if is_plural || matches!(back(1), Some(Kind::A | Kind::Integer)) {
                token.kind = Kind::Name;
            }
            false
        }
        Kind::First => {
            // `find X = [the] first e`
            let after_the = back(1) == Some(Kind::The) && back(2) == Some(Kind::Equal);
            let has_value = next.is_some_and(|next| {
                is_plain_operand(next) && next.kind == Kind::Name
                    || next.kind == Kind::Qualified && !next.assigned
                    || matches!(next.kind, Kind::Integer | Kind::Real)
            });
            let in_find = || before.iter().rev().take(16).any(|token| token.kind == Kind::Find);
            return !((after_the && !ends_line || back(1) == Some(Kind::Equal) && has_value && !ends_line)
                && in_find());
        }
        Kind::Routine(kind) => {
            // In `has a WORTH function`, the last word heads no routine.
            let listed =
                matches!(back(3), Some(Kind::Clause(_) | Kind::Comma | Kind::And)) && back(1) != Some(Kind::As);
            let heads = token.starts_line && !ends_line && next.is_some_and(Token::is_word);
            if listed && matches!(back(2), Some(Kind::A | Kind::The)) && !heads {
                token.kind = attribute_kind(kind).map_or(token.kind, Kind::AttributeKind);
            }
            false
        }
        Kind::Bare(Bare::End | Bare::Always | Bare::Loop | Bare::Else | Bare::Otherwise | Bare::EndSelect)
        | Kind::Let => {
            let is_sure = if token.kind == Kind::Let { next.is_some_and(begins_assignment) } else { ends_line };
            if token.starts_line && is_sure && !before.is_empty() {
                before.push(Token { kind: Kind::Barrier, spelled: false, ..*token });
            }
            false
        }
        _ => false,
    };
    if absorbs_separator && let Some(separator) = before.pop_if(|last| matches!(last.kind, Kind::Comma | Kind::And)) {
        token.starts_line |= separator.starts_line;
    }
    true
}

fn attribute_kind(kind: RoutineKind) -> Option<AttributeKind> {
    match kind {
        RoutineKind::Function => Some(AttributeKind::Function),
        RoutineKind::Method => Some(AttributeKind::Method),
        RoutineKind::ProcessMethod => Some(AttributeKind::ProcessMethod),
        _ => None,
    }
}
