//! Declares constants and structs once, for Rust and GLSL.

use glam::{UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

/// A type that GLSL has too.
pub(crate) trait Glsl {
    /// A declaration of a variable of this type.
    fn declare(name: &str) -> String;
}

macro_rules! glsl_names {
    ($($rust:ty => $glsl:literal),*) => {$(
        impl Glsl for $rust {
            fn declare(name: &str) -> String {
                format!("{} {name}", $glsl)
            }
        }
    )*};
}

glsl_names!(u32 => "uint", f32 => "float", UVec2 => "uvec2", UVec3 => "uvec3", UVec4 => "uvec4", Vec2 => "vec2", Vec3 => "vec3", Vec4 => "vec4");

impl<T: Glsl, const N: usize> Glsl for [T; N] {
    fn declare(name: &str) -> String {
        T::declare(&format!("{name}[{N}]"))
    }
}

/// Defines the items in Rust, `glsl()` with the same for GLSL, and `FIELD_OFFSETS`. The fields of the struct
/// after `specialize` become specialization constants, numbered in order.
macro_rules! shared {
    (
        constants { $($(#[$const_doc:meta])* const $const:ident: $const_type:ty = $value:expr;)* }
        $($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*
        specialize $(#[$switches_doc:meta])* $switches:ident { $($(#[$switch_doc:meta])* $switch:ident: $kind:ident,)* }
    ) => {
        $($(#[$const_doc])* pub const $const: $const_type = $value;)*

        $(
            $(#[$doc])*
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
            pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }
        )*

        $(#[$switches_doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $switches { $($(#[$switch_doc])* pub $switch: $kind,)* }

        impl $switches {
            /// The values in the order of their constant ids.
            pub fn constants(&self) -> Vec<u32> {
                vec![$(self.$switch.into()),*]
            }
        }

        /// Each struct's name with its fields' byte offsets.
        pub const FIELD_OFFSETS: &[(&str, &[usize])] =
            &[$((stringify!($name), &[$(std::mem::offset_of!($name, $field)),*])),*];

        /// The text that shaders include as `shared.glsl`.
        pub fn glsl() -> String {
            use $crate::declare::Glsl;
            let mut lines = vec!["// Generated from src/shared.rs, which documents these.".to_owned()];
            $(lines.push(format!("const {} = {:?};", <$const_type>::declare(stringify!($const)), $const));)*
            $(
                lines.push(format!("\nstruct {} {{", stringify!($name)));
                $(lines.push(format!("    {};", <$type>::declare(stringify!($field))));)*
                lines.push("};".to_owned());
            )*
            lines.push(String::new());
            for (id, (name, kind)) in [$((stringify!($switch), stringify!($kind))),*].into_iter().enumerate() {
                let (kind, default) = if kind == "bool" { ("bool", "false") } else { ("uint", "0") };
                lines.push(format!("layout(constant_id = {id}) const {kind} {} = {default};", name.to_uppercase()));
            }
            lines.join("\n") + "\n"
        }
    };
}

pub(crate) use shared;
