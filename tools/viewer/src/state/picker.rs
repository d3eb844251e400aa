//! Finds what lies under the pointer. That may mean reading pages or a part of the image, so another thread does it.

use std::{
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};

use glam::{DVec2, DVec3};
use mixgraph_graph::{Graph, Groups};
use mixgraph_image::{Image, Value};
use mixgraph_render::{Hit, RenderError, pick_group};
use mixgraph_scene::{Color, View};

/// A frame waits this long for an answer, which is enough once what it needs has been read.
const PATIENCE: Duration = Duration::from_millis(4);

pub trait Question: Clone + Send + 'static {
    type Answer: Copy + Send;

    /// Whether both have the same answer.
    fn is(&self, other: &Self) -> bool;

    /// Whether the answer to `other` may stand in for this one's meanwhile.
    fn is_near(&self, _other: &Self) -> bool {
        false
    }

    /// Whether answering reads nothing.
    fn is_quick(&self) -> bool {
        false
    }

    /// An error is for the user.
    fn answer(&self) -> Result<Option<Self::Answer>, String>;
}

#[derive(Clone)]
pub struct SegmentUnder {
    pub graph: Graph,
    pub groups: Arc<Groups>,
    pub colors: Arc<Vec<Color>>,
    pub view: View,
    pub size: [u32; 2],
    pub position: DVec2,
}

impl Question for SegmentUnder {
    type Answer = Hit;

    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.colors, &other.colors)
            && (&self.view, self.size, self.position) == (&other.view, other.size, other.position)
    }

    fn is_near(&self, other: &Self) -> bool {
        self.position == other.position
    }

    fn is_quick(&self) -> bool {
        matches!(self.graph, Graph::Whole(_))
    }

    fn answer(&self) -> Result<Option<Hit>, String> {
        match pick_group(&self.graph, &self.groups, &self.colors, &self.view, self.size, self.position) {
            Err(RenderError::Page(cause)) => Err(cause),
            answer => Ok(answer.ok().flatten()),
        }
    }
}

/// An image's value at a point in the labels' voxel space.
#[derive(Clone, PartialEq)]
pub struct ValueAt(pub Image, pub DVec3);

impl Question for ValueAt {
    type Answer = Value;

    fn is(&self, other: &Self) -> bool {
        self == other
    }

    fn answer(&self) -> Result<Option<Value>, String> {
        self.0.value_at(self.1).map_err(|error| error.to_string())
    }
}

/// A picture's size and a position in it, from any one unit to whole pixels.
pub fn in_pixels(size: DVec2, position: DVec2) -> ([u32; 2], DVec2) {
    let pixels = size.round().max(DVec2::ONE);
    (pixels.as_uvec2().into(), position * pixels / size)
}

/// The segment under the pointer, as far as is known.
#[derive(Clone, Copy, Default)]
pub struct Pick {
    pub hit: Option<Hit>,
    /// The answer is still being sought. Until then, `hit` is the last one for the same position.
    pub is_pending: bool,
}

type Reply<Q> = mpsc::Receiver<Result<Option<<Q as Question>::Answer>, String>>;

pub struct Picker<Q: Question> {
    known: Option<(Q, Option<Q::Answer>)>,
    under_way: Option<(Q, Reply<Q>)>,
    /// Why something could not be read, and whether the user has been told.
    problem: Option<(String, bool)>,
}

impl<Q: Question> Default for Picker<Q> {
    fn default() -> Self {
        Self { known: None, under_way: None, problem: None }
    }
}

impl<Q: Question> Picker<Q> {
    /// Returns the best answer that there is, and whether the true one is still being sought.
    pub fn ask(&mut self, question: Q) -> (Option<Q::Answer>, bool) {
        if question.is_quick() {
            return (question.answer().ok().flatten(), false);
        }
        self.listen(Duration::ZERO);
        let is_known = |picker: &Self| picker.known.as_ref().is_some_and(|(known, _)| known.is(&question));
        if !is_known(self) && self.under_way.is_none() {
            let ((sender, receiver), asked) = (mpsc::channel(), question.clone());
            thread::spawn(move || sender.send(asked.answer()).is_ok());
            self.under_way = Some((question.clone(), receiver));
            self.listen(PATIENCE);
        }
        let best = self.known.as_ref().filter(|(known, _)| is_known(self) || question.is_near(known));
        (best.and_then(|known| known.1), !is_known(self))
    }

    /// Takes in an answer, and returns a problem that is new.
    pub fn update(&mut self) -> Option<String> {
        self.listen(Duration::ZERO);
        let (cause, is_told) = self.problem.as_mut()?;
        (!std::mem::replace(is_told, true)).then(|| cause.clone())
    }

    pub fn is_busy(&self) -> bool {
        self.under_way.is_some()
    }

    fn listen(&mut self, patience: Duration) {
        let answer = match self.under_way.as_ref().map(|(_, receiver)| receiver.recv_timeout(patience)) {
            None | Some(Err(mpsc::RecvTimeoutError::Timeout)) => return,
            Some(answer) => answer.unwrap_or(Ok(None)),
        };
        if let Err(cause) = &answer
            && self.problem.as_ref().is_none_or(|(told, _)| told != cause)
        {
            self.problem = Some((cause.clone(), false));
        }
        self.known = self.under_way.take().map(|(question, _)| (question, answer.ok().flatten()));
    }
}
