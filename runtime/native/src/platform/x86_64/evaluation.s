// The evaluation of lazy nodes, and their update.

curry_remember:
    curry_note
    add rsp, 16
    pop rbp
    ret

// Evaluates the lazy node in rsi, under an update frame of the saved level and the node.
.p2align 5
curry_entry curry_evaluate
    mov rcx, [rsi]
    test cl, cl
    jnz 2f
    mov edx, ecx
    sub rcx, rdx
    cmp rcx, [r15 + {boundary}]
    jb {evaluate_slowly}
    cmp rsp, [r15 + {stack_limit}]
    jb {evaluate_slowly}
    push rbp
    mov rbp, rsp
    push rsi
    push qword ptr [r15 + {level}]
    mov [r15 + {level}], rcx
    mov rax, [r15 + {codes}]
    shr edx, {payload}
    cmp rcx, [r15 + {depth}]
    jne 3f
    add rcx, {blackhole}
    mov [rsi], rcx
3:
    call [rax + 8 * rdx]
curry_entry curry_update
    mov rsi, [rsp + 8]
    mov rdx, [r15 + {level}]
    test cl, 7
    jz 4f
    test sil, 7
    jnz 4f
    movabs r8, {stamp_and_kind}
    and r8, [rsi]
    cmp r8, rdx
    jne 9f
    mov [rsi], rcx
    cmp rdx, [rsp]
    cmovb rdx, [rsp]
    mov [r15 + {level}], rdx
    curry_updated
9:
    test r8b, r8b
    jnz 4f
    cmp rdx, [r15 + {depth}]
    jne 4f
    cmp rdx, [r15 + {floor}]
    je 4f
    mov r10, rdx
    mov rdx, [rsi]
    curry_clone
    mov [rsi], r9
    curry_updated
4:
    mov rdi, rax
    mov rdx, [rsp]
    add rsp, 16
    pop rbp
    jmp {update_slowly}
// The node is no suspended call.
2:
    cmp cl, {clone}
    jne 5f
    shr rcx, {payload}
    mov edx, [rcx - {object} + 4]
    shl rdx, 32
    cmp rdx, [r15 + {level}]
    cmovb rdx, [r15 + {level}]
    mov [r15 + {level}], rdx
    mov rcx, [rcx - {object} + {clone_value}]
    test cl, 7
    jz 7f
6:
    mov rax, rdi
    ret
5:
    test cl, 7
    jnz 6b
    cmp cl, {variable}
    je 8f
    cmp cl, {link}
    jne {evaluate_slowly}
    shr rcx, {payload}
7:
    mov rsi, rcx
    jmp curry_evaluate
8:
    mov rdx, [r15 + {depth}]
    mov [r15 + {level}], rdx
    mov rcx, rsi
    mov rax, rdi
    ret

// The running alternative needs no update of the node. A private one is just entered. Another is updated for the other
// alternatives, unless its value depends on this one.
.p2align 5
curry_entry curry_evaluate_once
    mov rcx, [rsi]
    test cl, cl
    jnz curry_evaluate
    mov edx, ecx
    sub rcx, rdx
    cmp rcx, [r15 + {boundary}]
    jb {evaluate_slowly}
    cmp rsp, [r15 + {stack_limit}]
    jb {evaluate_slowly}
    mov rax, [r15 + {codes}]
    shr edx, {payload}
    cmp rcx, [r15 + {depth}]
    jne 2f
    mov [r15 + {level}], rcx
    jmp [rax + 8 * rdx]
2:
    push rbp
    mov rbp, rsp
    push rsi
    push qword ptr [r15 + {level}]
    mov [r15 + {level}], rcx
    call [rax + 8 * rdx]
curry_entry curry_update_once
    mov rdx, [r15 + {level}]
    cmp rdx, [r15 + {depth}]
    jne curry_update
    add rsp, 16
    pop rbp
    ret

curry_entry curry_evaluate_any
    test sil, 7
    jnz 2f
    jmp [r15 + {evaluate}]
2:
    mov rax, rdi
    mov rcx, rsi
    ret

// In a tail call. If the node is private and its value only goes to update another, it becomes a link to that one
// and needs no frame. That is done on a deep stack, and above a saved frame, which many alternatives return to.
.p2align 4
curry_entry curry_evaluate_last
    lea rax, [rip + curry_underflow]
    mov r9, [r15 + {update}]
    cmp rax, [rsp]
    je 2f
    cmp rsp, [r15 + {deep}]
    jae 3f
    cmp r9, [rsp]
    jne 3f
    mov r8, [rsp + 16]
    jmp 4f
3:
    jmp [r15 + {evaluate}]
2:
    mov r8, [r15 + {continuation}]
    cmp r9, [r8 - {object} + 16]
    jne 3b
    mov r8, [r8 - {object} + 32]
4:
    mov rcx, [rsi]
    test cl, cl
    jnz 3b
    mov edx, ecx
    sub rcx, rdx
    cmp rcx, [r15 + {depth}]
    jne 3b
    test r8b, 7
    jnz 3b
    cmp r8, rsi
    je 3b
    mov rax, rsi
    sub rax, [r15 + {young}]
    cmp rax, [r15 + {young_size}]
    jae 3b
    mov [r15 + {level}], rcx
    shl r8, {payload}
    add r8, {link}
    mov [rsi], r8
    mov rax, [r15 + {codes}]
    shr edx, {payload}
    jmp [rax + 8 * rdx]

// For a program without logic, in which every level is 0 and every node is private.
.p2align 5
curry_entry curry_evaluate_plainly
    mov ecx, [rsi]
    test cl, cl
    jnz {evaluate_slowly}
    push rbp
    mov rbp, rsp
    push rsi
    push 0
    mov qword ptr [rsi], {blackhole}
    mov rax, [r15 + {codes}]
    shr ecx, {payload}
    call [rax + 8 * rcx]
curry_entry curry_update_plainly
    mov rsi, [rsp + 8]
    mov [rsi], rcx
    curry_updated

.p2align 5
curry_entry curry_evaluate_once_plainly
    mov ecx, [rsi]
    test cl, cl
    jnz {evaluate_slowly}
    mov rax, [r15 + {codes}]
    shr ecx, {payload}
    jmp [rax + 8 * rcx]
