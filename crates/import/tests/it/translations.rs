//! Scripts that FOPL can state.

use expect_test::{Expect, expect};

const LIST: &str = "(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))";

fn check(script: &str, expected: Expect) {
    expected.assert_eq(&fopl_import::smtlib_to_fopl(script).unwrap());
}

/// Leaves out the class of lists.
fn check_with_lists(script: &str, expected: Expect) {
    let program = fopl_import::smtlib_to_fopl(&format!("{LIST}{script}")).unwrap();
    expected.assert_eq(program.split_once("end\n\n").unwrap().1);
}

#[test]
fn mutual_datatypes_and_functions() {
    check(
        "; Rose trees.
         (declare-datatypes ((Tree 1) (Forest 1))
           ((par (a) ((node (label a) (children (Forest a)))))
            (par (a) ((none) (more (first (Tree a)) (rest (Forest a)))))))
         (define-funs-rec ((par (a) (size ((t (Tree a))) Int)) (par (a) (sizes ((f (Forest a))) Int)))
           ((+ 1 (sizes (children t))) (match f ((none 0) ((more t f) (+ (size t) (sizes f)))))))
         (prove (par (a) (forall ((t (Tree a))) (> (size t) 0))))",
        expect![[r#"
            -- Rose trees.

            class Tree (A :: TYPE)
              constructor node (label :: A) (children :: Forest A)
            end

            class Forest (A :: TYPE)
              constructor none
              constructor more (first :: Tree A) (rest :: Self)
            end

            fun size (A :: TYPE) (t :: Tree A) :: INT = 1 + sizes t.children

            fun sizes (A :: TYPE) (f :: Forest A) :: INT = case f of | none => 0 | more t f' => size t + sizes f' end

            theorem goal (A :: TYPE) (t :: Tree A) : size t > 0
        "#]],
    );
}

#[test]
fn datatypes_as_before_version_2_6() {
    check(
        "(declare-datatypes () ((Nat zero (succ (pred Nat))))) (assert (not (is-zero zero)))",
        expect![[r#"
        class Nat
          constructor zero
          constructor succ (pred :: Self)
        end

        fun is_zero (x :: Nat) :: BOOL = case x of | zero => true | _ => false end

        theorem goal : is_zero zero
    "#]],
    );
}

#[test]
fn a_wrong_selector_is_unknown() {
    check_with_lists(
        "(prove (forall ((x (list Int))) (=> ((_ is cons) x) (= (head x) 0))))",
        expect![[r#"
        fun is_cons (A :: TYPE) (x :: list A) :: BOOL = case x of | cons _ _ => true | _ => false end

        Val unknown_head :: TYPE[A] → list A → A

        fun head_of (A :: TYPE) (x :: list A) :: A = case x of | cons field _ => field | _ => unknown_head A x end

        theorem goal (x :: list INT) : is_cons x ⇒ head_of x ≡ 0
    "#]],
    );
}

#[test]
fn only_a_divisor_that_may_be_zero_is_unknown() {
    check(
        "(prove (forall ((n Int)) (= (div n 2) (mod n (- 3)))))",
        expect![[r#"
        theorem goal (n :: INT) : n / 2 ≡ n % -3
    "#]],
    );
    check(
        "(prove (forall ((n Int)) (= (div n 00) (abs n))))",
        expect![[r#"
        Val div_by_zero :: INT → INT

        fun div (m n :: INT) :: INT = m / n, n ≠ 0, div_by_zero m, otherwise

        fun abs (n :: INT) :: INT = n, n ≥ 0, -n, otherwise

        theorem goal (n :: INT) : div n 00 ≡ abs n
    "#]],
    );
}

#[test]
fn comparison_bounds_reach_the_callers() {
    check_with_lists(
        "(declare-sort S 0) (declare-sort T 0)
         (define-fun empty (par (a) (((x (list a))) Bool)) (= x (as nil (list a))))
         (define-fun both (par (a b) (((x (list a)) (y b)) Bool)) (empty x))
         (prove (forall ((x (list S)) (y T)) (both x y)))
         (prove (par (a b) (forall ((x (list a)) (y b)) (=> (= y y) (both x y)))))",
        expect![[r#"
            Val S :: TYPE[S ≤ EQ]
            Val some_S :: S
            Val T :: TYPE
            Val some_T :: T

            fun empty (A :: TYPE ≤ EQ) (x :: list A) :: BOOL = x == nil

            fun both (A :: TYPE ≤ EQ) (B :: TYPE) (x :: list A) (y :: B) :: BOOL = empty x

            theorem goal (x :: list S) (y :: T) : both x y

            theorem goal2 (A :: TYPE ≤ EQ) (B :: TYPE) (x :: list A) (y :: B) : y ≡ y ⇒ both x y
        "#]],
    );
}

#[test]
fn assertions_come_before_the_goal() {
    check(
        "(set-logic UFLIA) (declare-fun f (Int) Int) (declare-const c Int)
         (assert (! (not (forall ((x Int)) (=> (and (= x c) (> x 0)) (= (f x) 1)))) :named claim))
         (assert (and (forall ((x Int)) (>= (f x) 0)) (not (= c 0))))
         (check-sat) (exit) (push)",
        expect![[r#"
            Val f :: INT → INT
            Val c :: INT

            assume assumption1 (x :: INT) : f x ≥ 0
            assume assumption2 : c ≠ 0

            theorem claim (x :: INT) : x ≡ c ⇒ x > 0 ⇒ f x ≡ 1
        "#]],
    );
}

#[test]
fn satisfiability_is_a_claim_of_false() {
    check(
        "(declare-const p Bool) (assert p) (check-sat)",
        expect![[r#"
        Val p :: BOOL

        assume assumption1 : p

        -- This holds just when the assumptions are unsatisfiable.
        theorem goal : false
    "#]],
    );
}

#[test]
fn inner_quantifiers_move_to_the_front() {
    check(
        "(prove (=> (exists ((x Int)) (< x 0)) (forall ((x Int)) (or (< x 0) (>= x 0)))))",
        expect![[r#"
        theorem goal (x x' :: INT) : x < 0 ⇒ x' < 0 || x' ≥ 0
    "#]],
    );
}

#[test]
fn let_binds_in_parallel_and_covers_both_sides() {
    check(
        "(prove (forall ((x Int) (y Int)) (let ((x y) (y x)) (= (- x y) (- y)))))",
        expect![[r#"
        theorem goal (x y :: INT) : (x' = y; y' = x; x' - y') ≡ (y' = x; -y')
    "#]],
    );
}

#[test]
fn names_never_clash() {
    check(
        "(declare-datatype INT ((INT (new Int)) (end) (|a b|) (a-b)))
         (define-fun |`| ((succ INT) (true Bool)) Bool (match succ (((INT nil) (= nil 0)) (zero true) (end false))))",
        expect![[r#"
            class INT'
              constructor INT'' (new' :: INT)
              constructor end'
              constructor a_b
              constructor a_b'
            end

            fun _' (succ' :: INT') (true' :: BOOL) :: BOOL = case succ' of | INT'' nil' => nil' == 0 | _ => true' end
        "#]],
    );
}

#[test]
fn operators_keep_their_grouping() {
    check(
        "(declare-const a Int) (declare-const p Bool)
         (prove (= (- a (- a 1) (* (+ a 1) (- (- a))) -2) (ite (xor p (< a 1 (+ a a))) 1 (ite p (ite p 2 3) 4))))
         (prove (or (=> p (and p (or p p)) p) (distinct a 1 2)))",
        expect![[r#"
            Val a :: INT
            Val p :: BOOL

            theorem goal :
              a - (a - 1) - (a + 1) * -(-a) - -2
                ≡ (1, p ≠ (operand = a + a; a < 1 && 1 < operand),
                 (2, p, 3, otherwise), p,
                 4, otherwise)

            theorem goal2 : not p || not (p && (p || p)) || p || a ≠ 1 && a ≠ 2 && 1 ≠ 2
        "#]],
    );
}

#[test]
fn functions_are_equal_at_each_point() {
    check(
        "(prove (forall ((f (=> Int Int))) (= f (lambda ((x Int)) (@ f x)))))",
        expect![[r#"
        theorem goal (f :: INT → INT) (point :: INT) : f point ≡ (fn (x :: INT) => f x) point
    "#]],
    );
}

#[test]
fn type_arguments_appear_where_nothing_fixes_them() {
    check_with_lists(
        "(declare-const any (par (a) a))
         (define-fun size (par (a) (((x (list a))) Int)) 0)
         (prove (= (size (cons (_ nil Int) nil)) (size (cons (as any Bool) nil))))",
        expect![[r#"
            Val any :: TYPE[A] → A

            fun size (A :: TYPE) (x :: list A) :: INT = 0

            theorem goal : size (cons (list INT)$nil nil) ≡ size (cons (any BOOL) nil)
        "#]],
    );
}

#[test]
fn a_parameter_used_in_arithmetic_is_an_integer() {
    check(
        "(define-fun max (par (t u) (((x t) (y t) (z u)) t)) (ite (<= x y) y x))
         (define-fun same (par (t) (((x t)) t)) (max x x true))",
        expect![[r#"
            fun max (U :: TYPE) (x y :: INT) (z :: U) :: INT = y, x ≤ y, x, otherwise

            fun same (x :: INT) :: INT = max x x true
        "#]],
    );
}
