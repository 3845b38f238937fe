//! The alternatives that the wide lane has taken over, in two orders at once: a linked list has them in the order of the
//! tree, for the deep lane, and a queue for each class has the shallowest first.

use crate::recent::Recent;
use crate::standing::{CLASSES, Standing};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Names an entry until that is removed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(u32);

/// The entry before the first and after the last.
pub const ENDS: Place = Place(0);

#[derive(Clone)]
pub struct Wide<T> {
    entries: Vec<Entry<T>>,
    free: Vec<Place>,
    /// The depth, a ticket, and the entry. One whose ticket is no longer the entry's is passed over.
    queues: [BinaryHeap<Reverse<(u64, u64, Place)>>; CLASSES],
    tickets: u64,
    length: usize,
    recent: Recent<Vec<Place>>,
}

#[derive(Clone)]
struct Entry<T> {
    /// None while it is being visited.
    alternative: Option<T>,
    standing: Standing,
    /// The entries before and after it.
    neighbours: [Place; 2],
    /// 0 if it is in no queue.
    ticket: u64,
}

impl<T> Default for Wide<T> {
    fn default() -> Self {
        let ends = Entry { alternative: None, standing: Standing::default(), neighbours: [ENDS; 2], ticket: 0 };
        let (free, queues, recent) = <_>::default();
        Wide { entries: vec![ends], free, queues, tickets: 0, length: 0, recent }
    }
}

impl<T> Wide<T> {
    pub fn len(&self) -> usize {
        self.length
    }

    fn entry(&mut self, place: Place) -> &mut Entry<T> {
        &mut self.entries[place.0 as usize]
    }

    pub fn standing(&mut self, place: Place) -> &mut Standing {
        &mut self.entry(place).standing
    }

    pub fn alternative(&mut self, place: Place) -> &mut T {
        self.entry(place).alternative.as_mut().expect("the entry is not being visited")
    }

    pub fn last(&self) -> Place {
        self.entries[ENDS.0 as usize].neighbours[0]
    }

    /// The new entry is in no queue yet.
    pub fn insert_after(&mut self, before: Place, alternative: Option<T>, standing: Standing) -> Place {
        let after = self.entry(before).neighbours[1];
        self.length += usize::from(alternative.is_some());
        let entry = Entry { alternative, standing, neighbours: [before, after], ticket: 0 };
        let place = self.free.pop().unwrap_or(Place(self.entries.len() as u32));
        match self.entries.get_mut(place.0 as usize) {
            Some(free) => *free = entry,
            None => self.entries.push(entry),
        }
        self.entry(before).neighbours[1] = place;
        self.entry(after).neighbours[0] = place;
        // Past this length, every entry counts as recent.
        if self.recent.newest().len() < self.entries.len() {
            self.recent.newest().push(place);
        } else {
            self.recent.include_all();
        }
        place
    }

    pub fn enqueue(&mut self, place: Place, class: usize, depth: u64) {
        self.tickets += 1;
        self.entry(place).ticket = self.tickets;
        let (queue, entries) = (&mut self.queues[class], &self.entries);
        if queue.len() > 2 * self.length + 64 {
            queue.retain(|&Reverse((_, ticket, place))| entries[place.0 as usize].ticket == ticket);
        }
        queue.push(Reverse((depth, self.tickets, place)));
    }

    /// The shallowest entry of a class, and its depth.
    pub fn shallowest(&mut self, class: usize) -> Option<(Place, u64)> {
        loop {
            let &Reverse((depth, ticket, place)) = self.queues[class].peek()?;
            if self.entry(place).ticket == ticket {
                return Some((place, depth));
            }
            self.queues[class].pop();
        }
    }

    pub fn dequeue(&mut self, place: Place) {
        self.entry(place).ticket = 0;
    }

    /// The entry stays, and keeps the alternative's place in the tree.
    pub fn take(&mut self, place: Place) -> Option<T> {
        self.dequeue(place);
        let alternative = self.entry(place).alternative.take();
        self.length -= usize::from(alternative.is_some());
        alternative
    }

    pub fn remove(&mut self, place: Place) -> Option<T> {
        let [before, after] = self.entry(place).neighbours;
        self.entry(before).neighbours[1] = after;
        self.entry(after).neighbours[0] = before;
        self.free.push(place);
        self.take(place)
    }

    pub fn remove_first(&mut self) -> Option<T> {
        self.remove_outermost(1)
    }

    pub fn remove_last(&mut self) -> Option<T> {
        self.remove_outermost(0)
    }

    fn remove_outermost(&mut self, direction: usize) -> Option<T> {
        let place = self.places(direction).find(|place| self.entries[place.0 as usize].alternative.is_some())?;
        self.remove(place)
    }

    fn places(&self, direction: usize) -> impl Iterator<Item = Place> {
        let next = move |place: &Place| Some(self.entries[place.0 as usize].neighbours[direction]);
        std::iter::successors(next(&ENDS), next).take_while(|&place| place != ENDS)
    }

    /// In the order of the tree, with none for the entry that is being visited.
    pub fn standings(&self) -> Vec<Option<Standing>> {
        let entries = self.places(1).map(|place| &self.entries[place.0 as usize]);
        entries.map(|entry| entry.alternative.as_ref().map(|_| entry.standing)).collect()
    }

    pub fn each(&mut self, visit: impl FnMut(&mut T)) {
        self.entries.iter_mut().filter_map(|entry| entry.alternative.as_mut()).for_each(visit);
    }

    /// See [`Recent`]. It visits none twice.
    pub fn each_recent(&mut self, mut visit: impl FnMut(&mut T)) {
        let Some(ages) = self.recent.ages() else { return self.each(visit) };
        let mut places = ages.concat();
        places.sort_unstable();
        places.dedup();
        places.into_iter().for_each(|place| self.entry(place).alternative.iter_mut().for_each(&mut visit));
    }

    pub fn age(&mut self) {
        self.recent.age();
    }
}
