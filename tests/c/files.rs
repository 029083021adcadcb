//! Whole files, through the headers and the library.

use synth::{COptions, Options, Program, Verdict};

fn verdict(content: &[u8]) -> Verdict {
    let program = Program::read_c(content, &COptions::new()).unwrap();
    synth::verify(&program, &Options::new()).verdict()
}

#[test]
fn a_literal_has_the_bytes_of_the_file() {
    assert_eq!(
        verdict(b"int main() { assert(sizeof \"\xe9\" == 2 && '\xe9' == -23); }"),
        Verdict::Safe
    );
    assert_eq!(verdict("int main() { assert(sizeof \"é\" == 3); }".as_bytes()), Verdict::Safe);
}

#[test]
fn an_argument_of_an_unknown_format_need_not_be_writable() {
    let text = "#include <stdio.h>
        int main(int argc, char **argv) {
            char own[] = \"a\";
            printf(argc ? \"%s %p\" : \"%s\", \"literal\", argc > 1 ? own : NULL);
            for (int i = 0; i < 9; i++);
        }";
    let program = Program::read(text).unwrap();
    let outcome = synth::prove(&program, &Options::new());
    assert_eq!((outcome.verdict(), outcome.assumptions(&program).len()), (Verdict::Yes, 0));
}

#[test]
#[ignore = "needs gcc"]
fn a_name_that_only_glibc_has_is_found_there() {
    let text = "#include <stdlib.h>\nfd_set set;\nint main() { assert(sizeof set == 128); }";
    assert_eq!(verdict(text.as_bytes()), Verdict::Safe);
    let error = Program::read_c(text.replace("128", "typo"), &COptions::new()).unwrap_err();
    assert!(error.message().contains("`typo`"), "{error}");
}
