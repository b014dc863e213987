//! Big naturals. Their objects are on the heap but their digits are not, and must be freed when the object dies.

use super::copy::Copier;
use crate::value::Value;
use pcf_syntax::{Natural, natural};

/// The big naturals of one generation.
#[derive(Default)]
pub struct Bigs {
    objects: Vec<*mut Value>,
    /// Of their digits.
    pub bytes: usize,
}

fn number_in(object: *mut Value) -> *mut Natural {
    object.wrapping_add(1).cast()
}

impl Bigs {
    /// Gives a number to a new object.
    ///
    /// # Safety
    /// The object must have room for a number after its header.
    pub unsafe fn adopt(&mut self, object: *mut Value, number: Natural) {
        self.objects.push(object);
        self.bytes += natural::bytes(&number);
        // SAFETY: the caller's.
        unsafe { number_in(object).write(number) };
    }

    /// Frees the numbers that were not copied, and lists the others in `survivors`.
    ///
    /// # Safety
    /// The objects must still be in place, each either moved or never to be used again.
    pub unsafe fn sweep_into(&mut self, survivors: &mut Bigs) {
        self.bytes = 0;
        for object in self.objects.drain(..) {
            // SAFETY: each listed object holds a number, and a copy took over its ownership.
            unsafe {
                match Copier::new_address(object) {
                    None => number_in(object).drop_in_place(),
                    Some(copy) => {
                        survivors.bytes += natural::bytes(&*number_in(copy));
                        survivors.objects.push(copy);
                    }
                }
            }
        }
    }
}
