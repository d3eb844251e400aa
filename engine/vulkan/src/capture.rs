//! RenderDoc captures, through its in-application API.

use std::{ffi::c_void, path::PathBuf, ptr::null_mut};

use ash::vk::Handle;
use libloading::Library;
use renderdoc_sys::{RENDERDOC_API_1_6_0 as Api, eRENDERDOC_API_Version_1_6_0, pRENDERDOC_GetAPI};

use crate::Device;

/// Why no capture was taken.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CaptureError {
    /// The program was not started by RenderDoc.
    #[error(
        "a capture needs the program to run under RenderDoc: launch it from RenderDoc's window, or put \
         `renderdoccmd capture --wait-for-exit --capture-file NAME` before the command"
    )]
    NotAttached,
    /// RenderDoc lacks version 1.6 of its API.
    #[error("this RenderDoc is too old to capture with; version 1.24 is known to work")]
    TooOld,
    /// RenderDoc takes one capture at a time.
    #[error("another capture is under way")]
    Busy,
    /// RenderDoc is loaded, but does not see the device.
    #[error(
        "RenderDoc does not see the Vulkan device; `renderdoccmd vulkanlayer --explain` checks its layer"
    )]
    NoLayer,
    /// RenderDoc gave up.
    #[error("RenderDoc could not save the capture; check that its folder can be written")]
    NotSaved,
}

/// A RenderDoc capture under way. It holds all commands that are recorded and submitted before
/// [`finish`](Self::finish). Dropping it unfinished discards it.
pub struct Capture {
    api: &'static Api,
    device: Device,
}

/// Calls a function of the API. RenderDoc fills in all those of the version that was asked for.
macro_rules! call {
    ($api:expr, $function:ident $(, $argument:expr)*) => {
        $api.$function.expect("RenderDoc's API is complete")($($argument),*)
    };
}

impl Capture {
    /// Succeeds if the program runs under RenderDoc.
    pub fn check() -> Result<(), CaptureError> {
        api().map(drop)
    }

    /// Starts to capture the work of `device`.
    pub fn begin(device: &Device) -> Result<Self, CaptureError> {
        let api = api()?;
        // SAFETY: the key is that of a live instance, and a null window stands for any or none.
        unsafe {
            if call!(api, IsFrameCapturing) != 0 {
                return Err(CaptureError::Busy);
            }
            call!(api, StartFrameCapture, key(device), null_mut());
            if call!(api, IsFrameCapturing) == 0 {
                return Err(CaptureError::NoLayer);
            }
        }
        Ok(Self { api, device: device.clone() })
    }

    /// Saves the capture where RenderDoc was told to, and returns its file.
    pub fn finish(self) -> Result<PathBuf, CaptureError> {
        let (api, mut length) = (self.api, 0);
        // SAFETY: as in `begin`. `GetCapture` skips null outputs, and writes as many bytes as it has announced.
        let mut name = unsafe {
            let index = call!(api, GetNumCaptures);
            if call!(api, EndFrameCapture, key(&self.device), null_mut()) == 0
                || call!(api, GetCapture, index, null_mut(), &mut length, null_mut()) == 0
            {
                return Err(CaptureError::NotSaved);
            }
            let mut name = vec![0u8; length as usize + 1];
            call!(api, GetCapture, index, name.as_mut_ptr().cast(), &mut length, null_mut());
            name
        };
        name.retain(|&byte| byte != 0);
        let path = PathBuf::from(&*String::from_utf8_lossy(&name));
        path.is_file().then_some(path).ok_or(CaptureError::NotSaved)
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        // SAFETY: as in `begin`.
        unsafe {
            if call!(self.api, IsFrameCapturing) != 0 {
                call!(self.api, DiscardFrameCapture, key(&self.device), null_mut());
            }
        }
    }
}

/// RenderDoc knows a Vulkan program by its instance's dispatch table.
fn key(device: &Device) -> *mut c_void {
    // SAFETY: the loader begins every live dispatchable object with a pointer to that table.
    unsafe { *(device.0.instance.raw.handle().as_raw() as *const *mut c_void) }
}

fn api() -> Result<&'static Api, CaptureError> {
    let library = injected_library().ok_or(CaptureError::NotAttached)?;
    let mut api = null_mut();
    // SAFETY: the symbol has this type in RenderDoc's header. The table that it hands out is never freed, and the
    // library is never unloaded, since our handle is leaked.
    unsafe {
        let get = library.get::<pRENDERDOC_GetAPI>(b"RENDERDOC_GetAPI\0").ok().and_then(|symbol| *symbol);
        std::mem::forget(library);
        get.ok_or(CaptureError::NotAttached)?(eRENDERDOC_API_Version_1_6_0, &mut api);
        api.cast::<Api>().as_ref().ok_or(CaptureError::TooOld)
    }
}

/// RenderDoc's library, if it is in the process already. Loading it now would be too late for it to see Vulkan.
fn injected_library() -> Option<Library> {
    #[cfg(target_os = "linux")]
    let library = {
        use libloading::os::unix::{Library, RTLD_NOW};
        const RTLD_NOLOAD: i32 = 4;
        // SAFETY: with this flag nothing is loaded, so no initialiser runs.
        unsafe { Library::open(Some("librenderdoc.so"), RTLD_NOW | RTLD_NOLOAD) }.ok()
    };
    #[cfg(windows)]
    let library = libloading::os::windows::Library::open_already_loaded("renderdoc.dll").ok();
    #[cfg(not(any(target_os = "linux", windows)))]
    let library = None::<Library>;
    library.map(Library::from)
}
