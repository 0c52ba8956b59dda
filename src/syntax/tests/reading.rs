//! Comments, substitution, margins and text as it comes from other programs.

use super::{check, check_same};

#[test]
fn comments() {
    check_same(&[
        "x = 1",
        "x '' here '' = 1'' to the end",
        "x = ~~ to the end\n1",
        "x /~ a /~ nested\n~/ block ~/ = 1",
        "x = 1 ... ;",
    ]);
}

#[test]
fn substitution() {
    check("define gap to mean 4 + 1 '' remark\nx = 2 * GAP", "Assign(x Binary(Add Binary(Multiply 2 4) 1))");
    check("define p to mean q + p\ndefine q to mean 3\nx = p", "Assign(x Binary(Add 3 p))");
    check_same(&["wait 2 units", "define seconds to mean units\nwait 2 seconds"]);
    check("define w to mean 1\nprint 1 line with w, \"w\" thus\nw * *", "Print([1 \"w\"] _ _ [\"w * *\"])");
    check(
        "substitute these 2 lines for greet\nprint 1 line thus\nhello\ngreet greet",
        "Print(_ _ _ [\"hello\"]) Print(_ _ _ [\"hello\"])",
    );
    check("define w to mean 1\nsuppress substitution\nx = w\nresume substitution\ny = w", "Assign(x w) Assign(y 1)");
    check_same(&["print 1 line thus\nhi", "define rows to mean 1\nprint rows lines thus\nhi"]);
}

#[test]
fn a_routine_keeps_its_substitutions() {
    check_same(&[
        "preamble end routine p x = 2 end routine q x = 1 end",
        "\
preamble
define w to mean 1
end
routine p
define w to mean 2
x = w
end
routine q
x = w
end",
    ]);
    check_same(&["begin class K end x = w", "begin class K\ndefine w to mean 1\nend\nx = w"]);
}

#[test]
fn files_come_in_any_order() {
    check_same(&["main x = 1 end preamble end", "main x = w end\n----\npreamble\ndefine w to mean 1\nend"]);
}

#[test]
fn a_subsystem_keeps_its_substitutions() {
    check_same(&[
        "implementation for the S subsystem routine r x = 1 end main x = w end public preamble for the S \
         subsystem end",
        "\
implementation for the S subsystem
routine r x = w end
----
main x = w end
----
public preamble for the S subsystem
define w to mean 1
end",
    ]);
}

#[test]
fn last_column() {
    check("last column is 20   0001\nprint 1 line thus   0002\nkept                0003", "Print(_ _ _ [\"kept\"])");
}

#[test]
fn typography() {
    check_same(&["x = -1 y = \"so\" list A'b", "x\u{A0}=\t–1\x0C y = “so” list A’b ’’ remark\x1A"]);
    check("print 1 line thus\na\tb\u{A0}c", "Print(_ _ _ [\"a       b c\"])");
}
