//! Mapping generated code and calling it.
#![expect(unsafe_code, reason = "no safe interface can call machine code")]

use std::sync::Mutex;

use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Linkage, Module};

use super::Context;
use super::module::{failure, new_module};
use crate::compiler::lanes::Status;
use crate::program::diagnostic::Error;

/// Every back end uses System V's convention on x86-64, where Windows' would preserve vectors.
#[cfg(target_arch = "x86_64")]
type Entry = unsafe extern "sysv64" fn(&mut Context) -> u32;
#[cfg(not(target_arch = "x86_64"))]
type Entry = unsafe extern "C" fn(&mut Context) -> u32;

/// Machine code in memory that was writable while it was filled, and is now only executable.
pub(crate) struct Executable {
    entry: Entry,
    /// Kept only to be freed. The lock makes it shareable.
    module: Mutex<Option<JITModule>>,
    /// The size of the workspace that it needs.
    pub workspace_words: usize,
    /// The most stack that one of its functions takes, in bytes.
    pub frame_bytes: usize,
    /// The length of the code, if the emulator is to run it.
    #[cfg(debug_assertions)]
    emulated: Option<usize>,
}

impl Executable {
    /// `entry` must take a [`Context`] and return a [`Status`].
    pub(super) fn new(
        mut module: JITModule,
        entry: FuncId,
        workspace_words: usize,
        frame_bytes: usize,
    ) -> Result<Self, Error> {
        module.finalize_definitions().map_err(failure)?;
        // SAFETY: both back ends give their entry point this signature and convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(entry)) };
        Ok(Self {
            entry,
            module: Mutex::new(Some(module)),
            workspace_words,
            frame_bytes,
            #[cfg(debug_assertions)]
            emulated: None,
        })
    }

    pub(super) fn from_bytes(name: &str, bytes: &[u8], workspace_words: usize) -> Result<Self, Error> {
        let mut module = new_module()?;
        let entry =
            module.declare_function(name, Linkage::Local, &module.make_signature()).map_err(failure)?;
        module.define_function_bytes(entry, 64, bytes, &[]).map_err(failure)?;
        Self::new(module, entry, workspace_words, 0)
    }

    #[cfg(debug_assertions)]
    pub(super) fn emulated(mut self, bytes: usize) -> Self {
        self.emulated = Some(bytes);
        self
    }

    /// The context's slots and tables must be those of the code that this was compiled from, and its
    /// textures those whose lengths are in the slots. Only `compiler` builds contexts, and it sees to that.
    #[inline]
    pub fn call(&self, context: &mut Context) -> Status {
        assert!(context.workspace_words() >= self.workspace_words);
        #[cfg(debug_assertions)]
        if let Some(bytes) = self.emulated {
            let argument = std::ptr::from_mut(context).expose_provenance();
            // SAFETY: as below, and that many bytes are mapped.
            return Status::decode(unsafe {
                crate::emulator::call(std::slice::from_raw_parts(self.entry as *const u8, bytes), argument)
            });
        }
        // SAFETY: the code is mapped for as long as `self` lives, and its back end was checked against
        // this CPU. It uses constant offsets within the areas, and indices that the IR clamps to them.
        Status::decode(unsafe { (self.entry)(context) })
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: the only pointer into the code is `entry`, which no one can be running or use again.
            unsafe { module.free_memory() };
        }
    }
}
