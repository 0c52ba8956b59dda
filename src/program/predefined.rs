//! The variables, classes, attributes and sets that every program has, at numbers that the runtime knows.

use super::{
    Class, ClassId, Discipline, Elements, Field, FieldId, GlobalId, KeySource, Links, Mode, Notice, Program, RankKey,
    Set, SetId, Type, Variable,
};

// The runtime gives these their starting values. Address 0 holds no variable, and must never look like a header.
pub const TIME: GlobalId = GlobalId(1);
pub const HOURS: GlobalId = GlobalId(2);
pub const MINUTES: GlobalId = GlobalId(3);
/// `event.v`. A model may read this and the next two, but not assign them.
pub const EVENT: GlobalId = GlobalId(4);
pub const EVENTS: GlobalId = GlobalId(5);
pub const PROCESS: GlobalId = GlobalId(6);
pub const BETWEEN: GlobalId = GlobalId(7);
/// `seed.v`, an ordinary array of integers.
pub const SEEDS: GlobalId = GlobalId(8);
/// `parm.v`, an ordinary array of texts; unreserved if there are no arguments.
pub const PARAMETERS: GlobalId = GlobalId(9);
/// `time.v` times these are the least and the most that the model may have worked out for the present instant.
pub const EARLIEST: GlobalId = GlobalId(10);
pub const LATEST: GlobalId = GlobalId(11);
/// `max.step.v`, `min.step.v`, `abs.err.v`, `rel.err.v` and `integrator.v`
pub const LONGEST_STEP: GlobalId = GlobalId(12);
pub const SHORTEST_STEP: GlobalId = GlobalId(13);
pub const ABSOLUTE_ERROR: GlobalId = GlobalId(14);
pub const RELATIVE_ERROR: GlobalId = GlobalId(15);
pub const INTEGRATOR: GlobalId = GlobalId(16);
/// 1 while a step of the continuous variables is being tried.
pub const ON_TRIAL: GlobalId = GlobalId(17);
/// Takes the values that are not wanted. At address 0 one of them could pass for the header of the handle 0.
pub const DISCARDED: GlobalId = GlobalId(18);
const FIRST_FREE_GLOBAL: u32 = 19;

/// The offset of the first attribute of an entity or object.
pub const ENTITY_WORDS: u32 = 1;
/// The same for an event notice.
pub const EVENT_WORDS: u32 = 5;
/// The same for a process notice.
pub const PROCESS_WORDS: u32 = 7;
/// What a member needs for each set that it may belong to.
pub const LINK_WORDS: u32 = 2;

/// `qc.e`
pub const CLAIM: ClassId = ClassId(0);
/// `random.e`
pub const PAIR: ClassId = ClassId(1);

/// `time.a`
pub const TIME_A: FieldId = FieldId(0);
/// The variable of a process's `rs.s`.
pub const CLAIMS_VARIABLE: FieldId = FieldId(1);
pub const WHO_A: FieldId = FieldId(2);
pub const QTY_A: FieldId = FieldId(3);
pub const PTY_A: FieldId = FieldId(4);
pub const PROB_A: FieldId = FieldId(5);
pub const IVALUE_A: FieldId = FieldId(6);
pub const RVALUE_A: FieldId = FieldId(7);
const CLAIMS_LINKS: FieldId = FieldId(8);
const QUEUE_LINKS: FieldId = FieldId(9);
const HOLDERS_LINKS: FieldId = FieldId(10);
const TABLE_LINKS: FieldId = FieldId(11);

/// `ev.s`
pub const EVENT_SET: SetId = SetId(0);
/// `rs.s`
pub const CLAIMS: SetId = SetId(1);
/// The table of every random variable: its storage is a variable of this set.
pub const TABLE: SetId = SetId(2);

/// Offsets in the predefined records.
pub mod offset {
    pub const TIME_A: u32 = 1;
    pub const CLAIMS_VARIABLE: u32 = 6;
    /// A further word before a process's attributes, if the program has the library's waiting lines.
    pub const LEDGER: u32 = super::PROCESS_WORDS;

    pub const WHO_A: u32 = 1;
    pub const QTY_A: u32 = 2;
    pub const PTY_A: u32 = 3;
    pub const CLAIMS_LINKS: u32 = 4;
    pub const QUEUE_LINKS: u32 = 6;
    pub const HOLDERS_LINKS: u32 = 8;
    /// Which resource and pool a claim is on.
    pub const POOL: u32 = 10;
    /// Where in the source it was requested.
    pub const REQUESTED_AT: u32 = 11;
    pub const CLAIM_WORDS: u32 = 12;

    pub const PROB_A: u32 = 1;
    pub const IVALUE_A: u32 = 2;
    pub const RVALUE_A: u32 = 3;
    pub const TABLE_LINKS: u32 = 4;
    pub const PAIR_WORDS: u32 = 6;
}

/// A program with only what is predefined.
pub fn program() -> Program {
    let field = |name: &str, home: Option<(ClassId, u32)>| {
        let mut field = Field { name: name.into(), ..Field::default() };
        if let Some((class, offset)) = home {
            field.offsets.insert(class, offset);
        }
        field
    };
    let attribute =
        |name: &str, place, mode| Variable { name: name.into(), place, holds: Type { mode, dimensions: 0 } };
    let fifo = |name: &str, links| Set { name: name.into(), discipline: Discipline::Fifo, links: Links::Field(links) };
    let claim = Class {
        name: "qc.e".into(),
        words: offset::CLAIM_WORDS,
        attributes: vec![
            attribute("who.a", offset::WHO_A, Mode::Pointer),
            attribute("qty.a", offset::QTY_A, Mode::Integer),
            attribute("pty.a", offset::PTY_A, Mode::Integer),
        ],
        belongs_to: vec![(CLAIMS, offset::CLAIMS_LINKS)],
        ..Class::default()
    };
    let pair = Class {
        name: "random.e".into(),
        words: offset::PAIR_WORDS,
        attributes: vec![
            attribute("prob.a", offset::PROB_A, Mode::Real),
            attribute("ivalue.a", offset::IVALUE_A, Mode::Integer),
            attribute("rvalue.a", offset::RVALUE_A, Mode::Real),
        ],
        belongs_to: vec![(TABLE, offset::TABLE_LINKS)],
        ..Class::default()
    };
    Program {
        global_words: FIRST_FREE_GLOBAL,
        texts: vec!["".into()],
        classes: vec![claim, pair],
        fields: vec![
            field("time.a", None),
            field("rs.s", None),
            field("who.a", Some((CLAIM, offset::WHO_A))),
            field("qty.a", Some((CLAIM, offset::QTY_A))),
            field("pty.a", Some((CLAIM, offset::PTY_A))),
            field("prob.a", Some((PAIR, offset::PROB_A))),
            field("ivalue.a", Some((PAIR, offset::IVALUE_A))),
            field("rvalue.a", Some((PAIR, offset::RVALUE_A))),
            field("m.rs.s", Some((CLAIM, offset::CLAIMS_LINKS))),
            field("m.q", Some((CLAIM, offset::QUEUE_LINKS))),
            field("m.x", Some((CLAIM, offset::HOLDERS_LINKS))),
            field("m.table", Some((PAIR, offset::TABLE_LINKS))),
        ],
        sets: vec![fifo("ev.s", TIME_A), fifo("rs.s", CLAIMS_LINKS), fifo("the random variable's table", TABLE_LINKS)],
        ..Program::default()
    }
}

/// Makes `class` a notice class, with `time.a` and, for a process, `rs.s`. It does not set the class's size.
pub fn make_notice(program: &mut Program, class: ClassId, notice: Notice) {
    program.fields[TIME_A.index()].offsets.insert(class, offset::TIME_A);
    if notice.is_process {
        program.fields[CLAIMS_VARIABLE.index()].offsets.insert(class, offset::CLAIMS_VARIABLE);
    }
    program.classes[class.index()].notice = Some(notice);
}

/// `q.R` and `x.R`. The queue need be ranked only if the program can give one of its claims a priority.
pub fn resource_sets(resource: &str, has_priorities: bool) -> [Set; 2] {
    let by_priority = RankKey { source: KeySource::Field(PTY_A), values: Elements::Integers, high: true };
    let discipline =
        if has_priorities { Discipline::Ranked { keys: vec![by_priority], scanned: false } } else { Discipline::Fifo };
    [
        Set { name: format!("q.{resource}").into(), discipline, links: Links::Field(QUEUE_LINKS) },
        Set { name: format!("x.{resource}").into(), discipline: Discipline::Fifo, links: Links::Field(HOLDERS_LINKS) },
    ]
}
