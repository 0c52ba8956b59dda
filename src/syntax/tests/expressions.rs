//! Names, literals, operators and conditions.

use super::{check, check_same};

#[test]
fn names_and_numbers() {
    check(
        "list 2nd.shift, 7B, .open, load.., _key, 1.2.3, 3devent, größe",
        "List([2nd.shift 7B .open load _key 1.2.3 3devent größe])",
    );
    check("list 12, 12., 12.5, .5, 1.5e3, 1E-2, 7. ", "List([12 12.0 12.5 0.5 1500.0 0.01 7.0])");
    check("define 3e4 as a variable list 3E4, 2e4", "Variables([3e4] Properties()) List([3E4 20000.0])");
    check(
        "list Port:Boat, Boat'Tons(b), Port:Boat'Tons, n.Boat'Line, library.m:time.v",
        "List([Port:Boat Boat'Tons(b) Port:Boat'Tons n.Boat'Line library.m:time.v])",
    );
    check("list \"6\"\" pipe\", \"\", \"it''s ~~ /~ here\"", "List([\"6\\\" pipe\" \"\" \"it''s ~~ /~ here\"])");
    check(
        "list 'tidy', $act(3), g(i,*), draft(b)(2), f()",
        "List([Subprogram(tidy) Application(act [(3)] indirect) g(i Star) draft(b)(2) f()])",
    );
}

#[test]
fn precedence() {
    check("x = 1 + 2 * 3 - 4 / 5", "Assign(x Binary(Subtract Binary(Add 1 Binary(Multiply 2 3)) Binary(Divide 4 5)))");
    check("x = -3 ** 2", "Assign(x Negate(Binary(Power 3 2)))");
    check("x = 2 ** 3 ** 2", "Assign(x Binary(Power Binary(Power 2 3) 2))");
    check("x = k * -2 ** -1", "Assign(x Binary(Multiply k Negate(Binary(Power 2 Negate(1)))))");
    check("x = (1 + 2) * +3", "Assign(x Binary(Multiply Binary(Add 1 2) 3))");
}

#[test]
fn relations() {
    check_same(&[
        "if x = 1 always",
        "if x eq 1 always",
        "if x equals 1 always",
        "if x equal to 1 always",
        "if x is equal to 1 always",
        "if x is = 1 always",
    ]);
    check_same(&[
        "if x <> 1 always",
        "if x ¬= 1 always",
        "if x ^= 1 always",
        "if x ne 1 always",
        "if x not equal to 1 always",
        "if x is not equal to 1 always",
        "if x ≠ 1 always",
    ]);
    check_same(&[
        "if x < 1 always",
        "if x ls 1 always",
        "if x lt 1 always",
        "if x less than 1 always",
        "if x is less than 1 always",
    ]);
    check_same(&["if x > 1 always", "if x gr 1 always", "if x gt 1 always", "if x greater than 1 always"]);
    check_same(&[
        "if x <= 1 always",
        "if x le 1 always",
        "if x not greater than 1 always",
        "if x no greater than 1 always",
        "if x is less than or equal to 1 always",
    ]);
    check_same(&[
        "if x >= 1 always",
        "if x ge 1 always",
        "if x not less than 1 always",
        "if x is no less than 1 always",
    ]);
    check("if 0 <= k < 9 always", "If(Compare(0 [(LessOrEqual k) (Less 9)]))");
}

#[test]
fn connectives() {
    check(
        "if p = 1 or q = 2 and r = 3 always",
        "If(Or([Compare(p [(Equal 1)]) And([Compare(q [(Equal 2)]) Compare(r [(Equal 3)])])]))",
    );
    check(
        "if (p = 1 or q = 2) and (r + 1) * 2 > 3 always",
        "If(And([Or([Compare(p [(Equal 1)]) Compare(q [(Equal 2)])]) Compare(Binary(Multiply Binary(Add r 1) 2)
         [(Greater 3)])]))",
    );
    check(
        "if p = 1 is false and (q = 2) is true always",
        "If(And([Not(Compare(p [(Equal 1)])) Compare(q [(Equal 2)])]))",
    );
}

#[test]
fn signs() {
    check_same(&["if x > 0 always", "if x is positive always", "if x positive always"]);
    check_same(&["if x >= 0 always", "if x is not negative always"]);
    check_same(&["if x = 0 always", "if x is zero always"]);
    check("if k greater than zero always", "If(Compare(k [(Greater zero)]))");
}

#[test]
fn tests_of_sets_and_state() {
    check("if the line(d) is not empty always", "If(Not(IsEmpty(line(d))))");
    check("if this boat is in a line always", "If(IsIn(boat line))");
    check_same(&["if b is not in the line always", "if (b is in line) is false always"]);
    check("if b is not a Ferry reference always", "If(Not(IsA(b Ferry)))");
    check(
        "if data is ended or mode is not alpha or card is new or page is first or event is internal always",
        "If(Or([State(DataEnded) Not(State(FieldIsAlpha)) State(CardIsNew) State(PageIsFirst)
         Not(State(NoticeIsExternal))]))",
    );
}

#[test]
fn keywords_are_names() {
    check("create a\ncreate a\n  job", "Create(a) Create(job)");
    check("define m as a Method reference variable", "Variables([m] Properties(Reference(Method)))");
    check("if = 1 end = if + loop list(end) = do", "Assign(if 1) Assign(end Binary(Add if loop)) Assign(list(end) do)");
    check("let always = for + while add stop to return", "Assign(always Binary(Add for while)) Add(stop return)");
    check("subtract back from move remove the move from file", "Subtract(back move) Remove(move file)");
    check(
        "for each process in list, with (units) = 1, call print given a and thus",
        "Loop([Members(process End list) With(Compare(units [(Equal 1)]))] [Call(print [a thus])])",
    );
    check("define routine, a as variables", "Variables([routine a] Properties())");
    check("start = 1 simulation = start", "Assign(start 1) Assign(simulation start)");
}
