//! What the code generator knows of the processor.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

/// Functions start at a multiple of this.
pub const ALIGNMENT: usize = 16;

/// Loops and recursions start on a line of the cache, or their speed would depend on the code before them.
pub const LOOP_ALIGNMENT: usize = 64;

/// Fills the gaps between functions with an instruction that traps.
pub const PADDING: u8 = 0xCC;

/// This machine's kind of processor without its optional instructions, so that an executable runs on any of the kind.
pub fn host() -> Result<OwnedTargetIsa, String> {
    if !cfg!(target_arch = "x86_64") {
        return Err("native code is made for x86-64 only; use --engine graph".into());
    }
    let mut flags = settings::builder();
    let chosen = [
        // Frames are moved, so no value may stay in a register over a call; the optimiser would keep some there.
        ("opt_level", "none"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ];
    for (name, value) in chosen {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    cranelift_native::builder_with_options(false)?
        .finish(settings::Flags::new(flags))
        .map_err(|error| error.to_string())
}

/// Makes the instruction whose operand is at `place` refer to `target`; both count from the start of the code.
pub fn relocate(code: &mut [u8], kind: Reloc, place: usize, target: i64) -> Result<(), String> {
    assert!(matches!(kind, Reloc::X86CallPCRel4 | Reloc::X86PCRel4), "all references are relative, not {kind}");
    let distance = i32::try_from(target - place as i64).map_err(|_| "the program is larger than 2 GB")?;
    code[place..place + 4].copy_from_slice(&distance.to_le_bytes());
    Ok(())
}
