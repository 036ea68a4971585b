//! A graph of captioned boxes, which each view fills and each format writes.

use alloc::{format, string::String, vec::Vec};

use fortalice_core::Label;

/// One [`super::View`] of a context, ready to write as DOT or SVG.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(super) title: &'static str,
    pub(super) labels: Vec<String>,
    pub(super) nodes: Vec<Node>,
    /// Each leads to a later node, and they are in the order of those.
    pub(super) edges: Vec<Edge>,
    pub(super) cut: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The first is the heading.
    pub lines: [String; 3],
    /// The examples of each label.
    pub counts: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// Whether it is taken when a rule does not fire.
    pub dashed: bool,
}

impl Diagram {
    /// What was left out to keep within the limit, as a sentence. The picture shows it too.
    pub fn cut(&self) -> Option<&str> {
        self.cut.as_deref()
    }

    /// All that there is to say of a node, of which its box may show only a part.
    pub(super) fn tooltip(&self, node: &Node) -> Vec<String> {
        let counts = self.labels.iter().zip(&node.counts).filter(|&(_, &count)| count > 0);
        [node.lines[0].clone()].into_iter().chain(counts.map(|(name, count)| format!("{name}: {count}"))).collect()
    }
}

/// The colour of a label in all diagrams, as `#rrggbb`.
pub fn colour(label: Label) -> String {
    tint(label.index())
}

pub(super) fn tint(label: usize) -> String {
    // Okabe and Ito's colours come first, as people with colour blindness can tell them apart.
    const COLOURS: [u32; 10] =
        [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x6f4c9b, 0x8c6d4f, 0x7f8c8d];
    let [_, channels @ ..] = COLOURS[label % 10].to_be_bytes();
    let [red, green, blue] = channels.map(|channel| match label / 10 % 3 {
        0 => channel,
        1 => channel / 2 + 128,
        _ => channel / 2,
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// About how wide a character is, in halves of a column. The font is the viewer's, so this errs on the wide side.
pub(super) fn width(c: char) -> usize {
    match c {
        'W' | 'M' | '\u{2e80}'.. => 4,
        _ if c.is_uppercase() || matches!(c, 'm' | 'w') => 3,
        _ => 2,
    }
}

/// The text on one line of at most `columns`.
pub(super) fn shortened(text: &str, columns: usize) -> String {
    // XML has no way to write the last two, or most controls.
    let clean = text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    if text.chars().map(width).sum::<usize>() <= 2 * columns {
        return clean.collect();
    }
    // Long names tend to differ at their ends, so the middle goes.
    let fitting = |room: usize| {
        let mut used = 0;
        move |&c: &char| {
            used += width(c);
            used <= 2 * room
        }
    };
    let tail: Vec<char> = clean.clone().rev().take_while(fitting(columns / 3)).collect();
    clean.take_while(fitting(columns - columns / 3 - 1)).chain(['…']).chain(tail.into_iter().rev()).collect()
}
