//! What generated code is given.

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::offset_of;
use std::sync::atomic::AtomicBool;

use crate::compiler::lanes::Area;
use crate::program::CHANNELS;

/// Serves a [`Host`](crate::compiler::lanes::Instruction::Host) instruction: takes its site and its words of
/// the workspace, and returns whether to go on.
type HostCall<'a> = dyn FnMut(usize, &[Cell<u32>]) -> bool + 'a;

/// The one argument of generated code.
#[repr(C)]
pub(crate) struct Context<'a> {
    workspace: *const Cell<u32>,
    slots: *const u32,
    tables: *const u32,
    textures: [*const u32; CHANNELS],
    steps: u64,
    /// Looked at with each step. Once it is set, the code stops as if out of steps.
    cancel: &'a AtomicBool,
    call_host: extern "C" fn(&mut Context, u32, u32) -> u32,
    host: Option<&'a mut HostCall<'a>>,
    words: &'a [Cell<u32>],
    borrowed: PhantomData<&'a [u32]>,
}

extern "C" fn call_host(context: &mut Context, site: u32, offset: u32) -> u32 {
    let words = &context.words[offset as usize..];
    context.host.as_mut().is_some_and(|host| host(site as usize, words)).into()
}

impl<'a> Context<'a> {
    pub(super) const SLOTS: i32 = offset_of!(Self, slots) as i32;
    pub(super) const STEPS: i32 = offset_of!(Self, steps) as i32;
    pub(super) const CANCEL: i32 = offset_of!(Self, cancel) as i32;
    pub(super) const CALL_HOST: i32 = offset_of!(Self, call_host) as i32;

    #[inline]
    pub fn new(
        workspace: &'a mut [u32],
        slots: &'a [u32],
        tables: &'a [u32],
        textures: &[&'a [u32]; CHANNELS],
        (steps, cancel): (u64, &'a AtomicBool),
    ) -> Self {
        let words = Cell::from_mut(workspace).as_slice_of_cells();
        let (slots, tables, textures) = (slots.as_ptr(), tables.as_ptr(), textures.map(<[u32]>::as_ptr));
        Self {
            workspace: words.as_ptr(),
            slots,
            tables,
            textures,
            steps,
            cancel,
            call_host,
            host: None,
            words,
            borrowed: PhantomData,
        }
    }

    pub fn with_host(self, host: &'a mut HostCall<'a>) -> Self {
        Self { host: Some(host), ..self }
    }

    pub(super) fn workspace_words(&self) -> usize {
        self.words.len()
    }

    /// Where the pointer to an area is.
    pub(super) fn offset_of(area: Area) -> i32 {
        let offset = match area {
            Area::Workspace | Area::Private | Area::Group(_) => offset_of!(Self, workspace),
            Area::Tables => offset_of!(Self, tables),
            Area::Texture(channel) => {
                offset_of!(Self, textures) + usize::from(channel) * size_of::<*const u32>()
            }
        };
        offset as i32
    }
}
