//! CGMES, on small models that these functions write.

mod boundaries;
mod electrical;
mod injections;
mod refusals;
mod topology;

/// `body` starts on line 2.
fn profile(name: &str, body: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns:cim='http://iec.ch/TC57/2013/CIM-schema-cim16#' \
         xmlns:md='http://iec.ch/TC57/61970-552/ModelDescription/1#'>\
         <md:FullModel rdf:about='urn:uuid:{name}'>\
         <md:Model.profile>http://entsoe.eu/CIM/{name}/3/1</md:Model.profile></md:FullModel>\n\
         {body}</rdf:RDF>\n"
    )
}

/// One line. A value that starts with `#` is a reference.
fn object(class: &str, id: &str, properties: &[(&str, &str)]) -> String {
    let properties = properties.iter().map(|(name, value)| match value.strip_prefix('#') {
        Some(target) => format!("<cim:{name} rdf:resource='#_{target}'/>"),
        None => format!("<cim:{name}>{value}</cim:{name}>"),
    });
    format!("<cim:{class} rdf:ID='_{id}'>{}</cim:{class}>\n", properties.collect::<String>())
}

fn node(id: &str) -> String {
    let container = ("TopologicalNode.ConnectivityNodeContainer", "#level");
    object("TopologicalNode", id, &[("TopologicalNode.BaseVoltage", "#kv"), container])
}

/// Equipment with a terminal on each of `nodes`. A capital marks one that is disconnected.
fn equipment(class: &str, nodes: &str, properties: &[(&str, &str)]) -> String {
    let id = format!("{class}-{nodes}");
    let mut text = object(class, &id, properties);
    for (node, side) in nodes.chars().zip(1..) {
        let (owner, terminal) = (format!("#{id}"), format!("{id}-{side}"));
        let properties = [
            ("Terminal.ConductingEquipment", &*owner),
            ("Terminal.TopologicalNode", &format!("#{}", node.to_lowercase())),
            ("ACDCTerminal.sequenceNumber", &side.to_string()),
            ("ACDCTerminal.connected", &node.is_lowercase().to_string()),
        ];
        text += &object("Terminal", &terminal, &properties);
        if class == "PowerTransformer" {
            let properties = [
                ("PowerTransformerEnd.PowerTransformer", &*owner),
                ("TransformerEnd.Terminal", &format!("#{terminal}")),
                ("TransformerEnd.endNumber", &side.to_string()),
                ("PowerTransformerEnd.ratedU", "100"),
            ];
            text += &object("PowerTransformerEnd", &format!("{terminal}-end"), &properties);
        }
    }
    text
}

fn line(nodes: &str) -> String {
    equipment("ACLineSegment", nodes, &[("ACLineSegment.x", "10"), ("Equipment.inService", "true")])
}

/// Buses `a`, `b` and `c`. The first of `parts` starts on line 8.
fn case(parts: &[String]) -> String {
    let level = [("VoltageLevel.BaseVoltage", "#kv"), ("VoltageLevel.Substation", "#S")];
    let frame = object("BaseVoltage", "kv", &[("BaseVoltage.nominalVoltage", "100")])
        + &object("Substation", "S", &[])
        + &object("VoltageLevel", "level", &level);
    profile("EquipmentCore", &(frame + &["a", "b", "c"].map(node).concat() + &parts.concat()))
}

fn breaker(nodes: &str, open: bool) -> String {
    equipment("Breaker", nodes, &[("Switch.open", &open.to_string())])
}

/// What a later profile adds to an object.
fn about(class: &str, id: &str, properties: &[(&str, &str)]) -> String {
    object(class, id, properties).replace("rdf:ID='", "rdf:about='#")
}

/// The same model with connectivity nodes, and no TP profile.
fn node_breaker(model: &str) -> String {
    model.replace("TopologicalNode", "ConnectivityNode")
}
