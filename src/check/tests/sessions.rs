//! Checking a program that grows by entries.

use crate::check::{Checked, Layout, Options, Probe, check};
use crate::program::{GlobalId, Mode, Program, RoutineId};
use crate::source::Sources;
use crate::syntax::{self, ast};

#[derive(Default)]
struct Session {
    sources: Sources,
    files: Vec<ast::File>,
    layout: Layout,
}

impl Session {
    #[track_caller]
    fn enter(&mut self, text: &str) -> Checked {
        let file = self.sources.add("entry", text.to_owned()).unwrap();
        let parsed = syntax::parse(&[file], &syntax::Options::default());
        self.files.extend(parsed.files);
        let checked = check(&self.files, &Options { session: Some(&self.layout), ..Options::default() });
        assert!(!parsed.diagnostics.iter().chain(&checked.diagnostics).any(|found| found.is_error()), "{checked:?}");
        self.layout = checked.layout.clone();
        checked
    }

    fn probe(&mut self, text: &str, scope: Option<RoutineId>) -> Result<Option<Mode>, String> {
        let file = self.sources.add("probe", text.to_owned()).unwrap();
        let expression = syntax::parse_expression(&file, &syntax::Options::default()).unwrap();
        let probes = [Probe { expression, scope }];
        let checked =
            check(&self.files, &Options { session: Some(&self.layout), probes: &probes, ..Options::default() });
        match checked.diagnostics.first() {
            Some(error) => Err(error.message.clone()),
            None => Ok(checked.probes[0].1.map(|result| result.mode)),
        }
    }
}

fn global(program: &Program, name: &str) -> GlobalId {
    program.globals.iter().find(|global| &*global.name == name).unwrap().place
}

fn routine(program: &Program, name: &str) -> RoutineId {
    RoutineId(program.routines.iter().position(|routine| &*routine.name == name).unwrap() as u32)
}

#[test]
fn old_numbers_never_change() {
    let mut session = Session::default();
    let first = r#"begin class Base end  begin class Van every Van is a Base and has a Load end
                   define Name as a text variable  routine Tidy end  Name = "kept"  Total = 1"#;
    let before = session.enter(first).program;
    let second = r#"public preamble for the Early subsystem define Other as a real variable begin class New end end
                    routine Setup end"#;
    session.enter(second);
    let after = session.enter(r#"begin class Base every Base has a Mass end  routine Tidy write as "new" end"#).program;
    for name in ["Name", "Total", "Van"] {
        assert_eq!(global(&before, name), global(&after, name));
    }
    assert_eq!(routine(&before, "Tidy"), routine(&after, "Tidy"));
    assert!(!after.routines[routine(&after, "Tidy").index()].body.is_empty());
    assert!(after.texts.starts_with(&before.texts));
    let van = before.classes.iter().position(|class| &*class.name == "Van").unwrap();
    let offsets =
        |program: &Program| program.classes[van].attributes.iter().map(|field| field.place).collect::<Vec<_>>();
    assert_eq!((offsets(&before), offsets(&after)), (vec![1], vec![2, 1]));
    assert_eq!(before.classes[van].words, after.classes[van].words);
}

#[test]
fn only_the_newest_entry_runs_and_warns() {
    let mut session = Session::default();
    let first = session.enter("main x = y end");
    assert_eq!((first.program.entries.len(), first.diagnostics.len()), (1, 1));
    let second = session.enter("define z as a real variable");
    assert_eq!((second.program.entries.len(), second.diagnostics.len()), (0, 0));
}

#[test]
fn what_is_not_yet_written_is_listed_and_not_an_error() {
    let mut session = Session::default();
    assert_eq!(
        session.enter("event notices include tick  main call later  schedule a tick now  x = f(1) end").missing.len(),
        3
    );
    assert_eq!(session.enter("routine later end  function f(x) return with x end").missing.len(), 1);
    assert_eq!(session.enter("event tick end").missing, []);
}

#[test]
fn a_declaration_keeps_the_value_of_a_variable_in_use() {
    let mut session = Session::default();
    let before = session.enter("x = 1  y = 2").program;
    let after = session.enter("define x as a real variable  define y as a text variable");
    assert_eq!(global(&before, "x"), global(&after.program, "x"));
    assert_ne!(global(&before, "y"), global(&after.program, "y"));
    assert_eq!(after.diagnostics[0].message, "`y` was in use as a real number, and starts again from zero");
}

#[test]
fn a_routine_shares_only_the_undeclared_variables_that_it_does_not_assign() {
    let mut session = Session::default();
    session.enter("rate = 1  i = 2");
    let checked = session.enter("routine use.both  i = rate  end");
    let locals = &checked.program.routines[routine(&checked.program, "use.both").index()].locals;
    assert_eq!(locals.iter().map(|local| &*local.name).collect::<Vec<_>>(), ["i"]);
    assert_eq!(checked.diagnostics, []);
}

#[test]
fn a_probe_sees_the_top_level_and_perhaps_a_routine() {
    let mut session = Session::default();
    let program = session.enter("routine greet define name as a text variable end  total = 1").program;
    assert_eq!(session.probe("total + 1", None), Ok(Some(Mode::Real)));
    assert_eq!(session.probe("total > 1", None), Ok(None));
    assert_eq!(session.probe("name", Some(routine(&program, "greet"))), Ok(Some(Mode::Text)));
    assert_eq!(session.probe("name", None), Err("`name` is not declared".to_owned()));
}
