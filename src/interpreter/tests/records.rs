//! Handles, and the reuse of memory.

use std::io;

use super::{check, check_error, compile};
use crate::engine::Settings;
use crate::runtime::io::{Files, Host};

fn with_parts(statements: &str) -> String {
    format!(
        "preamble
            temporary entities
               every Part has a Mass and a Label, owns a Bag and may belong to a Bag
               every Tool has a Length
            define Label as a text variable
            define Old as a pointer variable
         end
         main
            {statements} '' here
         end"
    )
}

#[test]
fn a_stale_handle_stays_stale_however_often_its_storage_is_reused() {
    // The second count brings the storage to the end of its generations.
    for reuses in [1, (1 << 20) - 2, (1 << 20) - 1, 1 << 20] {
        let reuse = format!("for K = 1 to {reuses} do create a Part  destroy Part loop  create a Part");
        check_error(
            &with_parts(&format!("create a Part called Old  destroy the Part called Old  {reuse}  Mass(Old) = 1")),
            "destroyed",
        );
    }
}

#[test]
fn a_discarded_result_cannot_bring_the_handle_0_to_life() {
    for class in 0..4 {
        let header = (0x7FF_u64 << 52) + class;
        let function = format!("function Header  return with {header}  end");
        let model = with_parts("call Header  Mass(Old) = 1")
            .replace("define Old", "define Header as an integer function  define Old");
        check_error(&format!("{model}\n{function}"), "of 0, which refers to no entity");
    }
}

#[test]
fn only_a_live_record_of_the_right_class_can_be_used() {
    check_error(&with_parts("Mass(Old) = 1"), "of 0, which refers to no entity");
    check_error(&with_parts("create a Part  X = 12  Mass(X) = 1"), "the number 12");
    check_error(&with_parts("create a Tool called Old  Mass(Old) = 1"), "this is a `Tool`, which has no `Mass`");
    check_error(&with_parts("create a Tool called Old  destroy the Part called Old"), "this is a `Tool`");
    check_error(&with_parts("create a Part  destroy Part  destroy Part"), "has been destroyed");
}

#[test]
fn a_record_that_is_in_a_set_or_owns_members_cannot_be_destroyed() {
    let filed = "create a Part called Old  create a Part  file Old in Bag(Part)";
    check_error(&with_parts(&format!("{filed}  destroy the Part called Old")), "still in `Bag`");
    check_error(&with_parts(&format!("{filed}  destroy Part")), "still has members");
    check_error(&with_parts(&format!("{filed}  remove Old from Bag(Old)")), "of another owner");
}

#[test]
fn texts_in_use_survive_collection() {
    let program = with_parts(
        "define Kept as a text variable
         create a Part  Label(Part) = concat.f(\"in a \", \"record\")  Kept = upper.f(\"local\")
         write concat.f(lower.f(\"OPERAND \"), Churn, Label(Part), \" \", Kept) as t *, /",
    );
    let churn =
        "function Churn  define Waste as a text variable  for K = 1 to 100000, Waste = itot.f(K)  return with \"\" end";
    check(
        &format!("{}\n{churn}", program.replace("define Old", "define Churn as a text function  define Old")),
        "operand in a record LOCAL",
    );
}

#[test]
fn memory_follows_what_is_alive_and_not_what_has_been() {
    let model = compile(
        "preamble
            processes every Guest has a Mood
            resources include Desk
            accumulate Usual as the mean of Mood
         end
         main  create every Desk(1)  u.Desk(1) = 1  activate a Guest now  start simulation end
         process Guest
            activate a Guest called Next in 1 unit
            request 1 Desk(1)  call Serve  relinquish 1 Desk(1)
         end
         routine Serve
            define Notes as a 1-dimensional real array
            reserve Notes as 100  work 0.5 units  Mood = 1  release Notes
         end",
    );
    let words_after = |until: f64| {
        let (input, output, errors) = (Box::new(io::empty()), Box::new(io::sink()), Box::new(io::sink()));
        let host = Host { input, output, errors, files: Files::None, interactive: false };
        let mut run = model.start(&Settings { until: Some(until.into()), ..Settings::default() }, host).unwrap();
        assert!(run.execute().error.is_none());
        run.machine.world.memory.words().len()
    };
    assert_eq!(words_after(10.0), words_after(100_000.0));
}
