//! A sequence whose copies share their structure, so that an alternative forks in constant time.
//!
//! What has been shared lives in a persistent vector. What was pushed since lives in a plain one, so a computation that
//! never forks never pays for persistence.

#[derive(Clone)]
pub struct Persistent<T: Clone> {
    shared: im::Vector<T>,
    /// How many elements of `shared` count. Those behind them are overwritten in time.
    shared_length: usize,
    recent: Vec<T>,
}

impl<T: Clone> Persistent<T> {
    pub fn from_vec(recent: Vec<T>) -> Self {
        Persistent { shared: im::Vector::new(), shared_length: 0, recent }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.shared_length + self.recent.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &T {
        if index >= self.shared_length { &self.recent[index - self.shared_length] } else { &self.shared[index] }
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        if index >= self.shared_length { &mut self.recent[index - self.shared_length] } else { &mut self.shared[index] }
    }

    #[inline]
    pub fn push(&mut self, element: T) {
        self.recent.push(element);
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.recent.truncate(length.saturating_sub(self.shared_length));
        self.shared_length = self.shared_length.min(length);
    }

    /// A copy, in time proportional to what was pushed since the last one.
    pub fn share(&mut self) -> Self {
        for element in std::mem::take(&mut self.recent) {
            if self.shared_length < self.shared.len() {
                self.shared[self.shared_length] = element;
            } else {
                self.shared.push_back(element);
            }
            self.shared_length += 1;
        }
        self.clone()
    }
}
