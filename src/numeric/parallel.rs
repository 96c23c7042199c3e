//! Parallel loops whose results come in order. They share one copy of rayon's machinery, which keeps the build short.

use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

#[inline(never)]
fn each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// `work` takes each item's place, and the item.
pub fn each<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
    each_index(items.len(), &|index| work(index, &mut items[index].lock().unwrap_or_else(PoisonError::into_inner)));
}

pub fn map<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = (0..count).map(|_| None).collect();
    each(&mut results, |index, result| *result = Some(work(index)));
    results.into_iter().flatten().collect()
}
