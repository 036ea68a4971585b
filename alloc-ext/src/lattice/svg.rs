//! Writes a diagram as SVG.

use alloc::{format, string::String, vec::Vec};

use super::Diagram;
use super::diagram::{self, Node, shortened, tint};
use super::layout::{BOX, Layout};

const MARGIN: f32 = 12.0;
const LINE: f32 = 18.0;
/// Room for a message, whatever the drawing needs.
const LEAST_WIDTH: f32 = 480.0;
/// The characters that fit in a box, and in an entry of the legend.
const BOX_COLUMNS: usize = 20;
const LEGEND_COLUMNS: usize = 32;

impl Diagram {
    /// The diagram as an SVG element, which stands alone or goes into HTML. It has no scripts, ids or style sheet.
    pub fn svg(&self) -> String {
        let layout = Layout::new(self);
        let width = layout.size[0].max(LEAST_WIDTH);
        let (head, top) = self.head(width);
        let (all_width, height) = (width + 2.0 * MARGIN, top + layout.size[1] + MARGIN);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{all_width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {all_width:.0} {height:.0}\" role=\"img\" aria-label=\"{}\" font-family=\"sans-serif\" \
             font-size=\"11\" fill=\"#1f2933\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{head}\
             <g transform=\"translate({:.1} {top:.1})\" text-anchor=\"middle\">\n\
             <g fill=\"none\" stroke=\"#8c99a6\">\n",
            self.title,
            MARGIN + (width - layout.size[0]) / 2.0,
        );
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            let dashes = if edge.dashed { " stroke-dasharray=\"4 3\"" } else { "" };
            svg += &format!("<path d=\"{}\"{dashes}/>\n", path(route, layout.axis));
        }
        svg += "</g>\n";
        for (node, [x, y]) in self.nodes.iter().zip(&layout.corners) {
            svg += &format!("<g transform=\"translate({x:.1} {y:.1})\">{}</g>\n", self.node(node));
        }
        svg + "</g>\n</svg>\n"
    }

    /// The title, the message and the legend, and where they end.
    fn head(&self, width: f32) -> (String, f32) {
        let mut y = MARGIN + 12.0;
        let mut svg =
            format!("<text x=\"{MARGIN}\" y=\"{y}\" font-size=\"14\" font-weight=\"bold\">{}</text>\n", self.title);
        if let Some(cut) = &self.cut {
            y += LINE;
            svg += &format!("<text x=\"{MARGIN}\" y=\"{y}\" fill=\"#a23b00\">{cut}</text>\n");
        }
        let mut x = f32::MAX;
        for (label, name) in self.labels.iter().enumerate() {
            let name = shortened(name, LEGEND_COLUMNS);
            let room = 28.0 + 3.2 * name.chars().map(diagram::width).sum::<usize>() as f32;
            if x + room > width + MARGIN {
                (x, y) = (MARGIN, y + LINE);
            }
            svg += &format!("<rect x=\"{x}\" y=\"{}\" width=\"10\" height=\"10\" fill=\"{}\"/>", y - 9.0, tint(label));
            svg += &format!("<text x=\"{}\" y=\"{y}\">{}</text>\n", x + 14.0, escaped(&name));
            x += room;
        }
        (svg, y + LINE)
    }

    fn node(&self, node: &Node) -> String {
        let [width, height] = BOX;
        let tooltip: Vec<_> = self.tooltip(node).iter().map(|line| escaped(&shortened(line, 400))).collect();
        let mut svg = format!(
            "<title>{}</title><rect width=\"{width}\" height=\"{height}\" rx=\"4\" \
             fill=\"#f7f9fb\" stroke=\"#8c99a6\"/>",
            tooltip.join("\n")
        );
        for (index, line) in node.lines.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
            let (weight, text) = (if index == 0 { " font-weight=\"bold\"" } else { "" }, shortened(line, BOX_COLUMNS));
            svg += &format!("<text x=\"{}\" y=\"{}\"{weight}>{}</text>", width / 2.0, 15 + 14 * index, escaped(&text));
        }
        let (mut x, total) = (6.0, node.counts.iter().sum::<u32>() as f32);
        for (label, &count) in node.counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let (part, y, fill) = ((width - 12.0) * count as f32 / total, height - 11.0, tint(label));
            svg += &format!("<rect x=\"{x:.1}\" y=\"{y}\" width=\"{part:.1}\" height=\"6\" fill=\"{fill}\"/>");
            x += part;
        }
        svg
    }
}

/// Curves between layers, and runs straight through them.
fn path(route: &[[f32; 2]], axis: usize) -> String {
    let mut path = String::new();
    for hop in route.chunks_exact(2) {
        let (mut near, mut far, middle) = (hop[0], hop[1], (hop[0][axis] + hop[1][axis]) / 2.0);
        (near[axis], far[axis]) = (middle, middle);
        let [from, near, far, to] = [hop[0], near, far, hop[1]].map(|[x, y]| format!("{x:.1} {y:.1}"));
        path += &format!("{}{from}C{near} {far} {to}", if path.is_empty() { "M" } else { "L" });
    }
    path
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
