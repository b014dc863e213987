use super::*;
use std::cell::RefCell;

/// Every message, for a job on a PCF source.
fn ask(job: Value, text: &str, arguments: &str, strategy: &str) -> Vec<Value> {
    let source = json!({"name": "test.pcf", "text": text, "language": "pcf", "arguments": arguments, "bytecode": null});
    let flags = json!({
        "prelude": false, "untyped": false, "open": false, "no-optimize": false, "eta": false, "unfolded": false,
        "decode": "no", "fuel": 0, "timeout": 5, "max-memory": 64,
    });
    let request = json!({"job": job, "source": source, "flags": flags, "strategy": strategy});
    let messages = RefCell::new(Vec::new());
    let send = &|message| messages.borrow_mut().push(message);
    answer(request.to_string().as_bytes(), Host { clock: || Duration::ZERO, send });
    messages.into_inner()
}

fn reply(job: Value, text: &str) -> Value {
    ask(job, text, "", "value").pop().unwrap()["reply"].take()
}

#[test]
fn places_are_the_editors_whatever_the_characters() {
    // A letter of two units, an accent typed apart, and a space of no width.
    let text = "-- 𝑥\ncafe\u{301} = 1\u{200b} + true";
    let units: Vec<u16> = text.encode_utf16().collect();
    let quote = |range: &Value| {
        let [from, to] = [0, 1].map(|end| range[end].as_u64().unwrap() as usize);
        String::from_utf16(&units[from..to]).unwrap()
    };
    let analysis = reply(json!({"kind": "analyse"}), text);
    assert_eq!(quote(&analysis["problems"][0]["labels"][0]["range"]), "true");
    let highlights: Vec<String> = analysis["answer"].as_array().unwrap().iter().map(|it| quote(&it["range"])).collect();
    assert_eq!(highlights, ["-- 𝑥", "cafe\u{301}", "=", "1\u{200b}", "+", "true"]);
}

#[test]
fn a_type_is_found_beside_an_ill_typed_definition() {
    let found = reply(json!({"kind": "type", "offset": 21}), "bad = 1 1\nlen (_ :: xs) = 1 + len xs");
    assert_eq!(found["answer"], json!({"text": "xs : [a]", "range": [20, 22]}));
}

#[test]
fn arguments_are_split_outside_brackets() {
    let messages = ask(json!({"kind": "run"}), "fun f xs. f (head xs)", " (fun x. x + 1)  [2, 3] ", "need");
    assert_eq!(messages[0]["line"]["text"], "3");
}

#[test]
fn endless_output_is_stopped() {
    let messages = ask(json!({"kind": "run"}), "(fix f. fun n. f (print \"\" n + 1)) 0", "", "value");
    assert_eq!(messages.len(), 2_001);
    assert_eq!(messages[2_000]["reply"]["problems"][0]["title"], "stopped: the page cannot show more output");
}

#[test]
fn the_machine_keeps_pace_with_the_terms() {
    let sources = [
        include_str!("../../../examples/power.pcf").replace("2 100", "2 3"),
        include_str!("../../../examples/order.pcf").to_owned(),
        include_str!("../../../examples/static-scope.pcf").to_owned(),
        include_str!("../../../examples/schemes.pcf").to_owned(),
        "k = 2 * 3; (k + k, succ k); k".to_owned(),
    ];
    for source in &sources {
        for strategy in ["value", "name", "need"] {
            let messages = ask(json!({"kind": "steps", "level": "terms", "choices": []}), source, "", strategy);
            let rows = messages[0]["reply"]["answer"]["rows"].as_array().unwrap();
            let lost = rows.iter().find(|row| row["machine"].is_null());
            assert!(rows.len() > 3 && lost.is_none(), "by {strategy}, at {lost:?} of\n{source}");
        }
    }
}
