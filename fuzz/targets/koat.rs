#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| synth_fuzz::program(data, synth::Format::Koat));
