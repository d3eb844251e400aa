//! From TOML to a camera, its orientation and its animation.

use glam::DVec3;

use super::{
    AXES, FRAMES,
    field::{Field, Parsed, set},
};
use crate::{Animation, CameraSettings, Keyframe, Lens, Orientation, direction_named};

pub(super) fn camera(table: Field) -> Parsed<CameraSettings> {
    let [place @ .., frame] = table.fields(["eye", "target", "up", "fov", "ortho", "frame"])?;
    Ok(CameraSettings { frame: frame.map(|frame| frame.choice(&FRAMES)).transpose()?, ..placed(place)? })
}

fn placed([eye, target, up, fov, ortho]: [Option<Field>; 5]) -> Parsed<CameraSettings> {
    let [eye, target] = [eye, target].map(|vector| vector.map(Field::vector).transpose());
    let lens = match (fov, ortho) {
        (Some(_), Some(ortho)) => return Err(ortho.fault("a camera has either `fov` or `ortho`")),
        (Some(fov), None) => Lens::Perspective(fov.number()?),
        (None, Some(ortho)) if ortho.as_str() == Some("auto") => Lens::Orthographic(None),
        (None, Some(ortho)) => {
            Lens::Orthographic(Some(ortho.number().map_err(|_| ortho.expected("a height or \"auto\""))?))
        }
        (None, None) => Lens::Auto,
    };
    Ok(CameraSettings { eye: eye?, target: target?, up: up.map(direction).transpose()?, lens, frame: None })
}

fn direction(field: Field) -> Parsed<DVec3> {
    let direction = field.as_str().map_or_else(|| field.vector().ok(), direction_named);
    direction.ok_or_else(|| field.expected("three numbers, [x, y, z], or an axis such as \"-y\""))
}

pub(super) fn orientation(table: Field) -> Parsed<Orientation> {
    let [up, front, patient, roll, flip] = table.fields(["up", "front", "patient", "roll", "flip"])?;
    let mut orientation = Orientation { up: up.map(direction).transpose()?, ..Orientation::default() };
    orientation.front = front.map(direction).transpose()?;
    orientation.patient = patient.map(Field::boolean).transpose()?;
    set(&mut orientation.roll, roll, Field::number)?;
    set(&mut orientation.flip, flip, |flip| {
        let axes = flip.each(|axis| axis.choice(&AXES))?;
        Ok(AXES.map(|(_, axis)| axes.contains(&axis)))
    })?;
    Ok(orientation)
}

pub(super) fn animation(table: Field) -> Parsed<Animation> {
    let [fps, turntable, keyframes] = table.fields(["fps", "turntable", "keyframe"])?;
    let mut animation =
        Animation { turntable: turntable.map(Field::number).transpose()?, ..Animation::default() };
    set(&mut animation.fps, fps, Field::number)?;
    set(&mut animation.keyframes, keyframes, |keyframes| {
        keyframes.each(|keyframe| {
            let [time, place @ ..] = keyframe.fields(["time", "eye", "target", "up", "fov", "ortho"])?;
            Ok(Keyframe::new(keyframe.needs(time, "time")?.number()?, placed(place)?))
        })
    })?;
    Ok(animation)
}
