// Macros for the other files. A name in braces is an offset or a constant that mod.rs gives.

.text
.macro curry_entry name
    .globl \name
    .hidden \name
    .type \name, @function
\name:
.endm

// Notes the updated node in rsi if it is old, pops the update frame and returns.
.macro curry_updated
    mov r8, rsi
    sub r8, [r15 + {young}]
    cmp r8, [r15 + {young_size}]
    jae curry_remember
    add rsp, 16
    pop rbp
    ret
.endm

.macro curry_note
    mov r9, [r15 + {remembered}]
    mov [r9], rsi
    add r9, 8
    mov [r15 + {remembered}], r9
.endm

// Logs that the node in rsi with the header in rdx has the value in rcx at the depth in r10. Its head is then in r9.
.macro curry_clone
    lea r9, [r10 + {clone_record}]
    mov [rax], r9
    mov [rax + 8], rsi
    mov [rax + 16], rcx
    mov r11, [r15 + {log}]
    mov r9, [r11]
    mov [rax + 24], r9
    mov [rax + 32], rdx
    lea r9, [rax + {object}]
    mov [r11], r9
    add rax, 40
    shl r9, {payload}
    add r9, {clone}
    inc qword ptr [r15 + {clones}]
.endm

// As `Machine::write`, for the node in rsi with the header in rdx, the value in rcx and the depth in r10.
.macro curry_write
    mov r9, rcx
    mov r11, rdx
    xor r11, r10
    shr r11, 32
    jz 9f
    cmp r10, [r15 + {floor}]
    jbe 9f
    curry_clone
9:
    mov [rsi], r9
    mov r9, rsi
    sub r9, [r15 + {young}]
    cmp r9, [r15 + {young_size}]
    jb 8f
    curry_note
8:
.endm
