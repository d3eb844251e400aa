//! Hands the mouse and keys to ImGui in portions in which their order survives.
//!
//! ImGui merges the events of a frame, so Ctrl+S would lose its Ctrl if that were released before the frame ran. The
//! widgets therefore run once for each portion, and only the last run is shown.

use std::collections::VecDeque;

use imgui::Io;
use imgui_winit_support::WinitPlatform;
use winit::{
    event::{Event, MouseScrollDelta, WindowEvent},
    window::Window,
};

const POINTS_PER_NOTCH: f32 = 40.0;
const NOTCHES_PER_PINCH: f32 = 6.0;

#[derive(Default)]
pub struct Input(VecDeque<WindowEvent>);

impl Input {
    pub fn push(&mut self, event: WindowEvent) {
        // Keys that were down when the focus came were meant for another window.
        if !matches!(&event, WindowEvent::KeyboardInput { is_synthetic: true, event, .. } if event.state.is_pressed())
        {
            self.0.push_back(event);
        }
    }

    pub fn is_waiting(&self) -> bool {
        !self.0.is_empty()
    }

    /// Passes on one portion: up to the first key or button, or the end of a run of the wheel. Returns
    /// whether more are waiting.
    pub fn feed(&mut self, io: &mut Io, platform: &mut WinitPlatform, window: &Window) -> bool {
        let mut has_scrolled = false;
        let is_wheel = |event: &WindowEvent| matches!(event, WindowEvent::MouseWheel { .. });
        while let Some(mut event) = self.0.pop_front_if(|event| !has_scrolled || is_wheel(event)) {
            has_scrolled = is_wheel(&event);
            match &mut event {
                WindowEvent::CursorLeft { .. } if !io.mouse_down.contains(&true) => {
                    io.add_mouse_pos_event([-f32::MAX; 2])
                }
                // The platform layer would make a whole notch of every step of a touchpad.
                WindowEvent::MouseWheel { delta, .. } => {
                    if let MouseScrollDelta::PixelDelta(pixels) = *delta {
                        let points = pixels.to_logical::<f32>(window.scale_factor());
                        *delta = MouseScrollDelta::LineDelta(
                            points.x / POINTS_PER_NOTCH,
                            points.y / POINTS_PER_NOTCH,
                        );
                    }
                }
                WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                    io.add_mouse_wheel_event([0.0, NOTCHES_PER_PINCH * *delta as f32]);
                }
                _ => {}
            }
            let is_last = matches!(event, WindowEvent::KeyboardInput { .. } | WindowEvent::MouseInput { .. });
            platform.handle_event(io, window, &Event::<()>::WindowEvent { window_id: window.id(), event });
            if is_last {
                break;
            }
        }
        self.is_waiting()
    }
}
