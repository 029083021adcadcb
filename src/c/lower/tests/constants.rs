//! Layout, constant expressions and initializers: each global has the bytes that gcc gives it.

use std::collections::BTreeMap;

use super::generator::Generator;
use super::{MODELS, gcc, lowered};
use crate::c::ir::{Operand, Static};
use crate::c::tests::seeds;
use crate::program::DataModel;

fn bytes(object: &Static) -> Vec<u8> {
    let mut bytes = vec![0; object.size.unwrap() as usize];
    for initial in object.initial.iter().flatten() {
        let (Operand::Integer(value, _) | Operand::Absolute(value)) = initial.value else {
            panic!("{} has no known value", object.name)
        };
        for bit in 0..initial.part.bits as usize {
            let at = 8 * initial.offset as usize + usize::from(initial.part.skipped) + bit;
            bytes[at / 8] |= ((value >> bit & 1) as u8) << (at % 8);
        }
    }
    bytes
}

/// The bytes after each label of gcc's assembly.
fn assembled(assembly: &str) -> BTreeMap<&str, Vec<u8>> {
    let (mut objects, mut label) = (BTreeMap::<_, Vec<u8>>::new(), "");
    for line in assembly.lines() {
        label = line.strip_suffix(':').unwrap_or(label);
        let (directive, operand) = line.trim().split_once('\t').unwrap_or_default();
        let (object, number) =
            (objects.entry(label).or_default(), || operand.parse::<i128>().unwrap());
        let mut put = |size: usize| object.extend(&number().to_le_bytes()[..size]);
        match directive {
            ".byte" => put(1),
            ".value" => put(2),
            ".long" => put(4),
            ".quad" => put(8),
            ".zero" => object.resize(object.len() + number() as usize, 0),
            ".ascii" | ".string" => {
                object.extend(operand.trim_matches('"').bytes());
                object.extend((directive == ".string").then_some(0));
            }
            _ => {}
        }
    }
    objects
}

/// Only the globals with external linkage count.
fn compare(text: &str, model: DataModel) {
    let assembly = gcc(text, model).unwrap_or_else(|errors| panic!("{errors}"));
    let (expected, module) = (assembled(&assembly), lowered(text, model));
    for object in module.statics.iter().filter(|object| object.external) {
        assert_eq!(bytes(object), expected[&*object.name], "{} in {model:?}\n{text}", object.name);
    }
}

fn compare_random(step: fn(&mut Generator), count: usize) {
    for seed in seeds(10) {
        let mut generator = Generator::new(seed);
        (0..count).for_each(|_| step(&mut generator));
        MODELS.into_iter().for_each(|model| compare(&generator.text, model));
    }
}

#[test]
#[ignore = "needs gcc"]
fn records_have_the_layout_of_gcc() {
    compare_random(Generator::record, 40);
}

#[test]
#[ignore = "needs gcc"]
fn constants_have_the_values_and_types_of_gcc() {
    compare_random(Generator::constant, 100);
}

#[test]
#[ignore = "needs gcc"]
fn initializers_fill_objects_as_in_gcc() {
    let text = r#"
        struct p { short x, y; };
        struct s { char c; struct p a[2]; union { int i; char b[3]; }; int : 3, f : 5; char t[4]; };
        static const struct p point = {7, 8};
        struct s elided[] = {1, 2, 3, 4, 5, 6, 7, "ab", 9, {{1}, 2}};
        struct s continued = {.a[0].y = 1, 2, 3, 4, 5, .b[1] = 6, 7, 8};
        struct s replaced = {.a = {1, 2, 3, 4}, .a[1] = {5}, .i = -1, .b[2] = 1, .t = "abc", .t[1] = 'x'};
        struct s copied = {.a = {point, (struct p){1, 2}}};
        int ranges[][3] = {[1 ... 2][0 ... 1] = 1, 2, [0] = {[1 ... 2] = 3}, [1][1] = 4, [4] = {5}};
        int excess[2] = {1, 2, 3}, braced = {{4}}, empty[3] = {};
        char exact[3] = "abc", roomy[6] = {"abc"}, rows[][3] = {"a", {"bc"}, 'd'};
        int wide[] = {u"a\U0001F600"[2], u"a" "\x1234é"[1], u"é"[0],  "é"[0]};
        int wrapped[] = {_Alignof(struct { _Atomic long long a; }), _Alignof(_Atomic long long[2])};
        int sizes[] = {sizeof "a\0é\n", sizeof L"ab", sizeof 'a', sizeof(1 ? 'a' : 2.0), sizeof(void)};
        int alignments[] = {_Alignof(double), __alignof__(double), _Alignof(long long[2]), _Alignof(long double)};
        struct { int n; short a[]; } flexible = {1, {2, 3, 4}};
        struct { char a; struct { char b; union { char c; struct { char d, e; }; }; }; } anonymous[] =
            {{.e = 1, .b = 2}, {3, {.d = 4, 5}}, {6, {7, {.e = 8}}}};
        union { char c; int i; } first = {257}, second = {.i = 257};
        int bits[] = {__builtin_clz(5), __builtin_ctzll(8), __builtin_ffs(12), __builtin_clrsb(-3),
            __builtin_bswap32(0x1234), __builtin_parityl(7), __builtin_mul_overflow_p(1 << 16, 1 << 15, 0)};
        long long pointers[] = {(long long) (char *) -1, (long) &((struct s *) 8)->a[1].y, (int *) 24 - (int *) 8};
    "#;
    MODELS.into_iter().for_each(|model| compare(text, model));
}

#[test]
fn a_record_has_the_layout_of_its_data_model() {
    let text = "struct { char c; long long l; unsigned a : 3, b : 30; } v = {1, 2, 7, 1};";
    let [lp64, ilp32] = MODELS.map(|model| bytes(&lowered(text, model).statics[0]));
    assert_eq!(lp64, [1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 1, 0, 0, 0]);
    assert_eq!(ilp32, [1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 1, 0, 0, 0]);
}
