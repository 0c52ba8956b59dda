//! Which substitutions are in force where.
//!
//! Substitution comes before parsing, so the outline of the program is followed here from the words alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Body;
use crate::syntax::lexicon::{Key, Lexicon};
use crate::syntax::token::{Bare, Kind, Token};

#[derive(Default)]
pub struct Scopes {
    pub suppressed: bool,
    tables: Tables,
    /// All that a first reading found, for the words that are defined in a later file or preamble.
    foreseen: Tables,
    /// Those of the routine or class block being read.
    local: FxHashMap<Key, Arc<Body>>,
    /// By [`Key`].
    words: Vec<WordState>,
    file: usize,
    /// `None` is the main module.
    module: Option<Key>,
    preamble: Option<Level>,
    /// The routine or class block, and the reports inside it, whose `end` is still to come.
    open_blocks: usize,
    /// The number of tokens that [`Scopes::follow`] has judged.
    followed: usize,
    saw_preamble: bool,
    defined_after_use: bool,
}

type Tables = FxHashMap<(Option<Key>, Level), FxHashMap<Key, Definition>>;

struct Definition {
    body: Arc<Body>,
    file: usize,
}

/// Each sees the definitions of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Hash)]
enum Level {
    /// Also the main module's preamble.
    Public,
    Private,
    Top,
}

#[derive(Clone, Copy, Default)]
struct WordState {
    used: bool,
    defined: bool,
    expanding: bool,
}

impl Scopes {
    pub fn for_second_reading(self) -> Scopes {
        Scopes { foreseen: self.tables, words: self.words, ..Scopes::default() }
    }

    /// Whether some word was met before a definition that might have reached it.
    pub fn defined_after_use(&self) -> bool {
        self.defined_after_use
    }

    pub fn saw_preamble(&self) -> bool {
        self.saw_preamble
    }

    /// What is in force at the top level of the main module, the weaker definitions first.
    pub fn top_level(&self) -> impl Iterator<Item = Arc<Body>> {
        let tables = [Level::Public, Level::Top].into_iter().filter_map(|level| self.tables.get(&(None, level)));
        tables.flat_map(|table| table.values()).map(|definition| Arc::clone(&definition.body))
    }

    pub fn enter_file(&mut self, file: usize) {
        (self.file, self.module, self.preamble, self.open_blocks, self.followed) = (file, None, None, 0, 0);
        self.forget_locals();
    }

    /// Takes over a definition from an earlier entry at the REPL.
    pub fn inherit(&mut self, key: Key, body: Arc<Body>) {
        self.insert(Level::Public, key, body);
    }

    pub fn define(&mut self, key: Key, body: Arc<Body>) {
        if self.open_blocks > 0 {
            self.word(key).defined = true;
            self.local.insert(key, body);
        } else {
            self.defined_after_use |= self.word(key).used;
            self.insert(self.preamble.unwrap_or(Level::Top), key, body);
        }
    }

    fn insert(&mut self, level: Level, key: Key, body: Arc<Body>) {
        self.word(key).defined = true;
        self.tables.entry((self.module, level)).or_default().insert(key, Definition { body, file: self.file });
    }

    pub fn set_expanding(&mut self, key: Key, expanding: bool) {
        self.word(key).expanding = expanding;
    }

    pub fn look_up(&mut self, key: Key) -> Option<Arc<Body>> {
        let word = self.word(key);
        word.used = true;
        if !word.defined || word.expanding || self.suppressed {
            return None;
        }
        let here = self.preamble.unwrap_or(Level::Top);
        let at_level = |level: Level| {
            let [so_far, foreseen] =
                [&self.tables, &self.foreseen].map(|tables| tables.get(&(self.module, level))?.get(&key));
            let reaches_back = |definition: &&Definition| level < here || definition.file != self.file;
            so_far.or(foreseen.filter(reaches_back)).map(|definition| &definition.body)
        };
        let mut levels = [Level::Top, Level::Private, Level::Public].into_iter().filter(|&level| level <= here);
        self.local.get(&key).or_else(|| levels.find_map(at_level)).cloned()
    }

    fn word(&mut self, key: Key) -> &mut WordState {
        let index = key.0 as usize;
        if index >= self.words.len() {
            self.words.resize(index + 1, WordState::default());
        }
        &mut self.words[index]
    }

    /// Judges the last of `tokens`, now that the one after it is known.
    pub fn follow(&mut self, tokens: &[Token], next: &Token, lexicon: &Lexicon) {
        if std::mem::replace(&mut self.followed, tokens.len()) == tokens.len() {
            return;
        }
        let [before @ .., token] = tokens else { return };
        let previous = before.last();
        let previous_word = || previous.map_or("", |previous| lexicon.key(previous));
        let stands_alone = || {
            let follows_format = |previous: &Token| matches!(previous.kind, Kind::Star | Kind::Slash | Kind::Plus);
            let is_operand = previous.is_some_and(|previous| {
                previous.kind.precedes_name() && !follows_format(previous) && !token.starts_line
            });
            !is_operand && (next.starts_line || next.is_word() && !matches!(next.kind, Kind::Is | Kind::To | Kind::As))
        };
        let at_top = self.open_blocks == 0 && self.preamble.is_none();
        let may_head = || at_top && (token.starts_line || matches!(previous_word(), "end" | "left" | "right"));
        match token.kind {
            Kind::Bare(Bare::End) if stands_alone() => self.end(),
            Kind::Bare(Bare::Main) if may_head() && stands_alone() => (self.module, self.open_blocks) = (None, 1),
            Kind::Bare(Bare::Initialize) if may_head() && stands_alone() => self.open_blocks = 1,
            Kind::Routine(_) | Kind::Event(_) if may_head() && !next.starts_line && next.is_word() => {
                self.open_blocks = usize::from(!matches!(lexicon.key(next), "notices" | "is" | "given" | "yielding"));
            }
            Kind::Preamble if at_top && stands_alone() => {
                let level = if previous_word() == "private" { Level::Private } else { Level::Public };
                (self.module, self.preamble, self.saw_preamble) = (None, Some(level), true);
            }
            Kind::Name => match lexicon.key(token) {
                "class" | "report" | "heading" if previous_word() == "begin" => self.open_blocks += 1,
                "subsystem" | "module" | "package" => self.enter_subsystem(before, lexicon),
                _ => {}
            },
            _ => {}
        }
    }

    /// Acts on `preamble for the NAME` or `implementation for the NAME`, if `heading` ends so.
    fn enter_subsystem(&mut self, heading: &[Token], lexicon: &Lexicon) {
        let [before @ .., name] = heading else { return };
        let mut words = before.iter().rev().map(|token| lexicon.key(token)).skip_while(|&word| word == "the");
        if name.spelled && words.next() == Some("for") && matches!(words.next(), Some("preamble" | "implementation")) {
            self.module = Some(lexicon.entry(name.value).key);
        }
    }

    fn end(&mut self) {
        if self.open_blocks > 0 {
            self.open_blocks -= 1;
        } else if self.preamble.take().is_none() && self.saw_preamble {
            // It closes a main routine that had no heading, and the definitions were that routine's own.
            self.tables.remove(&(self.module, Level::Top));
        }
        if self.open_blocks == 0 {
            self.forget_locals();
        }
    }

    fn forget_locals(&mut self) {
        (self.local, self.suppressed) = (FxHashMap::default(), false);
    }
}
