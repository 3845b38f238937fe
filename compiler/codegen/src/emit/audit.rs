//! Checks the emitter's promise: no value from before a call that may collect or choose is used after it. Debug builds do
//! that for every function, and `.ci/slow registers` in a release build.

use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashSet;

/// A value that the register allocator would have to keep where the collector does not see it.
pub fn held_over_a_call(function: &Function) -> Option<Value> {
    let (graph, layout) = (&function.dfg, &function.layout);
    let may_collect =
        |inst: Inst| graph.call_signature(inst).is_some_and(|it| graph.signatures[it].call_conv == CallConv::Tail);
    // A place is a block and the number of calls in it up to there. Each use is followed back to its definition.
    let (mut calls_up_to, mut calls_in) = (SecondaryMap::<Inst, u32>::new(), SecondaryMap::<Block, u32>::new());
    let mut uses = vec![];
    for block in layout.blocks() {
        for inst in layout.block_insts(block) {
            uses.extend(graph.inst_values(inst).map(|value| (value, block, calls_in[block])));
            calls_in[block] += u32::from(may_collect(inst));
            calls_up_to[inst] = calls_in[block];
        }
    }
    let (flow, mut seen) = (ControlFlowGraph::with_function(function), FxHashSet::default());
    while let Some((value, block, calls)) = uses.pop() {
        let defined_after = match graph.value_def(value) {
            ValueDef::Result(inst, _) if layout.inst_block(inst) == Some(block) => Some(calls_up_to[inst]),
            ValueDef::Param(owner, _) if owner == block => Some(0),
            _ => None,
        };
        if calls > defined_after.unwrap_or(0) {
            return Some(value);
        }
        if defined_after.is_none() && seen.insert((value, block)) {
            uses.extend(flow.pred_iter(block).map(|before| (value, before.block, calls_in[before.block])));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use cranelift_codegen::cursor::{Cursor, FuncCursor};
    use cranelift_codegen::ir::{InstBuilder, Signature, types::I64};

    #[test]
    fn a_value_that_is_used_in_a_block_after_a_call_is_found() {
        for (convention, is_found) in [(CallConv::Tail, true), (CallConv::PreserveAll, false)] {
            let mut function = Function::new();
            let signature = function.import_signature(Signature::new(convention));
            let [first, second] = [(); 2].map(|()| function.dfg.make_block());
            let mut cursor = FuncCursor::new(&mut function);
            cursor.insert_block(first);
            let address = cursor.ins().iconst(I64, 0);
            cursor.ins().call_indirect(signature, address, &[]);
            cursor.ins().jump(second, &[]);
            cursor.insert_block(second);
            cursor.ins().return_(&[address]);
            assert_eq!(held_over_a_call(&function), is_found.then_some(address));
        }
    }
}
