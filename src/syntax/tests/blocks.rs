//! How statements nest, and how a file falls into routines.

use super::{check, check_same};

#[test]
fn conditionals() {
    check("if p = 1, x = 1 else x = 2 always", "If(Compare(p [(Equal 1)]) [Assign(x 1)] [Assign(x 2)])");
    check_same(&["if p = 1 stop always", "if p = 1 stop regardless", "if p = 1 stop endif"]);
    check_same(&[
        "if p = 1 x = 1 if q = 1 x = 2 else x = 3 always always",
        "if p = 1 x = 1 then if q = 1 x = 2 else x = 3 always",
    ]);
}

#[test]
fn a_transfer_needs_no_closer() {
    check_same(&["if p = 1 stop always x = 1", "if p = 1 stop otherwise x = 1", "if p = 1 stop else x = 1"]);
    check_same(&["if p = 1 stop else x = 1 always", "if p = 1 stop otherwise x = 1 always"]);
    check_same(&[
        "if p = 1 if q = 1 stop always x = 1 else x = 2 always",
        "if p = 1 if q = 1 stop else x = 1 else x = 2 always",
    ]);
    check_same(&["while p = 1 do if q = 1 cycle always x = 1 loop", "while p = 1 do if q = 1 cycle else x = 1 loop"]);
    check("if p = 1 for i = 1 to 2 stop otherwise x = 1", "1:1: this `if` has no `always`");
}

#[test]
fn the_word_and_then_the_layout_settle_a_doubt() {
    check_same(&[
        "if p = 1 if q = 1 stop always x = 1 always if r = 1 stop else x = 2 always",
        "if p = 1 if q = 1 stop otherwise x = 1 always if r = 1 stop else x = 2 always",
        "if p = 1\n  if q = 1 stop else\n  x = 1\nalways\nif r = 1 stop else\n  x = 2\nalways",
    ]);
}

#[test]
fn loops() {
    check(
        "for i = 1 to 9 by 2, for j back from 3 to 1, with i > j, until i > 7, x = 1",
        "Loop([Count(i _ 1 9 2) Count(j backwards 3 1) With(Compare(i [(Greater j)])) Until(Compare(i [(Greater
         7)]))] [Assign(x 1)])",
    );
    check_same(&[
        "while p = 1 do stop loop",
        "while p = 1, do this stop repeat",
        "while p = 1 do the following stop loop",
    ]);
    check("for each lane called k unless k = 2 stop", "Loop([Each(lane k) Unless(Compare(k [(Equal 2)]))] [Stop])");
    check(
        "for every j after k of the line(1) in reverse order stop",
        "Loop([Members(j After(k) line(1) reversed)] [Stop])",
    );
    check_same(&["for each j from k in s when j > 1 stop", "for all j from k on s with j > 1 stop"]);
    check_same(&[
        "for i = 1 to 2 do for j = 1 to 2 do stop loop loop",
        "for i = 1 to 2 do also for j = 1 to 2 do stop loop",
    ]);
    check(
        "for i = 1 to 2\n  if i = 1 stop always\nlet x = 1",
        "Loop([Count(i _ 1 2)] [If(Compare(i [(Equal 1)]) [Stop])]) Assign(x 1)",
    );
}

#[test]
fn find() {
    check(
        "for each j in s with size(j) = 3 find the first case",
        "Find([Members(j End s) With(Compare(size(j) [(Equal 3)]))])",
    );
    check_same(&[
        "for i = 1 to 9 find k = i if found x = 1 else x = 2 always",
        "for i = 1 to 9, find k = the first i, if none, x = 2 else x = 1 always",
    ]);
    check("for i = 1 to 9 find k = first i if none stop otherwise", "Find([Count(i _ 1 9)] [(k i)] _ [Stop])");
}

#[test]
fn select_and_reports() {
    check(
        "select case k case 1, 3 to 5 x = 1 case -2 default stop endselect",
        "Select(k [Case([1 Choice(3 5)] [Assign(x 1)]) Case([Negate(2)])] [Stop])",
    );
    check(
        "main begin report on a new page printing for i = 1 to 9 in groups of 3 per page begin heading stop \
         end leave end end",
        "Routine(Main main _ _ _ _ _ _ [Report(on_new_page ColumnGroups([Count(i _ 1 9)] 3 per_page)
         [Heading([Stop]) Leave])])",
    );
}

#[test]
fn routines() {
    check("routine tidy given p, q yielding r end", "Routine(Routine tidy _ [p q] [r])");
    check_same(&["routine tidy(p) end", "subroutine to tidy giving p end", "routine for tidy the p end"]);
    check("left function level(i) end", "Routine(Function level Left [i])");
    check(
        "upon ring given r saving the event notice end process job end",
        "Routine(Event ring _ [r] _ saves_notice) Routine(Process job)",
    );
    check(
        "methods for the Pump class method Rate end process method Tank'Fill(n) end",
        "Methods(Pump) Routine(Method Rate _ _ _ _ _ Pump) Routine(ProcessMethod Tank'Fill _ [n] _ _ _ Pump)",
    );
}

#[test]
fn modules() {
    check(
        "public preamble for the Yard subsystem importing the Rail and Road subsystems end initialize end \
         main end",
        "Preamble(Public(Yard) [Rail Road]) Routine(Initialize initialize _ _ _ _ Yard) Routine(Main main)",
    );
    check(
        "private preamble for the Yard module end\n----\nimplementation for the Yard package routine r end",
        "Preamble(Private(Yard)) Implementation(Yard) Routine(Routine r _ _ _ _ Yard)",
    );
    check("preamble for the Depot system importing the Yard subsystem end", "Preamble(System(Depot) [Yard])");
}

#[test]
fn the_word_main_is_optional() {
    check_same(&["preamble end main define k as a variable stop end", "preamble end define k as a variable stop end"]);
    check_same(&["stop", "stop end"]);
}

#[test]
fn script_form() {
    check(
        "\
begin class Order
  every Order
    has a Value and belongs to a Backlog
  define Backlog as a set
    ranked by high Value
end
begin class Desk
  every Desk owns an Order'Backlog
end",
        "Class(Order [Every(Entities([Order]) [Has(Attribute(Value _ Stored)) BelongsTo(Backlog)]) Sets([Backlog]
         Ranked([RankKey(Value high)]))]) Class(Desk [Every(Entities([Desk]) [Owns(Order'Backlog)])])",
    );
    check(
        "\
create Order
Value(Order) = 10
file Order in Order'Backlog(Desk)
remove Order from Order'Backlog(Desk)",
        "Create(Order) Assign(Value(Order) 10) File(Order Usual Order'Backlog(Desk)) Remove(Order
         Order'Backlog(Desk))",
    );
    check(
        "for each Order in Order'Backlog(Desk)\ndo\n  ...\nloop",
        "Loop([Members(Order End Order'Backlog(Desk))] _ is_do_block)",
    );
    check(
        "x = 1 routine r end define y as a variable y = 2",
        "Assign(x 1) Routine(Routine r) Variables([y] Properties()) Assign(y 2)",
    );
}
