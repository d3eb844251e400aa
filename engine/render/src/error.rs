//! Why a picture could not be drawn.

use mixgraph_graph::GraphError;
use mixgraph_image::ImageError;
use mixgraph_volume::Cancelled;
use mixgraph_vulkan::VulkanError;

/// The result of drawing.
pub type Result<T> = std::result::Result<T, RenderError>;

/// Why a picture could not be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The device failed.
    #[error(transparent)]
    Vulkan(#[from] VulkanError),
    /// The graph does not fit the device; the text gives both sizes.
    #[error("the volume is too large for this device: {0}")]
    TooLarge(String),
    /// A size, view or colour makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A page that the picture needs could not be read; the text names it.
    #[error("{0}")]
    Page(String),
    /// A part of the image that the picture needs could not be read; the text names it.
    #[error("{0}")]
    Image(String),
    /// The caller asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<GraphError> for RenderError {
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::Cancelled(cancelled) => cancelled.into(),
            other => Self::Page(other.to_string()),
        }
    }
}

impl From<ImageError> for RenderError {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Cancelled(cancelled) => cancelled.into(),
            other => Self::Image(other.to_string()),
        }
    }
}

/// Refuses with `cause` unless `condition` holds.
pub(crate) fn require(condition: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(RenderError::Invalid(cause())) }
}

pub(crate) fn no_colors() -> RenderError {
    RenderError::Invalid("no colours have been set".into())
}
