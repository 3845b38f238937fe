//! Checked Curry to Core: definitional trees and matching automata.
