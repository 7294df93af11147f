//! Sets and maps that keep the order in which things were added, so that every answer is repeatable.

use std::cell::RefCell;
use std::hash::Hash;

use foldhash::fast::RandomState;

pub type Set<T> = indexmap::IndexSet<T, RandomState>;
pub type Map<K, V> = indexmap::IndexMap<K, V, RandomState>;

/// The first of each item.
pub fn distinct<T: Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    Set::from_iter(items).into_iter().collect()
}

/// The items that are not among the others.
pub fn without<T: Hash + Eq + Clone>(items: &[T], others: &[T]) -> Vec<T> {
    let unwanted = Set::from_iter(others);
    items.iter().filter(|item| !unwanted.contains(item)).cloned().collect()
}

/// Groups in the order of their first items. No group is empty.
pub fn grouped<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key_of: impl Fn(&T) -> K,
) -> Map<K, Vec<T>> {
    let mut groups = Map::<K, Vec<T>>::default();
    items.into_iter().for_each(|item| groups.entry(key_of(&item)).or_default().push(item));
    groups
}

/// Results that are worked out once. Working one out may ask for others.
pub struct Memo<K, V>(RefCell<foldhash::HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, work_out: impl FnOnce() -> V) -> V {
        let Ok(value) = self.try_get::<std::convert::Infallible>(key, || Ok(work_out()));
        value
    }

    pub fn try_get<E>(&self, key: K, work_out: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        if let Some(value) = self.0.borrow().get(&key) {
            return Ok(value.clone());
        }
        let value = work_out()?;
        self.0.borrow_mut().insert(key, value.clone());
        Ok(value)
    }
}
