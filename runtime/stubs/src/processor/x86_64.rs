//! x86-64, in Intel's syntax, with the System V convention for services.

use super::{Processor, Registers};
use crate::instruction::{Instruction, Operation};
use crate::operand::{Address, Condition, Constant, Label, Operand, Register, Relation, Width};

pub struct X86_64;

/// Each register as a word, a half and a byte. Those with a short encoding are handed out first.
const NAMES: [[&str; 3]; 16] = [
    ["rsp", "esp", "spl"],
    ["rbp", "ebp", "bpl"],
    ["r15", "r15d", "r15b"],
    ["rax", "eax", "al"],
    ["rcx", "ecx", "cl"],
    ["rdx", "edx", "dl"],
    ["rsi", "esi", "sil"],
    ["rdi", "edi", "dil"],
    ["rbx", "ebx", "bl"],
    ["r8", "r8d", "r8b"],
    ["r9", "r9d", "r9b"],
    ["r10", "r10d", "r10b"],
    ["r11", "r11d", "r11b"],
    ["r12", "r12d", "r12b"],
    ["r13", "r13d", "r13b"],
    ["r14", "r14d", "r14b"],
];

const RAX: Register = Register(3);
const RCX: Register = Register(4);
const RDX: Register = Register(5);
const RSI: Register = Register(6);
const RDI: Register = Register(7);
const R8: Register = Register(9);
const R9: Register = Register(10);
const R11: Register = Register(12);

static REGISTERS: Registers = Registers {
    count: NAMES.len(),
    arguments: &[RDI, RSI, RDX, RCX, R8, R9],
    results: [RAX, RCX],
    c_arguments: &[RDI, RSI, RDX, RCX, R8, R9],
    c_results: [RAX, RDX],
    spare: R11,
    return_address: Operand::Memory(Address { base: Register::STACK, index: None, offset: Constant::number(0) }),
};

/// With `rax` for the alignment.
const CALLEE_SAVED: [&str; 7] = ["rbp", "rbx", "r12", "r13", "r14", "r15", "rax"];

const ARITHMETIC: &str = "\
    push rbp
    mov rbp, rsp
    .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    push \\register
    .endr
    sub rsp, 136
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd [rsp + 8 * \\number], xmm\\number
    .endr
    mov [r15 + {heap_pointer}], rdi
    lea rdi, [r15 + {machine}]
    mov r9, [rbp]
    call {arithmetic}
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd xmm\\number, [rsp + 8 * \\number]
    .endr
    add rsp, 136
    .irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
    pop \\register
    .endr
    pop rbp
    ret
";

impl Processor for X86_64 {
    fn registers(&self) -> &'static Registers {
        &REGISTERS
    }

    fn prelude(&self) -> String {
        format!(".text\n.p2align 6\n{}\n{ARITHMETIC}", place(Label::Global("arithmetic")))
    }

    fn spell(&self, instructions: &[Instruction]) -> String {
        let mut text = String::new();
        for (index, instruction) in instructions.iter().enumerate() {
            match *instruction {
                Instruction::Place(label) => text += &format!("{}\n", place(label)),
                Instruction::Align(bytes) => text += &format!(".p2align {}\n", bytes.ilog2()),
                _ => {
                    let previous = instructions[..index].last();
                    lines(instruction, previous).iter().for_each(|line| text += &format!("    {line}\n"));
                }
            }
        }
        text
    }
}

fn lines(instruction: &Instruction, previous: Option<&Instruction>) -> Vec<String> {
    let line = match *instruction {
        Instruction::Place(_) | Instruction::Align(_) | Instruction::Arrive(_) | Instruction::Undefined(_) => {
            return vec![];
        }
        Instruction::Move { target, source, width } => move_to(target, source, width),
        Instruction::Locate { target, memory } => format!("lea {}, {}", word(target.into()), word(memory)),
        Instruction::Compute { operation, target, left, right } => return compute(operation, target, left, right),
        Instruction::CopyPair { target: Operand::Memory(target), source: Operand::Memory(source) } => {
            return vec![format!("movups xmm1, {}", address(source)), format!("movups {}, xmm1", address(target))];
        }
        Instruction::CopyPair { .. } => unreachable!("a pair lies in memory"),
        Instruction::LoadFloatResult(memory) => format!("movsd xmm0, {}", word(memory)),
        Instruction::StoreFloatResult(memory) => format!("movsd {}, xmm0", word(memory)),
        Instruction::PushPair([first, second]) => return [second, first].map(|it| format!("push {}", word(it))).into(),
        Instruction::PopPair(pair) => return pair.map(|it| format!("pop {}", word(it.into()))).into(),
        Instruction::PushLink => "push rbp".into(),
        Instruction::PopLink => "pop rbp".into(),
        Instruction::SetReturnAddress(address) => format!("push {}", word(address)),
        Instruction::DropReturnAddress => "add rsp, 8".into(),
        Instruction::SaveCalleeRegisters => return CALLEE_SAVED.map(|name| format!("push {name}")).into(),
        Instruction::RestoreCalleeRegisters => {
            return CALLEE_SAVED.iter().rev().map(|name| format!("pop {name}")).collect();
        }
        Instruction::Branch(condition, target) => {
            let jump = format!("j{} {}", suffix(condition.relation), label(target));
            return comparison(condition, previous).into_iter().chain([jump]).collect();
        }
        Instruction::Jump(target, _) => format!("jmp {}", word(target)),
        Instruction::Call(target, _) => format!("call {}", word(target)),
        Instruction::Return(_) => "ret".into(),
    };
    vec![line]
}

fn move_to(target: Operand, source: Operand, width: Width) -> String {
    let width = match (target, source) {
        (_, Operand::Label(source)) => return format!("lea {}, [rip + {}]", word(target), label(source)),
        (Operand::Register(_), Operand::Constant(Constant { name: None, number: 0..=0xFFFF_FFFF })) => Width::Half,
        _ => width,
    };
    format!("mov {}, {}", operand(target, width), operand(source, width))
}

fn compute(operation: Operation, target: Operand, left: Operand, right: Operand) -> Vec<String> {
    let sum = match (operation, left, right) {
        _ if target == left => None,
        (Operation::Add, Operand::Register(left), Operand::Constant(right)) => Some(left.at(right)),
        (Operation::Add, Operand::Register(left), Operand::Register(right)) => Some(left.at(0).plus_bytes(right)),
        _ => None,
    };
    if let Some(sum) = sum {
        return vec![format!("lea {}, {}", word(target), address(sum))];
    }
    let mnemonics: &[&str] = match operation {
        Operation::Add => &["add"],
        Operation::Subtract => &["sub"],
        Operation::And => &["and"],
        Operation::Xor => &["xor"],
        Operation::ShiftLeft => &["shl"],
        Operation::ShiftRight => &["shr"],
        Operation::Maximum => &["cmp", "cmovb"],
        Operation::Minimum => &["cmp", "cmova"],
    };
    let copy = (target != left).then(|| move_to(target, left, Width::Word));
    copy.into_iter().chain(mnemonics.iter().map(|it| format!("{it} {}, {}", word(target), word(right)))).collect()
}

/// None if the instruction before has set the flags already.
fn comparison(condition: Condition, previous: Option<&Instruction>) -> Option<String> {
    let Condition { relation, width, left, right } = condition;
    let is_with_zero = matches!(relation, Relation::Equal | Relation::NotEqual) && right == 0.into();
    let is_known = matches!(previous, Some(&Instruction::Compute { operation, target, left: source, .. })
        if target == left && target == source && !matches!(operation, Operation::Maximum | Operation::Minimum));
    let (mnemonic, right) = match relation {
        _ if is_with_zero && is_known && width == Width::Word => return None,
        _ if is_with_zero && matches!(left, Operand::Register(_)) => ("test", left),
        Relation::SharesBits | Relation::SharesNoBits => ("test", right),
        _ => ("cmp", right),
    };
    Some(format!("{mnemonic} {}, {}", operand(left, width), operand(right, width)))
}

fn suffix(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal | Relation::SharesNoBits => "e",
        Relation::NotEqual | Relation::SharesBits => "ne",
        Relation::Below => "b",
        Relation::AtLeast => "ae",
        Relation::Above => "a",
        Relation::AtMost => "be",
    }
}

fn word(whole: Operand) -> String {
    operand(whole, Width::Word)
}

fn operand(operand: Operand, width: Width) -> String {
    let (column, size) = match width {
        Width::Word => (0, "qword"),
        Width::Half => (1, "dword"),
        Width::Byte => (2, "byte"),
    };
    match operand {
        Operand::Register(register) => NAMES[register.0][column].into(),
        Operand::Constant(constant) => constant.to_string(),
        Operand::Memory(memory) => format!("{size} ptr {}", address(memory)),
        Operand::Label(target) => label(target),
    }
}

fn address(Address { base, index, offset }: Address) -> String {
    let index = index.map_or(String::new(), |(index, scale)| format!(" + {scale} * {}", word(index.into())));
    format!("[{}{index} + {offset}]", word(base.into()))
}

fn label(label: Label) -> String {
    match label {
        Label::Local(number) => format!(".Lcurry_{number}"),
        Label::Global(name) => format!("curry_{name}"),
        Label::External(name) => format!("{{{name}}}"),
    }
}

fn place(place: Label) -> String {
    let name = label(place);
    match place {
        Label::Global(_) => format!(".globl {name}\n.hidden {name}\n.type {name}, @function\n{name}:"),
        _ => format!("{name}:"),
    }
}
