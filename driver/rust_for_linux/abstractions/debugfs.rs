// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A read-only text file in debugfs.
//!
//! The kernel crate's files name no owner, so closing one after `rmmod` would call into the
//! unloaded module. These keep the module loaded while they are open.
//!
//! C header: `include/linux/debugfs.h`

use super::{bindings, module::this_module};
use core::{fmt::Display, marker::PhantomData, ptr};
use kernel::{prelude::*, seq_file::SeqFile, sync::Arc};

/// A file that shows a value, until it is dropped.
///
/// # Invariants
///
/// `dentry` is an error pointer, or a file whose private data is the value in `_value`.
pub(crate) struct File<T> {
    dentry: *mut bindings::dentry,
    _value: Arc<T>,
}

// SAFETY: Any task may remove the file. The bounds are those of sending an `Arc`.
unsafe impl<T: Send + Sync> Send for File<T> {}

impl<T: Display + Send + Sync + 'static> File<T> {
    /// Makes the file at the top of debugfs. As is usual there, a failure is not reported.
    pub(crate) fn new(name: &CStr, value: Arc<T>) -> Self {
        let private = ptr::from_ref::<T>(&value).cast_mut().cast();
        let operations: &'static _ = &Operations::<T>::TABLE;
        // SAFETY: The name is valid for the call and the operations are static. They expect a
        // `T`, which `_value` keeps alive until the file has been removed.
        let dentry = unsafe {
            let (name, root) = (name.as_char_ptr(), ptr::null_mut());
            bindings::debugfs_create_file_full(name, 0o444, root, private, ptr::null(), operations)
        };
        // INVARIANT: The function returns such a file or an error pointer.
        Self {
            dentry,
            _value: value,
        }
    }
}

impl<T> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: The function takes our file or an error pointer. It waits for reads in progress
        // and fails later ones, so nothing uses `_value` afterwards.
        unsafe { bindings::debugfs_remove(self.dentry) };
    }
}

struct Operations<T>(PhantomData<T>);

impl<T: Display> Operations<T> {
    const TABLE: bindings::file_operations = bindings::file_operations {
        owner: this_module(),
        open: Some(Self::open),
        read: Some(bindings::seq_read),
        llseek: Some(bindings::seq_lseek),
        release: Some(bindings::single_release),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// Only debugfs may call this, for a file that `File::<T>::new` made.
    unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
        // SAFETY: Both are valid in `open`, and the inode's private data is what `show` expects.
        unsafe { bindings::single_open(file, Some(Self::show), (*inode).i_private) }
    }

    /// # Safety
    ///
    /// Only `seq_read` and `seq_lseek` may call this, for a file that `open` opened.
    unsafe extern "C" fn show(output: *mut bindings::seq_file, _: *mut c_void) -> c_int {
        // SAFETY: `open` stored the `T`, which lives while debugfs lets a read through.
        let value = unsafe { &*(*output).private.cast::<T>() };
        // SAFETY: The file is valid and locked during `show`.
        unsafe { SeqFile::from_raw(output) }.call_printf(format_args!("{value}"));
        0
    }
}
