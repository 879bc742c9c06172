//! A CGMES profile without the parts that placement does not use, for `powerio` refuses a model
//! over flaws in its DC grid, its limits or its power flow results.

use pmuplace_input::Fault;
use pmuplace_input::xml::{self, Item};

use super::cim::{Model, plain};

/// The profile as `powerio` should see it.
pub(super) fn ac_part(model: &Model, text: &str) -> Result<String, Fault> {
    // Where each object begins, and whether it stays.
    let mut objects = vec![(0, true)];
    xml::scan(text, |item| {
        if let Item::Element(element) = item
            && element.depth == 1
        {
            let id = element.attribute("ID").or_else(|| element.attribute("about"));
            let object = id.and_then(|id| model.find(plain(&id)));
            let subject = object.map(|object| {
                model.follow(object, "SvStatus.ConductingEquipment").unwrap_or(object)
            });
            objects.push((element.offset, !subject.is_some_and(|it| is_unused(&it.class))));
        }
        Ok(())
    })?;
    let body = xml::undeclared(text);
    let last = objects[objects.len() - 1].0;
    let close = body.rfind("RDF").and_then(|at| body[..at].rfind("</")).filter(|&at| at >= last);
    let close = close.unwrap_or(body.len());
    let ends = objects.iter().skip(1).map(|object| object.0).chain([close]);
    let kept = objects.iter().zip(ends).filter(|(object, _)| object.1);
    let mut excerpt: String = kept.filter_map(|(object, end)| body.get(object.0..end)).collect();
    excerpt.push_str(&body[close..]);
    // A converter stays for its AC terminal's sake, as equipment that needs no DC side.
    for class in ["VsConverter", "CsConverter"] {
        for after in [" ", ">", "\n", "\t"] {
            let tag = format!(":{class}{after}");
            if excerpt.contains(&tag) {
                excerpt = excerpt.replace(&tag, &format!(":Junction{after}"));
            }
        }
    }
    Ok(excerpt)
}

fn is_unused(class: &str) -> bool {
    let container = matches!(class, "DCConverterUnit" | "DCLine");
    (class.starts_with("DC") && !container)
        || class.starts_with("OperationalLimit")
        || class.ends_with("Limit")
        || matches!(
            class,
            "ACDCConverterDCTerminal" | "SvVoltage" | "SvPowerFlow" | "TopologicalIsland"
        )
}
