//! Writes a diagram in Graphviz's language.

use alloc::{format, string::String, vec::Vec};

use super::Diagram;
use super::diagram::shortened;

impl Diagram {
    /// The diagram in DOT, for Graphviz to lay out.
    pub fn dot(&self) -> String {
        let legend = self.labels.iter().map(|name| shortened(name, 32)).collect::<Vec<_>>();
        let legend = legend.chunks(6).map(|names| names.join(" · "));
        let caption: Vec<_> = [self.title.into()].into_iter().chain(self.cut.clone()).chain(legend).collect();
        let mut dot = format!(
            "digraph {{\n  graph [label={}, labelloc=t, fontname=Helvetica];\n  node [shape=box, \
             style=\"rounded,filled\", fillcolor=\"#f7f9fb\", fontname=Helvetica, fontsize=11];\n  edge [dir=none];\n",
            quoted(&caption, 400)
        );
        for (index, node) in self.nodes.iter().enumerate() {
            dot += &format!("  n{index} [label={}];\n", quoted(&node.lines, 40));
        }
        for edge in &self.edges {
            dot += &format!("  n{} -> n{}{};\n", edge.from, edge.to, if edge.dashed { " [style=dashed]" } else { "" });
        }
        dot + "}\n"
    }
}

/// Graphviz reads entities and backslashes even in a quoted string.
fn quoted(lines: &[String], columns: usize) -> String {
    let escape =
        |line: &String| shortened(line, columns).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().filter(|line| !line.is_empty()).map(escape).collect::<Vec<_>>().join("\\n"))
}
