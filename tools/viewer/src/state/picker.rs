//! Finds the segment under the pointer. In a paged volume that may mean reading pages, so another thread does it.

use std::{
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};

use glam::DVec2;
use mixgraph_graph::Graph;
use mixgraph_render::{Hit, RenderError, pick_in};
use mixgraph_scene::{Color, View};

/// A frame waits this long for an answer, which is enough once the ray's pages have been read.
const PATIENCE: Duration = Duration::from_millis(4);

#[derive(Clone)]
pub struct Question {
    pub colors: Arc<Vec<Color>>,
    pub view: View,
    pub size: [u32; 2],
    pub position: DVec2,
}

impl Question {
    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.colors, &other.colors)
            && (&self.view, self.size, self.position) == (&other.view, other.size, other.position)
    }

    fn answer(&self, graph: &Graph) -> Answer {
        pick_in(graph, &self.colors, &self.view, self.size, self.position)
    }
}

type Answer = mixgraph_render::Result<Option<Hit>>;

/// What lies under the pointer, as far as is known.
#[derive(Clone, Copy, Default)]
pub struct Pick {
    pub hit: Option<Hit>,
    /// The answer is still being sought. Until then, `hit` is the last one for the same position.
    pub is_pending: bool,
}

#[derive(Default)]
pub struct Picker {
    known: Option<(Question, Option<Hit>)>,
    under_way: Option<(Question, mpsc::Receiver<Answer>)>,
    /// Why a page could not be read, and whether the user has been told.
    problem: Option<(String, bool)>,
}

impl Picker {
    pub fn pick(&mut self, graph: &Graph, question: Question) -> Pick {
        if let Graph::Whole(_) = graph {
            return Pick { hit: question.answer(graph).ok().flatten(), is_pending: false };
        }
        self.listen(Duration::ZERO);
        let is_known = |picker: &Self| picker.known.as_ref().is_some_and(|(known, _)| known.is(&question));
        if !is_known(self) && self.under_way.is_none() {
            let ((sender, receiver), graph, asked) = (mpsc::channel(), graph.clone(), question.clone());
            thread::spawn(move || sender.send(asked.answer(&graph)).is_ok());
            self.under_way = Some((question.clone(), receiver));
            self.listen(PATIENCE);
        }
        let hit = self
            .known
            .as_ref()
            .filter(|(known, _)| known.position == question.position)
            .and_then(|known| known.1);
        Pick { hit, is_pending: !is_known(self) }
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
        if let Err(RenderError::Page(cause)) = &answer
            && self.problem.as_ref().is_none_or(|(told, _)| told != cause)
        {
            self.problem = Some((cause.clone(), false));
        }
        self.known = self.under_way.take().map(|(question, _)| (question, answer.ok().flatten()));
    }
}
