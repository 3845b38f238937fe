//! The functions on floats that are no instruction.

use curry_abi::context::Transcendental;

pub extern "C" fn compute(function: Transcendental, x: f64, y: f64) -> f64 {
    match function {
        Transcendental::Power => x.powf(y),
        Transcendental::Floor => x.floor(),
        Transcendental::Ceiling => x.ceil(),
        Transcendental::Round => x.round_ties_even(),
        Transcendental::Exp => x.exp(),
        Transcendental::Log => x.ln(),
        Transcendental::Sin => x.sin(),
        Transcendental::Cos => x.cos(),
        Transcendental::Tan => x.tan(),
        Transcendental::Asin => x.asin(),
        Transcendental::Acos => x.acos(),
        Transcendental::Atan => x.atan(),
        Transcendental::Sinh => x.sinh(),
        Transcendental::Cosh => x.cosh(),
        Transcendental::Tanh => x.tanh(),
        Transcendental::Asinh => libm::asinh(x),
        Transcendental::Acosh => libm::acosh(x),
        Transcendental::Atanh => libm::atanh(x),
    }
}
