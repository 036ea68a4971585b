//! Places a diagram's boxes in layers, after Sugiyama: edges get a lane in each layer that they cross, and sweeps
//! move everything towards its neighbours.

use alloc::{vec, vec::Vec};

use super::Diagram;

pub const BOX: [f32; 2] = [144.0, 60.0];
/// Between layers that follow each other along x or along y, and within a layer.
const GAP: [f32; 2] = [76.0, 44.0];
const SPACE: f32 = 12.0;
const LANE: f32 = 5.0;
/// A drawing that would be wider goes from left to right, if that is narrower: pages scroll downwards.
const PAGE: f32 = 1100.0;
const SWEEPS: usize = 12;

pub struct Layout {
    pub size: [f32; 2],
    /// The top left corner of each box.
    pub corners: Vec<[f32; 2]>,
    /// For each edge, the points where it leaves and enters layers, in turn.
    pub routes: Vec<Vec<[f32; 2]>>,
    /// The axis along which layers follow each other: 0 for x and 1 for y.
    pub axis: usize,
}

/// A box, or the lane of an edge in one layer.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    /// In the layers before and after.
    neighbours: [Vec<usize>; 2],
    breadth: f32,
    centre: f32,
}

impl Layout {
    pub fn new(diagram: &Diagram) -> Self {
        let boxes = diagram.nodes.len();
        let (mut slots, chains) = slots(diagram);
        let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(1)];
        slots.iter().enumerate().for_each(|(index, slot)| layers[slot.layer].push(index));

        let breadth = |index: usize, axis: usize| if index < boxes { BOX[1 - axis] + SPACE } else { LANE };
        let wide = layers.iter().map(|layer| layer.iter().map(|&index| breadth(index, 1)).sum()).fold(0.0, f32::max);
        let axis = usize::from(wide <= PAGE.max(layers.len() as f32 * (BOX[0] + GAP[0])));
        slots.iter_mut().enumerate().for_each(|(index, slot)| slot.breadth = breadth(index, axis));
        // Sorting would only shuffle a tree's branches out of their order.
        arrange(&mut slots, &mut layers, diagram.edges.len() >= boxes);

        let low = slots.iter().map(|slot| slot.centre - slot.breadth / 2.0).fold(f32::MAX, f32::min);
        let high = slots.iter().map(|slot| slot.centre + slot.breadth / 2.0).fold(f32::MIN, f32::max);
        let point = |along: f32, across: f32| if axis == 0 { [along, across] } else { [across, along] };
        let start = |slot: &Slot| slot.layer as f32 * (BOX[axis] + GAP[axis]);
        let ends =
            |&index: &usize| [0.0, BOX[axis]].map(|end| point(start(&slots[index]) + end, slots[index].centre - low));
        let route = |chain: &Vec<usize>| chain.iter().flat_map(ends).skip(1).take(2 * chain.len() - 2).collect();
        Self {
            size: point(layers.len() as f32 * (BOX[axis] + GAP[axis]) - GAP[axis], high - low),
            corners: slots[..boxes]
                .iter()
                .map(|slot| point(start(slot), slot.centre - low - BOX[1 - axis] / 2.0))
                .collect(),
            routes: chains.iter().map(route).collect(),
            axis,
        }
    }
}

/// The boxes and then the lanes, and for each edge the slots that it passes.
fn slots(diagram: &Diagram) -> (Vec<Slot>, Vec<Vec<usize>>) {
    let mut slots = vec![Slot::default(); diagram.nodes.len()];
    for edge in &diagram.edges {
        slots[edge.to].layer = slots[edge.to].layer.max(slots[edge.from].layer + 1);
    }
    let mut chains = Vec::new();
    for edge in &diagram.edges {
        let mut chain = vec![edge.from];
        for layer in slots[edge.from].layer + 1..slots[edge.to].layer {
            chain.push(slots.len());
            slots.push(Slot { layer, ..Slot::default() });
        }
        chain.push(edge.to);
        for pair in chain.windows(2) {
            slots[pair[0]].neighbours[1].push(pair[1]);
            slots[pair[1]].neighbours[0].push(pair[0]);
        }
        chains.push(chain);
    }
    (slots, chains)
}

/// Sweeps down and up in turn. Only a tree ends on the way up, which centres each parent over its children.
fn arrange(slots: &mut [Slot], layers: &mut [Vec<usize>], reorders: bool) {
    // A lattice drifts sideways unless it is pulled to the middle, and a list would become a staircase.
    let is_list = layers.iter().all(|layer| layer.len() <= 2);
    let pull = if is_list {
        0.0
    } else if reorders {
        0.7
    } else {
        1.0
    };
    for sweep in 0..SWEEPS + usize::from(reorders) {
        let side = sweep % 2;
        for step in 0..layers.len() {
            let layer = &mut layers[if side == 0 { step } else { layers.len() - 1 - step }];
            let wish = |index: usize| {
                let near = &slots[index].neighbours[side];
                let sum: f32 = near.iter().map(|&other| slots[other].centre).sum();
                pull * if near.is_empty() { slots[index].centre } else { sum / near.len() as f32 }
            };
            let mut wishes: Vec<_> = layer.iter().map(|&index| (index, wish(index))).collect();
            if reorders {
                wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
            }
            *layer = wishes.iter().map(|&(index, _)| index).collect();
            pack(slots, &wishes);
        }
    }
}

/// Puts slots in this order as near to their wishes as they can be without overlapping, by pooling those that
/// collide.
fn pack(slots: &mut [Slot], wishes: &[(usize, f32)]) {
    // Each pool's number of slots, and the sum of the shifts that they wish for.
    let (mut pools, mut end) = (Vec::<(usize, f32)>::new(), 0.0);
    for &(index, wish) in wishes {
        slots[index].centre = end + slots[index].breadth / 2.0;
        end += slots[index].breadth;
        let mut pool = (1, wish - slots[index].centre);
        while let Some((size, sum)) = pools.pop_if(|last| last.1 / last.0 as f32 >= pool.1 / pool.0 as f32) {
            pool = (pool.0 + size, pool.1 + sum);
        }
        pools.push(pool);
    }
    let shifts = pools.into_iter().flat_map(|(size, sum)| core::iter::repeat_n(sum / size as f32, size));
    wishes.iter().zip(shifts).for_each(|(&(index, _), shift)| slots[index].centre += shift);
}
