//! Errors and warnings in routines.

use super::expect;

#[test]
fn misspelt_names_get_the_nearest_name() {
    expect(
        "temporary entities every parcel has a weight and belongs to a heap
         the system owns a heap
         routine weigh end
         total = 1
         x = totl               ''! did you mean `total`?
         x = wieght(parcel)     ''! did you mean `weight`?
         x = sqtr.f(2)          ''! did you mean `sqrt.f`?
         create a parcle        ''! did you mean `parcel`?
         file parcel in haep    ''! did you mean `heap`?
         call wiegh             ''! did you mean `weigh`?
         'again' go to agian    ''! did you mean `again`?",
    );
}

#[test]
fn an_undeclared_name_is_reported_once_and_has_no_further_effect() {
    expect(
        "normally mode is undefined
         define name as a text variable
         name = missing + 1     ''! `missing` is not declared
         if missing(2) = name, missing = name always",
    );
}

#[test]
fn any_assignment_silences_the_warning_for_a_variable_that_is_only_read() {
    expect(
        "routine give yielding v end
         read p   add 1 to q   call give yielding r
         for s = 1 to 2, compute t as the sum of s
         x = p + q + r + s + t
         x = u                  ''! `u` is never assigned",
    );
}

#[test]
fn modes_must_agree() {
    expect(
        r#"define t as a text variable
           define c as an alpha variable
           define row as a 1-dimensional real array
           define counts as a 1-dimensional integer array
           t = 1                ''! this is an integer, but a text is needed
           x = t                ''! must be defined `as a text variable`
           c = "ab"             ''! `ttoa.f`
           x = t * 2            ''! a number is needed
           x = row              ''! an element is picked by subscripts
           row(*) = counts(*)   ''! a 1-dimensional real array is needed
           if t = 1 stop always ''! a text cannot be compared with an integer
           if x stop always     ''! a condition is needed
           x = (x < 1)          ''! a value is needed"#,
    );
}

#[test]
fn subscripts_are_counted() {
    expect(
        "define grid as a 2-dimensional real array
         define plain as a real variable
         temporary entities every parcel has a weight
         x = grid(1)              ''! takes 2 subscripts, but has 1
         x = grid(*, 1)           ''! only an asterisk can follow
         x = plain(1)             ''! is not an array
         x = weight(parcel, 2)    ''! takes 1 subscript
         reserve grid as 2        ''! has 2 dimensions, but is given 1 size
         reserve plain as 2       ''! an array is needed",
    );
}

#[test]
fn only_variables_can_be_assigned() {
    expect(
        "define limit = 3 as a constant
         temporary entities every parcel belongs to a heap
         the system owns a heap
         define delay as a real variable
         tally typical as the mean of delay
         function half(x) return with x / 2 end
         limit = 4           ''! a constant
         n.heap = 0          ''! kept by the system
         s.heap(parcel) = 0  ''! kept by the system
         typical = 1         ''! a statistic
         process.v = 0       ''! kept by the system
         sqrt.f(2) = 1       ''! a library function
         half(2) = 1         ''! there is no `left routine half`",
    );
}

#[test]
fn calls_must_fit_their_routines() {
    expect(
        r#"define absent as a real function
           event notices include tick
           routine pair given p, q yielding r end
           call pair(1) yielding x        ''! takes 2 arguments, but has 1
           call pair(1, 2)                ''! yields 1 argument, but has 0
           call pair(1, "b") yielding x   ''! it is argument 2 of this
           x = pair(1, 2)                 ''! returns no value
           x = absent(1)                  ''! there is no `routine absent`
           x = uniform.f(1, 2)            ''! the number of a random stream
           call tick                      ''! write `schedule a tick now`
           schedule a tick now            ''! declared, but never written"#,
    );
}

#[test]
fn statements_must_stand_where_they_have_a_meaning() {
    expect(
        "main
           leave                       ''! inside a loop
           compute m as the mean of 1  ''! inside a loop
           jump back                   ''! no `here` before
           enter with x                ''! begins with `left`
           move from 1                 ''! a monitored variable
           return with 1               ''! only a function
           'twice' x = 1
           'twice' x = 2               ''! already has the label
           select case 1 case x stop endselect   ''! must be a constant
         end",
    );
}

#[test]
fn each_kind_of_entity_has_its_own_statements() {
    expect(
        "temporary entities every parcel has a weight and belongs to a heap and a pile
         permanent entities include town
         event notices include tick
         the system owns a heap
         define heap as a set ranked by weight
         event tick end
         create a town               ''! write `create every town(NUMBER)`
         create every parcel         ''! write `create a parcel`
         for each parcel, stop       ''! write `for each parcel in SET`
         file parcel first in heap   ''! is ranked
         file parcel in pile         ''! nothing owns `pile`
         x = heap                    ''! their number is `n.heap`
         request 1 town              ''! not a resource
         interrupt tick              ''! is an event, not a process
         schedule a parcel now       ''! not an event or process
         schedule a tick given 1 now ''! has 0 attributes
         reset totals of weight      ''! not tallied or accumulated",
    );
}

#[test]
fn references_are_checked_against_their_classes() {
    expect(
        "begin class Cat every Cat has a Name and a Purr and belongs to a Basket end
         begin class Dog every Dog has a Name end
         the system owns a Cat'Basket
         define Any as a pointer variable
         Cat = Dog              ''! a `Cat` reference is needed
         x = Purr(Dog)          ''! a `Dog` has no `Purr`
         x = Name(Any)          ''! could be `Cat'Name` or `Dog'Name`
         x = Cat'Nmae(Any)      ''! did you mean `Name`?
         file Dog in Basket     ''! does not belong to `Basket`
         create Any             ''! does not say what to create
         Any = Dog   Cat = Any   x = Name(Dog) + Cat'Name(Any)",
    );
}

#[test]
fn a_syntax_error_does_not_make_false_errors() {
    expect(
        r#"preamble
             normally mode is undefined
             define name as a text variable +
             define count as an as an
           end
           main
             count = 1   call elsewhere
           end"#,
    );
    expect(
        r#"main
             define name as a a a ) variable
             name = "x"   go to lost   x = y
           end"#,
    );
}
