//! What a round may add to the program. Each function that it reads earns a share, so the work and the result stay in
//! proportion to the program, and a small program can afford everything.

/// Sizes that may still be spent.
pub struct Budget {
    /// On instances and lifted lambdas, which mostly replace what they are made from.
    pub instances: i64,
    /// On copies that are only worth what they may save: specialisations, fusions, and inlining of larger functions.
    pub growth: i64,
    /// The size that must be read to earn one unit of growth.
    price: i64,
}

const FIRST_GRANT: i64 = 10_000;
const INSTANCES_PER_SIZE: i64 = 8;

impl Budget {
    /// A later round has less, since the growth of all rounds multiplies.
    pub fn new(is_later_round: bool) -> Budget {
        Budget { instances: 2 * FIRST_GRANT, growth: FIRST_GRANT, price: if is_later_round { 16 } else { 2 } }
    }

    pub fn earn(&mut self, size: u32) {
        self.instances += INSTANCES_PER_SIZE * i64::from(size);
        self.growth += i64::from(size) / self.price;
    }
}
