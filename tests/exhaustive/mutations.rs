//! Tries to make the checker lie, with damaged certificates and with programs that are not theirs.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use synth::{Certificate, Options, Verdict};

use crate::finite::{Term, asserting, ends_if, is_safe, mutate, random_rules, text, truth};

/// The JSON pointer of every value in the tree.
fn pointers(root: &Value) -> Vec<String> {
    let (mut found, mut pending) = (Vec::new(), vec![(String::new(), root)]);
    while let Some((path, value)) = pending.pop() {
        let items = value.as_array().into_iter().flatten().enumerate();
        pending.extend(items.map(|(index, item)| (format!("{path}/{index}"), item)));
        let fields = value.as_object().into_iter().flatten();
        pending.extend(fields.map(|(key, field)| (format!("{path}/{key}"), field)));
        found.push(path);
    }
    found
}

fn respelled(text: &str, random: &mut Rng) -> String {
    let swaps = [
        (">=", "=="),
        ("==", ">="),
        ("v0", "v1"),
        ("v1", "v2"),
        ("+", "-"),
        ("-", ""),
        ("1", "1/2"),
    ];
    let (old, new) = swaps[random.usize(..swaps.len())];
    if text.contains(old) && random.bool() {
        return text.replacen(old, new, 1);
    }
    match random.choice(text.match_indices(|c: char| c.is_ascii_digit()).collect::<Vec<_>>()) {
        Some((at, _)) if random.bool() => {
            format!("{}{}{}", &text[..at], random.u8(..4), &text[at + 1..])
        }
        _ => format!("-{text}"),
    }
}

/// Changes one value, or takes it from the same place in another certificate.
pub fn damage(certificate: &mut Value, donor: &Value, random: &mut Rng) {
    let path = random.choice(pointers(certificate)).unwrap();
    let value = certificate.pointer_mut(&path).unwrap();
    if let Some(graft) = donor.pointer(&path).filter(|_| random.u8(..4) == 0) {
        *value = graft.clone();
        return;
    }
    match value {
        Value::Number(_) => *value = json!(random.u8(..8)),
        Value::String(text) => *text = respelled(text, random),
        Value::Array(items) if !items.is_empty() => {
            let [a, b] = [(); 2].map(|()| random.usize(..items.len()));
            match random.u8(..3) {
                0 => _ = items.remove(a),
                1 => items.insert(a, items[b].clone()),
                _ => items.swap(a, b),
            }
        }
        Value::Object(fields) => {
            _ = random.choice(fields.keys().cloned()).map(|key| fields.remove(&key))
        }
        _ => {}
    }
}

/// Offers the same steps as a proof of something else.
fn claim_otherwise(certificate: &mut Value, random: &mut Rng) {
    let fields = certificate.as_object_mut().unwrap();
    let verdict = ["YES", "NO", "SAFE", "UNSAFE", "CONDITIONAL"][random.usize(..5)];
    fields.insert("verdict".into(), json!(verdict));
    match verdict {
        "YES" | "NO" => fields.remove("goal"),
        "CONDITIONAL" => fields.insert("goal".into(), json!({"termination_if": [["v0 >= 0"]]})),
        _ => fields.insert("goal".into(), json!("safety")),
    };
    if random.bool() {
        fields.remove("witness");
    }
}

#[test]
fn whatever_the_checker_accepts_after_mutations_is_true() {
    let (mut random, mut donor) = (Rng::with_seed(12), Value::Null);
    let options = Options::new().timeout(Duration::from_millis(500));
    // By verdict: accepted, and refused where it would have been false.
    let mut tally: BTreeMap<String, [u32; 2]> = BTreeMap::new();
    for round in 0..200 {
        let (rules, claim) = (random_rules(&mut random), Term::random(&mut random));
        let search =
            [synth::prove, synth::verify, synth::prove, synth::verify, synth::precondition]
                [round % 5];
        let outcome = search(&asserting(&rules, claim), &options);
        let Some(original) = outcome.certificate() else { continue };
        let original: Value = serde_json::from_str(&original.to_json()).unwrap();
        for _ in 0..40 {
            let (mut rules, mut json) = (rules.clone(), original.clone());
            (0..random.u8(..3)).for_each(|_| mutate(&mut rules, &mut random));
            (0..random.u8(..3)).for_each(|_| damage(&mut json, &donor, &mut random));
            if random.u8(..8) == 0 {
                claim_otherwise(&mut json, &mut random);
            }
            let Ok(certificate) = Certificate::from_json(json.to_string()) else { continue };
            let program = asserting(&rules, claim);
            let checked = certificate.check(&program);
            let verdict = checked
                .clone()
                .unwrap_or_else(|_| serde_json::from_value(json["verdict"].clone()).unwrap());
            let is_true = match verdict {
                Verdict::Safe | Verdict::Unsafe => {
                    is_safe(&rules, claim) == (verdict == Verdict::Safe)
                }
                Verdict::Conditional if checked.is_err() => continue,
                Verdict::Conditional => {
                    truth(&rules) == Verdict::Yes
                        || ends_if(&rules, &certificate.precondition(&program).unwrap())
                }
                _ => verdict == truth(&rules),
            };
            assert!(is_true || checked.is_err(), "{}{json}", text(&rules));
            let counts = tally.entry(verdict.to_string()).or_default();
            counts[0] += u32::from(checked.is_ok());
            counts[1] += u32::from(!is_true);
        }
        donor = original;
    }
    let tested = |verdict: &&str| tally[*verdict].iter().all(|&count| count >= 10);
    assert!(
        ["YES", "NO", "SAFE", "UNSAFE"].iter().all(tested) && tally["CONDITIONAL"][0] >= 10,
        "{tally:?}"
    );
}
