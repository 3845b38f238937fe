//! What a round may add to the program. Each function that it reads earns a share, so the work and the result stay in
//! proportion to the program, and a small program can afford everything.

use crate::limits::budget::{FIRST_GRANT, FIRST_PRICE, INSTANCES_PER_SIZE, LATER_PRICE};

/// Sizes that may still be spent.
pub struct Budget {
    /// On instances and lifted lambdas, which mostly replace what they are made from.
    pub instances: i64,
    /// On copies that are only worth what they may save: specialisations, fusions, and inlining of larger functions.
    pub growth: i64,
    /// The size that must be read to earn one unit of growth.
    price: i64,
}

impl Budget {
    pub fn new(is_later_round: bool) -> Budget {
        Budget {
            instances: 2 * FIRST_GRANT,
            growth: FIRST_GRANT,
            price: if is_later_round { LATER_PRICE } else { FIRST_PRICE },
        }
    }

    pub fn earn(&mut self, size: u32) {
        self.instances += INSTANCES_PER_SIZE * i64::from(size);
        self.growth += i64::from(size) / self.price;
    }
}
