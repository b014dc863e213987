//! JSON, one object a line. Its names are a contract: fields may be added, never changed.

use super::{Outcome, Output, Renderer, Row, Table};
use pcf_semantics::derive::{Approximations, Derivation, Tree};
use serde_json::{Map, Value, json};

pub struct Json;

fn tree(tree: &Tree) -> Value {
    json!({"rule": Some(&tree.rule).filter(|_| !tree.is_cut()), "conclusion": tree.conclusion, "premises": tree.premises.iter().map(self::tree).collect::<Value>()})
}

impl Renderer for Json {
    fn begin_table(&mut self, _: &Table, _: &mut Output) -> Outcome {
        Ok(())
    }

    fn row(&mut self, table: &Table, row: &Row, out: &mut Output) -> Outcome {
        let mut object = Map::new();
        for (column, cell) in table.columns.iter().zip(&row.cells) {
            let value = match column.name.as_str() {
                "step" | "depth" | "pc" | "line" => json!(cell.parse::<u64>().ok()),
                "rule" => json!(Some(cell).filter(|rule| !rule.is_empty())),
                _ => json!(cell),
            };
            object.insert(column.name.clone(), value);
        }
        if row.mark.is_some() {
            let [before, marked, _] =
                row.split(0..row.cells[row.cells.len() - 1].len()).map(|part| part.chars().count());
            object.insert("redex".into(), json!([before, before + marked]));
        }
        object.extend(row.note.as_ref().map(|note| ("note".into(), json!(note))));
        object.extend(row.outcome.into_iter().flat_map(|outcome| {
            [("outcome".into(), json!(outcome)), ("message".into(), json!(row.closing.join(" ")))]
        }));
        out.line(&Value::Object(object).to_string())
    }

    fn derivation(&mut self, derivation: &Derivation, out: &mut Output) -> Outcome {
        let mut object = tree(&derivation.tree);
        object["notes"] = json!(derivation.notes);
        out.line(&object.to_string())
    }

    fn approximations(&mut self, table: &Approximations, out: &mut Output) -> Outcome {
        let rows: Value = table.rows.iter().map(|row| json!({"approximation": row[0], "values": row[1..]})).collect();
        out.line(
            &json!({"parameters": table.columns[0], "inputs": table.columns[1..], "rows": rows, "notes": table.notes})
                .to_string(),
        )
    }
}
