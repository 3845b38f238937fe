//! The return addresses that are not in compiled code. A frame's address tells what kind of frame it is.

macro_rules! landings {
    ($($(#[$about:meta])* $visibility:vis $name:ident = $symbol:ident;)*) => {
        unsafe extern "C" {
            $(fn $symbol();)*
        }
        $(
            $(#[$about])*
            #[inline(always)]
            $visibility fn $name() -> u64 {
                $symbol as *const () as u64
            }
        )*
    };
}

landings! {
    pub runtime_frame = curry_runtime_frame;
    /// In the place of a frame's true address.
    pub watermark = curry_watermark;
    /// Of the update frame of `Service::EvaluateOnce`. It is saved as any other, or not at all.
    pub update_once = curry_update_once;
    update = curry_update;
    update_plainly = curry_update_plainly;
    update_in_rust = curry_update_in_rust;
    underflow = curry_underflow;
    underflow_in_rust = curry_underflow_in_rust;
    /// No landing: it leaves the machine, from wherever that is.
    pub(super) leave = curry_leave;
    stubs_start = curry_stubs_start;
    stubs_end = curry_stubs_end;
}

/// Which of the stubs a run uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FastPaths {
    /// Every operation is done by its definition in Rust.
    None,
    /// For a program without choices, variables, threads and nested searches, which keeps no levels.
    Plain,
    Logical,
}

impl FastPaths {
    /// The address of an update frame.
    pub fn update(self) -> u64 {
        match self {
            FastPaths::None => update_in_rust(),
            FastPaths::Plain => update_plainly(),
            FastPaths::Logical => update(),
        }
    }

    /// What the bottom frame returns to. The frames that follow it are saved in the heap.
    pub fn underflow(self) -> u64 {
        if self == FastPaths::None { underflow_in_rust() } else { underflow() }
    }
}

/// Of a frame's true address.
#[inline(always)]
pub fn is_update(address: u64) -> bool {
    (stubs_start()..stubs_end()).contains(&address) && address != runtime_frame()
}
