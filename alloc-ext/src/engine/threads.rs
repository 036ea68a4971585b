//! Refines the nodes of each batch on several threads, while the calling thread is also the reducer.

use alloc::vec::Vec;
use core::time::Duration;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};
use std::thread;

use fortalice_core::internals::{Child, Id, Node, Worker, parallel};
use fortalice_core::{Learner, Progress};

use super::learn::STEP;
use super::lower::allocate;
use crate::Error;

/// Threads start only once a search has run this long, so that they never slow a short one.
pub const WORTH_THREADS: Duration = Duration::from_millis(8);
const MOST_THREADS: usize = 32;

/// One task's refinements, with copies of their conjuncts: the worker's arena may be cleared by its next task.
#[derive(Default)]
struct Output {
    nodes: Vec<Node>,
    children: Vec<Child>,
    tested: u32,
}

impl Output {
    fn copy(&mut self, source: &[Node], concept: Id) -> Id {
        let mut node = source[concept.index()];
        if node.op.has_first() {
            node.a = self.copy(source, node.first()).0;
        }
        if node.op.has_second() {
            node.b = self.copy(source, node.second()).0;
        }
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }
}

struct Shared<'r, 'a, 'k> {
    /// Written by the reducer between batches, and read by all workers during one.
    learner: RwLock<&'r mut Learner<'a, 'k>>,
    outputs: Vec<Mutex<Output>>,
    /// How many tasks of the batch nobody has claimed, and how many are not finished.
    unclaimed: AtomicUsize,
    unfinished: AtomicUsize,
    over: AtomicBool,
}

impl Shared<'_, '_, '_> {
    /// Claims and refines one task, and says whether there was one.
    fn work(&self, worker: &mut Worker<'_>) -> bool {
        let Ok(left) = self.unclaimed.fetch_update(Ordering::AcqRel, Ordering::Acquire, |left| left.checked_sub(1))
        else {
            return false;
        };
        let learner = self.learner.read().unwrap_or_else(PoisonError::into_inner);
        if let Some((batch, _)) = parallel::batch(&learner) {
            let task = batch.tasks.len() - left;
            let mut output = self.outputs[task].lock().unwrap_or_else(PoisonError::into_inner);
            output.tested = worker.expand(&batch, task);
            output.nodes.clear();
            output.children.clear();
            for child in worker.children.iter() {
                let conjunct = output.copy(worker.evaluator.arena.nodes(), child.conjunct);
                output.children.push(Child { conjunct, ..*child });
            }
        }
        drop(learner);
        self.unfinished.fetch_sub(1, Ordering::Release);
        true
    }

    fn reduce(&self, worker: &mut Worker<'_>, watch: &mut dyn FnMut(&Progress) -> bool) -> Result<Progress, Error> {
        let (mut waiting, mut watched_at) = (0..0, 0);
        loop {
            let mut learner = self.learner.write().unwrap_or_else(PoisonError::into_inner);
            for output in &self.outputs[waiting] {
                let output = output.lock().unwrap_or_else(PoisonError::into_inner);
                parallel::merge(&mut learner, &output.nodes, &output.children, output.tested);
            }
            let progress = parallel::prepare(&mut learner, STEP)?;
            if progress.finished.is_some() {
                return Ok(progress);
            }
            waiting = parallel::batch(&learner).map_or(0..0, |(batch, merged)| merged..batch.tasks.len());
            if waiting.is_empty() || progress.concepts_tested > watched_at + u64::from(STEP) {
                watched_at = progress.concepts_tested;
                if !watch(&progress) {
                    learner.stop();
                }
            }
            drop(learner);
            self.unfinished.store(waiting.len(), Ordering::Relaxed);
            self.unclaimed.store(waiting.len(), Ordering::Release);
            while self.work(worker) {}
            wait_until(|| self.unfinished.load(Ordering::Acquire) == 0);
        }
    }
}

/// Batches last microseconds, less than it takes to wake a sleeping thread, so waiting spins. It gives way now
/// and then, in case there are more threads than cores.
fn wait_until(mut ready: impl FnMut() -> bool) {
    for turn in 1u32.. {
        if ready() {
            return;
        }
        if turn % 256 == 0 { thread::yield_now() } else { core::hint::spin_loop() }
    }
}

/// Ends the workers however the reducer leaves, even by a panic in the caller's `watch`.
struct EndOnDrop<'r>(&'r AtomicBool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Runs the learner to its end.
pub fn run(
    learner: &mut Learner<'_, '_>,
    threads: usize,
    watch: &mut dyn FnMut(&Progress) -> bool,
) -> Result<Progress, Error> {
    let mut buffers = (0..threads.min(MOST_THREADS))
        .map(|_| allocate(parallel::worker_bytes(learner)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut workers =
        buffers.iter_mut().map(|buffer| parallel::worker(learner, buffer)).collect::<Result<Vec<_>, _>>()?;
    let shared = Shared {
        learner: RwLock::new(learner),
        outputs: (0..parallel::LARGEST_BATCH).map(|_| Mutex::default()).collect(),
        unclaimed: AtomicUsize::new(0),
        unfinished: AtomicUsize::new(0),
        over: AtomicBool::new(false),
    };
    let (own, others) = workers.split_at_mut(1);
    thread::scope(|scope| {
        let (shared, _end) = (&shared, EndOnDrop(&shared.over));
        for worker in others {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while !shared.over.load(Ordering::Relaxed) {
                    wait_until(|| shared.work(worker) || shared.over.load(Ordering::Relaxed));
                }
            });
        }
        shared.reduce(&mut own[0], watch)
    })
}
