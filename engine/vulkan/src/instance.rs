//! The Vulkan instance and its validation messages.

use std::{
    ffi::{CStr, c_void},
    sync::{Arc, Mutex, PoisonError},
};

use ash::{ext, khr, vk};

use crate::{Result, VulkanError, system};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// The warnings and errors of the validation layer. It outlives its device, so it also shows leaks.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    /// The messages so far. Each was also written to standard error.
    pub fn messages(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

pub(crate) struct Instance {
    pub(crate) raw: ash::Instance,
    pub(crate) entry: ash::Entry,
    pub(crate) has_debug_utils: bool,
    pub(crate) log: ValidationLog,
    messenger: vk::DebugUtilsMessengerEXT,
}

impl Instance {
    pub(crate) fn new(validation: bool, wanted_extensions: &[&CStr]) -> Result<Self> {
        let entry = system::load_vulkan().map_err(|error| VulkanError::NoLoader(error.to_string()))?;
        // SAFETY: these queries take no handles.
        let (layers, offered) = unsafe {
            (
                entry.enumerate_instance_layer_properties()?,
                entry.enumerate_instance_extension_properties(None)?,
            )
        };
        if validation && !layers.iter().any(|layer| layer.layer_name_as_c_str() == Ok(VALIDATION_LAYER)) {
            return Err(VulkanError::NoValidationLayer);
        }
        let offers = |name| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        // The loader offers a window system's extensions only if a driver has them.
        if let Some(absent) = wanted_extensions.iter().find(|&&name| !offers(name)) {
            return Err(VulkanError::NoUsableDevice(format!(
                "  no driver offers {}",
                absent.to_string_lossy()
            )));
        }
        let has_debug_utils = validation || offers(ext::debug_utils::NAME);

        let mut extensions: Vec<_> = wanted_extensions.iter().map(|name| name.as_ptr()).collect();
        extensions.extend(has_debug_utils.then_some(ext::debug_utils::NAME.as_ptr()));
        extensions.extend(validation.then_some(ext::validation_features::NAME.as_ptr()));
        let mut flags = vk::InstanceCreateFlags::empty();
        if offers(khr::portability_enumeration::NAME) {
            extensions.push(khr::portability_enumeration::NAME.as_ptr());
            flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        let application = vk::ApplicationInfo::default()
            .application_name(c"mixgraph")
            .engine_name(c"mixgraph")
            .api_version(vk::API_VERSION_1_2);
        let mut info = vk::InstanceCreateInfo::default()
            .flags(flags)
            .application_info(&application)
            .enabled_extension_names(&extensions);
        let layers = [VALIDATION_LAYER.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        if validation {
            info = info.enabled_layer_names(&layers).push_next(&mut features);
        }
        // SAFETY: every pointer in `info` refers to a local or a static that outlives the call.
        let raw = unsafe { entry.create_instance(&info, None)? };
        let log = ValidationLog::default();
        let mut instance = Self { raw, entry, has_debug_utils, log, messenger: Default::default() };
        if validation {
            instance.listen()?;
        }
        Ok(instance)
    }

    fn listen(&mut self) -> Result<()> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(record_message))
            .user_data(Arc::as_ptr(&self.log.0).cast_mut().cast());
        let debug_utils = ext::debug_utils::Instance::new(&self.entry, &self.raw);
        // SAFETY: the extension is enabled, and `self.log` keeps the user data alive until `drop` has destroyed
        // the messenger.
        self.messenger = unsafe { debug_utils.create_debug_utils_messenger(&info, None)? };
        Ok(())
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: whatever was made from the instance owns it, and so is gone already.
        unsafe {
            if self.messenger != vk::DebugUtilsMessengerEXT::null() {
                ext::debug_utils::Instance::new(&self.entry, &self.raw)
                    .destroy_debug_utils_messenger(self.messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

unsafe extern "system" fn record_message(
    _severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _kind: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid callback data, and `log` is the pointer that `listen` registered.
    let (message, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    let message = message.unwrap_or_default().to_string_lossy().into_owned();
    eprintln!("Vulkan validation: {message}");
    log.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    vk::FALSE
}
