//! Other programs' tables that are more than a header with rows. Each module turns one into just that.

pub(super) mod cellprofiler;
pub(super) mod dream3d;
pub(super) mod freesurfer;
pub(super) mod fsl_atlas;
pub(super) mod fsleyes;
pub(super) mod nnunet;
